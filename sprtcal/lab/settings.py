"""`lab.toml` → checked values, by dotted key."""

import codecs
import difflib
import math
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from sprtcal.errors import InputError, Location, Problem
from sprtcal.its90._points import FIXED_POINTS
from sprtcal.lab import numbering
from sprtcal.lab.model import REQUIREMENTS
from sprtcal.text import Message, message

FORMAT = 1

Settings = Mapping[str, Any]


class _Rule(NamedTuple):
    allows: Callable[[Any], bool]
    expected: Message


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _choice(*choices: str) -> _Rule:
    quoted = [f'"{choice}"' for choice in choices]
    return _Rule(lambda value: value in choices, message("lab.one_of", choices=quoted))


def _between(low: float, high: float) -> _Rule:
    return _Rule(
        lambda value: _is_number(value) and low <= value <= high,
        message("lab.between", low=low, high=high),
    )


_TEXT = _Rule(lambda value: isinstance(value, str), message("lab.text"))
_TEXTS = _Rule(
    lambda value: isinstance(value, list) and all(isinstance(item, str) for item in value),
    message("lab.texts"),
)
_SWITCH = _Rule(lambda value: isinstance(value, bool), message("lab.switch"))
_POSITIVE = _Rule(lambda value: _is_number(value) and value > 0, message("lab.positive"))
_PATTERN = _Rule(
    lambda value: isinstance(value, str) and numbering.is_pattern(value), message("lab.pattern")
)

LETTERHEAD_TEXTS = (
    *("name", "name_zh", "address", "address_zh", "postcode", "telephone", "fax", "email"),
    *("authorisation_number", "form_number"),
)
_LIMITS_MK = (
    *("tpw_reproducibility_mk", "previous_mk", "anneal_stability_mk", "self_heating_mk"),
    *("references_mk", "check_point_mk"),
)
_RANGES = {
    ("limits.ambient_temperature_min_c", "limits.ambient_temperature_max_c"): _between(-20, 60),
    ("limits.relative_humidity_min_percent", "limits.relative_humidity_max_percent"): _between(
        0, 100
    ),
}
RULES: dict[str, _Rule] = {
    "format": _Rule(lambda value: value == FORMAT, message("lab.format", format=FORMAT)),
    **dict.fromkeys((*LETTERHEAD_TEXTS, "logo", "signing_key"), _TEXT),
    **dict.fromkeys(("marks", "statements", "statements_zh"), _TEXTS),
    "language": _choice("en", "zh", "both"),
    "paper": _choice("A4", "Letter"),
    "table_step_k": _between(0.1, 100),
    "date_order": _choice("dmy", "mdy"),
    "numbering.pattern": _PATTERN,
    "numbering.continue_after": _TEXT,
    "numbering.from_outside": _SWITCH,
    **{f"require.{name}": _SWITCH for name in REQUIREMENTS},
    **{f"limits.{name}": _POSITIVE for name in _LIMITS_MK},
    **{key: rule for keys, rule in _RANGES.items() for key in keys},
    "uncertainty.non_uniqueness": _SWITCH,
    **{f"cmc_mk.{point}": _POSITIVE for point in ("all", *FIXED_POINTS, "N2", "check")},
}
_OWN_WORDS = ("headings", "points")  # tables whose keys are the lab's own

_PATH_SETTING = re.compile(
    r"^[ \t]*(?:(?:logo|signing_key)[ \t]*=.*|marks[ \t]*=[ \t]*\[[^\]]*)", re.MULTILINE
)


def read_settings(data: bytes, name: str) -> Settings:
    """Return the settings that the file gives; raise `InputError` with all that is wrong."""
    text = _decoded(data, name)
    try:
        settings = dict(_flattened(tomllib.loads(_with_forward_slashes(text))))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        place = Location(name, row=int(line[1]) if line else 0)
        raise InputError([Problem(place, message("lab.syntax", cause=error))]) from error
    faults = list(_faults(settings)) or list(_conflicts(settings))
    if faults:
        raise InputError(Problem(Location(name, row=_line(text, k)), cause) for k, cause in faults)
    return settings


def section(settings: Settings, name: str) -> dict[str, Any]:
    """Return the settings under `[name]`, by their own keys."""
    prefix = f"{name}."
    return {k.removeprefix(prefix): value for k, value in settings.items() if k.startswith(prefix)}


def _decoded(data: bytes, name: str) -> str:
    """Read the file in any of the ways that Notepad saves it."""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "gb18030"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding != "gb18030" or not _is_western(data):
            return text
    raise InputError([Problem(Location(name), message("lab.encoding"))])


def _is_western(data: bytes) -> bool:
    # An accent inside a word, in a Western code page, would pass for a rare Chinese character.
    return re.search(rb"[A-Za-z][\x80-\xff][A-Za-z]", data) is not None


def _with_forward_slashes(text: str) -> str:
    r"""Let a path be pasted from Windows, where TOML would take `\n` in `art\new.png` as a line."""

    def slashes(found: re.Match[str]) -> str:
        starts_share = found.string[found.start() - 1] in "\"'" and len(found[0]) > 1
        return "//" if starts_share else "/"

    return _PATH_SETTING.sub(lambda setting: re.sub(r"\\+", slashes, setting[0]), text)


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value.strip() if isinstance(value, str) else value


def _faults(settings: Settings) -> Iterator[tuple[str, Message]]:
    for key, value in settings.items():
        table, dot, _ = key.partition(".")
        rule = _TEXT if dot and table in _OWN_WORDS else RULES.get(key)
        if rule is None:
            yield key, _unknown(key)
        elif not rule.allows(value):
            yield key, message("lab.wrong", key=key, found=repr(value), expected=rule.expected)
    if not (settings.get("name") or settings.get("name_zh")):
        yield "name", message("lab.no_name")


def _conflicts(settings: Settings) -> Iterator[tuple[str, Message]]:
    for low, high in _RANGES:
        if settings.get(low, -math.inf) > settings.get(high, math.inf):
            yield low, message("lab.reversed", low=low, high=high)
    last = settings.get("numbering.continue_after")
    pattern = settings.get("numbering.pattern", numbering.DEFAULT_PATTERN)
    if last and not numbering.fits(pattern, last):
        yield "numbering.continue_after", message("lab.misfit", number=last, pattern=pattern)


def _unknown(key: str) -> Message:
    table, _, word = key.partition(".") if "." in key else ("", "", key)
    homes = {known.split(".", 1)[-1]: known for known in RULES}
    close = difflib.get_close_matches(word, homes, n=1)
    nearest = homes[close[0]] if close else difflib.get_close_matches(key, RULES, 1, 0)[0]
    home, _, name = nearest.partition(".") if "." in nearest else ("", "", nearest)
    if home == table:
        return message("lab.unknown", key=key, nearest=name)
    place = message("lab.under", table=home) if home else message("lab.at_top")
    return message("lab.misplaced", key=key, nearest=name, place=place)


def _line(text: str, key: str) -> int:
    word = re.escape(key.split(".", 1)[-1])
    found = re.search(rf"""^[ \t]*["']?{word}["']?[ \t]*=""", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else 0
