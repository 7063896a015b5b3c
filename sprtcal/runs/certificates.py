"""A table of certificates that sprtcal did not issue: a row for each point, or for each one."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from sprtcal.errors import Location
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES
from sprtcal.runs.blocks.lists import check_earlier_value, is_a_ratio
from sprtcal.runs.blocks.thermometers import thermometer_entry
from sprtcal.runs.layout.header import find_header, read_header
from sprtcal.runs.layout.headings import read_heading
from sprtcal.runs.layout.sections import Section, find_sections, warn_of_formatting
from sprtcal.runs.layout.tables import CellTable, find_tables
from sprtcal.runs.model import Basis, Dialect, Located, ReferenceCurve
from sprtcal.runs.schema import (
    COEFFICIENTS,
    PREVIOUS,
    READINGS,
    RUN,
    STANDARDS,
    THERMOMETERS,
    UNCERTAINTY,
    Block,
    Field,
)
from sprtcal.runs.values.columns import RowValues
from sprtcal.runs.values.extras import stated_coverage
from sprtcal.runs.values.kinds import PointKind, Quantity, Setting
from sprtcal.runs.values.point_names import named_temperature_k, read_prt_point, spellings
from sprtcal.sheets.cells import Cell, CellError, Row, Sheet, read_text, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import name_key
from sprtcal.sheets.numbers import is_number
from sprtcal.text import Message, message, say

_WATER = "TPW"
_RATIO_POINTS = tuple(point for point in FIXED_POINTS if point != _WATER)
_OF_A_CURVE = frozenset(("", "subrange", "r_tpw_ohm", "r0_ohm", *COEFFICIENTS))
_OF_A_CERTIFICATE = frozenset(("customer", "valid_until", "interval_months", "role"))
_TYPED_ONCE = frozenset(("manufacturer", "certificate_number"))
_ONLY_IN_READINGS = ("current_ma", "ratio", "temperature_k", "depth_m")


@dataclass(frozen=True, kw_only=True)
class StatedValue(Located):
    """W at a fixed point; R in ohms at the TPW, or at a temperature of a PRT."""

    point: str
    value: float
    basis: Basis | None = None
    cell: str = ""
    standard_uncertainty_k: float | None = None


@dataclass(frozen=True, kw_only=True)
class StatedCurves(Located):
    """A certificate's coefficients on one basis."""

    basis: Basis | None = None
    r_tpw_ohm: float
    curves: tuple[ReferenceCurve, ...]


@dataclass(frozen=True, kw_only=True)
class OutsideCertificate(Located):
    """What one certificate says of a thermometer, or what one day's checks found."""

    serial: str = ""
    manufacturer: str = ""
    customer: str = ""
    date: dt.date | None = None
    number: str = ""
    valid_until: dt.date | None = None
    interval_months: int | None = None
    is_check: bool = False
    values: tuple[StatedValue, ...] = ()
    coefficients: tuple[StatedCurves, ...] = ()


@dataclass(frozen=True, eq=False)
class _PointField(Field):
    """A column of one point's values or uncertainties, whose name is its heading: `W(Ga)`."""

    @property
    def label(self) -> Message:
        return message("importing.heading", name=self.name)


class _EitherPoint(PointKind):
    """A fixed point's name, or a PRT's temperature. A number may be either, so both are given."""

    def read(self, cell: Cell, setting: Setting) -> tuple[Any, str]:
        text = read_text(cell)
        if setting.unit and is_number(cell) and text[-1].isdigit():
            text = f"{text} {setting.unit}"
        label = read_prt_point(text, setting.dialect.points)[0]
        temperature = label if named_temperature_k(label) and label not in FIXED_POINTS else ""
        try:
            point, qualifier = super().read(cell, setting)
        except CellError:
            if not temperature:
                raise
            return ("", temperature), ""
        if point not in FIXED_POINTS:
            raise CellError(message("importing.no_nominal", found=text))
        return (point, temperature if is_number(text) else ""), qualifier


def _aliases(point: str, *forms: str) -> str:
    names = (form.format(name) for name in spellings(point) for form in forms)
    return "|".join(name for name in names if name_key(name) != "sn")  # that is S/N as well


