"""The rows of Thermometers, and what the Run block says, become one entry for each serial."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from sprtcal.its90 import Deviation
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.runs.columns import Record
from sprtcal.runs.extras import stated_coverage
from sprtcal.runs.findings import Findings
from sprtcal.runs.limits import check_thermometers
from sprtcal.runs.model import ReferenceCurve, ThermometerEntry
from sprtcal.runs.schema import COEFFICIENTS, THERMOMETERS
from sprtcal.runs.tables import CellTable
from sprtcal.text import message

THERMOMETER_FIELDS = frozenset(field.name for field in THERMOMETERS.fields)
_ENTRY_FIELDS = frozenset(field.name for field in fields(ThermometerEntry)) | {""}


def rows_by_serial(
    tables: Iterable[CellTable], only_serial: str, findings: Findings
) -> dict[str, list[Record]]:
    """Return each thermometer's rows. A reference's further subranges may leave its serial out."""
    rows: dict[str, list[Record]] = {}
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


def thermometer_entry(
    serial: str, rows: Sequence[Record], defaults: Record, findings: Findings
) -> ThermometerEntry:
    """Join a thermometer's rows. If it is under test, `defaults` fills what they leave blank."""
    record, curves = Record(), list[ReferenceCurve]()
    for row in rows:
        if any(name in row.cells for name in COEFFICIENTS):
            curves += _curve(row, curves, findings)
            row = row.only(_ENTRY_FIELDS - {"subranges"})
        elif "subrange" in row.values:
            row = _as_subranges(row, rows, findings)
        record.add(row.only(_ENTRY_FIELDS), findings)
    if record.values.get("role", "test") == "test":
        if "subrange" in defaults.values:
            defaults = _as_subranges(defaults, (), findings)
        record = record.over(defaults.only(_ENTRY_FIELDS))
    if curves and "role" not in record.cells:
        findings.error(record.cells[""], message("runs.coefficients_without_role", serial=serial))
    values: dict[str, Any] = dict(record.values, serial=serial, curves=tuple(curves))
    if "insulation_ohm" in values:
        values["insulation_ohm"], values["insulation_bound"] = values["insulation_ohm"]
    return ThermometerEntry(cells=record.cells, **values)


def _as_subranges(row: Record, rows: Sequence[Record], findings: Findings) -> Record:
    """Take `Subrange` without coefficients for `Subranges`, unless it is a reference's."""
    if any(other.values.get("role") == "reference" for other in rows):
        _curve(row, [], findings)
    renamed = Record({"subranges": row.values["subrange"]}, {"subranges": row.cells["subrange"]})
    renamed.add(row, findings)
    return renamed


def _curve(row: Record, earlier: list[ReferenceCurve], findings: Findings) -> list[ReferenceCurve]:
    """Return the row's curve, or note why it has none."""
    numbers = row.values.get("subrange") or row.values.get("subranges", ())
    if len(numbers) != 1 or any(curve.deviation.subrange == numbers[0] for curve in earlier):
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
    if "uncertainty_k" not in row.values:
        return [ReferenceCurve(deviation)]
    standard_k = row.values["uncertainty_k"] / row.values["k"]
    return [ReferenceCurve(deviation, ((subrange.low_k, standard_k),))]
