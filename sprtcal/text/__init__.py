"""English and Chinese wording.

Every sentence lives in `catalogue/<topic>.toml` as `name.en` and `name.zh`, and is asked for as
`"<topic>.<name>"`. A topic's file is read when it is first needed.
"""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

Language = Literal["en", "zh"]
DocumentLanguage = Literal["en", "zh", "both"]

CATALOGUE = Path(__file__).parent / "catalogue"


@dataclass(frozen=True, slots=True)
class Message:
    """A sentence whose language is chosen later. A value may itself be a `Message`."""

    key: str
    values: Mapping[str, object]

    def text(self, language: Language = "en") -> str:
        """Return the sentence in `language`."""
        topic, _, name = self.key.partition(".")
        values = {label: _worded(value, language) for label, value in self.values.items()}
        return _topic(topic)[name][language].format_map(values)

    def __str__(self) -> str:
        return self.text()


def message(key: str, /, **values: object) -> Message:
    """Return the catalogue's sentence `key`; a list or tuple value is joined by commas."""
    return Message(key, values)


def say(key: str, language: Language, /, **values: object) -> str:
    """Return the catalogue's sentence `key` in `language`."""
    return Message(key, values).text(language)


def is_worded(key: str) -> bool:
    """Return whether the catalogue has the sentence `key`."""
    topic, _, name = key.partition(".")
    return name in _topic(topic)


def plain_keys(topic: str) -> list[str]:
    """Return the keys of a topic's sentences that take no values."""
    return [f"{topic}.{name}" for name, said in _topic(topic).items() if "{" not in said["en"]]


def listed(items: Iterable[object], language: Language) -> str:
    """Join `items` with the language's list separator."""
    return ("、" if language == "zh" else ", ").join(str(_worded(i, language)) for i in items)


def abridged(items: Sequence[object], most: int) -> list[object]:
    """Return the first `most` of `items` for a message to list, and "…" if there are more."""
    return [*items[:most], "…"] if len(items) > most else list(items)


def _worded(value: object, language: Language) -> object:
    if isinstance(value, Message):
        return value.text(language)
    return listed(value, language) if isinstance(value, list | tuple) else value


@cache
def _topic(topic: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((CATALOGUE / f"{topic}.toml").read_text(encoding="utf-8"))
