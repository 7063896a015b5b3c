"""The blocks that are plain lists: Standards, Previous and Uncertainty."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from functools import cache
from typing import Any

from sprtcal.errors import Location
from sprtcal.its90 import reference_ratio
from sprtcal.its90.internal import FAR_FROM_WR
from sprtcal.runs.layout.asides import is_budget_total
from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.model import Component, Previous, Standard, ThermometerEntry
from sprtcal.runs.schema import PREVIOUS, STANDARDS, UNCERTAINTY, Block
from sprtcal.runs.values.columns import RowValues
from sprtcal.runs.values.extras import stated_coverage
from sprtcal.runs.values.kinds import Resistor
from sprtcal.runs.values.point_names import NOMINAL_K
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.names import name_key
from sprtcal.text import message

_PREVIOUS_FIELDS = frozenset(("", *(field.name for field in fields(Previous))))


def read_standards(tables: Iterable[CellTable], findings: Findings) -> tuple[Standard, ...]:
    """Return the rows of Standards."""
    found: dict[tuple[str, object], Standard] = {}
    for table, record in ((one, each) for one in tables for each in one.records(findings)):
        prefilled = record.values.keys() <= {"kind", "point", "note"}
        if not prefilled and _has(record, STANDARDS, ("name",), findings):
            if (column := table.column("uncertainty")) and column.heading.coverage:
                record.values.setdefault("k", stated_coverage(column, findings))
            standard = Standard(**_arguments(record))
            if standard.alpha_per_k or standard.beta_per_k2:
                _has(record, STANDARDS, ("reference_temperature_k",), findings)
            first, last = standard.valid_from, standard.valid_until
            if first and last and last < first:
                findings.error(standard.at("valid_until"), message("standards.reversed"))
            if standard.value_ohm and Resistor.takes_as_value(standard.name):
                cause = message("runs.name_is_value", found=standard.name)
                findings.error(standard.at("name"), cause)
            _keep_once(found, (name_key(standard.name), standard.valid_from), standard, findings)
    return tuple(found.values())


def read_previous(
    tables: Iterable[CellTable],
    thermometers: Sequence[ThermometerEntry],
    day: dt.date | None,
    findings: Findings,
) -> tuple[Previous, ...]:
    """Return the rows of Previous that a run of that day is to be compared with."""
    tested = [entry.serial for entry in thermometers if entry.role == "test"]
    by_serial: dict[str, list[RowValues]] = {}
    for table in tables:
        above = RowValues({"serial": tested[0]} if len(tested) == 1 else {})
        for record in table.records(findings):
            if record.values.get("serial") not in (None, above.values.get("serial")):
                above = RowValues()
            above = record.over(above).only(frozenset(("serial", "manufacturer")))
            record.values |= above.values
            if "value" in record.values and _has(record, PREVIOUS, ("serial", "point"), findings):
                point, value = record.values["point"][0], record.values["value"]
                check_earlier_value(point, value, record.cells["value"], findings)
                by_serial.setdefault(record.values["serial"], []).append(record)
    makers = {entry.serial: entry.manufacturer for entry in thermometers}
    return tuple(
        row
        for serial, rows in by_serial.items()
        for row in _last_before(
            _of_maker(rows, makers[serial], findings) if serial in makers else rows[:1],
            day,
            findings,
        )
    )


def _of_maker(rows: Sequence[RowValues], maker: str, findings: Findings) -> list[RowValues]:
    """Return the rows that may be of this maker's thermometer, since serials are not unique."""
    named = {name_key(r.values["manufacturer"]): r for r in rows if "manufacturer" in r.cells}
    if not maker and len(named) > 1:
        makers = [row.values["manufacturer"] for row in named.values()]
        cause = message("importing.several_makers", serial=rows[0].values["serial"], makers=makers)
        findings.error(rows[0].cells[""], cause)
        return []
    others = named.keys() - {name_key(maker)} if maker else set()
    for row in (row for key, row in named.items() if key in others):
        cause = message("importing.other_maker", found=row.values["manufacturer"], own=maker)
        findings.warn("row-not-read", cause, row.cells["manufacturer"])
    return [row for row in rows if name_key(row.values.get("manufacturer", "")) not in others]


