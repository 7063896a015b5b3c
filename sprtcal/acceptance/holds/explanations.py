"""Which typed values could, each alone, explain a finding, and what they would have to be."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sprtcal import its90
from sprtcal.acceptance.holds.weighing import Weighed, overlap
from sprtcal.errors import OutOfRangeError
from sprtcal.its90.internal import CELSIUS_K, FAR_FROM_WR
from sprtcal.reduction.diagnostics.ordinary import SIGMAS
from sprtcal.reduction.diagnostics.tracing import SCALE_PER_MK
from sprtcal.reduction.finding import Band, Typed
from sprtcal.reduction.scale import MK_PER_K, wr, wr_slope

_SECOND_ORDER = 0.03  # of the change that a slip makes in a finding
_LEAST_MOVE = 0.01  # a value that moves a finding less, for its unit, is no explanation of it
_DRIFTS = ("drift", "bath drift")  # given for each reading, so they look smaller than they are
_BY_CHANCE = 0.25  # how often some slip of the pen may fit an error that is none
_RIVALS = 6  # at least so many slips of the pen give an error of about the same size
_GROSS_MK = 50.0  # little but a slip moves one reading so far, and no other
_MOST_MK = {"water cell": 25.0, "drift": 3.0, "bath drift": 10.0}  # beyond which it is no cause
_DIGITS_TELL, _FAR_LESS_LIKELY = 3.0, 7.0  # logarithms of odds
_KEPT_DIGITS = 12

Moved = Mapping[Typed, Sequence[tuple[Weighed, float]]]


@dataclass(frozen=True, slots=True, eq=False)
class Explanation:
    """`typed` is too high by `slip_mk`, give or take `doubt_mk`."""

    typed: Typed
    slip_mk: float
    doubt_mk: float
    settles: frozenset[Weighed]  # the findings that stand out, and then would not
    upsets: int  # how many would then stand out that do not now
    misfit: float  # minus the logarithm of how likely it is, but for a constant
    meant: tuple[float, ...] = ()  # for each cell, if one slip of the pen accounts for it

    def would_be(self) -> list[float]:
        """Return the value that each cell would have to hold, to the digits that are known."""
        if self.meant or not self.typed.cells:
            return list(self.meant)
        doubt = abs(self.doubt_mk * self.typed.per_mk)
        places = 1 - math.floor(math.log10(doubt))
        return [round(_less(self.typed, v, self.slip_mk), places) for _, v in self.typed.cells]


def explanations(lead: Weighed, moved: Moved) -> list[Explanation]:
    """Return the values that explain `lead` and as much else as any does, the likeliest first."""
    scale = max((abs(m) for typed, m in lead.finding.moves.items() if typed.cells), default=0.0)
    tried = (
        _explanation(typed, moved[typed])
        for typed, move in lead.finding.moves.items()
        if typed in moved and (typed.elsewhere or abs(move) >= _LEAST_MOVE * min(scale, 1.0))
    )
    found = [each for each in tried if each and lead in each.settles and not each.upsets]
    likely = _likeliest(found)
    if likely and not any(each.typed.cells for each in likely):
        first = likely[0]
        if any(w.is_gross and w not in first.settles for w, _ in moved[first.typed]):
            likely += _likeliest([each for each in found if each.typed.cells])
    return likely


def is_idle(typed: Typed) -> bool:
    """Return whether it is suspected only where its digits show a slip, or it fits best."""
    return typed.what == "correction" or (typed.what == "coefficient" and typed.name != "a")


def _likeliest(found: Sequence[Explanation]) -> list[Explanation]:
    """Return those that settle the most, but for any that is far less likely than the first.

    A mere warning may have a cause of its own, so it rules nothing out where a hold is settled.
    """
    scores = {e: sum(w.is_gross for w in e.settles) or len(e.settles) for e in found}
    best = [each for each in found if scores[each] == max(scores.values())]
    plain = min((e.misfit for e in best if e.meant or not is_idle(e.typed)), default=math.inf)
    likely = [e for e in best if e.meant or not is_idle(e.typed) or e.misfit < plain - 1]
    likely.sort(key=lambda each: (-len(each.settles), round(each.misfit, 2)))
    return [each for each in likely if each.misfit <= likely[0].misfit + _FAR_LESS_LIKELY]


def _explanation(typed: Typed, moved: Sequence[tuple[Weighed, float]]) -> Explanation | None:
    """Fit the slip by least squares, to the findings that agree with the one that tells most."""
    guesses = []
    for each, move in moved:
        slip_mk = (each.finding.size - each.finding.usual) / move
        guesses.append((each.room / abs(move) + each.finding.rough * abs(slip_mk), slip_mk, each))
    telling = [guess for guess in guesses if guess[2].stands_out]
    if not telling:
        return None
    doubt_mk, first_mk, _ = min(telling, key=lambda guess: guess[0])
    near = [(d, mk) for d, mk, _ in guesses if abs(mk - first_mk) <= d + doubt_mk]
    slip_mk = sum(mk / d**2 for d, mk in near) / sum(1 / d**2 for d, _ in near)
    if typed.elsewhere is not None:
        slip_mk = (typed.cells[0][1] - typed.elsewhere) / typed.per_mk
    if abs(slip_mk) > _MOST_MK.get(typed.what, math.inf):
        return None
    doubt_mk = min(each.room / abs(move) for each, move in moved)
    changes = [(each, move * slip_mk) for each, move in moved]
    rough = _SECOND_ORDER + 2 * min(abs(slip_mk) * SCALE_PER_MK, FAR_FROM_WR)
    quiet = [(each, change) for each, change in changes if not each.stands_out]
    if typed.what == "resistor":
        doubt_mk = max(doubt_mk, abs(slip_mk) * 1e-4)
    meant = _meant(typed, slip_mk, doubt_mk)
    misfit = sum(_misfit(each, change) - _misfit(each, 0.0) for each, change in changes)
    return Explanation(
        typed,
        slip_mk,
        doubt_mk,
        frozenset(
            w for w, change in changes if w.stands_out and _lands_in(w.sound, w, change, rough)
        ),
        sum(not _lands_in(overlap(w.warns, w.holds), w, change, rough) for w, change in quiet),
        misfit
        + math.log(abs(slip_mk) + doubt_mk)
        + _DIGITS_TELL * ((typed.what in _DRIFTS) - bool(meant) - 2 * (typed.what == "current")),
        meant,
    )


def _misfit(each: Weighed, change: float) -> float:
    """Take a finding's room for three standard deviations. One far outside it counts no more."""
    finding = each.finding
    room = each.room + (_SECOND_ORDER + finding.rough) * abs(finding.size - finding.usual)
    return min(SIGMAS * abs(finding.size - finding.usual - change) / room, 2 * SIGMAS) ** 2 / 2


