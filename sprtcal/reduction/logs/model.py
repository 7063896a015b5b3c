"""What is known of a log: the window that a result records, and the trace behind its plot."""

import datetime as dt
from dataclasses import dataclass, field

from sprtcal.reduction.finding import Finding
from sprtcal.reduction.logs.noise import Floats, Mask


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class LogTrace:
    """Every reading of a log but those marked `Exclude`, in the order of time."""

    start: dt.datetime
    seconds: Floats  # since `start`
    mk: Floats  # from the mean of the readings used at the lowest current
    current_ma: Floats  # NaN where none was stated
    inside: Mask  # the window
    used: Mask
    relative: bool  # the bath's own temperature has been subtracted


@dataclass(frozen=True, slots=True, kw_only=True)
class Window:
    """The part of a log that counts. `from_` and `to` are its first and last readings."""

    from_: dt.datetime
    to: dt.datetime
    used: int
    left_out: int  # outside the window, settling or spikes; not rows marked `Exclude`
    slope_mk_h: float
    settling: int = 0  # of those left out, the ones after a change of current in the window
    spikes: int = 0  # and the others in the window
    typed: bool = False  # by `From` and `To`
    slope_uncertainty_mk: float = 0.0  # a standard uncertainty
    trace: LogTrace | None = field(default=None, compare=False, repr=False)  # too long for the JSON


@dataclass(frozen=True, slots=True, eq=False)
class TimeSeries:
    """A quantity against time, in seconds on the run's common clock."""

    seconds: Floats
    values: Floats


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class SampleLog:
    """What the later steps need of a sample's log. The tuples are by current, lowest first."""

    window: Window
    effective_n: tuple[float, ...]
    correction_uncertainty_ohm: tuple[float, ...]
    is_steady: bool  # throughout
    unsteadiness: Finding
    drift_mk_h: float  # how fast it keeps drifting, without the sign
    track: TimeSeries  # ohms throughout the log, as they would have been at the lowest current
    follows_references: bool  # so that they are to be taken at its times
