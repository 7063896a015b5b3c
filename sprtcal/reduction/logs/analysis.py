"""One log, as times, millikelvin and currents: its window, its settling and its drift."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sprtcal.reduction.logs.noise import Floats, Indexes, Mask, median, successive_sigma
from sprtcal.reduction.logs.plateau import (
    Expected,
    Shape,
    Stretch,
    range_beyond_noise,
    steady_stretch,
)
from sprtcal.reduction.logs.ramps import FEWEST_IN_LOG
from sprtcal.reduction.logs.turns import (
    LogDrift,
    Response,
    Turns,
    drift_of,
    first_response,
    fitted_response,
)

_FEWEST_AT_A_CURRENT, _FEWEST_TURNS = 8, 3
_NOISE_SIGMAS = 2.0  # of a slope, which the Type A uncertainty of the mean already covers
_SPIKE_SIGMAS, _LEAST_SPIKE_MK = 8.0, 0.2
_LONGEST_STUB, _STUB_OFF_MK = 5, 0.1
_NEIGHBOURS = 5  # on each side of a spike
_MOST_SPIKES = 0.05  # of the readings; more are a fault, and stay in to be judged


@dataclass(frozen=True, slots=True, kw_only=True)
class Analysis:
    """What a log amounts to."""

    window: slice
    used: Indexes
    spikes: int  # left out of the window
    added_mk: Floats  # by the current to each reading, beyond what the lowest adds
    drift: LogDrift
    steadiest_mk: float  # the range of its steadiest quarter; 0 where a person chose the window
    drift_mk: float  # in all, at its slowest pace; 0 likewise
    aside_mk: float  # to where a bath also stayed for long; 0 likewise
    range_mk: float  # across the window
    other_level_mk: float  # 0 unless sprtcal had two steady levels to choose from
    slope_uncertainty_mk: float


def analysed(
    turns: Turns,
    mk: Floats,
    shape: Shape,
    expected: Expected,
    chosen: slice | None = None,
    searched: slice | None = None,
) -> Analysis:
    """Find the window in the `searched` readings, by default all, unless it is `chosen`.

    The window is found after the heating is taken out, and the heating is fitted in the window.
    So the first window rests on a guess at the heating, and the second on the fit.
    """
    searched = searched or slice(0, mk.size)
    window, stretch = chosen or searched, None
    response = first_response(turns, mk)
    is_long = mk.size >= FEWEST_IN_LOG
    for _ in range(2 if is_long and chosen is None and turns.starts.size > 1 else 1):
        if chosen is None:
            window, stretch = _found(turns, mk, response, shape, expected, searched)
        response = fitted_response(turns, mk, window, response)
    inside = np.arange(mk.size)[window]
    used = inside[response.settled[window]]
    if not used.size:  # a person has chosen only readings that are settling
        used = inside
    whole = used.size == mk.size
    level_mk = (mk - response.heating_mk - response.lag_mk)[used]
    spikes = _spikes(level_mk, turns.level[used]) & (chosen is None and not whole)
    used, level_mk = used[~spikes], level_mk[~spikes]
    flat = stretch.flat if stretch else None
    drift = drift_of(turns, mk, used, response, flat, whole=whole or not is_long)
    span_s = float(np.ptp(turns.seconds[used]))
    slope_mk_s = math.sqrt(
        max(drift.slope_mk_s**2 - (_NOISE_SIGMAS * drift.slope_uncertainty_mk_s) ** 2, 0.0)
    )
    reach_mk = slope_mk_s * span_s
    if stretch and window != searched:
        reach_mk = max(reach_mk, stretch.steadiest_mk, stretch.other_level_mk)
        if stretch.shape == "freeze":
            reach_mk = max(reach_mk, _droop_mk(turns.seconds, used, level_mk, stretch.beginning))
    return Analysis(
        window=window,
        used=used,
        spikes=int(spikes.sum()),
        added_mk=_added_mk(turns, used, mk[used] + drift.correction_mk, response),
        drift=drift,
        steadiest_mk=stretch.steadiest_mk if stretch else 0.0,
        drift_mk=stretch.drift_mk if stretch else 0.0,
        aside_mk=stretch.aside_mk if stretch else 0.0,
        range_mk=range_beyond_noise(level_mk),
        other_level_mk=stretch.other_level_mk if stretch else 0.0,
        slope_uncertainty_mk=reach_mk / math.sqrt(3),
    )


def _spikes(level_mk: Floats, level: Indexes) -> Mask:
    """Return the readings that stand far from their neighbours, if few do at every current."""
    reach_mk = max(_SPIKE_SIGMAS * successive_sigma(level_mk), _LEAST_SPIKE_MK)
    far = np.abs(level_mk - median(level_mk)) > reach_mk
    around = sliding_window_view(np.pad(level_mk, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    far[far] = np.abs(level_mk[far] - np.median(around[far], axis=1)) > reach_mk
    counts = np.bincount(level)
    most = np.minimum(np.maximum(_MOST_SPIKES * counts, 2), counts // 4)
    return np.asarray(far & np.all(np.bincount(level, far) <= most))


def _added_mk(turns: Turns, used: Indexes, corrected_mk: Floats, response: Response) -> Floats:
    """Take the heating from the final means, so that it agrees with their line to zero power."""
    level = turns.level[used]
    counts = np.bincount(level)
    if np.count_nonzero(counts) < 2:
        return response.heating_mk - float(response.heating_mk[used[0]]) + response.lag_mk
    squares, means_mk = (
        np.bincount(level, each)[counts > 0] / counts[counts > 0]
        for each in (turns.square[used], corrected_mk)
    )
    per_ma2 = float(np.polyfit(squares, means_mk, 1)[0])
    return np.asarray(per_ma2 * (turns.square - squares[0]) + response.lag_mk)


def _droop_mk(seconds: Floats, used: Indexes, level_mk: Floats, beginning: int) -> float:
    """Return how far a freeze has drooped since it began, by the slope after its recovery."""
    _, earlier, later = np.array_split(np.arange(used.size), 3)
    if not later.size or seconds[used[later[0]]] == seconds[used[earlier[0]]]:
        return 0.0
    fall_mk = level_mk[earlier].mean() - level_mk[later].mean()
    apart_s = seconds[used[later]].mean() - seconds[used[earlier]].mean()
    return float(fall_mk / apart_s * (seconds[used[-1]] - seconds[beginning]))


def _found(
    turns: Turns,
    mk: Floats,
    response: Response,
    shape: Shape,
    expected: Expected,
    searched: slice,
) -> tuple[slice, Stretch]:
    rows = np.arange(mk.size)[searched]
    rows = rows[response.settled[rows]] if response.settled[rows].any() else rows
    level_mk = (mk - response.heating_mk - response.lag_mk)[rows]
    counts = np.cumsum(turns.level[rows] == np.arange(turns.level.max() + 1)[:, None], axis=1)
    has_currents = partial(_has_currents, np.pad(counts, ((0, 0), (1, 0))))
    has_turns = partial(_has_turns, turns.number[rows])
    stretch = steady_stretch(level_mk, shape, expected, has_currents, has_turns)
    first, last = stretch.start, stretch.stop
    if first:
        first += _stub(turns, rows[first:last], level_mk[first:last])
    if last < rows.size:
        last -= _stub(turns, rows[first:last][::-1], level_mk[first:last][::-1])
    start = int(rows[first]) if first else searched.start
    stop = int(rows[last - 1]) + 1 if last < rows.size else searched.stop
    flat = stretch.flat and range(rows[stretch.flat[0]], rows[stretch.flat[-1]] + 1)
    return slice(start, stop), replace(stretch, beginning=int(rows[stretch.beginning]), flat=flat)


def _stub(turns: Turns, inwards: Indexes, level_mk: Floats) -> int:
    """Return how many readings to cut from an end: a few of one turn, far from the next.

    They would bend the fitted drift, and so the self-heating, more than they would steady it.
    """
    count = int(np.argmax(turns.number[inwards] != turns.number[inwards[0]]))
    fellows = np.count_nonzero(turns.level[inwards[count:]] == turns.level[inwards[0]])
    if not 0 < count <= _LONGEST_STUB or fellows < _FEWEST_AT_A_CURRENT:
        return 0
    off_mk = abs(level_mk[:count].mean() - median(level_mk[count:][:_FEWEST_AT_A_CURRENT]))
    return count * bool(off_mk > max(_STUB_OFF_MK, 4 * successive_sigma(level_mk)))


def _has_currents(counts: Indexes, window: range, offered: range) -> bool:
    """`counts` has the running count of readings at each current."""
    has, could_have = (counts[:, each.stop] - counts[:, each.start] for each in (window, offered))
    return bool(np.all(has >= np.minimum(could_have, _FEWEST_AT_A_CURRENT)))


def _has_turns(turn: Indexes, window: range, offered: range) -> bool:
    """With one current on both sides of the other, a drift is best told from self-heating."""
    has, could_have = (int(turn[each[-1]] - turn[each[0]]) + 1 for each in (window, offered))
    return has >= _FEWEST_TURNS or could_have < _FEWEST_TURNS