_U = PREVIOUS.field("uncertainty_k")
_OF_THERMOMETERS = "customer role valid_until interval_months r_tpw_ohm r0_ohm subrange"
_RATIOS = {point: f"W({point})" for point in _RATIO_POINTS}
CERTIFICATES = Block(
    "certificates",
    "",
    (
        *(f for f in PREVIOUS.fields if f.name not in ("point", "date")),
        replace(PREVIOUS.field("point"), kind=_EitherPoint()),
        replace(PREVIOUS.field("date"), aliases=RUN.field("date").aliases + "|Certificate date"),
        READINGS.field("cell"),
        *(THERMOMETERS.field(name) for name in (*_OF_THERMOMETERS.split(), *COEFFICIENTS)),
        *(
            _PointField(name, Quantity("", 1e-4, 5), _aliases(point, "W {}", "{}"))
            for point, name in _RATIOS.items()
        ),
        *(_PointField(f"U({point})", _U.kind, _aliases(point, "U {}")) for point in FIXED_POINTS),
    ),
    needs=(("value", "r_tpw_ohm", "r0_ohm", "a", *_RATIOS.values()),),
)
_UNCERTAINTIES = frozenset((_U.name, *(f"U({point})" for point in FIXED_POINTS)))


@dataclass(slots=True)
class _Rows:
    """The rows of one certificate."""

    head: RowValues
    rows: list[RowValues] = field(default_factory=list)


def holds_certificates(sheets: Sequence[Sheet], dialect: Dialect) -> bool:
    """Return whether a file is a table of certificates, and not a run."""
    headers = [
        sheet.rows[place]
        for sheet in sheets
        if (place := find_header(sheet.rows, CERTIFICATES, dialect)) is not None
    ]
    return bool(headers) and not _is_a_run(sheets, headers, dialect)


def read_certificates(
    sheets: Sequence[Sheet], name: str, dialect: Dialect, findings: Findings, *, dated: bool = True
) -> list[OutsideCertificate]:
    """Return the certificates of every sheet. If `dated`, each needs its serial and date."""
    if not holds_certificates(sheets, dialect):
        findings.error(Location(name), message("importing.not_a_table"))
        return []
    found: dict[object, _Rows] = {}
    for table in _tables(sheets, dialect, findings):
        needed = ["serial", "date"] if dated else []
        needed += ["point"] if table.column("value") else []
        if lacking := [CERTIFICATES.field(n).label for n in needed if not table.column(n)]:
            findings.error(table.place, message("importing.no_column", columns=lacking))
            continue
        for head, row in _headed(table, dated, findings):
            names = (head.values.get(n, "") for n in ("manufacturer", "certificate_number"))
            key = (_whose(head), *map(name_key, names))
            own = found.setdefault(key, _Rows(head))
            own.head.add(row.only(_OF_A_CERTIFICATE), findings)
            own.rows.append(row)
    certificates = [_certificate(own, dialect, findings) for own in found.values()]
    if not certificates and not findings.problems:
        findings.error(Location(name), message("importing.empty"))
    return certificates


def _is_a_run(sheets: Sequence[Sheet], headers: Sequence[Row], dialect: Dialect) -> bool:
    meant = (read_heading(cell, READINGS, dialect) for row in headers for cell in row.cells)
    return any(heading and heading.field.name in _ONLY_IN_READINGS for heading in meant) or any(
        section.block in (RUN, STANDARDS, UNCERTAINTY)
        for section in find_sections(sheets, dialect, Findings())
    )


def _tables(sheets: Sequence[Sheet], dialect: Dialect, findings: Findings) -> Iterator[CellTable]:
    for sheet in sheets:
        place = find_header(sheet.rows, CERTIFICATES, dialect)
        if place is None or sheet.hidden:
            is_how_to = sheet.name in (say("templates.how_to", "en"), say("templates.how_to", "zh"))
            if sheet.rows and not is_how_to:
                findings.warn("sheet-not-read", message("importing.sheet_not_read"), sheet.at())
            continue
        section = Section(CERTIFICATES, sheet, _with_tin(sheet.rows, place, dialect))
        warn_of_formatting(section, findings)
        yield from find_tables(section, CERTIFICATES, dialect, findings)


def _with_tin(rows: Sequence[Row], place: int, dialect: Dialect) -> Sequence[Row]:
    """Take a heading "Sn" for tin where an earlier column has the serial numbers."""
    headings, header = read_header(rows, place, CERTIFICATES, dialect).headings, rows[place]
    serials = sorted(index for index, heading in headings.items() if heading.field.name == "serial")
    cells = [
        _RATIOS["Sn"] if index in serials[1:] and name_key(shown(cell)) == "sn" else cell
        for index, cell in enumerate(header.cells)
    ]
    return [*rows[:place], Row(header.number, cells), *rows[place + 1 :]]


