"""Whether a PRT's points agree with each other, whether or not a curve is certified."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sprtcal.errors import Location
from sprtcal.its90.internal import Floats
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Band, Finding, beyond, combined, within
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import Prt, PrtPoint, Reduction
from sprtcal.reduction.prt import shape
from sprtcal.reduction.prt.fitting import Points, lacking, points_to_fit, repeats, solve
from sprtcal.reduction.prt.points import celsius_name, repeats_of
from sprtcal.reduction.prt.uncertainty import independent_mk, measuring_errors
from sprtcal.reduction.scale import MK_PER_K
from sprtcal.runs.model import CurveForm
from sprtcal.text import message
from sprtcal.text.numbers import decimals

LIMIT = "max_residual_mk"
_USUAL_RESIDUAL_MK = 12.0  # twice what real Pt100s leave in baths
_TIMES_ITS_UNCERTAINTY = 3.0
_OF_TOLERANCE = 0.25  # what a mere check of the class can bear, where no U says more
_UNTESTED = 0.99  # the share of a slip that the fit follows; a slip of 2 K would then leave 20 mK
_BEND_WARNS_MK = 40.0  # the error at each point that may account for a bend, with no warning
_BEND_HOLDS = 4.0  # the same for a hold, as a multiple of the limit on residuals
_GROSS_MK = 1000.0


class _Misses(NamedTuple):
    """How far each point lies from where they all put it."""

    residuals_mk: Floats
    unexplained_mk: Floats  # without the equation's own shape error
    left_over: Floats  # a row for each residual: how far it moves per kelvin at each point
    is_exact: bool  # only repeats can leave a residual


def off_the_curve(reduction: Reduction, trace: Trace) -> Iterator[Finding]:
    """Yield the bends and the residuals of a PRT."""
    prt, curve = reduction.prt, reduction.curve
    assert prt
    fitted = points_to_fit([trace.measurements[p.measurement] for p in prt.points], prt.basis)
    rooms_mk = _rooms_mk(reduction, trace)
    yield from _bends(prt, fitted, max(rooms_mk), trace)
    if curve or not prt.form:
        misses = _misses(prt, fitted, [curve.form] if curve else ["CVD", "ITS-90"])
        yield from _residuals(prt, misses, rooms_mk, trace)


def cell_of(point: PrtPoint, trace: Trace) -> Location:
    """Return the cell of a point's first reading."""
    return value_cell(trace.series.samples[point.measurement].visit.first)


def _rooms_mk(reduction: Reduction, trace: Trace) -> list[float]:
    """Return how far each point may be out, by the lab's own account of it."""
    assert reduction.prt
    if reduction.curve:
        own = [each.standard_uncertainty_mk or 0.0 for each in reduction.curve.residuals]
        return [_TIMES_ITS_UNCERTAINTY * mk for mk in own]
    errors, _ = measuring_errors(reduction.prt, reduction.measurements, trace.run.budget)
    return [
        _OF_TOLERANCE * (point.tolerance_mk or 0.0) if mk is None else _TIMES_ITS_UNCERTAINTY * mk
        for point, mk in zip(reduction.prt.points, map(independent_mk, errors), strict=True)
    ]


def _misses(prt: Prt, fitted: Points, forms: Sequence[CurveForm]) -> _Misses:
    """Fit the first of `forms` that can be fitted. Failing that, compare only the repeats."""
    groups, left_over = repeats(fitted.t90_k.tolist()), np.eye(len(prt.points))
    for form in forms:
        if (prt.form or _can_test(form, fitted)) and (solution := solve(form, fitted)):
            other = shape.of_other_form(solution, fitted)
            return _Misses(
                solution.residuals_mk,
                shape.unexplained_mk(solution.residuals_mk, other),
                left_over - solution.sensitivity(fitted.t90_k),
                len(groups) <= solution.count,
            )
    for group in groups:
        left_over[np.ix_(group, group)] -= 1 / len(group)
    ohm_per_k = np.array([point.ohm_per_k for point in prt.points])
    residuals_mk = (left_over @ fitted.ohm / ohm_per_k - left_over @ fitted.t90_k) * MK_PER_K
    return _Misses(residuals_mk, residuals_mk, left_over, is_exact=True)


