"""The rows of Thermometers, and what the Run block says, become one entry for each serial."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import Any

from sprtcal import cvd
from sprtcal.its90 import Deviation
from sprtcal.its90.internal import SUBRANGES, TPW_K
from sprtcal.runs.layout.tables import CellTable
from sprtcal.runs.model import Reading, ReferenceCurve, ThermometerEntry
from sprtcal.runs.schema import COEFFICIENTS, THERMOMETERS
from sprtcal.runs.values.columns import RowValues
from sprtcal.runs.values.extras import stated_coverage
from sprtcal.sheets.findings import Findings
from sprtcal.sheets.limits import check_thermometers
from sprtcal.text import Message, message

THERMOMETER_FIELDS = frozenset(field.name for field in THERMOMETERS.fields)
# Wide enough for a fit over a few degrees; a lost exponent or sign, or δ typed for B, lies outside.
_PLATINUM = {"a": (3.6e-3, 4.1e-3), "b": (-2e-6, 0.0), "c": (-1e-9, 1e-9)}
_USUAL_SPREAD = 0.5  # of δ and β
_OF_ALL_CERTIFICATES = frozenset({"role", "manufacturer", "model"})
_ENTRY_FIELDS = frozenset(field.name for field in fields(ThermometerEntry)) | {""}


def rows_by_serial(
    tables: Iterable[CellTable], only_serial: str, findings: Findings
) -> dict[str, list[RowValues]]:
    """Return each thermometer's rows. A reference's further subranges may leave its serial out."""
    rows: dict[str, list[RowValues]] = {}
    for table in tables:
        serial, coverage = "", stated_coverage(table.column("uncertainty_k"), findings)
        for record in table.records(findings):
            carried = serial if "subrange" in record.values else ""
            serial = record.values.get("serial") or carried or only_serial
            record.values.setdefault("k", coverage)
            if serial:
                rows.setdefault(serial, []).append(record)
                check_thermometers(len(rows), record.cells[""])
            elif "serial" not in record.cells and not record.values.keys() <= {"role", "note", "k"}:
                findings.error(record.cells[""], message("runs.no_serial"))
    return rows


def r_tpw_beside_ratios(
    table: CellTable, readings: Sequence[Reading], findings: Findings
) -> dict[str, RowValues]:
    """Return, by serial, the R(TPW) that a table of finished ratios gives in a column."""
    if (column := table.column("r_tpw_ohm")) is None:
        return {}
    serials = {reading.row: reading.serial for reading in readings if reading.w}
    found: dict[str, RowValues] = {}
    trial = Findings()
    for row in (row for row in table.rows if row.number in serials):
        record = found.setdefault(serials[row.number], RowValues())
        record.take(column, row.cell(column.index), table.sheet.at(row.number, column.index), trial)
    if trial.problems or not found:
        findings.warn("column-not-read", message("cells.r_tpw_unread"), column.place)
        return {}
    return found


def standing_thermometers(
    tables: Iterable[CellTable], findings: Findings
) -> tuple[ThermometerEntry, ...]:
    """Return the thermometers of tables that belong to no run; by default they are references."""
    listed = rows_by_serial(tables, "", findings)
    for rows in listed.values():
        if not any("role" in row.cells for row in rows):
            rows[0].values["role"], rows[0].cells["role"] = "reference", rows[0].cells[""]
    return tuple(thermometer_entry(*item, RowValues(), findings) for item in listed.items())


def thermometer_entry(
    serial: str, rows: Sequence[RowValues], defaults: RowValues, findings: Findings
) -> ThermometerEntry:
    """Join a thermometer's rows. A reference may have some for each of its certificates."""
    by_date: dict[dt.date, list[RowValues]] = {}
    date, common = dt.date.min, RowValues()
    for row in rows:
        number = row.values.get("certificate_number")
        above = [each.values.get("certificate_number") for each in by_date.get(date, ())]
        date = row.values.get("valid_from", dt.date.min if number and number not in above else date)
        by_date.setdefault(date, []).append(row)
        common = common.over(row.only(_OF_ALL_CERTIFICATES))
    if len(by_date) < 2 or common.values.get("role") != "reference":
        return _joined(serial, rows, defaults, findings)
    *earlier, newest = (
        _joined(serial, [*own, common], defaults, findings) for _, own in sorted(by_date.items())
    )
    return replace(newest, superseded=tuple(earlier))


