"""A procedure's TOML file → checked values, by dotted key. A misspelt limit is never ignored."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from sprtcal.acceptance.checks import CHECKS
from sprtcal.errors import InputError, Location, Problem
from sprtcal.its90.internal import FIXED_POINTS, SUBRANGES
from sprtcal.lab import toml_file
from sprtcal.lab.toml_file import POSITIVE, SWITCH, TEXT, Allowed, Settings, between, choice
from sprtcal.sheets.names import nearest
from sprtcal.text import Message, message

FORMAT = 1
ALWAYS_MADE = ("points-measured", "plausibility", "control")

_NUMBER = Allowed(toml_file.is_number, message("procedures.number"))
_SUBRANGES = Allowed(
    lambda value: isinstance(value, list) and all(type(n) is int and n in SUBRANGES for n in value),
    message("procedures.subranges"),
)


def _whole(low: int, high: int) -> Allowed:
    return Allowed(
        lambda value: type(value) is int and low <= value <= high,
        message("procedures.whole", low=low, high=high),
    )


def _check_settings() -> Iterator[tuple[str, Allowed]]:
    stays_on = Allowed(lambda value: value is True, message("procedures.always_made"))
    for check_id, definition in CHECKS.items():
        table = f"checks.{check_id}"
        yield f"{table}.enabled", stays_on if check_id in ALWAYS_MADE else SWITCH
        yield f"{table}.clause", TEXT
        yield f"{table}.required", SWITCH
        for key in definition.settings:
            if key.endswith("_at"):
                yield from ((f"{table}.{key}.{point}", POSITIVE) for point in FIXED_POINTS)
            elif key in ("water_before_and_after", "allow_declared_initial"):
                yield f"{table}.{key}", SWITCH
            else:
                yield f"{table}.{key}", _NUMBER if key.startswith("min_") else POSITIVE


_ALLOWED = {
    "format": Allowed(lambda value: value == FORMAT, message("lab.format", format=FORMAT)),
    **dict.fromkeys(("name", "extends", "title", "title_zh", "instrument", "instrument_zh"), TEXT),
    "regulation": SWITCH,
    "longest_interval_months": _whole(1, 120),
    "allowed_subranges": _SUBRANGES,
    "method.tpw_depth_per_m": between(2e-6, 4e-6),
    "method.tpw_pairing": choice("following", "surrounding", "first-and-last"),
    "method.ohm_per_kelvin": POSITIVE,
    "method.self_heating_current_ma": POSITIVE,
    "method.thermometer": choice("SPRT", "PRT"),
    "method.basis": choice("at-current", "zero-power"),
    "method.subranges": _SUBRANGES,
    **{f"figures.{name}": _whole(1, 12) for name in (*FIXED_POINTS, "self-heating")},
    **dict(_check_settings()),
}
_TABLES = {"checks", *(key.rpartition(".")[0] for key in _ALLOWED if not key.endswith("20.3K"))}


@dataclass(frozen=True, slots=True)
class ProcedureFile:
    """One file's own settings. Naming a check's table is what enables it."""

    path: str
    name: str
    values: Settings


def read_procedure_file(data: bytes, path: str) -> ProcedureFile:
    """Return the file's settings; raise `InputError` with all that is wrong in it."""
    text = toml_file.decoded(data, path)
    tables = toml_file.parsed(text, path)
    checks = tables.get("checks")
    enabled = {f"checks.{name}.enabled": True for name in checks} if type(checks) is dict else {}
    values: Settings = enabled | dict(toml_file.flattened(tables))
    faults = (*_faults(values), *_stray_tables(tables))
    problems = [Problem(Location(path, row=_line_of(text, key)), cause) for key, cause in faults]
    if problems:
        raise InputError(problems)
    return ProcedureFile(path, values["name"], values)


def _faults(values: Settings) -> Iterator[tuple[str, Message]]:
    for key, value in values.items():
        if key not in _ALLOWED:
            yield _unknown(key.removesuffix(".enabled"))
        elif not _ALLOWED[key].allows(value):
            expected = _ALLOWED[key].expected
            yield key, message("lab.wrong", key=key, found=repr(value), expected=expected)
    if not values.get("name"):
        yield "name", message("procedures.no_name")


def _stray_tables(tables: Settings, prefix: str = "") -> Iterator[tuple[str, Message]]:
    """An empty table has no key to be found wrong, yet `[check.ambient]` was meant to do work."""
    for name, table in tables.items():
        if table == {} and prefix + name not in _TABLES:
            yield _unknown(prefix + name)
        elif isinstance(table, dict):
            yield from _stray_tables(table, f"{prefix}{name}.")


def _unknown(key: str) -> tuple[str, Message]:
    known = nearest(key, {*_ALLOWED, *_TABLES} - {key})
    return key, message("lab.unknown", key=key, nearest=known)


def _line_of(text: str, key: str) -> int:
    """Return the line that sets a dotted key or opens its table, or 0."""
    table, found = "", 0
    for number, line in enumerate(text.split("\n"), start=1):
        if start := re.match(r"(\[?)([^\]=#]+)[\]=]", re.sub(r"""[\s"']""", "", line)):
            table = f"{start[2]}." if start[1] else table
            here = table if start[1] else f"{table}{start[2]}."
            found = number if f"{key}.".startswith(here) else found
    return found
