"""Findings in (W − 1)/(Wr − 1), which for any platinum changes little from point to point."""

import itertools
import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sprtcal.its90.internal import FIXED_POINTS
from sprtcal.reduction.diagnostics.ordinary import signed
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Band, Finding, Moves, Settings, beyond, combined, within
from sprtcal.reduction.model import Calibration, Point, Reduction
from sprtcal.reduction.scale import CHECK, WATER, as_millikelvin, wr
from sprtcal.text import message
from sprtcal.text.numbers import decimals

# These are of the ratio less 1.
_USUAL = -2e-4
_LEAST_PURE = -6e-4  # about where the scale's limits for purity lie
_PUREST_KNOWN = 7e-5  # of the published thermometers that were compared, the purest has 5.3e-5
_PUREST_NOISE_MK = 1.0
_COLDEST = ("e-H2", "17K", "20.3K", "Ne")
_ROUGH = 0.005
_FEW = 100  # values behind a point; each of more than these hardly moves it


class _Ratio(NamedTuple):
    point: Point
    excess: float  # (W − 1)/(Wr − 1) − 1
    mk_per_unit: float  # negative below the TPW
    moves: Moves  # of `excess`


def slope_ratio(point: Point) -> float:
    """Return (W − 1)/(Wr − 1)."""
    return (point.measured_w - 1) / (wr(point.actual_t90_k) - 1)


def poorness(points: Sequence[Point]) -> float:
    """Return how many times less pure than an SPRT all points agree that the platinum is.

    Its points then lie that much less evenly, and it is to be failed, not held.
    """
    fixed = [point for point in points if point.point not in (WATER, CHECK)]
    return max(1.0, min(((slope_ratio(point) - 1) / _LEAST_PURE for point in fixed), default=1.0))


def shape(calibration: Calibration, trace: Trace) -> Iterator[Finding]:
    """Platinum has a limit to its purity, and each point must follow from its neighbours."""
    ratios = []
    for point in (p for p in calibration.points if p.point not in (WATER, CHECK)):
        mk_per_unit = as_millikelvin(wr(point.actual_t90_k) - 1, point.actual_t90_k)
        moves = combined([(1 / mk_per_unit, trace.point(point, calibration))])
        ratios.append(_Ratio(point, slope_ratio(point) - 1, mk_per_unit, moves))
    slack = poorness(calibration.points)
    if tuple(ratio.point.point for ratio in ratios[: len(_COLDEST)]) == _COLDEST:
        yield _cold_end(ratios[: len(_COLDEST)], slack)
    yield from (_step(*pair, slack) for pair in itertools.pairwise(ratios))
    yield from map(_too_pure, ratios)
    if len(ratios) == 1:
        yield _impure_alone(ratios[0])
    else:
        yield from _impure_like_the_reference(ratios, trace)


