"""What would be about zero in a sound comparison of a PRT. None of an SPRT's limits is here."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sprtcal.errors import Location
from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Band, Finding, beyond, combined, within
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import FittedCurve, Prt, PrtPoint, Reduction
from sprtcal.reduction.prt import shape
from sprtcal.reduction.prt.fitting import points_to_fit, repeats, solve
from sprtcal.reduction.prt.points import celsius_name, repeats_of
from sprtcal.reduction.prt.scatter import scatters
from sprtcal.reduction.prt.tolerances import limit_mk, meant_unit, rough_r0_ohm
from sprtcal.reduction.scale import MK_PER_K, wr
from sprtcal.runs.values.point_names import ICE
from sprtcal.text import message
from sprtcal.text.numbers import decimals, significant

_LIMIT = "max_residual_mk"
_USUAL_RESIDUAL_MK = 12.0  # twice what real Pt100s leave in baths
_TIMES_ITS_UNCERTAINTY = 3.0
# Of pure platinum's rise. IEC 60751's is 0.98 of it, and that of the α = 0.00375 curve 0.955.
_SLOPE_SHARES = Band(0.93, 1.03)
_SLOPE_STEP_K, _SLOPE_ABOVE_K = 5.0, 70.0  # a smaller step is noise; colder, impurity dominates
_UNTESTED = 0.99  # the share of a slip that the fit follows; a slip of 2 K would then leave 20 mK
_OFF_NOMINAL, _FAR_FROM_NOMINAL = 0.05, 0.15
_TIMES_USUAL_HEATING = 5.0  # a dry block takes heat away far worse than a stirred bath
_BEND_WARNS_MK = 40.0  # the error at each point that may account for a bend, with no warning
_BEND_HOLDS = 4.0  # the same for a hold, as a multiple of the limit on residuals
_GROSS_MK = 1000.0
_ICE_MK, _TIMES_BELOW_ICE = 20.0, 3.0  # tap water freezes up to 30 mK low
_JUST_OUTSIDE_K = 2.0


def with_prt_findings(reduction: Reduction, trace: Trace) -> Reduction:
    """Return a PRT's reduction with its findings."""
    if (prt := reduction.prt) is None:
        return reduction
    r0_ohm = rough_r0_ohm((point.t90_k, point.resistance_ohm) for point in prt.points)
    found = [*_strays(prt, trace), *_ice(prt, trace), *_heating(prt, trace), *_unjudged(prt, trace)]
    if wrong_unit := list(_unit(prt, trace)):  # which explains all that the others would find
        evidence = replace(reduction.evidence, findings=(*wrong_unit, *found))
        return replace(reduction, evidence=evidence)
    found += [
        *_slopes(prt.points, trace, r0_ohm),
        *_nominal(prt, r0_ohm),
        *_bends(reduction, trace),
    ]
    if reduction.curve:
        found += _residuals(prt, reduction.curve, trace)
    return replace(reduction, evidence=replace(reduction.evidence, findings=tuple(found)))


def _cell(point: PrtPoint, trace: Trace) -> Location:
    return value_cell(trace.series.samples[point.measurement].visit.first)


