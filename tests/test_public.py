"""The public names and options, which stay for good. Adding one means adding it here too."""

import dataclasses
import inspect
import re
import subprocess
import sys
import typing
from pathlib import Path

import click

import sprtcal
from sprtcal import cvd, its90, properties
from sprtcal.cli.main import main
from sprtcal.properties import argon, moist_air, potassium, water

DOCS = Path(__file__).parents[1] / "docs"
PAGES = {
    "argon": ["argon"],
    "moist_air": ["moist-air"],
    "water": ["moist-air"],
    "potassium": ["potassium"],
}
API_PAGES = ["python-api", "commands", "plateaus"]
MODULES = (sprtcal, cvd, its90, properties, argon, moist_air, potassium, water)

# Without an underscore only because other parts of the package read them.
INTERNAL = {"cause", "problems"}


def pinned(name):
    """Return the names under each heading of a list. A line that is indented continues the last."""
    text = (Path(__file__).parent / "data" / name).read_text(encoding="utf-8")
    lines = (line.partition(":") for line in text.replace("\n ", " ").splitlines())
    return {heading: names.split() for heading, _, names in lines}


def internal(kind):
    """Return those names, and the fields that carry a result's working from stage to stage."""
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return INTERNAL | {field.name for field in fields if not (field.repr or field.compare)}


def attributes(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    names = {*dir(kind), *fields} - set(dir(Exception)) - internal(kind)
    return sorted(name for name in names if not name.startswith("_"))


def parameters(function):
    """Return the names in order, with a star before those that are only keywords."""
    found = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return [f"*{p.name}" if p.kind is p.KEYWORD_ONLY else p.name for p in found]


def members(heading, kind):
    yield heading, attributes(kind)
    for name in attributes(kind):
        if inspect.isfunction(method := getattr(kind, name, None)):
            yield f"{heading}.{name}()", parameters(method)


def records(hint):
    """Yield the record types that a type annotation leads to."""
    if dataclasses.is_dataclass(hint):
        yield hint
        hints = typing.get_type_hints(hint)
        for name in set(hints) - internal(hint):
            yield from records(hints[name])
    for argument in typing.get_args(hint):
        yield from records(argument)


def python_surface():
    for module in MODULES:
        heading = module.__name__.rpartition(".")[2]
        yield heading, attributes(module)
        for name in attributes(module):
            if inspect.isfunction(value := getattr(module, name)):
                yield f"{heading}.{name}()", parameters(value)
            elif inspect.isclass(value):
                yield from members(f"{heading}.{name}", value)
    for made_by_users in (its90.Deviation, its90.Thermometer):
        yield f"its90.{made_by_users.__name__}()", parameters(made_by_users)
    yield "cvd.Curve()", parameters(cvd.Curve)
    yield "cvd.Curve.from_alpha()", parameters(cvd.Curve.from_alpha)
    for function in (sprtcal.reduce, sprtcal.certify):
        for record in records(typing.get_type_hints(function)["return"]):
            yield from members(record.__name__, record)


def command_surface(command=main, heading="sprtcal"):
    yield heading, sorted(name for p in command.params for name in p.opts if name.startswith("-"))
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from command_surface(command.get_command(None, name), f"{heading} {name}")


def words_in_code(pages):
    text = "".join((DOCS / f"{page}.md").read_text(encoding="utf-8") for page in pages)
    return set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))))


def test_no_python_name_is_dropped_or_leaked():
    assert dict(python_surface()) == pinned("public_names.txt")


def test_no_command_or_option_is_dropped_or_leaked():
    assert dict(command_surface()) == pinned("public_options.txt")


def test_a_star_import_gives_just_the_public_names():
    for module in MODULES:
        assert sorted(set(module.__all__) - {"__version__"}) == attributes(module)


def test_the_manual_names_every_public_name():
    missing = {}
    for heading, names in python_surface():
        known = words_in_code(PAGES.get(heading.partition(".")[0], API_PAGES))
        if absent := {name.lstrip("*") for name in names} - known:
            missing[heading] = absent
    assert missing == {}


def test_a_provider_is_reached_from_a_plain_import():
    code = "import sprtcal; sprtcal.properties.water.saturation(300.0)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_what_was_released_stays_public():
    for name in ("public_names.txt", "public_options.txt"):
        today = pinned(name)
        for owner, released in pinned(f"released_0.1.0/{name}").items():
            assert set(released) <= set(today[owner]), owner
