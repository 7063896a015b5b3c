"""What changes of current do to a log: a step of self-heating, which takes time to settle.

A turn is a run of readings at one current. Values are in mK, and times in seconds.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from operator import mul

import numpy as np

from sprtcal.reduction.logs.noise import (
    LEAST_NOISE_MK,
    Floats,
    Indexes,
    Mask,
    effective_count,
    evenly,
    median,
    robust_sigma,
)

_LONGEST_SETTLING_S = 300.0  # as a first guess; SPRTs have time constants of up to a minute
_SETTLED = 0.005  # of the step
_MOST_LEFT_OUT = 0.6  # of a turn
_SIGNIFICANT_SETTLING, _SIGNIFICANT_DRIFT, _SPIKE = 4.0, 3.0, 8.0  # standard deviations
_MOST_CHANGES = 48  # from which the first guess at the heating is made
_HIGHEST_DEGREE = 3
_TURNS_TO_A_KNOT, _MOST_KNOTS = 1.5, 80
_TRIED = 11  # time constants, in each of three rounds
_USUAL_CONSTANTS_S = (10.0, 22.0, 40.0)
_TAIL_UNCERTAINTY = 0.5 / math.sqrt(3)  # rectangular: real settling is not one exponential


class Turns:
    """The turns of a log. Each array has a value for every reading."""

    def __init__(self, seconds: Floats, level: Indexes, squares_ma2: Floats) -> None:
        self.seconds, self.level, self.square = seconds, level, squares_ma2[level]
        changed = np.diff(level, prepend=level[0]) != 0
        self.number = np.cumsum(changed)
        self.starts = np.concatenate([[0], np.flatnonzero(changed)])
        self.stops = np.append(self.starts[1:], level.size)
        self.age = seconds - seconds[self.starts][self.number]
        self.step = np.diff(self.square[self.starts], prepend=self.square[0])[self.number]
        spans = self.age[self.stops - 1]
        usual = [np.median(spans[level[self.starts] == n]) for n in range(squares_ma2.size)]
        self.span = np.array(usual)[level]  # of the usual turn at the reading's current

    def settled(self, after_s: float, most: float = _MOST_LEFT_OUT) -> Mask:
        """Return which readings come `after_s` or more into their turn, or after `most` of it."""
        return np.asarray((self.step == 0) | (self.age >= np.minimum(after_s, most * self.span)))


@dataclass(frozen=True, slots=True)
class Response:
    """What the current adds to each reading, and which readings have settled."""

    heating_mk: Floats
    lag_mk: Floats  # what a reading still lacks of its step, or has left of the one before
    settled: Mask


def first_response(turns: Turns, mk: Floats) -> Response:
    """Guess the heating from the changes of current around which the log is quietest."""
    settled = turns.settled(_LONGEST_SETTLING_S, most=0.5)
    found = []
    changes = turns.starts.size - 1
    for turn in np.unique(np.linspace(1, changes, min(changes, _MOST_CHANGES)).astype(int)):
        start = turns.starts[turn]
        before, after = (
            turns.starts[n] + np.flatnonzero(settled[turns.starts[n] : turns.stops[n]])
            for n in (turn - 1, turn)
        )
        if before.size and after.size:
            before = before[
                turns.seconds[before] >= turns.seconds[before[-1]] - _LONGEST_SETTLING_S
            ]
            after = after[turns.seconds[after] <= turns.seconds[after[0]] + _LONGEST_SETTLING_S]
            per_ma2 = (median(mk[after]) - median(mk[before])) / turns.step[start]
            found.append((_unrest(mk[before]) + _unrest(mk[after]), turns.step[start], per_ma2))
    heating = 0.0
    if found:
        unrest, steps, sizes = np.array(found).T
        quiet = unrest <= 2 * np.quantile(unrest, 0.25)
        ways = (sizes[quiet & (steps > 0)], sizes[quiet & (steps < 0)])  # drift cancels in both
        heating = float(np.mean([np.median(way) for way in ways if way.size]))
    return Response(heating * turns.square, np.zeros(mk.size), settled)


def fitted_response(turns: Turns, mk: Floats, window: slice, guess: Response) -> Response:
    """Fit a step and its exponential settling to the window, on top of a smooth drift."""
    inside = np.arange(mk.size)[window]
    if turns.number[inside[0]] == turns.number[inside[-1]] and not turns.step[inside[0]]:
        return Response(guess.heating_mk, np.zeros(mk.size), np.ones(mk.size, bool))
    rows = inside[evenly(inside.size)]
    room = 1.5 * np.ptp(guess.heating_mk) * ~guess.settled[rows]
    rows = rows[_not_spikes(mk[rows] - guess.heating_mk[rows], room)]
    turn_count = int(np.ptp(turns.number[rows])) + 1
    design = _design(turns, rows, min((turn_count + 1) // 2, _HIGHEST_DEGREE))
    size, constant_s = _settling(turns, rows, design, mk[rows])
    lag_mk = size * turns.step * np.exp(-turns.age / constant_s)
    levels = np.unique(turns.level[rows], return_index=True)[1]
    heating_mk = guess.heating_mk
    if levels.size > 1:
        means = _solved(design, (mk - lag_mk)[rows])[: levels.size]
        heating_mk = np.polyfit(turns.square[rows[levels]], means, 1)[0] * turns.square
    per_ma2 = max(abs(heating_mk[0] / (turns.square[0] or 1)), LEAST_NOISE_MK)
    after_s = constant_s * math.log(max(abs(size) / (_SETTLED * per_ma2), 1.0))
    after_s = max(after_s, _disturbed_s(turns, (mk - heating_mk - lag_mk), inside))
    return Response(heating_mk, lag_mk if after_s else 0 * lag_mk, turns.settled(after_s))


@dataclass(frozen=True, slots=True, kw_only=True)
class LogDrift:
    """How the readings that count move with time, once their currents are allowed for."""

    slope_mk_s: float
    slope_uncertainty_mk_s: float
    correction_mk: Floats  # cancels the drift between currents, and what is left of the settling
    effective_n: tuple[float, ...]  # by current, lowest first
    correction_uncertainty_mk: tuple[float, ...]  # of each current's mean


def drift_of(
    turns: Turns, mk: Floats, used: Indexes, response: Response, flat: range | None, *, whole: bool
) -> LogDrift:
    """Return the drift. That of a `whole` log is cancelled only if it stands out of the noise.

    The readings are brought to the time of the `flat` ones, or else of the lowest current's.
    """
    values, lag_mk = (mk - response.lag_mk)[used], response.lag_mk[used]
    sound = _not_spikes(values - response.heating_mk[used], 0.0)
    groups = [
        turns.level[used] == level for level in np.flatnonzero(np.bincount(turns.level[used]))
    ]
    for group in groups:
        if not (group & sound).any():  # a whole current cannot be spikes
            sound |= group
    count = len(groups)
    design = _design(turns, used, _HIGHEST_DEGREE if count > 1 and used.size >= 20 else 1)
    fitted = (design, values) if sound.all() else (design[sound], values[sound])
    line, covariance = _regression(fitted[0][:, : count + 1], fitted[1])
    residuals = np.where(sound, values - design[:, : count + 1] @ line, 0.0)
    effective = [effective_count(residuals[group]) for group in groups]
    memory = used.size / sum(effective)
    half_s = max(float(np.ptp(turns.seconds[used])), 1e-9) / 2
    trend = np.zeros(used.size)
    doubts = [_TAIL_UNCERTAINTY * abs(float(lag_mk[group].mean())) for group in groups]
    if count > 1:
        anchor = (used >= flat.start) & (used < flat.stop) if flat else groups[0]
        bracketed = np.ptp(turns.number[used]) > 1 and not whole
        for width in range(design.shape[1], count, -1):
            fit, spread = _regression(fitted[0][:, :width], fitted[1])
            stands_out = fit[-1] ** 2 > _SIGNIFICANT_DRIFT**2 * spread[-1, -1] * memory
            if stands_out or (width == count + 1 and bracketed):
                trend = design[:, count:width] @ fit[count:]
                trend -= trend[anchor if anchor.any() else groups[0]].mean()
                break
        terms = design[:, count : fit.size]
        centres = np.array([[term[group].mean() for term in terms.T] for group in groups])
        for index, apart in enumerate(centres - centres[0]):
            variance = float(apart @ spread[count:, count:] @ apart) * memory
            doubts[index] = math.hypot(doubts[index], math.sqrt(max(variance, 0.0)))
    return LogDrift(
        slope_mk_s=float(line[-1]) / half_s,
        slope_uncertainty_mk_s=math.sqrt(max(covariance[-1, -1], 0.0) * memory) / half_s,
        correction_mk=0.0 - lag_mk - trend,
        effective_n=tuple(effective),
        correction_uncertainty_mk=tuple(doubts),
    )


def smooth_course(turns: Turns, mk: Floats, near: Mask) -> Floats:
    """Return the bath's own wandering, as a spline through the `near` readings.

    Its knots are further apart than the changes of current, so that it cannot follow their steps.
    """
    rows = np.flatnonzero(near)
    rows = rows[evenly(rows.size)]
    seconds = turns.seconds[rows] - turns.seconds[rows[0]]
    knots = min(int(np.ptp(turns.number[rows]) / _TURNS_TO_A_KNOT), rows.size // 8, _MOST_KNOTS)
    away = np.abs(
        (seconds / (seconds[-1] or 1) * max(knots, 1))[:, None] - np.arange(-1, knots + 3)
    )
    splines = np.maximum(2 - away, 0) ** 3 - 4 * np.maximum(1 - away, 0) ** 3
    lags = turns.step[rows, None] * np.exp(-turns.age[rows, None] / np.array(_USUAL_CONSTANTS_S))
    design = np.column_stack([splines, turns.square[rows], lags])
    fit = np.linalg.lstsq(design, mk[rows], rcond=1e-9)[0]
    return np.asarray(np.interp(turns.seconds, turns.seconds[rows], splines @ fit[: away.shape[1]]))


def _unrest(mk: Floats) -> float:
    """Return the range, without a spike at either end of it."""
    return float(np.ptp(np.sort(mk)[1:-1] if mk.size > 4 else mk))


def _not_spikes(values: Floats, room: Floats | float) -> Mask:
    reach = _SPIKE * max(robust_sigma(values), 0.02) + room
    return np.asarray(np.abs(values - median(values)) <= reach)


def _design(turns: Turns, rows: Indexes, degree: int) -> Floats:
    """Return a column for each current, then the powers of the time, which runs from −1 to 1."""
    seconds, level = turns.seconds[rows], turns.level[rows]
    time = (seconds - seconds[0]) / max(seconds[-1] - seconds[0], 1e-9) * 2 - 1
    currents = (level == each for each in np.flatnonzero(np.bincount(level)))
    return np.array([*currents, *accumulate([time] * degree, mul)], dtype=float).T


def _solved(design: Floats, values: Floats) -> Floats:
    """Solve the normal equations, which for a few columns of a long log is the quick way."""
    return np.asarray(np.linalg.pinv(design.T @ design) @ (design.T @ values))


def _regression(design: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Return the least-squares coefficients, and their covariance if the noise were white."""
    inverse = np.linalg.pinv(design.T @ design)
    fit = inverse @ (design.T @ values)
    freedom = max(values.size - design.shape[1], 1)
    variance = max(float(np.sum((values - design @ fit) ** 2)) / freedom, LEAST_NOISE_MK**2)
    return fit, variance * inverse


