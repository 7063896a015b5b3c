"""Computing every stored result again from its stored inputs, as a lab does after an upgrade."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sprtcal.acceptance.judge import accept
from sprtcal.acceptance.model import Result
from sprtcal.errors import SprtcalError
from sprtcal.its90._subranges import SUBRANGES
from sprtcal.lab.model import Lab
from sprtcal.ledger import queries
from sprtcal.ledger.entry import Entry
from sprtcal.reduction.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Calibration, Fit
from sprtcal.reduction.scale import MK_PER_K, as_millikelvin, nominal_k, wr
from sprtcal.text import Message, message
from sprtcal.workflow.issuing.proposals import reduced_again
from sprtcal.workflow.stored import DCC, PDF, RESULT, RecordsError, ledger_of, result_of

TOLERANCE_MK = 0.001

_CURVE_STEPS = 25

_Values = Iterator[tuple[str, float | None]]


@dataclass(frozen=True, slots=True)
class Replay:
    """How one result compares. `fault` is a difference that no number of mK can state."""

    entry: Entry
    worst_mk: float = 0.0  # now minus then, of the value that differs most
    where: str = ""
    fault: Message | None = None

    @property
    def agrees(self) -> bool:
        """Whether the software gives today what it gave then."""
        return not self.differences()

    def differences(self) -> list[Message]:
        """Return what is to be reported."""
        found = [self.fault] if self.fault else []
        if _size(self.worst_mk) > TOLERANCE_MK:
            found.append(message("audit.differs", where=self.where, mk=f"{self.worst_mk:+.4f}"))
        return found


@dataclass(slots=True)
class Tally:
    """The totals of the comparisons so far."""

    count: int = 0
    differing: int = 0
    worst_mk: float = 0.0

    def add(self, found: Replay) -> None:
        """Count one more comparison."""
        self.count += 1
        self.differing += not found.agrees
        self.worst_mk = max(self.worst_mk, _size(found.worst_mk))

    def summary(self) -> Message:
        """Return the totals as a sentence."""
        totals = {"count": self.count, "differing": self.differing, "tolerance": TOLERANCE_MK}
        return message("audit.replayed", **totals, worst=f"{self.worst_mk:.4f}")


def replay(lab: Lab) -> Iterator[Replay]:
    """Yield the comparison for each entry that holds a result."""
    inputs: dict[str, str] = {}
    results: dict[str, Result] = {}
    with ledger_of(lab) as ledger:
        for entry in (entry for entry in queries.entries(ledger) if RESULT in entry.files):
            try:
                own = {
                    n: digest for n, digest in entry.files.items() if n not in (RESULT, PDF, DCC)
                }
                if own != inputs:  # a run's thermometers follow one another: reduce it once
                    results = {r.serial: r for r in reduced_again(ledger, entry).results}
                    inputs = own
                if entry.serial not in results:
                    raise RecordsError(message("audit.no_result"))
                yield _compared(entry, result_of(ledger, entry), results[entry.serial])
            except SprtcalError as error:
                yield Replay(entry, fault=message("audit.not_replayed", cause=error.cause))


def _compared(entry: Entry, then: Result, now: Result) -> Replay:
    if accepted := {
        check.id: check.accepted_reason for check in then.checks if check.accepted_reason
    }:
        now = accept(now, accepted, next(iter(accepted.values())))
    before, after = (
        {name: mk for name, mk in _values_mk(result, then) if mk is not None}
        for result in (then, now)
    )
    differences = {name: after[name] - before[name] for name in before if name in after}
    where = max(differences, key=lambda name: _size(differences[name]), default="")
    lost = [name for name in before if name not in after]
    fault = _judged_otherwise(then, now) or (
        message("audit.lost", names=lost[:5]) if lost else None
    )
    return Replay(entry, differences.get(where, 0.0), where, fault)


def _size(difference_mk: float) -> float:
    return math.inf if math.isnan(difference_mk) else abs(difference_mk)


def _judged_otherwise(then: Result, now: Result) -> Message | None:
    if then.verdict != now.verdict:
        verdicts = {"then": then.verdict, "now": now.verdict}
        return message(
            "audit.verdict_moved", **{k: message(f"checks.{v}") for k, v in verdicts.items()}
        )
    statuses = {(check.id, check.point, check.item, check.status) for check in now.checks}
    moved = [c.id for c in then.checks if (c.id, c.point, c.item, c.status) not in statuses]
    return message("audit.checks_moved", checks=list(dict.fromkeys(moved))) if moved else None


def _values_mk(result: Result, then: Result) -> _Values:
    """Yield every reported quantity on a scale of mK, so that two results can be subtracted."""
    yield "self_heating_mk", result.self_heating_mk
    for place, measurement in enumerate(result.measurements, start=1):
        yield f"T90({measurement.point}, #{place})", measurement.actual_t90_k * MK_PER_K
    for check in (check for check in result.checks if check.unit == "mK"):
        yield " ".join(filter(None, (check.id, check.point, check.item))), check.value
    for change in result.changes:
        yield f"previous({change.point})", change.change_mk
    if result.stability:
        yield "stability.range_mk", result.stability.range_mk
    if result.calibrations and then.calibrations:
        ohm_per_mk = water_ohm_per_mk(then.calibrations[0].r_tpw_ohm, then.method)
        if result.zero_power_r_tpw_ohm:
            yield "zero_power_r_tpw_ohm", result.zero_power_r_tpw_ohm / ohm_per_mk
        for calibration in result.calibrations:
            yield f"R(TPW), {calibration.basis}", calibration.r_tpw_ohm / ohm_per_mk
            yield from ((f"{n}, {calibration.basis}", mk) for n, mk in _curves_mk(calibration))


def _curves_mk(calibration: Calibration) -> _Values:
    yield "tpw_range_mk", calibration.tpw_range_mk
    for place, point in enumerate(calibration.points, start=1):
        name = point.point if nominal_k(point.point) else f"{point.point} #{place}"
        # W less Wr, so that a point whose temperature moves is not counted twice.
        yield f"W({name})", as_millikelvin(point.w - wr(point.t90_k), point.t90_k)
        yield f"U({name})", point.expanded_uncertainty_mk
    for fit in calibration.certified:
        yield from ((f"{name}, #{fit.subrange}", mk) for name, mk in _fit_mk(fit))


def _fit_mk(fit: Fit) -> _Values:
    subrange = SUBRANGES[fit.subrange]
    if fit.monotonic:
        t90_k = np.geomspace(subrange.low_k, subrange.high_k, _CURVE_STEPS)
        ratios = np.asarray(fit.deviation().ratio(t90_k))
        for t, w in zip(t90_k.tolist(), ratios.tolist(), strict=True):
            yield f"W({t:.1f} K)", as_millikelvin(w, t)
    for step in fit.uncertainty:
        yield f"U({step.t90_k:.2f} K)", step.expanded_mk