def _residuals(prt: Prt, curve: FittedCurve, trace: Trace) -> Iterator[Finding]:
    """Yield each residual, less the equation's own shape error, with the cells that it rests on.

    Hysteresis that two temperatures both show is no slip, and widens the limits.
    """
    fitted = points_to_fit([trace.measurements[p.measurement] for p in prt.points], prt.basis)
    solution = solve(curve.form, fitted)
    assert solution
    unexplained_mk = shape.unexplained_mk(
        solution.residuals_mk, shape.of_other_form(solution, fitted)
    )
    ranges_mk = sorted(each.range_mk for each in repeats_of(prt.points) if not each.is_ice)
    hysteresis_mk = ranges_mk[-2] if len(ranges_mk) > 1 else 0.0
    left_over = np.eye(len(prt.points)) - solution.sensitivity(fitted.t90_k)
    errors = [trace.error(point.measurement, prt.basis) for point in prt.points]
    is_exact = len(repeats(fitted.t90_k.tolist())) <= solution.count  # which has its own warning
    for place, (point, residual) in enumerate(zip(prt.points, curve.residuals, strict=True)):
        budgeted_mk = _TIMES_ITS_UNCERTAINTY * (residual.standard_uncertainty_mk or 0.0)
        usual_mk = max(_USUAL_RESIDUAL_MK, budgeted_mk) + hysteresis_mk
        where = celsius_name(point.t90_k)
        yield Finding(
            kind="residual",
            says=message("prt.residual", where=where, mk=decimals(residual.residual_mk, 1)),
            size=min(float(unexplained_mk[place]), residual.residual_mk, key=abs),
            warns=within(usual_mk),
            holds=beyond(_LIMIT, least=usual_mk if usual_mk > _USUAL_RESIDUAL_MK else 0.0),
            moves=combined(zip(left_over[place].tolist(), errors, strict=True)),
            place=_cell(point, trace),
            rough=0.05,
        )
        if not is_exact:
            yield Finding(
                kind="untested-point",
                says=message("prt.untested", where=where),
                size=1 - float(left_over[place, place]),
                unit="",
                warns=Band(high=_UNTESTED),
                place=_cell(point, trace),
            )


def _bends(reduction: Reduction, trace: Trace) -> Iterator[Finding]:
    """A slip that the fit absorbs leaves no residual, but a curve that no platinum follows.

    An exact fit is allowed, and has its own warning, so only a gross bend holds one.
    """
    assert reduction.prt
    prt, residuals = reduction.prt, reduction.curve.residuals if reduction.curve else ()
    fitted = points_to_fit([trace.measurements[p.measurement] for p in prt.points], prt.basis)
    errors = [trace.error(point.measurement, prt.basis) for point in prt.points]
    budgeted_mk = max((each.standard_uncertainty_mk or 0.0 for each in residuals), default=0.0)
    least_mk = max(_TIMES_ITS_UNCERTAINTY * budgeted_mk, prt.hysteresis_mk or 0.0)
    bends = list(shape.bends(fitted))
    is_exact = not residuals or len(repeats(fitted.t90_k.tolist())) <= len(bends) + 2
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
            holds=lambda limit: allowed(_BEND_HOLDS * limit(_LIMIT, ""), is_exact * gross_mk),
            moves=combined(zip(bend.gains.tolist(), errors, strict=True)),
            place=_cell(prt.points[int(np.abs(bend.gains).argmax())], trace),
            rough=0.5,
        )

    return map(finding, bends)


def _strays(prt: Prt, trace: Trace) -> Iterator[Finding]:
    """Yield how far a reading that is unlike the others at its point has moved their mean."""
    for point in prt.points:
        for each in scatters(point, trace.measurements[point.measurement]):
            if (off_mk := each.off_mk).size > 1:
                off_mk -= np.median(off_mk) if off_mk.size > 2 else off_mk[0]
                where, worst_mk = celsius_name(point.t90_k), decimals(np.abs(off_mk).max(), 1)
                yield Finding(
                    kind="scattered-readings",
                    says=message("prt.stray", where=where, mk=worst_mk),
                    size=float(off_mk.mean()),
                    holds=beyond(_LIMIT, times=1 if off_mk.size > 2 else 2),  # a bath drifts
                    place=value_cell(each.first),
                )


def _ice(prt: Prt, trace: Trace) -> Iterator[Finding]:
    """An ice point tests the reference. A poor one may be warm, but cannot be much below 0 °C."""
    for point in (point for point in prt.points if point.point == ICE):
        if size_mk := (point.t90_k - CELSIUS_K) * MK_PER_K:
            yield Finding(
                kind="ice-point",
                says=message("prt.ice", where=celsius_name(point.t90_k)),
                size=size_mk,
                warns=within(_ICE_MK),
                holds=lambda limit: Band(-_TIMES_BELOW_ICE * limit("max_reference_drift_mk", "")),
                moves=trace.traced[point.measurement].temperature,
                place=_cell(point, trace),
            )


