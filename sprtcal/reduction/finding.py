"""A finding: something that would be about zero in a sound run, and what it rests on.

The reduction measures findings. `acceptance/holds/` weighs them against the procedure, and turns
them into warnings, holds, the cells to look at, and the slips that would stay hidden.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sprtcal.errors import Location
from sprtcal.runs.model import Basis
from sprtcal.text import Message


class Band(NamedTuple):
    """The sizes that are allowed, both ends included."""

    low: float = -math.inf
    high: float = math.inf


def within(limit: float) -> Band:
    """Return the band ±`limit`."""
    return Band(-limit, limit)


# From the name of a setting of `[checks.plausibility]`, and a point or "", to its value.
Settings = Callable[[str, str], float]
HoldLevel = Callable[[Settings], Band]


def beyond(setting: str, point: str = "", *, times: float = 1.0, least: float = 0.0) -> HoldLevel:
    """Return the level ±`setting`·`times`, which is never narrower than ±`least`."""
    return lambda settings: within(max(settings(setting, point) * times, least))


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Typed:
    """A value that somebody entered, or several that one slip could have moved together.

    A cause that is in no cell, such as a drift of 1 mK from each reading to the next, is one too.
    A slip in it is measured in mK: one of 1 mK adds `per_mk` to the value in each of its cells.
    """

    what: Literal[
        "reading", "temperature", "pressure", "correction", "resistor", "earlier",
        "current", "coefficient",  # these can explain a finding, but have no hidden slip
        "water cell", "drift", "bath drift",  # these have no cell
    ]  # fmt: skip
    point: str
    cells: tuple[tuple[Location, float], ...] = ()
    unit: str = ""
    per_mk: float = 0.0
    serial: str = ""  # of the reference thermometer that it belongs to
    name: str = ""  # of a coefficient
    elsewhere: float | None = None  # what the rest of the run has in its place
    share: float = 1.0  # how much of a slip counts: less for one row of a long log
    remedies: tuple[str, ...] = ()  # what would vouch for it, as keys of the catalogue


Moves = Mapping[Typed, float]  # how far a quantity moves when each value is 1 mK too high


def combined(terms: Iterable[tuple[float, Moves]]) -> Moves:
    """Return how a weighted sum of quantities moves."""
    total: dict[Typed, float] = {}
    for factor, moves in terms:
        for typed, move in moves.items():
            total[typed] = total.get(typed, 0.0) + factor * move
    return total


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Finding:
    """Outside `warns` it gives a warning, and outside `holds` it holds the run."""

    kind: str  # the id of its warning
    says: Message  # a whole sentence
    size: float
    unit: str = "mK"
    usual: float = 0.0  # its size in a perfect run
    warns: Band | None = None  # by default, three quarters of the way to the hold
    holds: HoldLevel = lambda _: Band()
    moves: Moves = field(default_factory=dict)
    place: Location | None = None  # where to look, if `moves` cannot say
    rough: float = 0.0  # the fraction by which `moves` may be out, for a large slip
    # A check, and its point, that judges the same quantity where the procedure gives it a limit.
    judged_by: tuple[str, str | None] | None = None
    # It may be the thermometer's own fault, so it holds only if it rests on one typed value.
    only_if_lone: bool = False
    fails: Band = field(default_factory=Band)  # outside it, the thermometer is failed


@dataclass(frozen=True, slots=True, kw_only=True)
class Evidence:
    """All the findings of one thermometer, and how its certified numbers move with each value."""

    findings: tuple[Finding, ...] = ()
    # By basis and by a point's first measurement, or by `None` at the TPW.
    points: Mapping[tuple[Basis, int | None], Moves] = field(default_factory=dict)
    curve: tuple[Moves, ...] = ()  # at temperatures throughout the certified subranges
    run_file: str = ""
