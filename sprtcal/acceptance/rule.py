"""One check's entry in a procedure, and how a value is held against it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from sprtcal.acceptance.model import Check, Status
from sprtcal.text import Message

# Binary arithmetic leaves a value typed exactly on a limit a few parts in 1e11 to either side.
_ARITHMETIC_NOISE = 1e-10
_SEVERITY: dict[Status, int] = {"fail": 3, "repeat": 3, "not assessed": 2, "pass": 1}


@dataclass(frozen=True, slots=True, kw_only=True)
class Rule:
    """A `[checks.<id>]` table. A table within it is flattened: `max_mk_at.Hg`."""

    id: str
    clause: str = ""
    required: bool = False
    settings: dict[str, float | bool] = field(default_factory=dict)

    def limit(self, key: str, point: str = "") -> float | None:
        """Return the point's own limit, or else the general one, or else nothing."""
        return self.settings.get(f"{key}_at.{point}", self.settings.get(key))

    def level(self, key: str, point: str) -> float:
        """Return the limit, or else one that nothing passes beyond."""
        limit = self.limit(key, point)
        return (-math.inf if key.startswith("min_") else math.inf) if limit is None else limit

    def ends(self, status: Status, note: Message | None = None) -> Check:
        """Return a check that has no value."""
        check = Check(id=self.id, clause=self.clause, required=self.required, status=status)
        return noted(check, note) if note else check

    def holds(
        self,
        value: float | None,
        unit: str,
        *,
        lower: float | None = None,
        upper: float | None = None,
        outside: Status = "fail",
        missing: Message | None = None,
    ) -> Check:
        """Hold the unrounded value against the limits; with no limit it is only reported."""
        status: Status
        if lower is None and upper is None and (value is not None or not self.required):
            status = "not applicable"
        elif value is None:
            status = "not assessed"
        else:
            status = "pass" if is_within(value, lower, upper) else outside
        check = self.ends(status, missing if status == "not assessed" else None)
        return replace(check, value=value, lower=lower, upper=upper, unit=unit)

    def holds_either_way(
        self,
        value: float | None,
        unit: str,
        limit: float | None,
        *,
        outside: Status = "fail",
        missing: Message | None = None,
    ) -> Check:
        """Hold a signed value against ±`limit`."""
        lower = None if limit is None else -limit
        return self.holds(value, unit, lower=lower, upper=limit, outside=outside, missing=missing)


def is_within(value: float, lower: float | None, upper: float | None) -> bool:
    """Return whether `value` meets the limits, which are themselves allowed. NaN never does."""
    return (lower is None or value >= lower - abs(lower) * _ARITHMETIC_NOISE) and (
        upper is None or value <= upper + abs(upper) * _ARITHMETIC_NOISE
    )


def noted(check: Check, note: Message) -> Check:
    """Return the check with a note in both languages."""
    return replace(check, note=note.text("en"), note_zh=note.text("zh"))


def worst(checks: Iterable[Check]) -> Check:
    """Return the one that speaks for several: the gravest, then the nearest to its limit."""

    def gravity(check: Check) -> tuple[int, float]:
        return _SEVERITY.get(check.status, 0), abs(check.value or 0.0) / abs(check.upper or 1.0)

    return max(checks, key=gravity)