def _whose(head: RowValues) -> tuple[str, dt.date | None]:
    return head.values.get("serial", "").casefold(), head.values.get("date")


def _headed(
    table: CellTable, dated: bool, findings: Findings
) -> Iterator[tuple[RowValues, RowValues]]:
    """Yield each row with the serial, maker, date and number that it has or takes from above."""
    rows = _with_coverage(table, findings)
    serials = [row.values.get("serial") for row in rows]
    typed_once = sum(a == b for a, b in pairwise(serials) if a) <= serials.count(None)
    thermometer, names = frozenset(("serial", "manufacturer")), ("serial", "date")
    above, of_day = RowValues(), dict[object, RowValues]()
    for row in rows:
        head = row.only(thermometer | {"", "date", "certificate_number"})
        if "serial" not in row.cells and (typed_once or not table.column("serial")):
            head = head.over(above.only(thermometer if "date" in row.cells else frozenset(names)))
        same_day = of_day.get(_whose(head), RowValues()).only(_TYPED_ONCE)
        above = head = of_day[_whose(head)] = head.over(same_day)
        for column in (column for name in names if (column := table.column(name))):
            if column.name not in head.cells and (dated or column.name == "serial"):
                _note_blank(column.name, table, row, findings)
        if "value" in row.cells and "point" not in row.cells:
            _note_blank("point", table, row, findings)
        yield head, row


def _note_blank(name: str, table: CellTable, row: RowValues, findings: Findings) -> None:
    column, place = table.column(name), row.cells[""]
    cause = message("runs.blank_in_row", columns=[CERTIFICATES.field(name).label])
    findings.error(table.sheet.at(place.row, column.index) if column else place, cause)


def _with_coverage(table: CellTable, findings: Findings) -> list[RowValues]:
    """Return the table's rows, with each uncertainty divided by its k."""
    columns = [column for column in table.columns if column.name in _UNCERTAINTIES]
    coverages = [stated_coverage(column, findings) for column in columns]
    rows = list(table.records(findings))
    for column, coverage in zip(columns, coverages, strict=True):
        stating = [row for row in rows if column.name in row.values]
        for row in stating:
            row.values[column.name] /= row.values.get("k", coverage)
        if not column.heading.coverage and any("k" not in row.cells for row in stating):
            findings.warn("no-coverage-factor", message("importing.no_k"), column.place)
    return rows


def _certificate(own: _Rows, dialect: Dialect, findings: Findings) -> OutsideCertificate:
    head = own.head.values
    serial = head.get("serial", "")
    is_check = head.get("role", dialect.known_serials.get(serial)) == "check"
    values = _once_each([v for row in own.rows for v in _values(row, findings)], is_check, findings)
    bases = dict.fromkeys(row.values.get("basis") for row in own.rows if _has_coefficients(row))
    curves = (_curves(serial, basis, own.rows, values, findings) for basis in bases)
    day, last = head.get("date"), head.get("valid_until")
    if day and last and last < day:
        findings.error(own.head.cells["valid_until"], message("importing.ends_before", date=day))
    filled = {name for row in own.rows for name in row.cells}
    if filled.isdisjoint((*CERTIFICATES.needs[0], *COEFFICIENTS)):
        findings.error(own.head.cells[""], message("importing.no_values"))
    return OutsideCertificate(
        cells=own.head.cells,
        serial=serial,
        manufacturer=head.get("manufacturer", ""),
        customer=head.get("customer", ""),
        date=day,
        number=head.get("certificate_number", ""),
        valid_until=last,
        interval_months=head.get("interval_months"),
        is_check=is_check,
        values=values,
        coefficients=tuple(filter(None, curves)),
    )


