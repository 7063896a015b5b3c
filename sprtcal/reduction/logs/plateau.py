"""Finding the steady stretch of a series of temperatures, in mK and in the order of time.

The series is cut into blocks, whose medians ignore spikes. The plateau is the stretch that stays
within a millikelvin or so. The point's own practice says where in it the value is taken, and the
window grows from there for as long as the blocks keep that value.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sprtcal.reduction.logs.noise import Floats, Mask, robust_sigma, successive_sigma

Shape = Literal["freeze", "melt", "water", "bath"]
Expected = tuple[float, float] | None  # the mK between which an SPRT would read the point
# Whether the readings of a window have enough of what a wider stretch of them offers.
Suffices = Callable[[range, range], bool]

_BLOCKS, _FEWEST_IN_BLOCK = 80, 3
_FLAT_MK, _FLAT_SIGMAS = 0.04, 2.5  # a block within the larger of these keeps the value
_WANDER = 3.0  # a block may stray so many times further, if the log then comes back or ends
_PLATEAU_MK = 2.0
_DEPARTED_MK = 5.0
_NEAR_MK = 20.0  # beyond this a reading belongs to the warm-up or the run-off
_DRIFTING_MK = 30.0  # as far as a drift is followed: past what a PRT's log is allowed
_ELSEWHERE_MK = 300.0  # as the room is from a water cell, or a furnace's set-point from a freeze
_ABOVE_ICE_MK = 10.0
_SETTLING = 4.0  # seen from that far, a slow settling looks like so many times more of a drift
_COMPARABLE = 0.25  # of the longest stretch
_SUDDEN = 6.0  # a step is so many times the range on either side; a steady drift gives about 2
_MOST_BLOCK_NOISE_MK = 0.25  # more is a furnace's cycling, and not a bridge's noise
_RANGE_OF_NOISE = 4.0  # standard deviations


@dataclass(frozen=True, slots=True, kw_only=True)
class Stretch:
    """The steady readings, from `start` up to `stop`."""

    start: int
    stop: int
    flat: range | None  # the readings that give a cell's value, if the window had to be wider
    shape: Shape
    steadiest_mk: float  # the range of the steadiest quarter, less what noise explains
    drift_mk: float  # how far it would move in all, at the pace of its slowest third
    aside_mk: float  # how far off a bath stayed for a comparable time, with or without a step
    other_level_mk: float  # how far off the log has a second steady level, if it has one
    beginning: int  # where the plateau began: at the bottom of a freeze's undercool


class _Blocks:
    """A series as the medians of equal blocks."""

    def __init__(self, mk: Floats, start: int, stop: int) -> None:
        count = max(min(_BLOCKS, (stop - start) // _FEWEST_IN_BLOCK), 1)
        self.edges: list[int] = np.linspace(start, stop, count + 1).astype(int).tolist()
        size = (stop - start) // count
        ordered = np.sort(mk[np.array(self.edges[:-1])[:, None] + np.arange(size)])
        self.mk = (ordered[:, size // 2] + ordered[:, (size - 1) // 2]) / 2
        self.reading_noise_mk = successive_sigma(mk[start:stop])
        white_mk = 1.25 * self.reading_noise_mk / math.sqrt(size)
        bends_mk = robust_sigma(np.diff(self.mk, 2)) / math.sqrt(6) if count >= 12 else 0.0
        self.noise_mk = max(
            white_mk, min(bends_mk, _MOST_BLOCK_NOISE_MK, 3 * self.reading_noise_mk)
        )
        self.flat_mk = max(_FLAT_MK, _FLAT_SIGMAS * self.noise_mk)

    def ranges(self, length: int, first: int = 0, last: int | None = None) -> Floats:
        """Return the range of each `length` blocks running, from block `first` up to `last`."""
        return np.asarray(np.ptp(sliding_window_view(self.mk[first:last], length), axis=1))

    def around(self, first: int, last: int, value_mk: float, reach_mk: float) -> tuple[int, int]:
        """Widen the blocks from `first` up to `last` by their neighbours within reach."""
        near = np.abs(self.mk - value_mk) <= reach_mk
        while first > 0 and near[first - 1]:
            first -= 1
        while last < near.size and near[last]:
            last += 1
        return first, last

    def readings_around(
        self, first: int, last: int, value_mk: float, reach_mk: float
    ) -> tuple[int, int]:
        """Return the readings of the blocks `around` these, and of two more if those are few."""
        first, last = self.around(first, last, value_mk, reach_mk)
        if last - first < 3:
            first, last = max(first - 1, 0), min(last + 1, self.mk.size)
        return self.edges[first], self.edges[last]

    def plateaus(self) -> list[tuple[int, int]]:
        """Return the longest stretch that keeps its level, then any others of three blocks."""
        band_mk = max(_PLATEAU_MK, 2 * _WANDER * self.flat_mk)
        rest = self.mk.copy()
        found: list[tuple[int, int]] = []
        while not np.isnan(rest).all():
            ahead = sliding_window_view(np.append(rest, np.full(rest.size - 1, np.nan)), rest.size)
            spread = np.maximum.accumulate(ahead, axis=1) - np.minimum.accumulate(ahead, axis=1)
            lengths = np.sum(spread <= band_mk, axis=1)
            tightness = spread[np.arange(rest.size), np.maximum(lengths - 1, 0)]
            first = int(np.lexsort((tightness, -lengths))[0])
            if found and lengths[first] < 3:
                break
            found.append((first, first + int(lengths[first])))
            rest[first : found[-1][1]] = np.nan
        return found


def range_beyond_noise(mk: Floats) -> float:
    """Return how far the series moves, less what its noise explains."""
    blocks = _Blocks(mk, 0, mk.size)
    return max(float(np.ptp(blocks.mk)) - _RANGE_OF_NOISE * blocks.noise_mk, 0.0)


def steady_stretch(
    mk: Floats,
    shape: Shape,
    expected: Expected,
    has_currents: Suffices,
    has_turns: Suffices,
) -> Stretch:
    """Return the window. `shape` stands unless the run-off shows a melt to be a freeze, or so.

    The window is widened until it `has_currents`, and a little more if it then `has_turns`.
    """
    coarse = _Blocks(mk, 0, mk.size)
    levels = _levels(coarse, mk)
    (first, last, level_mk, comes, goes), rivals = _the_plateau(coarse, levels, shape, expected)
    rival_mk = max((abs(each.mk - level_mk) for each in rivals), default=0.0)
    own = coarse.edges[first], coarse.edges[last]
    if shape in ("freeze", "melt") and goes:
        shape = "melt" if goes > 0 else "freeze"
    near_mk, far_mk = (
        _drift_mk(mk[slice(*coarse.readings_around(first, last, level_mk, reach_mk))])
        for reach_mk in (_DRIFTING_MK, _ELSEWHERE_MK)
    )
    blocks = _Blocks(mk, *coarse.readings_around(first, last, level_mk, _NEAR_MK))
    first, last = max(
        blocks.plateaus(),
        key=lambda each: min(blocks.edges[each[1]], own[1]) - max(blocks.edges[each[0]], own[0]),
    )
    low, high, value_mk = _window(blocks, *_core(blocks, first, last, shape))
    flat = range(blocks.edges[low], blocks.edges[high])
    if shape == "bath":  # a reference's bath may pass through the band within one turn
        first, last = 0, blocks.mk.size
    low, high = _widened(blocks, (low, high), (first, last), value_mk, has_currents)
    reach_mk = max(_WANDER * blocks.flat_mk, 2 * float(np.ptp(blocks.mk[low:high])))
    nearby = blocks.around(low, high, value_mk, reach_mk)
    low, high = _widened(blocks, (low, high), nearby, value_mk, has_turns)
    start, stop = _trimmed(mk, blocks, low, high)
    quarter = min(math.ceil(blocks.mk.size / 4) + 1, blocks.mk.size)
    steadiest_mk = float(blocks.ranges(quarter).min()) - _RANGE_OF_NOISE * blocks.noise_mk
    undercooled = shape == "freeze" and comes < 0
    return Stretch(
        start=start,
        stop=stop,
        flat=flat if shape != "bath" and (start < flat.start or stop > flat.stop) else None,
        shape=shape,
        steadiest_mk=max(steadiest_mk, 0.0),
        drift_mk=max(near_mk, far_mk / _SETTLING),  # a swing can hide a steep drift from the first
        aside_mk=max(abs(each.mk - level_mk) for each in _close(levels))
        if shape == "bath"
        else 0.0,
        other_level_mk=max(_step_mk(blocks, shape), rival_mk * (rival_mk > _PLATEAU_MK)),
        beginning=min(_bottom(mk[: own[0]], level_mk), start) if undercooled else start,
    )


def _drift_mk(mk: Floats) -> float:
    """Compare the mean of each sixth with the next. A swing, or a settling that ends, gives 0."""
    sixth = mk.size // 6
    if not sixth:
        return 0.0
    sums = np.append(0.0, np.cumsum(mk - mk[mk.size // 2]))
    rises_mk = (sums[2 * sixth :] - 2 * sums[sixth:-sixth] + sums[: -2 * sixth]) / sixth
    return max(float(rises_mk.min()), -float(rises_mk.max()), 0.0) * mk.size / sixth


def _departure(onwards_mk: Floats, level_mk: float) -> float:
    """Return 1 if the readings leave the level upwards, −1 if downwards, and 0 if they stay."""
    away = np.abs(onwards_mk - level_mk) > _DEPARTED_MK
    gone = np.flatnonzero(away[1:] & away[:-1])  # one reading alone is a spike
    return float(np.sign(onwards_mk[gone[0]] - level_mk)) if gone.size else 0.0


def _bottom(before_mk: Floats, level_mk: float) -> int:
    """Return the lowest reading since the metal was last molten."""
    molten = np.flatnonzero(before_mk[:-1] > level_mk + _DEPARTED_MK)
    since = int(molten[-1]) if molten.size else 0
    return since + int(np.argmin(before_mk[since:]))


class _Level(NamedTuple):
    """A stretch that keeps its level, and which way the readings go before and after it."""

    first: int  # of the blocks
    last: int
    mk: float
    comes: float  # as `_departure` gives them
    goes: float

    @property
    def length(self) -> int:
        """In blocks."""
        return self.last - self.first


def _levels(blocks: _Blocks, mk: Floats) -> list[_Level]:
    """Return every stretch that keeps its level, the longest first."""
    levels = []
    for first, last in blocks.plateaus():
        level_mk = float(np.median(blocks.mk[first:last]))
        before, after = mk[: blocks.edges[first]][::-1], mk[blocks.edges[last] :]
        ways = (_departure(before, level_mk), _departure(after, level_mk))
        levels.append(_Level(first, last, level_mk, *ways))
    return levels


def _apart(blocks: _Blocks, levels: list[_Level]) -> list[_Level]:
    """Leave out those that only lead up to a longer one, or away from it."""
    kept: list[_Level] = []
    for level in levels:
        spans = (blocks.around(each.first, each.last, each.mk, _NEAR_MK) for each in kept)
        if not any(level.first < last and level.last > first for first, last in spans):
            kept.append(level)
    return kept


def _long(levels: list[_Level]) -> list[_Level]:
    longest = max(level.length for level in levels)
    return [level for level in levels if level.length >= _COMPARABLE * longest]


def _close(levels: list[_Level]) -> list[_Level]:
    return [each for each in _long(levels) if abs(each.mk - levels[0].mk) < _ELSEWHERE_MK]


def _the_plateau(
    blocks: _Blocks, levels: list[_Level], shape: Shape, expected: Expected
) -> tuple[_Level, list[_Level]]:
    """Return the plateau, and any other stretches that could as well be it."""
    if shape == "bath":
        return levels[0], _apart(blocks, _close(levels))
    if shape != "water":
        return _in_a_furnace(_apart(blocks, levels), shape, expected)
    coldest_mk = min(level.mk for level in _long(levels))
    cold = [level for level in _long(levels) if level.mk < coldest_mk + _ELSEWHERE_MK]
    last = max(cold)
    return last, [each for each in _apart(blocks, [last, *cold]) if not _is_ice(last.mk - each.mk)]


def _in_a_furnace(
    levels: list[_Level], shape: Shape, expected: Expected
) -> tuple[_Level, list[_Level]]:
    """Tell a cell's plateau from a furnace that holds its set-point before or after it.

    A melt or a freeze is where it is expected, is reached from below, and runs off. Of a melt and
    a freeze in one log, the one of the point's usual `shape` is taken.
    """
    low_mk, high_mk = expected or (-math.inf, math.inf)
    off_mk = {each: max(low_mk - each.mk, each.mk - high_mk, 0.0) for each in levels}
    least_mk = min(off_mk.values())  # more than 0 in a thermometer of impure platinum
    near = [each for each in levels if off_mk[each] <= least_mk + _ELSEWHERE_MK * (least_mk > 0)]
    signs = {each: (each.comes < 0) + (each.goes != 0) for each in near}
    likeliest = _long([each for each in near if signs[each] == max(signs.values())])
    best = max(likeliest, key=lambda each: each.comes < 0)  # of equals, the longest
    peers = _long([each for each in near if abs(each.mk - best.mk) < _NEAR_MK])
    usual = [each for each in peers if each.goes != (1 if shape == "freeze" else -1)] or peers
    chosen = max(usual, key=lambda each: each.mk) if shape == "freeze" else usual[0]
    return chosen, [*usual, *(each for each in likeliest if abs(each.mk - best.mk) >= _NEAR_MK)]


def _is_ice(rise_mk: Floats | float) -> Mask:
    """Tell a thermometer's rise from the ice bath in which it was chilled to the water cell."""
    return np.asarray(np.abs(rise_mk - _ABOVE_ICE_MK) < _ABOVE_ICE_MK / 3)


