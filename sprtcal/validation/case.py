"""Comparisons of this installation with figures from outside it, and what they found."""

import csv
import dataclasses
import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprtcal.documents.layout.wording import Text, worded
from sprtcal.text import Message, message

PUBLISHED = Path(__file__).parent / "published"


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    """One expected value beside the one obtained."""

    label: str
    expected: float
    obtained: float
    tolerance: float

    @property
    def passed(self) -> bool:
        """Whether they agree. NaN never does."""
        return abs(self.obtained - self.expected) <= self.tolerance


@dataclass(frozen=True, slots=True, kw_only=True)
class Case:
    """A value, or a table's column of them, with absolute tolerances in `unit`."""

    name: Message
    source: str
    expected: ArrayLike
    obtained: ArrayLike
    tolerance: ArrayLike
    unit: str = ""
    labels: Sequence[str] = ()  # one for each row, such as "83.8058 K"

    @property
    def rows(self) -> int:
        """How many values are compared."""
        return int(np.size(self.expected))

    def worst(self) -> Comparison:
        """Return the row that uses the most of its tolerance; the case passes if that one does."""
        columns = (self.expected, self.obtained, self.tolerance)
        expected, obtained, tolerance = np.broadcast_arrays(*(np.ravel(c) for c in columns))
        row = int(np.argmax(np.abs(obtained - expected) / np.maximum(tolerance, 1e-300)))
        return Comparison(
            label=self.labels[row] if self.labels else "",
            expected=float(expected[row]),
            obtained=float(obtained[row]),
            tolerance=float(tolerance[row]),
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """A judgement, which must be exactly the one expected."""

    name: Message
    source: str
    expected: Message
    obtained: Message


@dataclass(frozen=True, slots=True, kw_only=True)
class Breakdown:
    """Cases that raised an error instead of giving an answer. They have failed."""

    name: str | Message
    source: str
    error: Exception


Finding = Case | Decision | Breakdown


def named(title: Message, name: str | Message) -> Message:
    """Return a case's name: what it belongs to, and what it compares."""
    return message("cases.of", title=title, name=name)


def unless_raised(name: str | Message, source: str, group: Iterator[Finding]) -> Iterator[Finding]:
    """A damaged copy may raise anything. That ends the group, but not the validation."""
    try:
        yield from group
    except Exception as error:
        yield Breakdown(name=name, source=source, error=error)


def published_table(name: str) -> dict[str, NDArray[np.float64]]:
    """Return the columns of a numeric table in `published/`. `#` lines give its source."""
    lines = (PUBLISHED / name).read_text(encoding="utf-8").splitlines()
    heading, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    values = np.array([[float(cell or "nan") for cell in row] for row in rows])
    return dict(zip(heading, values.T, strict=True))


_FORMAT = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseOutcome:
    """How one case ended. Of a column of `values`, it shows the one nearest to failing."""

    name: Text
    source: str
    values: int = 1
    at: str = ""
    expected: float | Message | None = None
    obtained: float | Message | None = None
    tolerance: float | None = None  # a decision has none
    unit: str = ""
    passed: bool
    cause: Text | None = None  # the error that it raised

    def data(self) -> dict[str, object]:
        """Return it as JSON data, in English."""
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {
            name: value if value is None or isinstance(value, int | float) else worded(value, "en")
            for name, value in values.items()
        }


@dataclass(frozen=True, slots=True)
class Topic:
    """The cases of one part of sprtcal."""

    name: str
    outcomes: tuple[CaseOutcome, ...]

    @property
    def title(self) -> Message:
        """Its heading."""
        return message(f"validation.topic_{self.name}")

    @property
    def failures(self) -> list[CaseOutcome]:
        """The cases that did not pass."""
        return [outcome for outcome in self.outcomes if not outcome.passed]


@dataclass(frozen=True, slots=True, kw_only=True)
class Installation:
    """The copy that was validated."""

    version: str
    python: str
    platform: str
    computer: str
    libraries: Mapping[str, str | None]  # `None` where one is not installed


@dataclass(frozen=True, slots=True, kw_only=True)
class Validation:
    """Every case, as run on one installation at one time."""

    installation: Installation
    time: dt.datetime
    topics: tuple[Topic, ...]

    @property
    def failures(self) -> list[CaseOutcome]:
        """The cases that did not pass."""
        return [outcome for topic in self.topics for outcome in topic.failures]

    def data(self) -> dict[str, object]:
        """Return it as JSON data."""
        return {
            "format": _FORMAT,
            "passed": not self.failures,
            "time": self.time.isoformat(),
            "installation": dataclasses.asdict(self.installation),
            "cases": [{"topic": t.name} | case.data() for t in self.topics for case in t.outcomes],
        }
