"""From findings that exceed their limits to the points that could have caused them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sprtcal.errors import Caution, caution
from sprtcal.reduction.diagnostics.limits import signed, water_gain
from sprtcal.reduction.model import Point
from sprtcal.reduction.scale import CHECK, WATER
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals

_LEAST_RESPONSE = 0.01  # a point that moves a finding by less than this is no explanation of it
_MOST_DESCRIBED = 5


@dataclass(frozen=True, slots=True)
class Finding:
    """A quantity that would be zero in a perfect run."""

    kind: Literal["residual", "subrange-difference", "ratio-not-smooth"]  # its warning's id
    subject: Message
    value_mk: float
    limit_mk: float
    response: Mapping[int, float]  # to a reading 1 mK high, by the place of the point

    @property
    def severity(self) -> float:
        """Its size in units of its limit."""
        return abs(self.value_mk) / self.limit_mk


def label(point: Point) -> str:
    """Return a point's name. A run may have many a `check`, so each gives its temperature."""
    return f"{CHECK} ({decimals(point.t90_k, 2)} K)" if point.point == CHECK else point.point


def finding_warnings(findings: Sequence[Finding], points: Sequence[Point]) -> Iterator[Caution]:
    """Yield one warning for each kind of finding that exceeds its limit, the worst first."""
    exceeding = [finding for finding in findings if finding.severity > 1]
    if not exceeding:
        return
    exceeding.sort(key=lambda finding: -finding.severity)
    explanations = _explanations(exceeding[0], findings, points)
    for kind in dict.fromkeys(finding.kind for finding in exceeding):
        seen = [finding for finding in exceeding if finding.kind == kind]
        if explanations:
            cause = message("diagnostics.one_point", suspects=explanations)
        else:
            suspects = _explanations(seen[0], seen[:1], points)
            cause = message("diagnostics.several_points", suspects=suspects)
        described = [_described(finding) for finding in seen[:_MOST_DESCRIBED]]
        if len(seen) > _MOST_DESCRIBED:
            described.append(message("diagnostics.more", count=len(seen) - _MOST_DESCRIBED))
        yield caution(kind, message(f"diagnostics.{kind}", findings=described, cause=cause))


def _explanations(
    worst: Finding, findings: Sequence[Finding], points: Sequence[Point]
) -> list[Message]:
    """Return each point whose error alone would bring all findings within limits, smallest first.

    The error is fitted by least squares, with each finding in units of its limit.
    """
    # What each suspect's error does to the points. That of the water cell moves every W.
    suspects = [(label(points[place]), {place: 1.0}) for place in worst.response]
    suspects.append((WATER, {i: -water_gain(point.actual_t90_k) for i, point in enumerate(points)}))
    seen = np.array([finding.value_mk / finding.limit_mk for finding in findings])
    found = []
    for name, errors_mk in suspects:
        if abs(_moved_mk(worst, errors_mk)) >= _LEAST_RESPONSE:
            per_mk = np.array([_moved_mk(each, errors_mk) / each.limit_mk for each in findings])
            error_mk = float(per_mk @ seen / (per_mk @ per_mk))
            if np.abs(seen - error_mk * per_mk).max() <= 1:
                found.append((name, error_mk))
    return [
        message("diagnostics.suspect", point=name, error=signed(error_mk))
        for name, error_mk in sorted(found, key=lambda each: abs(each[1]))
    ]


def _moved_mk(finding: Finding, errors_mk: Mapping[int, float]) -> float:
    return sum(factor * errors_mk.get(place, 0.0) for place, factor in finding.response.items())


def _described(finding: Finding) -> Message:
    value, limit = signed(finding.value_mk), decimals(finding.limit_mk, 2)
    return message("diagnostics.finding", subject=finding.subject, value=value, limit=limit)
