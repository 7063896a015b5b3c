"""The times of a measurement's rows, how two logs' times compare, and `From` and `To`."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Sequence
from itertools import compress, count
from operator import sub
from typing import NamedTuple

import numpy as np

from sprtcal.reduction.logs.noise import Floats
from sprtcal.runs.long_readings import stating, values_of
from sprtcal.runs.model import Reading
from sprtcal.runs.values.extras import BORROWED, CARRIED
from sprtcal.sheets.findings import Findings
from sprtcal.text import message

_EPOCH = dt.datetime(2000, 1, 1)
_HOUR_S, _DAY_S = 3600.0, 86400.0
_LONGEST_INTERVAL_S = 600.0  # between two readings across which the clocks may have gone back
_TOGETHER_S = 300.0  # two logs that begin and end so close were started and stopped together
_ZONES_H = (*range(-12, 15), -9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 9.5, 10.5, 12.75, 13.75)
BOUNDS = ("from_time", "to_time")


class Clock(NamedTuple):
    """Where a log's seconds begin and end, and how far ahead of them its clock's face was."""

    first_s: float
    last_s: float
    before_s: float
    after_s: float  # another, if the clocks were changed
    change_s: tuple[float, float]  # the readings on either side of that
    has_offset: bool  # of its own, so that its seconds are UTC's

    @property
    def in_utc(self) -> bool:
        """Whether it keeps UTC, which tells nothing of the local time."""
        return self.has_offset and not (self.before_s or self.after_s)


def timing_of(rows: Sequence[Reading]) -> tuple[Floats, Clock] | tuple[None, None]:
    """Return each row's time in seconds, if most rows have one and they are not all the same.

    A row with no time, or with the same minute as the row above, is placed between its neighbours.
    """
    stated = values_of(rows, "time")
    times = stated if all(stated) else list(filter(None, stated))
    if len(times) < max(len(rows) / 2, 2):
        return None, None
    seconds, places = _since_epoch(times), np.arange(len(rows))
    timed = places if len(times) == len(rows) else np.flatnonzero(list(map(bool, stated)))
    steps = np.diff(seconds)
    (back,) = np.nonzero(steps < 0)
    if (
        back.size == 1
        and times[back[0] + 1].tzname() in (None, CARRIED, BORROWED)
        and 0 <= steps[back[0]] + _HOUR_S < _LONGEST_INTERVAL_S
    ):
        seconds[back[0] + 1 :] += _HOUR_S  # the end of summer time, in a log with no UTC offsets
    new = np.diff(seconds, prepend=np.nan) != 0
    if not steps.any():
        return None, None
    placed = seconds if new.sum() == len(rows) else np.interp(places, timed[new], seconds[new])
    return placed, _clock(times, seconds)


def _clock(times: Sequence[dt.datetime], seconds: Floats) -> Clock:
    def ahead_s(place: int) -> int:
        face = times[place].replace(tzinfo=None)
        return round((face - _EPOCH).total_seconds() - float(seconds[place]))

    first, last = int(seconds.argmin()), int(seconds.argmax())
    before_s, after_s, change_s = ahead_s(first), ahead_s(last), (0.0, 0.0)
    if before_s != after_s:
        order = np.argsort(seconds, kind="stable").tolist()
        change = bisect_left(order, True, key=lambda place: ahead_s(place) != before_s)
        change_s = (seconds[order[change - 1]], seconds[order[change]])
    has_offset = times[0].tzname() not in (None, BORROWED)
    return Clock(seconds[first], seconds[last], before_s, after_s, change_s, has_offset)


def pairings_s(own: Clock, theirs: Clock) -> list[float]:
    """Return what may have to be added to one log's seconds to give another's, likeliest first.

    A time with no UTC offset is local. That leaves more than one answer in the hour that is
    repeated at the end of summer time, and beside a log that keeps UTC.
    """
    if own.has_offset and theirs.has_offset:
        return [0.0]
    by_face = [a - b for a in _aheads_s(own, theirs) for b in _aheads_s(theirs, own)]
    zones_s = [hours * _HOUR_S for hours in _ZONES_H if own.in_utc or theirs.in_utc]
    by_zone = [z - theirs.before_s if own.in_utc else own.before_s - z for z in zones_s]
    margins_s = {  # by which theirs begins earlier and ends later
        shift_s: (own.first_s + shift_s - theirs.first_s, theirs.last_s - own.last_s - shift_s)
        for shift_s in (*by_face, *by_zone)
        if own.first_s + shift_s < theirs.last_s and own.last_s + shift_s > theirs.first_s
    }
    for shift_s, ends_s in margins_s.items():
        inside, around = min(ends_s) > -_TOGETHER_S, max(ends_s) < _TOGETHER_S
        if (inside and around) or (len(margins_s) == 1 and (inside or around)):
            return [shift_s]
    likeliest = max(by_face, key=margins_s.__contains__)
    return list(dict.fromkeys((likeliest, *margins_s)))


def _aheads_s(clock: Clock, other: Clock) -> list[float]:
    """Return how far ahead a clock may have been during another log: before or after its change."""
    if clock.before_s == clock.after_s or other.before_s != other.after_s:
        return [clock.before_s]
    fits = {
        clock.before_s: other.last_s + other.before_s - clock.before_s <= clock.change_s[1],
        clock.after_s: other.first_s + other.before_s - clock.after_s >= clock.change_s[0],
    }
    return list(filter(fits.get, fits)) or list(fits)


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
