"""The times of a measurement's rows, and which of the rows lie between `From` and `To`."""

import datetime as dt
from collections.abc import Sequence
from itertools import compress, count
from operator import sub

import numpy as np

from sprtcal.reduction.logs.noise import Floats
from sprtcal.runs.long_readings import stating, values_of
from sprtcal.runs.model import Reading
from sprtcal.sheets.findings import Findings
from sprtcal.text import message

_EPOCH = dt.datetime(2000, 1, 1)
_HOUR_S, _DAY_S = 3600.0, 86400.0
_LONGEST_INTERVAL_S = 600.0  # between two readings across which the clocks may have gone back
BOUNDS = ("from_time", "to_time")


def seconds_of(rows: Sequence[Reading]) -> Floats | None:
    """Return each row's time in seconds, if most rows have one and they are not all the same.

    A row with no time, or with the same minute as the row above, is placed between its neighbours.
    """
    stated = values_of(rows, "time")
    times = stated if all(stated) else list(filter(None, stated))
    if len(times) < max(len(rows) / 2, 2):
        return None
    seconds, places = _since_epoch(times), np.arange(len(rows))
    timed = places if len(times) == len(rows) else np.flatnonzero(list(map(bool, stated)))
    steps = np.diff(seconds)
    (back,) = np.nonzero(steps < 0)
    if (
        back.size == 1
        and not times[0].tzinfo
        and 0 <= steps[back[0]] + _HOUR_S < _LONGEST_INTERVAL_S
    ):
        seconds[back[0] + 1 :] += _HOUR_S  # the end of summer time, in a log with no UTC offsets
    new = np.diff(seconds, prepend=np.nan) != 0
    if not steps.any():
        return None
    return seconds if new.sum() == len(rows) else np.interp(places, timed[new], seconds[new])


def typed_span(
    everything: Sequence[Reading], rows: Sequence[Reading], findings: Findings
) -> slice | None:
    """Return the `rows` between the `From` and `To` that stand anywhere in `everything`.

    Without either, or after a fault, return `None`. `rows` are in the order of time.
    """
    start, end = (_typed_once(everything, name, findings) for name in BOUNDS)
    if (stated := start or end) is None:
        return None
    place = stated.at(BOUNDS[start is None])
    times = values_of(rows, "time")
    timed, times = list(compress(count(), times)), list(filter(None, times))
    if len(times) < len(rows) / 2:
        findings.error(place, message("logs.bounds_without_times", point=stated.point))
        return None
    after = np.flatnonzero(_later_s(times, start.from_time) >= 0 if start else [True])
    before = np.flatnonzero(_later_s(times, end.to_time) <= 0) if end else [len(times) - 1]
    if not (len(after) and len(before)) or after[0] > before[-1]:
        span = {"first": moment_text(times[0]), "last": moment_text(times[-1])}
        findings.error(place, message("logs.nothing_between", point=stated.point, **span))
        return None
    return slice(timed[after[0]], timed[before[-1]] + 1)


def moment_text(moment: dt.datetime) -> str:
    """Return a time as it can be typed into a run file."""
    return moment.isoformat(sep=" ")


def _typed_once(rows: Sequence[Reading], name: str, findings: Findings) -> Reading | None:
    stated = stating(rows, name)
    for row in stated:
        if getattr(row, name) != getattr(stated[0], name):
            findings.error(row.at(name), message("logs.typed_twice", cell=stated[0].at(name).cell))
            break
    return stated[0] if stated else None


def _since_epoch(times: Sequence[dt.datetime]) -> Floats:
    epoch = _EPOCH.replace(tzinfo=dt.UTC) if times[0].tzinfo else _EPOCH
    first_s = (times[0] - epoch).total_seconds()
    steps = list(map(sub, times[1:], times))
    if steps and steps[0] == steps[-1] and steps.count(steps[0]) == len(steps):  # a steady beat
        return np.asarray(first_s + steps[0].total_seconds() * np.arange(len(times)))
    in_seconds = np.fromiter(map(dt.timedelta.total_seconds, steps), float, len(steps))
    return np.asarray(first_s + np.append(0.0, np.cumsum(in_seconds)).round(6))


def _later_s(times: Sequence[dt.datetime], bound: dt.datetime | dt.time | None) -> Floats:
    """Return how long after `bound` each time is: by the wall clock, unless both have offsets.

    A time of day is taken on the day that brings it nearest to the middle of the log.
    """
    assert bound is not None
    moment = (
        bound if isinstance(bound, dt.datetime) else dt.datetime.combine(times[0].date(), bound)
    )
    if not (moment.tzinfo and times[0].tzinfo):
        moment = moment.replace(tzinfo=None)
        times = [time.replace(tzinfo=None) for time in times] if times[0].tzinfo else times
    later_s = _since_epoch(times) - _since_epoch([moment])
    if isinstance(bound, dt.time):
        later_s -= _DAY_S * round((later_s[0] + later_s[-1]) / 2 / _DAY_S)
    return later_s
