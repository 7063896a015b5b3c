"""Reading a TOML file that a technician edits, with errors that name the line."""

import math
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from sprtcal.errors import Location, input_error
from sprtcal.sheets.containers.encoding import find_encoding
from sprtcal.text import Message, message

Settings = Mapping[str, Any]


class Allowed(NamedTuple):
    """What a setting may be, and how to say so."""

    allows: Callable[[Any], bool]
    expected: Message


def is_number(value: object) -> bool:
    """Return whether `value` is a finite number."""
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def choice(*choices: str) -> Allowed:
    """Allow one of these words."""
    quoted = [f'"{choice}"' for choice in choices]
    return Allowed(lambda value: value in choices, message("lab.one_of", choices=quoted))


def between(low: float, high: float) -> Allowed:
    """Allow a number from `low` to `high`."""
    return Allowed(
        lambda value: is_number(value) and low <= value <= high,
        message("lab.between", low=low, high=high),
    )


TEXT = Allowed(lambda value: isinstance(value, str), message("lab.text"))
TEXTS = Allowed(
    lambda value: isinstance(value, list) and all(isinstance(item, str) for item in value),
    message("lab.texts"),
)
SWITCH = Allowed(lambda value: isinstance(value, bool), message("lab.switch"))
POSITIVE = Allowed(lambda value: is_number(value) and value > 0, message("lab.positive"))


def decoded(data: bytes, name: str) -> str:
    """Read the file in any of the ways that Notepad saves it."""
    try:
        return data.decode(find_encoding(data)).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise input_error(Location(name), message("lab.encoding")) from error


def parsed(text: str, name: str) -> dict[str, Any]:
    """Return the file's tables."""
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        place = Location(name, row=int(line[1]) if line else 0)
        raise input_error(place, message("lab.syntax", cause=error)) from error


def flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value under its dotted key."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value.strip() if isinstance(value, str) else value


def section(settings: Settings, name: str) -> dict[str, Any]:
    """Return the settings under `[name]`, by their own keys."""
    prefix = f"{name}."
    return {k.removeprefix(prefix): value for k, value in settings.items() if k.startswith(prefix)}


def line_of(text: str, key: str) -> int:
    """Return the line that sets a dotted key, or 0."""
    word = re.escape(key.split(".", 1)[-1])
    found = re.search(rf"""^[ \t]*["']?{word}["']?[ \t]*=""", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else 0