def _settling(turns: Turns, rows: Indexes, design: Floats, mk: Floats) -> tuple[float, float]:
    """Return the lag at a turn's first reading, per mA² of its step, and the time constant."""
    age, step = turns.age[rows], turns.step[rows]
    ages = np.unique(age[step != 0])
    if ages.size < 2 or rows.size < design.shape[1] + 5:
        return 0.0, 1.0
    shortest_s = float(ages[1] - ages[0]) / 4
    longest_s = min(float(turns.span[rows].max()), _LONGEST_SETTLING_S)
    if np.median(turns.stops - turns.starts) < 3:  # two readings cannot show a time constant
        longest_s = shortest_s
    limits_s = shortest_s, max(longest_s, shortest_s)
    # A furnace's slow cycling can hide the settling. If the readings show none, their steps may.
    for seen in (np.asarray, partial(np.diff, axis=0)):
        if found := _exponential(age, step, seen(design), seen(mk), limits_s, seen):
            return found
    return 0.0, 1.0


def _exponential(
    age: Floats,
    step: Floats,
    design: Floats,
    mk: Floats,
    limits_s: tuple[float, float],
    seen: Callable[[Floats], Floats],
) -> tuple[float, float] | None:
    """Return the size and time constant that fit best, if the size stands out of the noise."""
    rest = mk - design @ _solved(design, mk)
    for _ in range(3):
        constants_s = np.geomspace(*limits_s, _TRIED)
        lags = seen(step[:, None] * np.exp(-age[:, None] / constants_s))
        lags -= design @ _solved(design, lags)
        norms = np.maximum(np.sum(lags**2, axis=0), 1e-9)
        best = int(np.argmax((rest @ lags) ** 2 / norms))
        limits_s = constants_s[max(best - 1, 0)], constants_s[min(best + 1, _TRIED - 1)]
    size = float(rest @ lags[:, best] / norms[best])
    residuals = rest - size * lags[:, best]
    variance = max(float(residuals.var()), LEAST_NOISE_MK**2) * mk.size
    variance /= effective_count(residuals) * norms[best]
    stands_out = size**2 > _SIGNIFICANT_SETTLING**2 * variance
    return (size, float(constants_s[best])) if stands_out else None


def _disturbed_s(turns: Turns, level_mk: Floats, inside: Indexes) -> float:
    """Return for how long most turns fit no settling, as when a bridge finds its balance."""
    whole = (turns.starts > inside[0]) & (turns.stops <= inside[-1] + 1)
    whole &= turns.stops - turns.starts >= 6
    starts, stops = turns.starts[whole], turns.stops[whole]
    if starts.size < 2:
        return 0.0
    noise_mk = max(robust_sigma(np.diff(level_mk[inside])), 0.01)
    for place in range(int(np.min(stops - starts)) // 2 - 1, -1, -1)[-5:]:
        here, next_one, third = (level_mk[starts + place + n] for n in range(3))
        if np.quantile(np.abs(here - 2 * next_one + third), 0.25) > _SPIKE * noise_mk:
            return float(np.median(turns.age[starts + place] + turns.age[starts + place + 1])) / 2
    return 0.0
