"""A thermometer known only by its coefficients: a Thermometers table, or names and values."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sprtcal import cvd
from sprtcal.cvd.internal import HIGHEST_K, LOWEST_K
from sprtcal.errors import ArgumentError, Location, OutOfRangeError, input_error
from sprtcal.its90.internal import SUBRANGES
from sprtcal.runs.blocks.thermometers import standing_thermometers, thermometer_entry
from sprtcal.runs.layout.sections import Section, find_sections
from sprtcal.runs.layout.tables import find_tables
from sprtcal.runs.model import Dialect, ThermometerEntry
from sprtcal.runs.reader import read_detail
from sprtcal.runs.schema import COEFFICIENTS, READINGS, THERMOMETERS
from sprtcal.runs.values.columns import RowValues
from sprtcal.sheets.cells import CellError, Sheet, shown
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.numbers import read_number
from sprtcal.sheets.opening import read_sheets
from sprtcal.text import message

_ASSIGNED = re.compile(r"(.+?) *[=:：\t] *(.+)|(.+?) +([-+−.\d].*)")
_NUMBERED = re.compile(r"([ab])(\d\d?)|(c)([67])")  # as readouts name them; c1 to c5 are plain
_GREEK = {"α": "alpha", "δ": "delta", "β": "beta"}
_BASES = ("r_tpw_ohm", "r0_ohm")
_FIRST_TERM = re.compile(r"a\d*|alpha|α", re.IGNORECASE)
_PER_DEGREE = re.compile(r" *[/(\[] *(?:1/)?(?:°C|K)(?:\^?[-−]\d)?[)\]]?$")  # "A / °C⁻¹"
_ALPHA = (3.5e-3, 4.0e-3)
_SAME_CURVE_K = 0.05  # anywhere from −200 °C to 850 °C; α and δ are often printed to few digits


class _Pair(NamedTuple):
    label: str
    text: str
    place: Location


def read_coefficients(data: bytes, name: str, dialect: Dialect) -> Sequence[ThermometerEntry]:
    """Return the thermometers of a file that has coefficients and no readings; otherwise none."""
    sheets = read_sheets(data, name)
    unnamed = [Section(None, sheet, sheet.rows) for sheet in sheets if sheet.rows]
    sections = find_sections(sheets, dialect, Findings()) or unnamed
    if len(sections) > 1 and any(section.block in (READINGS, None) for section in sections):
        return ()  # a run, whose references' coefficients must not stand in for its result
    findings = Findings()
    tables = [
        table
        for section in sections
        if section.block is THERMOMETERS or len(sections) == 1
        for table in find_tables(section, THERMOMETERS, dialect, findings)
    ]
    if any(table.column("a") for table in tables):
        entries = standing_thermometers(tables, findings)
        findings.raise_problems()
        return [entry for entry in entries if entry.curves]
    pairs = [pair for sheet in sheets for pair in _pairs_in(sheet)]
    if not any(_FIRST_TERM.fullmatch(_plain(pair.label)) for pair in pairs):
        return ()
    return [_entry(pairs, dialect, Location(name))]


def typed_coefficients(text: str, dialect: Dialect) -> ThermometerEntry:
    """Return the thermometer of lines such as `R0 = 100.01` and `A = 3.9083e-3`."""
    lines = [(line.strip(), Location(row=n)) for n, line in enumerate(text.splitlines(), start=1)]
    return _entry([_pair(*each) for each in lines if each[0]], dialect, Location())


def _pairs_in(sheet: Sheet) -> Iterable[_Pair]:
    names = sheet.rows[0].filled() if len(sheet.rows) == 2 else []
    if len(names) > 2 and any(_FIRST_TERM.fullmatch(_plain(shown(name))) for _, name in names):
        row = sheet.rows[1]  # the values stand below their names
        yield from (_Pair(shown(n), shown(row.cell(i)), sheet.at(row.number, i)) for i, n in names)
        return
    for row in sheet.rows:
        (index, label), *rest = row.filled()
        if shown(label).startswith("#"):
            continue
        if rest:
            text = " ".join(shown(cell) for _, cell in rest)
            yield _Pair(shown(label).rstrip(" :：="), text, sheet.at(row.number, rest[0][0]))
        elif re.search(r"[=:：]|^\S+ +[-+−]?\d[^ ]*(?: Ω)?$", shown(label)):
            yield _pair(shown(label), sheet.at(row.number, index))


def _plain(label: str) -> str:
    """Return a name as certificates print it, without its small figures and a unit of degrees."""
    return _PER_DEGREE.sub("", unicodedata.normalize("NFKC", label))


def _pair(line: str, place: Location) -> _Pair:
    label, text = filter(None, m.groups()) if (m := _ASSIGNED.fullmatch(line)) else (line, "")
    return _Pair(label, text, place)


def _entry(pairs: Sequence[_Pair], dialect: Dialect, place: Location) -> ThermometerEntry:
    findings, greek = Findings(), RowValues()
    plain = RowValues({"role": "reference"}, {"": place, "role": place})
    numbered: dict[int, RowValues] = {}
    for typed, text, at in pairs:
        label = _plain(typed)
        key, row = _GREEK.get(label.lower(), label.lower()), plain
        try:
            if key in _GREEK.values():
                row, value = greek, read_number(text, "")[0]
            else:
                if (m := _NUMBERED.fullmatch(key)) and int(m[2] or m[4]) in SUBRANGES:
                    label, number = m[1] or m[3], int(m[2] or m[4])
                    blank = RowValues({"subrange": (number,)}, {"": at, "subrange": at})
                    row = numbered.setdefault(number, blank)
                key, value = read_detail(label, text, dialect)
            if key in row.cells and key != "role":
                raise ArgumentError(message("coefficients.twice", name=label))
            if value is not None:
                row.values[key], row.cells[key] = value, at
        except (ArgumentError, CellError) as error:
            findings.error(at, error.cause)
    if greek.values:
        _add_from_alpha(plain, greek, findings)
    for number, row in numbered.items():  # c1 to c5 and d carry no subrange's number
        for key in (key for key in COEFFICIENTS[3:] if key in SUBRANGES[number].names):
            if key in plain.values:
                row.values[key], row.cells[key] = plain.values.pop(key), plain.cells.pop(key)
    findings.raise_problems()
    if plain.values.keys().isdisjoint(_BASES):
        raise input_error(place, message("coefficients.no_base"))
    plain.values.setdefault("k", 1.0)
    serial = plain.values.pop("serial", "")
    entry = thermometer_entry(serial, [plain, *numbered.values()], RowValues(), findings)
    findings.raise_problems()
    if not entry.curves:
        raise input_error(place, message("coefficients.none"))
    return entry


def _add_from_alpha(row: RowValues, greek: RowValues, findings: Findings) -> None:
    place = next(iter(greek.cells.values()))
    if not greek.values.keys() >= {"alpha", "delta"}:
        findings.error(place, message("coefficients.alpha_form"))
        return
    if not _ALPHA[0] <= greek.values["alpha"] <= _ALPHA[1]:
        cause = message("coefficients.not_alpha", found=greek.values["alpha"])
        findings.error(greek.cells["alpha"], cause)
        return
    try:
        curve = cvd.Curve.from_alpha(100.0, **greek.values)
        if "a" not in row.values:
            for name in "abc":
                row.values[name], row.cells[name] = getattr(curve, name), place
        elif not _is_same(cvd.Curve(100.0, *(row.values.get(n, 0.0) for n in "abc")), curve):
            findings.error(place, message("coefficients.forms_differ"))
    except ArgumentError as error:
        findings.error(place, error.cause)


def _is_same(one: cvd.Curve, other: cvd.Curve) -> bool:
    t90_k = np.linspace(LOWEST_K, HIGHEST_K, 22)
    try:
        apart_ohm = one.resistance(t90_k) - other.resistance(t90_k)
    except OutOfRangeError:
        return False
    return bool((np.abs(apart_ohm) <= _SAME_CURVE_K * cvd.IEC_60751.slope(t90_k)).all())
