"""A judged result. Field names are those of the JSON."""

from dataclasses import dataclass, field
from typing import Literal

from sprtcal.reduction.model import Reduction
from sprtcal.text import Language

Status = Literal["pass", "fail", "repeat", "not assessed", "not applicable"]
Verdict = Literal["pass", "fail", "incomplete"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    """One requirement and how it ended. Its title is the catalogue's `checks.<id>`.

    A value with no limit is only reported, and its status is `not applicable`.
    """

    id: str
    clause: str = ""
    point: str | None = None
    item: str = ""  # where a check has several lines: "diameter"; titled by `checks.item_<item>`
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    unit: str = ""
    status: Status
    required: bool = False
    note: str = ""  # why, or what is missing
    note_zh: str = ""
    accepted_reason: str = ""  # a `repeat` that was overridden: a departure from the method

    def explanation(self, language: Language) -> str:
        """Return the note in `language`."""
        return self.note_zh if language == "zh" else self.note

    @property
    def holds_up(self) -> bool:
        """Whether this check leaves the run incomplete."""
        in_doubt = self.status == "repeat" and not self.accepted_reason
        return in_doubt or (self.required and self.status == "not assessed")


@dataclass(frozen=True, slots=True, kw_only=True)
class Reporting:
    """What a procedure says of its documents."""

    title: str = ""
    title_zh: str = ""
    regulation: bool = False  # only a regulation can lead to a verification
    longest_interval_months: int | None = None
    # Significant figures, by point (R at the TPW, otherwise W) and for "self-heating".
    figures: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Result(Reduction):
    """One thermometer's result: its reduction, the checks and the verdict."""

    procedure: str
    verdict: Verdict
    checks: tuple[Check, ...] = ()
    reporting: Reporting = field(default_factory=Reporting)