def _heating(prt: Prt, trace: Trace) -> Iterator[Finding]:
    """At zero power a slip at either current counts. It shows as an impossible self-heating."""
    if prt.basis != "zero-power":
        return
    heatings_mk = [trace.measurements[p.measurement].self_heating_mk or 0.0 for p in prt.points]
    most_mk = _TIMES_USUAL_HEATING * max(float(np.median(heatings_mk)), 0.0)
    for point, mk in zip(prt.points, heatings_mk, strict=True):
        yield Finding(
            kind="self-heating",
            says=message("prt.heating", where=celsius_name(point.t90_k), mk=decimals(mk, 1)),
            size=mk - float(np.clip(mk, 0.0, most_mk)),
            holds=beyond(_LIMIT),
            place=_cell(point, trace),
        )


def _unjudged(prt: Prt, trace: Trace) -> Iterator[Finding]:
    """A bath that was meant for the end of the class's range, and missed it, judges nothing."""
    for point in (point for point in prt.points if point.tolerance_mk is None):
        if tolerance := prt.tolerance:
            end_k = float(np.clip(point.t90_k, tolerance.low_k, tolerance.high_k))
            limit = limit_mk(tolerance, end_k) or 0.0
            key = "prt.unjudged_beyond" if abs(point.error_mk or 0.0) > limit else "prt.unjudged"
            yield Finding(
                kind="point-not-judged",
                says=message(key, where=celsius_name(point.t90_k), end=celsius_name(end_k, 0)),
                size=abs(point.t90_k - end_k),
                unit="K",
                warns=Band(low=_JUST_OUTSIDE_K),
                place=_cell(point, trace),
            )


def _unit(prt: Prt, trace: Trace) -> Iterator[Finding]:
    """With few or close points, only the nominal curve can show temperatures in the wrong unit."""
    typed = [
        point
        for point in prt.points
        if trace.measurements[point.measurement].temperature_source == "typed"
    ]
    if typed and (unit := meant_unit([(point.t90_k, point.resistance_ohm) for point in typed])):
        yield Finding(
            kind="temperature-unit",
            says=message("prt.unit", unit=unit),
            size=1,
            unit="",
            warns=within(0),
            holds=lambda _: within(0),
            place=trace.series.samples[typed[0].measurement].visit.first.at("temperature_k"),
        )


def _nominal(prt: Prt, r0_ohm: float) -> Iterator[Finding]:
    """A wrong Nominal, unit or resistor must not condemn a thermometer."""
    values = {"found": significant(r0_ohm, 3), "nominal": f"{prt.nominal_ohm:g}"}
    yield Finding(
        kind="not-nominal",
        says=message("prt.not_nominal", **values),
        size=r0_ohm / prt.nominal_ohm - 1,
        unit="",
        warns=within(_OFF_NOMINAL),
        holds=lambda _: within(_FAR_FROM_NOMINAL) if prt.tolerance else Band(),
    )


def _slopes(points: Sequence[PrtPoint], trace: Trace, r0_ohm: float) -> Iterator[Finding]:
    """The rise between neighbours shows a gross slip even where no residual can."""

    def share(cold: PrtPoint, warm: PrtPoint) -> float:
        pure_ohm = r0_ohm * (wr(warm.t90_k) - wr(cold.t90_k))
        return (warm.resistance_ohm - cold.resistance_ohm) / pure_ohm

    groups = ([points[place] for place in group] for group in repeats([p.t90_k for p in points]))
    for colder, warmer in itertools.pairwise(groups):
        if colder[0].t90_k < _SLOPE_ABOVE_K or warmer[0].t90_k - colder[0].t90_k < _SLOPE_STEP_K:
            continue
        pair = max(itertools.product(colder, warmer), key=lambda ends: abs(share(*ends) - 1))
        cold, warm = (f"{celsius_name(p.t90_k)} ({_cell(p, trace).cell})" for p in pair)
        yield Finding(
            kind="not-platinum",
            says=message(
                "prt.odd_slope", colder=cold, warmer=warm, share=decimals(100 * share(*pair), 1)
            ),
            size=share(*pair),
            unit="",
            warns=_SLOPE_SHARES,
            holds=lambda _: _SLOPE_SHARES,
            place=_cell(pair[1], trace),
        )