def distances_from_median(calibration: Calibration, trace: Trace) -> Iterator[Finding]:
    """How far each visit's (W − Wr)/(W − 1) lies from the median at the other points."""
    by_point: dict[str, list[tuple[float, Moves]]] = {}
    for visit in calibration.corrections:
        if (w := visit.measured_w) is not None and visit.point not in (WATER, CHECK):
            t90_k = trace.measurements[visit.measurement].actual_t90_k
            per_mk = 1 / as_millikelvin(wr(t90_k) - 1, t90_k)
            moves = combined([(per_mk, trace.visit(visit, calibration.basis))])
            by_point.setdefault(visit.point, []).append(((w - wr(t90_k)) / (w - 1), moves))
    means = {name: statistics.fmean(size for size, _ in own) for name, own in by_point.items()}
    holds = beyond("max_ratio_difference", times=poorness(calibration.points))
    for name, visits in by_point.items():
        others = sorted((other for other in means if other != name), key=means.__getitem__)
        middle = others[(len(others) - 1) // 2 : len(others) // 2 + 1]
        shares = [(-1 / len(middle) / len(by_point[other]), other) for other in middle]
        theirs = combined((k, moves) for k, other in shares for _, moves in by_point[other])
        for size, moves in visits if others else ():
            # Among three or more, a slip in the middle one only hands the median to the next.
            shared = {
                t: move for t, move in theirs.items() if t in moves or t.what == "coefficient"
            }
            yield Finding(
                kind="ratio-difference",
                says=message("diagnostics.odd_ratio", point=name),
                size=size - statistics.fmean(means[other] for other in middle),
                unit="",
                holds=holds,
                moves=combined(
                    [(1, moves), (1, theirs if len(others) < 3 and len(theirs) < _FEW else shared)]
                ),
                rough=0.2,
            )


def turning_curves(reduction: Reduction) -> Iterator[Finding]:
    """A certified curve must rise throughout, whatever the procedure allows."""
    fits = (fit for calibration in reduction.calibrations for fit in calibration.certified)
    for number in dict.fromkeys(fit.subrange for fit in fits if not fit.monotonic):
        says = message("diagnostics.not_monotonic", subrange=number)
        yield Finding(
            kind="curve-turns-back", says=says, size=1, unit="", holds=lambda _: within(0)
        )


def _cold_end(ratios: Sequence[_Ratio], slack: float) -> Finding:
    """e-H2 against the quadratic in ln T through the next three, which tests all four."""
    coldest, *others = ratios
    at, *knots = (math.log(ratio.point.actual_t90_k) for ratio in ratios)
    weights = [-math.prod((at - k) / (knot - k) for k in knots if k != knot) for knot in knots]
    terms = [(1.0, coldest), *zip(weights, others, strict=True)]
    size_mk = coldest.mk_per_unit * sum(weight * ratio.excess for weight, ratio in terms)
    return Finding(
        kind="off-the-neighbours",
        says=message("diagnostics.cold_end", mk=signed(size_mk)),
        size=size_mk,
        holds=beyond("max_cold_bend", times=abs(coldest.mk_per_unit) * slack),
        moves=combined((coldest.mk_per_unit * weight, ratio.moves) for weight, ratio in terms),
        rough=_ROUGH,
    )


def _step(colder: _Ratio, warmer: _Ratio, slack: float) -> Finding:
    """The difference between neighbours, as a temperature at the one where it is worth more."""
    near, far = sorted((colder, warmer), key=lambda ratio: abs(ratio.mk_per_unit))
    size_mk = (far.excess - near.excess) * far.mk_per_unit
    if colder.mk_per_unit < 0 < warmer.mk_per_unit:
        slack *= 1 if warmer.point.point == "Ga" and colder.point.point == "Hg" else 2
    elif colder.point.t90_k < FIXED_POINTS["Ar"].t90_k - 10:  # impurities tell more in the cold
        slack = max(slack, 2 * max(colder.excess, warmer.excess) / _LEAST_PURE)
    else:
        slack *= max(1.0, wr(warmer.point.t90_k) - wr(colder.point.t90_k))

    def holds(settings: Settings) -> Band:
        step = max(settings("max_ratio_step", each.point.point) for each in (colder, warmer))
        return within(step * slack * abs(far.mk_per_unit))

    names = {"point": far.point.point, "other": near.point.point}
    return Finding(
        kind="off-the-neighbours",
        says=message("diagnostics.ratio_step", mk=signed(size_mk), **names),
        size=size_mk,
        holds=holds,
        moves=combined([(far.mk_per_unit, far.moves), (-far.mk_per_unit, near.moves)]),
        rough=_ROUGH,
    )


def _too_pure(ratio: _Ratio) -> Finding:
    scale_mk, point = abs(ratio.mk_per_unit), ratio.point
    return Finding(
        kind="too-pure",
        says=message("diagnostics.too_pure", point=point.point, w=f"{point.measured_w:.7g}"),
        size=ratio.excess * scale_mk,
        usual=_USUAL * scale_mk,
        holds=lambda limits: Band(
            high=limits("max_ratio_excess", "") * scale_mk + _PUREST_NOISE_MK
        ),
        warns=Band(high=_PUREST_KNOWN * scale_mk + _PUREST_NOISE_MK),
        moves=combined([(scale_mk, ratio.moves)]),
        rough=_ROUGH,
    )


def _impure_alone(ratio: _Ratio) -> Finding:
    """With one point, nothing tells poor platinum from a slip."""
    scale_mk, point = abs(ratio.mk_per_unit), ratio.point
    size_mk, least_mk = (ratio.excess - _USUAL) * scale_mk, (_LEAST_PURE - _USUAL) * scale_mk
    return Finding(
        kind="impure-at-one-point",
        says=message("diagnostics.impure", point=point.point, mk=decimals(abs(size_mk), 1)),
        size=size_mk,
        warns=Band(),
        holds=lambda limits: Band(low=min(-limits("max_lone_impurity_mk", ""), 0.95 * least_mk)),
        moves=combined([(scale_mk, ratio.moves)]),
        rough=_ROUGH,
        only_if_lone=True,
        fails=Band(low=least_mk),
    )


def _impure_like_the_reference(ratios: Sequence[_Ratio], trace: Trace) -> Iterator[Finding]:
    """Points that agree are no witnesses if one reference's odd coefficients make them all poor."""
    for ratio in ratios:
        read = trace.measurements[ratio.point.measurements[0]].references
        moves = {t: move for t, move in ratio.moves.items() if t.what == "coefficient"}
        if len(read) == 1 and moves:
            (reading,) = read
            theirs = (reading.resistance_ohm / reading.r_tpw_ohm - 1) / (wr(reading.t90_k) - 1) - 1
            if theirs < _LEAST_PURE < ratio.excess - theirs + _USUAL:
                values = {"point": ratio.point.point, "serial": reading.serial}
                says = message("diagnostics.impure_reference", **values)
                finding = _impure_alone(ratio._replace(moves=moves))
                yield replace(finding, kind="impure-reference", says=says)
