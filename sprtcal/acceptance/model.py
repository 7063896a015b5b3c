"""A judged result. Field names are those of the JSON."""

from dataclasses import dataclass, field
from typing import Literal

from sprtcal.reduction.model import Reduction
from sprtcal.text import Language, is_worded

Status = Literal["pass", "fail", "repeat", "not assessed", "not applicable"]
Conformity = Literal["pass", "conditional pass", "conditional fail", "fail"]  # best first
Verdict = Literal["pass", "fail", "incomplete"]

RECALLED = "recalled"  # the check that only the ledger makes, and that nobody can accept

# Conditions of a run that only a procedure sets, whether or not it cites a clause for them.
_CONDITIONS = ("points-measured", "temperature-window", "references", "check-point")


def title_key(name: str) -> str:
    """Return the key of a check's title. Word it with `id`, which stands for an unknown check."""
    return f"checks.{name}" if is_worded(f"checks.{name}") else "revisions.unknown_check"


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
    uncertainty: float | None = None  # expanded, in `unit`: a decision rule's guard band
    status: Status
    conformity: Conformity | None = None  # of a requirement on the thermometer, where it is stated
    required: bool = False
    note: str = ""  # why, or what is missing
    note_zh: str = ""
    accepted_reason: str = ""  # a `repeat` that was overridden: a departure from the method
    unconfirmed: bool = False  # a `fail` that may be a slip: it counts once the hold is accepted

    def explanation(self, language: Language) -> str:
        """Return the note in `language`."""
        return self.note_zh if language == "zh" else self.note

    @property
    def holds_up(self) -> bool:
        """Whether this check leaves the run incomplete."""
        in_doubt = self.status == "repeat" and not self.accepted_reason
        return in_doubt or (self.required and self.status == "not assessed")


def is_of_the_procedure(check: Check) -> bool:
    """Whether the procedure asks for it. A verification may depart only from the others."""
    return check.id in _CONDITIONS or (bool(check.clause) and check.id != "plausibility")


@dataclass(frozen=True, slots=True, kw_only=True)
class Suspect:
    """A cell that could explain a doubt. Its values are in `unit`, whatever unit was typed."""

    file: str = ""  # only if it is not the run file
    sheet: str = ""
    cell: str
    point: str = ""
    typed: float | None = None
    would_be: float | None = None  # for the run to agree with itself
    unit: str = ""
    mistyped: bool = False  # one slip of the pen turns `would_be` into `typed`, and not by chance


@dataclass(frozen=True, slots=True, kw_only=True)
class Doubt:
    """One cause of a warning or a hold. `id` is that of its warning."""

    id: str
    held_by: str | None = None  # the check that says `repeat` for it
    size: float
    unit: str = ""
    lower: float | None = None  # the sizes between which it would not hold
    upper: float | None = None
    note: str
    note_zh: str
    advice: str = ""  # where to look
    advice_zh: str = ""
    suspects: tuple[Suspect, ...] = ()  # the likeliest first


@dataclass(frozen=True, slots=True, kw_only=True)
class Unvouched:
    """A typed value that nothing else in the run bears out. `note` says so, and what would."""

    point: str
    file: str = ""  # only if it is not the run file
    sheet: str = ""
    cells: tuple[str, ...] = ()
    hidden_slip_mk: float
    note: str
    note_zh: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Reporting:
    """What a procedure says of its documents."""

    title: str = ""
    title_zh: str = ""
    instrument: str = ""  # what its documents call the thermometer, unless the run says
    instrument_zh: str = ""
    regulation: bool = False  # only a regulation can lead to a verification
    longest_interval_months: int | None = None
    # Significant figures, by point (R at the TPW, otherwise W) and for "self-heating".
    figures: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Result(Reduction):
    """One thermometer's result: its reduction, the checks and the verdict."""

    procedure: str
    verdict: Verdict
    conformity: Conformity | None = None
    rules: int = 1  # the revision that made it; results stored without one are of the first
    checks: tuple[Check, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    unvouched: tuple[Unvouched, ...] = ()  # the worst first
    reporting: Reporting = field(default_factory=Reporting)