def _last_before(
    records: Sequence[RowValues], day: dt.date | None, findings: Findings
) -> Iterable[Previous]:
    """Of several certificates' rows, return each point's last before `day`; of one's, them all."""
    rows = [Previous(**_arguments(record.only(_PREVIOUS_FIELDS))) for record in records]
    points = {(row.point, row.basis) for row in rows}
    several = len(points) < len(rows) and len({row.date for row in rows} - {None}) > 1
    found: dict[object, Previous] = {}
    above = None
    for row in rows:
        if several and above and not row.date:  # typed once for a certificate's rows
            number = row.certificate_number or above.certificate_number
            row = replace(row, date=above.date, certificate_number=number)
        _keep_once(found, (row.point, row.basis, row.date if several else None), row, findings)
        above = row
    if not several:
        return found.values()
    before = [row for row in found.values() if (row.date or dt.date.min) < (day or dt.date.max)]
    if not before:
        findings.warn("previous-date", message("importing.none_before"), rows[0].at("date"))
    newest: dict[str, dt.date] = {}
    for row in before:
        newest[row.point] = max(newest.get(row.point, dt.date.min), row.date or dt.date.min)
    return [row for row in before if (row.date or dt.date.min) == newest[row.point]]


def read_budget(tables: Iterable[CellTable], findings: Findings) -> tuple[Component, ...]:
    """Return the rows of Uncertainty that have a value, without the totals of a point's rows."""
    rows = list(_components(tables, findings))
    itemised = {row.point for row in rows if not is_budget_total(row.name)}
    kept: list[Component] = []
    seen: set[Component] = set()
    for row in rows:
        place = row.at()
        if row in seen:
            findings.warn("repeated-row", message("runs.repeated_component"), place)
        seen.add(row)
        if row.point in itemised and is_budget_total(row.name):
            sheet = Location(place.file, place.sheet)
            findings.warn_of_rows("row-not-read", "runs.rows_of_totals", sheet, [place.row])
        else:
            kept.append(row)
    return tuple(kept)


def _components(tables: Iterable[CellTable], findings: Findings) -> Iterator[Component]:
    for table in tables:
        coverage = stated_coverage(table.column("value"), findings)
        for record in table.records(findings):
            if "value" in record.values and _has(record, UNCERTAINTY, ("point", "name"), findings):
                value, unit = record.values["value"]
                record.values.update(value=value, unit=unit or "relative")
                record.values.setdefault("k", coverage)
                if record.values.get("shared") == "random":
                    record.values.update(shared=False, random=True)
                yield Component(**_arguments(record))


def _arguments(record: RowValues) -> dict[str, Any]:
    values = {name: value for name, value in record.values.items() if name != "note"}
    if "point" in values:
        values["point"], _ = values["point"]
    return values | {"cells": record.cells}


def _has(record: RowValues, block: Block, names: tuple[str, ...], findings: Findings) -> bool:
    missing = [name for name in names if name not in record.values]
    if blank := [block.field(name).label for name in missing if name not in record.cells]:
        findings.error(record.cells[""], message("runs.blank_in_row", columns=blank))
    return not missing


def _keep_once(
    found: dict[Any, Any], key: object, row: Standard | Previous, findings: Findings
) -> None:
    if (first := found.setdefault(key, row)) != row:
        cause = "standards.twice" if isinstance(row, Standard) else "runs.contradiction"
        findings.error(row.at(), message(cause, place=first.at().parts()[1:]))


def check_earlier_value(point: str, value: float, place: Location, findings: Findings) -> None:
    """Refuse a resistance where W belongs, and the other way round."""
    if point == "TPW":
        if value == 1:
            findings.error(place, message("runs.previous_not_ohms"))
    elif point in NOMINAL_K and not is_a_ratio(point, value):
        cause = message("runs.previous_not_w", found=value, point=point, wr=f"{_wr(point):.4f}")
        findings.error(place, cause)


def is_a_ratio(point: str, value: float) -> bool:
    """Return whether a platinum thermometer could have this W at the point."""
    return abs(value - _wr(point)) <= FAR_FROM_WR


@cache
def _wr(point: str) -> float:
    return float(reference_ratio(NOMINAL_K[point]))
