"""A finding and a procedure give the levels at which it warns, holds and fails."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sprtcal._cached import cached_property
from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, is_within
from sprtcal.reduction.finding import Band, Finding, Settings, Typed

NO_MOVE = 1e-9  # of a finding's room for each mK: what is left where two moves cancel
_WARNS_AT = 0.75  # of the way to the hold, for a finding that has no level of its own


@dataclass(frozen=True, eq=False)
class Weighed:
    """A finding with its levels."""

    finding: Finding
    warns: Band
    holds: Band
    fails: Band
    check_id: str  # of the check that its hold belongs to

    @cached_property
    def is_gross(self) -> bool:
        """Whether it lies beyond the level that holds."""
        return not allows(self.holds, self.finding.size)

    @cached_property
    def stands_out(self) -> bool:
        """Whether it lies beyond either level."""
        return self.is_gross or not allows(self.warns, self.finding.size)

    @property
    def follows(self) -> bool:
        """Whether it follows from other findings, and has no cell of its own to point to."""
        return self.is_gross and not (self.finding.moves or self.finding.place)

    @cached_property
    def passes(self) -> Band:
        """The sizes at which the run is neither held nor failed."""
        return overlap(self.holds, self.fails)

    @cached_property
    def sound(self) -> Band:
        """The sizes that give no warning either."""
        return overlap(self.warns, self.passes)

    @cached_property
    def room(self) -> float:
        """How far it may lie from its usual size, in a sound run."""
        middle = nearest_in(self.sound, self.finding.usual)
        ends = [abs(end - middle) for end in self.sound if math.isfinite(end)]
        return max(ends, default=math.inf) or 1.0


def nearest_in(band: Band, size: float) -> float:
    """Return `size`, or the end of `band` that it lies beyond."""
    return min(max(size, band.low), band.high)


def allows(band: Band, size: float) -> bool:
    """Return whether `size` lies in `band`."""
    return is_within(size, band.low, band.high)


def overlap(one: Band, other: Band) -> Band:
    """Return what both bands allow."""
    return Band(max(one.low, other.low), min(one.high, other.high))


def weighed(findings: Iterable[Finding], rule: Rule, checks: Sequence[Check]) -> list[Weighed]:
    """Give each finding its levels, from the settings of `rule` and the limits of `checks`."""

    limited = {(c.id, c.point): c for c in checks if c.upper is not None}
    return [
        _weighed(each, rule.level, limited.get(each.judged_by or ("", None)), rule.id)
        for each in findings
    ]


def by_typed(findings: Iterable[Weighed]) -> dict[Typed, list[tuple[Weighed, float]]]:
    """Return the findings that each typed value moves, and how far for each mK."""
    moved: dict[Typed, list[tuple[Weighed, float]]] = {}
    for each in findings:
        least = NO_MOVE * each.room
        for typed, move in each.finding.moves.items():
            if abs(move) > least:
                moved.setdefault(typed, []).append((each, move))
    return moved


def _weighed(finding: Finding, settings: Settings, judge: Check | None, check_id: str) -> Weighed:
    holds, fails, warns = finding.holds(settings), finding.fails, finding.warns
    if judge and judge.upper is not None and judge.unit == finding.unit:
        limits = Band(-judge.upper if judge.lower is None else judge.lower, judge.upper)
        if finding.only_if_lone:
            holds, fails = _gross(limits, finding.unit, settings), limits
        else:  # the procedure has a limit of its own for this, and one hold is enough
            holds, check_id = limits, judge.id
            warns = limits if warns is None else warns
    if warns is None:
        warns = Band(*(finding.usual + _WARNS_AT * (end - finding.usual) for end in holds))
    return Weighed(finding, warns, holds, fails, check_id)


def _gross(limits: Band, unit: str, settings: Settings) -> Band:
    """Return how far a thermometer may fail before a slip is the likelier cause."""
    middle, half = (limits.high + limits.low) / 2, (limits.high - limits.low) / 2
    reach = half * max(1.0, settings("max_lone_failure_factor", ""))
    if unit == "mK":
        least_mk, most_mk = settings("max_lone_failure_mk", ""), half + settings("max_shift_mk", "")
        reach = max(least_mk, min(reach, most_mk))
    return Band(middle - reach, middle + reach)