def _joined(
    serial: str, rows: Sequence[RowValues], defaults: RowValues, findings: Findings
) -> ThermometerEntry:
    """If the thermometer is under test, `defaults` fills what its rows leave blank."""
    record, curves = RowValues(), list[ReferenceCurve]()
    for row in rows:
        if any(name in row.cells for name in COEFFICIENTS):
            is_cvd = "r0_ohm" in row.cells and row.cells.keys().isdisjoint(
                ("subrange", "subranges")
            )
            curves += (_cvd_curve if is_cvd else _curve)(row, curves, findings)
            row = row.only(_ENTRY_FIELDS - {"subranges"})
        elif "subrange" in row.values:
            row = _as_subranges(row, rows, findings)
        record.add(row.only(_ENTRY_FIELDS), findings)
    if record.values.get("role", "test") == "test":
        if "subrange" in defaults.values:
            defaults = _as_subranges(defaults, (), findings)
        overruled = {"tolerance_k"} if "tolerance_class" in record.values else set()
        record = record.over(defaults.only(_ENTRY_FIELDS - overruled))
    if curves and curves[0].cvd and (cause := unusual_terms(serial, curves[0].cvd)):
        findings.warn("unusual-coefficients", cause, rows[0].cells[""])
    if curves and "role" not in record.cells:
        findings.error(record.cells[""], message("runs.coefficients_without_role", serial=serial))
    values: dict[str, Any] = dict(record.values, serial=serial, curves=tuple(curves))
    r0_ohm = next((row.values["r0_ohm"] for row in rows if "r0_ohm" in row.values), None)
    if r0_ohm and (curves or values.get("role") == "reference"):
        own = next((curve.cvd for curve in curves if curve.cvd), cvd.IEC_60751)
        values.setdefault("r_tpw_ohm", r0_ohm * own.resistance(TPW_K) / own.r0_ohm)
    if values.get("subranges") == ():
        if values.get("document") == "verification":
            findings.error(record.cells["document"], message("arrival.no_verification"))
        values |= {"points_only": True, "document": "calibration"}
    if "insulation_ohm" in values:
        values["insulation_ohm"], values["insulation_bound"] = values["insulation_ohm"]
    return ThermometerEntry(cells=record.cells, **values)


def unusual_terms(serial: str, curve: cvd.Curve) -> Message | None:
    """Return a warning of a B or C that only a fit over a few degrees would give."""
    if abs(curve.delta - 1.5) <= _USUAL_SPREAD and abs(curve.beta - 0.1) <= _USUAL_SPREAD:
        return None
    terms = {"delta": f"{curve.delta:.3g}", "beta": f"{curve.beta:.3g}"}
    return message("coefficients.unusual", serial=serial or message("coefficients.this"), **terms)


def _as_subranges(row: RowValues, rows: Sequence[RowValues], findings: Findings) -> RowValues:
    """Take `Subrange` without coefficients for `Subranges`, unless it is a reference's."""
    if any(other.values.get("role") == "reference" for other in rows):
        _curve(row, [], findings)
    renamed = RowValues({"subranges": row.values["subrange"]}, {"subranges": row.cells["subrange"]})
    renamed.add(row, findings)
    return renamed


def _cvd_curve(
    row: RowValues, earlier: list[ReferenceCurve], findings: Findings
) -> list[ReferenceCurve]:
    """Return the row's Callendar–Van Dusen curve, or note why it has none."""
    spare = any(row.values.get(name) for name in COEFFICIENTS[3:])
    if earlier or spare or not row.cells.keys() >= {"a", "b"}:
        findings.error(row.cells[""], message("prt.cvd_row"))
    if not row.values.keys() >= {"r0_ohm", "a", "b"}:
        return []
    for name, (low, high) in _PLATINUM.items():
        if not low <= row.values.get(name, 0) <= high:
            usual = f"{getattr(cvd.IEC_60751, name):.4E}"
            cause = message("prt.not_cvd", name=name.upper(), found=row.values[name], usual=usual)
            findings.error(row.cells[name], cause)
            return []
    curve = cvd.Curve(*(row.values.get(name, 0.0) for name in ("r0_ohm", "a", "b", "c")))
    standard_k = (
        [row.values["uncertainty_k"] / row.values["k"]] if "uncertainty_k" in row.values else []
    )
    return [ReferenceCurve(None, tuple((TPW_K, u) for u in standard_k), cvd=curve)]


def _curve(
    row: RowValues, earlier: list[ReferenceCurve], findings: Findings
) -> list[ReferenceCurve]:
    """Return the row's curve, or note why it has none."""
    numbers = row.values.get("subrange") or row.values.get("subranges", ())
    if len(numbers) != 1 or any(
        not c.deviation or c.deviation.subrange == numbers[0] for c in earlier
    ):
        findings.error(row.cells.get("subrange", row.cells[""]), message("runs.one_subrange"))
        return []
    subrange = SUBRANGES[numbers[0]]
    about = {"number": subrange.number, "names": subrange.names}
    if missing := [name for name in subrange.names if name not in row.cells]:
        findings.error(row.cells[""], message("runs.missing_coefficient", missing=missing, **about))
    for name in COEFFICIENTS:
        if row.values.get(name) and name not in subrange.names:
            findings.error(row.cells[name], message("runs.spare_coefficient", name=name, **about))
    if not row.values.keys() >= set(subrange.names):
        return []
    deviation = Deviation(subrange.number, {name: row.values[name] for name in subrange.names})
    cells = {name: row.cells[name] for name in subrange.names}
    if "uncertainty_k" not in row.values:
        return [ReferenceCurve(deviation, cells=cells)]
    standard_k = row.values["uncertainty_k"] / row.values["k"]
    return [ReferenceCurve(deviation, ((subrange.low_k, standard_k),), cells=cells)]