def _lands_in(band: Band, each: Weighed, change: float, rough: float) -> bool:
    slack = (rough + 2 * each.finding.rough) * abs(change)
    return band.low - slack <= each.finding.size - change <= band.high + slack


def _less(typed: Typed, value: float, slip_mk: float) -> float:
    """Take a slip out of a value. In a temperature it was measured along the slope of Wr."""
    if typed.what == "temperature":
        try:
            ratio = wr(value) - slip_mk / MK_PER_K * wr_slope(value)
            return float(its90.reference_temperature(ratio))
        except OutOfRangeError:
            pass
    return value - slip_mk * typed.per_mk


def _meant(typed: Typed, slip_mk: float, doubt_mk: float) -> tuple[float, ...]:
    """Return what was meant, if undoing one slip of the pen gives it and chance seldom would."""
    if not typed.cells:
        return ()
    first = typed.cells[0][1]
    wanted, reach = _less(typed, first, slip_mk), abs(doubt_mk * typed.per_mk)
    if typed.elsewhere is not None:
        return (typed.elsewhere,) * len(typed.cells)
    zeros = (0.0, CELSIUS_K) if typed.what == "temperature" else (0.0,)
    candidates = (zero + value for zero in zeros for value in _one_slip_from(first - zero))
    error = abs(first - wanted)
    near = [value for value in candidates if abs(value - wanted) < error / 2]
    best = min(near, key=lambda value: abs(value - wanted), default=math.inf)
    if abs(best - wanted) > min(reach, error / 4):
        return ()
    by_chance = max(len({round(value / reach) for value in near}), _RIVALS) * reach / error
    if by_chance > _BY_CHANCE and (abs(slip_mk) < _GROSS_MK or len(typed.cells) > 1):
        return ()
    return tuple(float(f"{value + best - first:.{_KEPT_DIGITS}g}") for _, value in typed.cells)


def _one_slip_from(value: float) -> Iterator[float]:
    """Yield the value with a digit changed, put back or taken out, two swapped, or negated."""
    text = f"{abs(float(f'{value:.{_KEPT_DIGITS}g}')):.{_KEPT_DIGITS}f}".rstrip("0")
    for index, character in enumerate(text):
        head, tail = text[:index], text[index + 1 :]
        variants = [head + tail[:1] + character + tail[1:], head + tail]
        variants += [head + digit + character + tail for digit in "0123456789"]
        if character != ".":
            variants += [head + digit + tail for digit in "0123456789"]
        yield from (math.copysign(float(each), value) for each in variants if each != ".")
    yield from (value * factor for factor in (-1, 1e-3, 1e-2, 0.1, 10, 100, 1e3))