def _step_mk(blocks: _Blocks, shape: Shape) -> float:
    """Return the largest step between two steady eighths that are at most an eighth apart."""
    length = max(blocks.mk.size // 8, 3)
    if blocks.mk.size < 3 * length:
        return 0.0
    ranges, means = blocks.ranges(length), sliding_window_view(blocks.mk, length).mean(axis=1)
    apart = np.subtract.outer(*[np.arange(means.size)] * 2)
    rises_mk = np.subtract.outer(means, means)
    least_mk = np.maximum(_SUDDEN * np.maximum.outer(ranges, ranges), 2 * _WANDER * blocks.flat_mk)
    is_step = (apart >= length) & (apart <= 2 * length) & (np.abs(rises_mk) > least_mk)
    if shape == "water":
        is_step &= ~_is_ice(rises_mk)
    return float(np.max(np.abs(rises_mk), where=is_step, initial=0.0))


def _core(blocks: _Blocks, first: int, last: int, shape: Shape) -> tuple[int, int]:
    """Return the eighth of the plateau that gives its value."""
    length = min(max((last - first) // 8, 3), last - first)
    ranges = blocks.ranges(length, first, last)
    steady = np.flatnonzero(ranges <= max(2 * ranges.min(), 2 * blocks.flat_mk))
    means = sliding_window_view(blocks.mk[first:last], length).mean(axis=1)
    merit = {
        "freeze": means[steady],
        "melt": -np.abs(steady - (ranges.size - 1) / 2),
        "water": steady,
        "bath": -ranges[steady],
    }[shape]
    start = first + int(steady[np.argmax(merit)])
    return start, start + length


def _window(blocks: _Blocks, first: int, last: int) -> tuple[int, int, float]:
    """Grow the core. An end that strays for good is cut back to where it was last flat."""
    value_mk = float(blocks.mk[first:last].mean())
    if np.ptp(blocks.mk) <= _WANDER * blocks.flat_mk:
        return 0, blocks.mk.size, value_mk
    low, high = blocks.around(first, last, value_mk, _WANDER * blocks.flat_mk)
    if (low, high) == (0, blocks.mk.size):
        return low, high, value_mk
    flat = np.abs(blocks.mk - value_mk) <= blocks.flat_mk
    while low < first and not flat[low]:
        low += 1
    while high > last and not flat[high - 1]:
        high -= 1
    return low, high, value_mk


def _widened(
    blocks: _Blocks,
    window: tuple[int, int],
    limits: tuple[int, int],
    value_mk: float,
    suffices: Suffices,
) -> tuple[int, int]:
    """Add the neighbouring block that is nearest the value, until the window suffices."""
    (low, high), (first, last), edges = window, limits, blocks.edges
    off_mk, offered = np.abs(blocks.mk - value_mk), range(edges[first], edges[last])
    while (low > first or high < last) and not suffices(range(edges[low], edges[high]), offered):
        if high >= last or (low > first and off_mk[low - 1] < off_mk[high]):
            low -= 1
        else:
            high += 1
    return low, high


def _trimmed(mk: Floats, blocks: _Blocks, low: int, high: int) -> tuple[int, int]:
    """Cut off the few readings of a warm-up or run-off that an end block's median hides."""
    start, stop = blocks.edges[low], blocks.edges[high]
    most = min(blocks.edges[1] - blocks.edges[0], (stop - start) // 3)
    noise_mk = max(blocks.reading_noise_mk, blocks.noise_mk)
    cuts = []
    for inwards_mk, block in ((mk[start:stop], low), (mk[start:stop][::-1], high - 1)):
        inner = min(max(block, low + 1), high - 2) if high - low > 2 else block
        off_mk = np.abs(inwards_mk[: most + 1] - blocks.mk[inner])
        flat = np.flatnonzero(off_mk <= max(blocks.flat_mk, 2 * noise_mk))
        strays = off_mk[0] > max(_WANDER * blocks.flat_mk, 6 * noise_mk)
        cuts.append((int(flat[0]) if flat.size else most) if strays else 0)
    return start + cuts[0], stop - cuts[1]
