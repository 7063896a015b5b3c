"""Procedures: the built-in ones and a lab's own, each resolved into one frozen value."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from sprtcal.acceptance.checks import CHECKS
from sprtcal.acceptance.model import Reporting
from sprtcal.acceptance.procedure_file import ALWAYS_MADE, ProcedureFile, read_procedure_file
from sprtcal.acceptance.rule import Rule
from sprtcal.errors import InputError, Location, Problem, input_error
from sprtcal.lab.model import Lab
from sprtcal.lab.toml_file import section
from sprtcal.reduction.model import Method
from sprtcal.sheets.names import name_key
from sprtcal.text import Message, message

_BUILT_IN = Path(__file__).parent / "procedures"
_EDITIONS = {"jjg3501994": "jjg350", "jjg35094": "jjg350"}
_IDENTITY = ("name", "title", "title_zh", "regulation")  # not passed on to another name

# `[limits]` in lab.toml, and the setting that each fills where a procedure leaves it open.
_LAB_LIMITS = {
    "tpw_reproducibility_mk": "tpw-reproducibility.max_mk",
    "previous_mk": "previous.max_mk",
    "anneal_stability_mk": "anneal-stability.max_mk",
    "self_heating_mk": "self-heating.max_mk",
    "references_mk": "references.max_mk",
    "check_point_mk": "check-point.max_mk",
    "ambient_temperature_min_c": "ambient.min_temperature_c",
    "ambient_temperature_max_c": "ambient.max_temperature_c",
    "relative_humidity_min_percent": "ambient.min_humidity_percent",
    "relative_humidity_max_percent": "ambient.max_humidity_percent",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Procedure:
    """How a run is reduced, judged and reported."""

    name: str
    method: Method
    reporting: Reporting
    allowed_subranges: tuple[int, ...] = ()  # none means all
    rules: tuple[Rule, ...]


def procedure_named(name: str, lab: Lab, place: Location | None = None) -> Procedure:
    """Return the procedure that a run names. A lab's own comes before a built-in of that name."""
    folder = lab.folder or Path()
    own = [read_procedure_file(data, str(folder / path)) for path, data in lab.procedures.items()]
    _refuse_namesakes(own)
    files = [*own, *_built_in()]
    file = _file_named(name, files, place or Location())
    left_open = {f"checks.{_LAB_LIMITS[key]}": limit for key, limit in lab.limits.items()}
    values = left_open | _resolved(file, files)
    if problems := [Problem(Location(file.path), cause) for cause in _contradictions(values)]:
        raise InputError(problems)
    return _procedure(values)


def with_todays_guards(stored: Procedure) -> Procedure:
    """Return a stored procedure with the guards added since. Its own limits stay as they were."""
    rules = {rule.id: rule for rule in stored.rules}
    for guard in _procedure(_guards() | {"name": stored.name}).rules:
        own = rules.get(guard.id, guard)
        rules[guard.id] = replace(own, settings={**guard.settings, **own.settings})
    return replace(stored, rules=tuple(rules[name] for name in CHECKS if name in rules))


@cache
def _built_in() -> list[ProcedureFile]:
    paths = sorted(_BUILT_IN.glob("*.toml"))
    return [read_procedure_file(path.read_bytes(), path.name) for path in paths]


def _key(name: str) -> str:
    key = name_key(name)
    return _EDITIONS.get(key, key)


def _refuse_namesakes(files: list[ProcedureFile]) -> None:
    seen: dict[str, ProcedureFile] = {}
    for file in files:
        if (first := seen.setdefault(_key(file.name), file)) is not file:
            cause = message("procedures.namesake", name=file.name, other=first.path)
            raise input_error(Location(file.path), cause)


def _file_named(name: str, files: list[ProcedureFile], place: Location) -> ProcedureFile:
    by_name = (file for file in files if _key(file.name) == _key(name))
    by_stem = (file for file in files if _key(Path(file.path).stem) == _key(name))
    if file := next(by_name, None) or next(by_stem, None):
        return file
    known = list(dict.fromkeys(file.name for file in files))
    raise input_error(place, message("procedures.unknown", name=name, known=known))


def _resolved(file: ProcedureFile, files: list[ProcedureFile]) -> dict[str, Any]:
    """Return a procedure's settings over those that it extends; no file serves twice.

    One that takes a built-in's name extends it unasked, so that it cannot lose its limits.
    """
    others = [other for other in files if other is not file]
    namesakes = (other.name for other in _built_in() if _key(other.name) == _key(file.name))
    extends = file.values.get("extends", None if file in _built_in() else next(namesakes, None))
    if extends is None:
        return _guards() | dict(file.values)
    parent = _resolved(_file_named(extends, others, Location(file.path)), others)
    if _key(parent["name"]) != _key(file.name):
        parent = {key: value for key, value in parent.items() if key not in _IDENTITY}
    # A limit for all points would never be reached behind the parent's limits for each.
    kept = {k: v for k, v in parent.items() if k.partition("_at.")[0] not in file.values}
    return kept | dict(file.values)


def _guards() -> dict[str, Any]:
    """Return the checks without which a run with nothing in it, or a slipped digit, would pass."""
    plain = next(file for file in _built_in() if file.name == "ITS-90")
    prefixes = tuple(f"checks.{check_id}." for check_id in ALWAYS_MADE)
    return {key: value for key, value in plain.values.items() if key.startswith(prefixes)}


def _contradictions(values: Mapping[str, Any]) -> Iterator[Message]:
    """Find limits that nothing could meet, and a default subrange that is not allowed."""
    for low, least in values.items():
        high = low.replace(".min_", ".max_")
        if ".min_" in low and least > values.get(high, least):
            yield message("lab.reversed", low=low, high=high)
    allowed, default = values.get("allowed_subranges"), values.get("method.subranges")
    if allowed and not (default and set(default) <= set(allowed)):
        yield message("procedures.default_subranges", allowed=allowed)


def _procedure(values: Mapping[str, Any]) -> Procedure:
    method = section(values, "method")
    tables = {check_id: section(values, f"checks.{check_id}") for check_id in CHECKS}
    return Procedure(
        name=values["name"],
        method=Method(**{**method, "subranges": tuple(method.get("subranges", ()))}),
        reporting=Reporting(
            title=values.get("title", values["name"]),
            title_zh=values.get("title_zh", values.get("title", values["name"])),
            instrument=values.get("instrument", ""),
            instrument_zh=values.get("instrument_zh", ""),
            regulation=values.get("regulation", False),
            longest_interval_months=values.get("longest_interval_months"),
            figures=section(values, "figures"),
        ),
        allowed_subranges=tuple(values.get("allowed_subranges", ())),
        rules=tuple(_rule(i, table) for i, table in tables.items() if table.pop("enabled", False)),
    )


def _rule(check_id: str, table: dict[str, Any]) -> Rule:
    clause, required = table.pop("clause", ""), table.pop("required", False)
    return Rule(id=check_id, clause=clause, required=required, settings=table)
