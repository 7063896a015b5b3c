"""What a control chart is made of. Field names are those of the JSON."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Literal

from sprtcal.runs.identity import Identity, plain_name

# Out of control: the last four. "not judged" has nothing to be compared with.
Signal = Literal[
    "not judged", "in control", "warning", "action", "trend", "not recovered", "start-end"
]
SIGNALS_OUT: tuple[Signal, ...] = ("action", "trend", "not recovered", "start-end")


@dataclass(frozen=True, slots=True, kw_only=True)
class ChartName:
    """One check thermometer, at one point, in one cell."""

    serial: str
    manufacturer: str = ""
    point: str
    cell: str = ""


def is_of_cell(chart: ChartName, point: str, cell: str) -> bool:
    """Return whether a chart is of that cell, however its name was spaced or capitalised."""
    return chart.point == point and plain_name(chart.cell) == plain_name(cell)


def lent_mk(state: "ControlState") -> float | None:
    """Return the screening limit that imported checks lent a value, if they did."""
    return state.limits.action_mk if state.limits and state.limits.source == "imported" else None


def same_chart(one: ChartName, other: ChartName) -> bool:
    """Return whether both name one chart. A blank maker may be any maker."""
    own, theirs = (Identity.of(each.serial, each.manufacturer) for each in (one, other))
    return own.may_be(theirs) and is_of_cell(one, other.point, other.cell)


@dataclass(frozen=True, slots=True, kw_only=True)
class CheckValue:
    """One value for a chart: W, or R in ohms at the water point. Or the start of a new baseline."""

    chart: ChartName
    date: dt.date
    value: float | None = None  # `None` at a point whose run has no R(TPW)
    basis: str = ""  # blank where it is not known, and then taken to be the chart's
    on_other_basis: float | None = None
    start_end_mk: float | None = None  # the end of the plateau minus its start
    previous: float | None = None  # a certificate's or another cell's, for a chart that has none
    lent_mk: float | None = None  # a screening limit, from imported checks that name no cell
    rough_w: float | None = None  # by an earlier R(TPW), where the run has none
    readings: str = ""  # a digest: the same readings of the same day count once
    doubted: bool = False  # another check held its run, so no baseline is founded on it
    imported: bool = False
    new_baseline: str = ""  # the reason


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """A centre line, and how far a value may lie from it on either side."""

    source: Literal["screening", "imported", "baseline", "lab"]  # "imported" screens too
    centre_mk: float
    action_mk: float
    warning_mk: float | None = None
    ewma_mk: float | None = None
    sigma_mk: float | None = None  # the baseline's standard deviation
    n: int = 0  # of values in the baseline
    frozen: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class ControlState:
    """One value as its chart judged it. It says nothing of any customer."""

    chart: ChartName
    date: dt.date | None
    signal: Signal
    value: float | None = None  # on the chart's basis
    previous: float | None = None  # the earlier value that served, for want of a chart
    rough_w: float | None = None  # in place of `value`: it is only screened, and never charted
    change_mk: float | None = None  # since the first value of the baseline
    deviation_mk: float | None = None  # from the centre line
    ewma_mk: float | None = None
    limits: Limits | None = None  # those in force before this value
    sigma_mk: float | None = None  # of the baseline after it
    baseline_n: int = 0
    start_end_mk: float | None = None
    start_end_limit_mk: float | None = None
    last_good: dt.date | None = None  # the last check before this one that was in control
    in_run: bool = False  # measured in the run whose result this is

    @property
    def in_control(self) -> bool:
        """Whether this value leaves its cell free to be used."""
        return self.signal not in SIGNALS_OUT


@dataclass(frozen=True, slots=True, kw_only=True)
class ChartMemory:
    """All that a chart needs of its past to judge the next value. It does not grow."""

    count: int = 0  # of values, in all its baselines
    through: dt.date = dt.date.min  # the day of the last
    restarted: bool = False  # by a person, so that no earlier certificate speaks for it
    imported: bool = False  # whether the last value was imported
    origin: float | None = None  # the baseline's first value
    basis: str = ""
    heating: float | None = None  # at the current minus at zero power, as last seen
    baseline_mk: tuple[float, ...] = ()
    members: tuple[int, ...] = ()  # their places among the chart's values
    began: dt.date | None = None
    interval_days: float = 1.0  # the baseline's mean
    limits: Limits | None = None
    level_mk: float = 0.0  # at the water point: where the thermometer has drifted to
    ewma_mk: float = 0.0
    last: ControlState | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Track:
    """A chart as its memory up to some day, and the values since, in order."""

    chart: ChartName
    memory: ChartMemory = field(default_factory=ChartMemory)
    values: tuple[CheckValue, ...] = ()
