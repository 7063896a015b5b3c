"""`lab.toml` → checked values, by dotted key."""

import difflib
import math
import re
from collections.abc import Iterator

from sprtcal.errors import InputError, Location, Problem
from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.lab import numbering
from sprtcal.lab.control import CONTROL_RULES, reversed_limits
from sprtcal.lab.log_layouts import LAYOUT_RULES, LAYOUTS_TABLE, layout_rule
from sprtcal.lab.model import OPTIONAL_SECTIONS, REQUIREMENTS
from sprtcal.lab.toml_file import (
    POSITIVE,
    SWITCH,
    TEXT,
    TEXTS,
    Allowed,
    Settings,
    between,
    choice,
    decoded,
    flattened,
    line_of,
    parsed,
)
from sprtcal.text import Message, message

FORMAT = 1


_PATTERN = Allowed(
    lambda value: isinstance(value, str) and numbering.is_pattern(value), message("lab.pattern")
)
_COUNTRY = Allowed(
    lambda value: isinstance(value, str) and bool(re.fullmatch("([A-Z]{2})?", value)),
    message("lab.country"),
)

LETTERHEAD_TEXTS = (
    *("name", "name_zh", "address", "address_zh", "postcode", "telephone", "fax", "email"),
    *("country", "authorisation_number", "form_number"),
)
_LIMITS_MK = (
    *("tpw_reproducibility_mk", "previous_mk", "anneal_stability_mk", "self_heating_mk"),
    *("references_mk", "check_point_mk"),
)
_RANGES = {
    ("limits.ambient_temperature_min_c", "limits.ambient_temperature_max_c"): between(-20, 60),
    ("limits.relative_humidity_min_percent", "limits.relative_humidity_max_percent"): between(
        0, 100
    ),
}
RULES: dict[str, Allowed] = {
    "format": Allowed(lambda value: value == FORMAT, message("lab.format", format=FORMAT)),
    **dict.fromkeys((*LETTERHEAD_TEXTS, "logo", "signing_key"), TEXT),
    **dict.fromkeys(("marks", "statements", "statements_zh"), TEXTS),
    "country": _COUNTRY,
    "language": choice("en", "zh", "both"),
    "paper": choice("A4", "Letter"),
    "table_step_k": between(0.1, 100),
    "date_order": choice("dmy", "mdy"),
    **{f"certificate.{name}": SWITCH for name in OPTIONAL_SECTIONS},
    "certificate.table_unit": choice("K", "C", "°C"),
    "certificate.basis": choice("both", "leading", "zero-power", "at-current"),
    **dict.fromkeys(("certificate.procedure", "certificate.procedure_zh"), TEXT),
    "numbering.pattern": _PATTERN,
    "numbering.continue_after": TEXT,
    "numbering.from_outside": SWITCH,
    **{f"require.{name}": SWITCH for name in REQUIREMENTS},
    **{f"limits.{name}": POSITIVE for name in _LIMITS_MK},
    **{key: rule for keys, rule in _RANGES.items() for key in keys},
    "uncertainty.non_uniqueness": SWITCH,
    **CONTROL_RULES,
    **{f"cmc_mk.{point}": POSITIVE for point in ("all", *FIXED_POINTS, "N2", "check")},
}
_OWN_WORDS = ("headings", "points")  # tables whose keys are the lab's own

_PATH_SETTING = re.compile(
    r"^[ \t]*(?:(?:logo|signing_key)[ \t]*=.*|marks[ \t]*=[ \t]*\[[^\]]*)", re.MULTILINE
)


def read_settings(data: bytes, name: str) -> Settings:
    """Return the settings that the file gives; raise `InputError` with all that is wrong."""
    text = decoded(data, name)
    settings = dict(flattened(parsed(with_forward_slashes(text), name)))
    if faults := faults_in(settings):
        raise InputError(
            Problem(Location(name, row=line_of(text, k)), cause) for k, cause in faults
        )
    return settings


def faults_in(settings: Settings) -> list[tuple[str, Message]]:
    """Return all that is wrong, each with its key."""
    return list(_faults(settings)) or list(_conflicts(settings))


def with_forward_slashes(text: str) -> str:
    r"""Let a path be pasted from Windows, where TOML would take `\n` in `art\new.png` as a line."""

    def slashes(found: re.Match[str]) -> str:
        starts_share = found.string[found.start() - 1] in "\"'" and len(found[0]) > 1
        return "//" if starts_share else "/"

    return _PATH_SETTING.sub(lambda setting: re.sub(r"\\+", slashes, setting[0]), text)


def _faults(settings: Settings) -> Iterator[tuple[str, Message]]:
    for key, value in settings.items():
        table, dot, _ = key.partition(".")
        rule = TEXT if dot and table in _OWN_WORDS else RULES.get(key) or layout_rule(key)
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
    for low, high in reversed_limits(settings):
        yield low, message("lab.reversed", low=low, high=high)
    last = settings.get("numbering.continue_after")
    pattern = settings.get("numbering.pattern", numbering.DEFAULT_PATTERN)
    if last and not numbering.fits(pattern, last):
        yield "numbering.continue_after", message("lab.misfit", number=last, pattern=pattern)


def _unknown(key: str) -> Message:
    if key.startswith(f"{LAYOUTS_TABLE}."):
        return message("log_files.layout_setting", key=key, settings=list(LAYOUT_RULES))
    table, _, word = key.partition(".") if "." in key else ("", "", key)
    homes = {known.split(".", 1)[-1]: known for known in RULES}
    close = difflib.get_close_matches(word, homes, n=1)
    nearest = homes[close[0]] if close else difflib.get_close_matches(key, RULES, 1, 0)[0]
    home, _, name = nearest.partition(".") if "." in nearest else ("", "", nearest)
    if home == table:
        return message("lab.unknown", key=key, nearest=name)
    place = message("lab.under", table=home) if home else message("lab.at_top")
    return message("lab.misplaced", key=key, nearest=name, place=place)
