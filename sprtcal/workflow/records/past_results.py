"""A thermometer's results in the ledger: which of them stand, and the values that they give."""

import datetime as dt
from collections.abc import Iterator, Sequence

from sprtcal.acceptance.model import Result
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.ledger.imports import record_id
from sprtcal.ledger.store import Ledger
from sprtcal.reduction.prt.points import celsius_name, resistance_near, round_temperatures_k
from sprtcal.reduction.scale import WATER, nominal_k
from sprtcal.runs.model import Basis, Previous, ThermometerEntry
from sprtcal.workflow.records.imported import certificate_of, values_in
from sprtcal.workflow.records.stored import result_of


def standing_results(entries: Sequence[Entry]) -> list[Entry]:
    """Return the results that stand: valid documents and imports, and a check's last word."""
    checks: dict[dt.date, list[Entry]] = {}
    for entry in (entry for entry in entries if entry.event == "check" and entry.status == "valid"):
        own, day = queries.identity(entry), checks.get(entry.date, [])
        checks[entry.date] = [*(e for e in day if not own.may_be(queries.identity(e))), entry]
    return [
        entry
        for entry in entries
        if ((entry.number or entry.event == "import") and entry.status == "valid")
        or entry in checks.get(entry.date, ())
    ]


def setting_due_date(standing: Sequence[Entry]) -> Entry | None:
    """Return the document that says when a thermometer falls due. A notice says never.

    It is the last calibration, unless that has no due date and a small job since has one.
    """
    found = None
    for entry in (entry for entry in standing if entry.kind):
        is_free = not (found and found.due and not found.points_only)
        if not entry.points_only or entry.kind == "notice" or (entry.due and is_free):
            found = entry
    return found


def with_rest(last: Entry, known: Sequence[Entry]) -> list[Entry]:
    """One day's certificate may have been imported in several parts."""
    parts = [entry for entry in known if entry.event == "import" and entry.date == last.date]
    return parts if last in parts else [last]


def values_of_entry(
    ledger: Ledger, thermometer: ThermometerEntry, last: Entry
) -> Iterator[Previous]:
    """Yield the values of an issued or imported result, as rows of Previous."""
    if last.event == "import":
        rows = [(v.basis, v.point, v.value) for v in values_in(certificate_of(ledger, last))]
    else:
        found = values_by_basis(result_of(ledger, last))
        rows = [(basis, *row) for basis, values in found for row in values.items()]
    for basis, point, value in rows:
        yield Previous(
            serial=thermometer.serial,
            point=point,
            value=value,
            date=last.date,
            certificate_number=last.certificate_number,
            basis=basis,
            imported=record_id(last) if last.event == "import" else "",
        )


def values_by_basis(result: Result) -> Iterator[tuple[Basis, dict[str, float]]]:
    """Yield an SPRT's R(TPW) and ratios, or a PRT's resistances at round temperatures."""
    for calibration in result.calibrations:
        ratios = {p.point: p.w for p in calibration.points if nominal_k(p.point) is not None}
        yield calibration.basis, ratios | {WATER: calibration.r_tpw_ohm}
    if result.prt:
        near = {
            celsius_name(t, 0): resistance_near(result, t) for t in round_temperatures_k(result)
        }
        yield result.prt.basis, {name: found[0] for name, found in near.items() if found}