def _values(row: RowValues, findings: Findings) -> Iterator[tuple[StatedValue, str]]:
    """Yield each value of a row, with its point's qualifier."""
    typed, qualifier = row.values, ""
    points = {"r_tpw_ohm": _WATER, "r0_ohm": "0 °C"} | {n: p for p, n in _RATIOS.items()}
    if "point" in typed and "value" in typed:
        (point, temperature), qualifier = typed["point"]
        points["value"] = point if _is_of(point, typed["value"]) else temperature or point
    elif "point" in typed and row.cells.keys().isdisjoint(CERTIFICATES.needs[0]):
        findings.warn("row-not-read", message("importing.no_value"), row.cells["point"])
    for name in (name for name in typed if name in points):
        point, place = points[name], row.cells[name]
        check_earlier_value(point, typed[name], place, findings)
        of_row = name == "value" or "point" not in typed
        value = StatedValue(
            cells={"": place},
            point=point,
            value=typed[name],
            basis=typed.get("basis"),
            cell=typed.get("cell", "") if of_row else "",
            standard_uncertainty_k=typed.get(f"U({point})", typed.get(_U.name) if of_row else None),
        )
        yield value, qualifier if name == "value" else ""


def _is_of(point: str, value: float) -> bool:
    """Tell W at a fixed point that is named by its temperature from a PRT's resistance there."""
    return point == _WATER or (bool(point) and is_a_ratio(point, value))


def _once_each(
    found: Sequence[tuple[StatedValue, str]], is_check: bool, findings: Findings
) -> tuple[StatedValue, ...]:
    """A certificate has one value at a point. A check may have several, or a start and an end."""
    by_point: dict[object, list[tuple[StatedValue, str]]] = {}
    for value, qualifier in found:
        by_point.setdefault((value.point, value.basis, value.cell), []).append((value, qualifier))
    kept: list[StatedValue] = []
    for own in by_point.values():
        first = next((v for v, _ in own if v.standard_uncertainty_k is not None), own[0][0])
        others = [value for value, _ in own if value.value != first.value]
        if others and is_check and all(qualifier for _, qualifier in own):
            kept.append(replace(first, value=sum(value.value for value, _ in own) / len(own)))
            continue
        kept += {value.value: value for value, _ in own}.values() if others else [first]
        for value in () if is_check else others:
            cause = message("importing.two_values", point=value.point, place=first.at().parts()[1:])
            findings.error(value.at(), cause)
    return tuple(sorted(kept, key=lambda v: (named_temperature_k(v.point), v.basis or "", v.cell)))


def _has_coefficients(row: RowValues) -> bool:
    return not row.cells.keys().isdisjoint(COEFFICIENTS)


def _curves(
    serial: str,
    basis: Basis | None,
    rows: Sequence[RowValues],
    values: Sequence[StatedValue],
    findings: Findings,
) -> StatedCurves | None:
    """Return the coefficients on one basis, which a row for each point may repeat."""
    distinct: dict[object, RowValues] = {}
    for row in (r for r in rows if _has_coefficients(r) and r.values.get("basis") == basis):
        own = row.only(_OF_A_CURVE if "point" in row.cells else _OF_A_CURVE | {_U.name})
        own.values["k"] = 1.0
        distinct.setdefault(tuple(map(row.values.get, ("subrange", *COEFFICIENTS))), own)
    place = next(iter(distinct.values())).cells[""]
    role = RowValues({"role": "reference"}, {"role": place})
    entry = thermometer_entry(serial, [*distinct.values(), role], RowValues(), findings)
    stated = [value for value in values if value.basis == basis]
    r_tpw_ohm = next((v.value for v in stated if v.point == _WATER), entry.r_tpw_ohm)
    if r_tpw_ohm is None:
        if not any("r_tpw_ohm" in row.cells.keys() - row.values.keys() for row in rows):
            findings.error(place, message("importing.no_r_tpw"))
        return None
    curves = tuple(_with_uncertainty(curve, stated) for curve in entry.curves)
    return StatedCurves(cells={"": place}, basis=basis, r_tpw_ohm=r_tpw_ohm, curves=curves)


def _with_uncertainty(curve: ReferenceCurve, values: Sequence[StatedValue]) -> ReferenceCurve:
    """A curve with no uncertainty of its own takes the largest of its points'."""
    own = SUBRANGES[curve.deviation.subrange].points if curve.deviation else None
    stated = [
        (named_temperature_k(value.point) or 0.0, value.standard_uncertainty_k)
        for value in values
        if value.standard_uncertainty_k is not None and (own is None or value.point in own)
    ]
    if not stated:
        return curve
    largest = max([*curve.uncertainty, *stated], key=lambda pair: pair[1])
    return replace(curve, uncertainty=(largest,))