def _can_test(form: CurveForm, fitted: Points) -> bool:
    return not lacking(form, fitted) and (form != "CVD" or shape.within_cvd(fitted))


def _residuals(
    prt: Prt, misses: _Misses, rooms_mk: Sequence[float], trace: Trace
) -> Iterator[Finding]:
    """Yield each residual, less the equation's own shape error, with the cells that it rests on.

    Hysteresis that two temperatures both show is no slip, and widens the limits.
    """
    ranges_mk = sorted(each.range_mk for each in repeats_of(prt.points) if not each.is_ice)
    hysteresis_mk = ranges_mk[-2] if len(ranges_mk) > 1 else 0.0
    errors = [trace.error(point.measurement, prt.basis) for point in prt.points]
    key = "prt.residual" if prt.form else "prt.residual_without_curve"
    for place, point in enumerate(prt.points):
        usual_mk = max(_USUAL_RESIDUAL_MK, rooms_mk[place]) + hysteresis_mk
        where, residual_mk = celsius_name(point.t90_k), float(misses.residuals_mk[place])
        yield Finding(
            kind="residual",
            says=message(key, where=where, mk=decimals(residual_mk, 1)),
            size=min(float(misses.unexplained_mk[place]), residual_mk, key=abs),
            warns=within(usual_mk),
            holds=beyond(LIMIT, least=usual_mk if usual_mk > _USUAL_RESIDUAL_MK else 0.0),
            moves=combined(zip(misses.left_over[place].tolist(), errors, strict=True)),
            place=cell_of(point, trace),
            rough=0.05,
        )
        if prt.form and not misses.is_exact:  # which has its own warning
            yield Finding(
                kind="untested-point",
                says=message("prt.untested", where=where),
                size=1 - float(misses.left_over[place, place]),
                unit="",
                warns=Band(high=_UNTESTED),
                place=cell_of(point, trace),
            )


def _bends(prt: Prt, fitted: Points, room_mk: float, trace: Trace) -> Iterator[Finding]:
    """A slip that the fit absorbs leaves no residual, but a curve that no platinum follows.

    An exact fit is allowed, and has its own warning, so only a gross bend holds one.
    """
    errors = [trace.error(point.measurement, prt.basis) for point in prt.points]
    least_mk = max(room_mk, prt.hysteresis_mk or 0.0)
    bends = list(shape.bends(fitted))
    is_exact = len(repeats(fitted.t90_k.tolist())) <= len(bends) + 2
    gross_mk = max(_GROSS_MK, *(2 * (point.tolerance_mk or 0.0) for point in prt.points))

    def finding(bend: shape.Bend) -> Finding:
        def allowed(each_mk: float, in_all_mk: float = 0.0) -> Band:
            noise_mk = float(np.linalg.norm(bend.gains)) * max(each_mk, least_mk)
            return within(bend.natural_mk + max(noise_mk, in_all_mk))

        values = {"where": celsius_name(bend.t90_k, 0), "mk": decimals(abs(bend.size_mk), 0)}
        return Finding(
            kind="odd-curve",
            says=message(f"prt.bend_{bend.side}", **values),
            size=bend.size_mk,
            warns=allowed(_BEND_WARNS_MK),
            holds=lambda limit: allowed(_BEND_HOLDS * limit(LIMIT, ""), is_exact * gross_mk),
            moves=combined(zip(bend.gains.tolist(), errors, strict=True)),
            place=cell_of(prt.points[int(np.abs(bend.gains).argmax())], trace),
            rough=0.5,
        )

    return map(finding, bends)
