"""Run files through every correction, against figures worked outside sprtcal.

In `worked/`, each run file has a TOML file of the same name. That gives the figures' source, and
the figures in groups. A figure has a name, what it is of, a path in the result, a value, a
tolerance and a unit. The names of groups and figures are keys of the catalogue's `cases`.
"""

import math
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sprtcal.acceptance.model import Result
from sprtcal.text import message
from sprtcal.validation.case import Case, Finding, named, unless_raised
from sprtcal.validation.topics.simulated_run import result_of

WORKED = Path(__file__).parents[1] / "worked"
RUNS = ("jjg350_comparison", "long_stem_cells", "capsule_cells", "uncertainty_budget")


def cases() -> Iterator[Finding]:
    """Yield a case for each figure of each run."""
    for name in RUNS:
        yield from unless_raised(f"{name}.csv", "", _run_cases(name))


def _run_cases(name: str) -> Iterator[Case]:
    worked = tomllib.loads((WORKED / f"{name}.toml").read_text(encoding="utf-8"))
    result = result_of((WORKED / f"{name}.csv").read_bytes(), f"{name}.csv")
    for group, figures in worked["figures"].items():
        for key, of, path, expected, tolerance, unit in figures:
            yield Case(
                name=named(message(f"cases.{group}"), message(f"cases.{key}", of=of)),
                source=worked["source"],
                expected=expected,
                obtained=sum(_figure(result, term) for term in path.split(" + ")),
                tolerance=tolerance,
                unit=unit,
            )


def _figure(result: Result, path: str) -> float:
    """Follow a path such as `calibrations/0/points/Zn/w`. A figure that is absent is NaN."""
    found: Any = result
    for step in path.split("/"):
        if isinstance(found, tuple):
            found = _item(found, step)
        else:
            found = found.get(step) if isinstance(found, dict) else getattr(found, step, None)
    return math.nan if found is None else float(found)


def _item(items: tuple[object, ...], step: str) -> object:
    """Return a record by its place, by `field=value`, or else the first at that point."""
    if step.isdigit():
        return items[int(step)] if int(step) < len(items) else None
    field, _, value = step.rpartition("=")
    return next((item for item in items if str(getattr(item, field or "point")) == value), None)
