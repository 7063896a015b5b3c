"""What a validation found. Field names are those of the JSON."""

import dataclasses
import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from sprtcal.documents.content.wording import Text, worded
from sprtcal.text import Message, message

_FORMAT = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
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
    outcomes: tuple[Outcome, ...]

    @property
    def title(self) -> Message:
        """Its heading."""
        return message(f"validation.topic_{self.name}")

    @property
    def failures(self) -> list[Outcome]:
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
    def failures(self) -> list[Outcome]:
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
