"""From findings that exceed their limits to the points that could have caused them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sprtcal.errors import Caution, caution
from sprtcal.its90._arrays import Floats
from sprtcal.reduction.diagnostics.limits import signed
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals

_LEAST_RESPONSE = 0.01  # a point that moves a finding by less than this is no explanation of it


@dataclass(frozen=True, slots=True)
class Finding:
    """A quantity that would be zero in a perfect run."""

    kind: Literal["residual", "subrange-difference", "ratio-not-smooth"]  # its warning's id
    subject: Message
    value_mk: float
    limit_mk: float
    response: Floats  # to 1 mK of error at each point

    @property
    def exceeds(self) -> bool:
        """Whether it lies beyond its limit."""
        return abs(self.value_mk) > self.limit_mk


@dataclass(frozen=True, slots=True)
class Suspect:
    """A point, and what each point's W does when this one reads 1 mK high."""

    name: str
    errors_mk: Floats


def finding_warnings(findings: Sequence[Finding], suspects: Sequence[Suspect]) -> Iterator[Caution]:
    """Yield one warning for each kind of finding that exceeds its limit."""
    exceeding = [finding for finding in findings if finding.exceeds]
    if not exceeding:
        return
    explanations = _explanations(findings, suspects)
    for kind in dict.fromkeys(finding.kind for finding in exceeding):
        seen = [finding for finding in exceeding if finding.kind == kind]
        if explanations:
            cause = message("diagnostics.one_point", suspects=explanations)
        else:
            worst = max(seen, key=lambda finding: abs(finding.value_mk) / finding.limit_mk)
            cause = message("diagnostics.several_points", suspects=_explanations([worst], suspects))
        described = [_described(finding) for finding in seen]
        yield caution(kind, message(f"diagnostics.{kind}", findings=described, cause=cause))


def _explanations(findings: Sequence[Finding], suspects: Sequence[Suspect]) -> list[Message]:
    """Return each point whose error alone would bring all findings within limits, smallest first.

    The error is fitted by least squares, with each finding in units of its limit.
    """
    limits_mk = np.array([finding.limit_mk for finding in findings])
    seen = np.array([finding.value_mk for finding in findings]) / limits_mk
    responses = np.array([finding.response for finding in findings])
    found = []
    for suspect in suspects:
        response = responses @ suspect.errors_mk
        if np.abs(response).max() >= _LEAST_RESPONSE:
            per_mk = response / limits_mk
            error_mk = float(per_mk @ seen / (per_mk @ per_mk))
            if np.abs(seen - error_mk * per_mk).max() <= 1:
                found.append((suspect.name, error_mk))
    return [
        message("diagnostics.suspect", point=name, error=signed(error_mk))
        for name, error_mk in sorted(found, key=lambda each: abs(each[1]))
    ]


def _described(finding: Finding) -> Message:
    value, limit = signed(finding.value_mk), decimals(finding.limit_mk, 2)
    return message("diagnostics.finding", subject=finding.subject, value=value, limit=limit)
