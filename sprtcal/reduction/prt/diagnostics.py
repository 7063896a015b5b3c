"""What would be about zero in a sound comparison of a PRT. None of an SPRT's limits is here."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sprtcal.its90.internal import CELSIUS_K
from sprtcal.reduction.diagnostics.ordinary import signed
from sprtcal.reduction.diagnostics.tracing import Trace
from sprtcal.reduction.finding import Band, Finding, beyond, combined, within
from sprtcal.reduction.measure.visits import value_cell
from sprtcal.reduction.model import Prt, PrtPoint, Reduction
from sprtcal.reduction.prt.fitting import SAME_POINT_K, repeats
from sprtcal.reduction.prt.points import celsius_name
from sprtcal.reduction.prt.residuals import LIMIT, cell_of, off_the_curve
from sprtcal.reduction.prt.scatter import scatters
from sprtcal.reduction.prt.tolerances import limit_mk, meant_unit, rough_r0_ohm
from sprtcal.reduction.scale import MK_PER_K, wr
from sprtcal.runs.values.point_names import ICE
from sprtcal.text import message
from sprtcal.text.numbers import decimals, significant

# Of pure platinum's rise. IEC 60751's is 0.98 of it, and that of the α = 0.00375 curve 0.955.
_SLOPE_SHARES = Band(0.93, 1.03)
_SLOPE_STEP_K, _SLOPE_ABOVE_K = 5.0, 70.0  # a smaller step is noise; colder, impurity dominates
_OFF_NOMINAL, _FAR_FROM_NOMINAL = 0.05, 0.15
_TIMES_USUAL_HEATING = 5.0  # a dry block takes heat away far worse than a stirred bath
_ICE_MK, _TIMES_BELOW_ICE = 20.0, 3.0  # tap water freezes up to 30 mK low
_JUST_OUTSIDE_K = 2.0
_TIMES_AN_SPRTS_SHIFT = 2.5
_AS_BEFORE = 1 / 3  # of a shift: a reading this near to the last certificate is borne out by it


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
        *off_the_curve(reduction, trace),
        *_shifts(prt, trace),
    ]
    return replace(reduction, evidence=replace(reduction.evidence, findings=tuple(found)))


def _shifts(prt: Prt, trace: Trace) -> Iterator[Finding]:
    """A thermometer that has really moved since it was received shows it at its other points."""
    for then in prt.as_received:
        if not then.shift_mk or abs(then.change_mk or np.inf) < _AS_BEFORE * abs(then.shift_mk):
            continue
        left = [point for point in prt.points if abs(point.t90_k - then.t90_k) <= SAME_POINT_K]
        moves = [(1 / len(left), trace.error(point.measurement, prt.basis)) for point in left]
        expanded_mk = max((point.expanded_uncertainty_mk or 0.0 for point in left), default=0.0)
        values = {"point": celsius_name(then.t90_k), "name": then.stage}
        yield Finding(
            kind="large-shift",
            says=message("diagnostics.since_stage", **values, mk=signed(then.shift_mk)),
            size=then.shift_mk,
            holds=beyond("max_shift_mk", times=_TIMES_AN_SPRTS_SHIFT, least=2 * expanded_mk),
            moves=combined([*moves, (-1, trace.error(then.measurement, prt.basis))]),
            only_if_lone=True,
            rough=0.05,
        )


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
                    holds=beyond(LIMIT, times=1 if off_mk.size > 2 else 2),  # a bath drifts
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
                place=cell_of(point, trace),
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
            holds=beyond(LIMIT),
            place=cell_of(point, trace),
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
                place=cell_of(point, trace),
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
        cold, warm = (f"{celsius_name(p.t90_k)} ({cell_of(p, trace).cell})" for p in pair)
        yield Finding(
            kind="not-platinum",
            says=message(
                "prt.odd_slope", colder=cold, warmer=warm, share=decimals(100 * share(*pair), 1)
            ),
            size=share(*pair),
            unit="",
            warns=_SLOPE_SHARES,
            holds=lambda _: _SLOPE_SHARES,
            place=cell_of(pair[1], trace),
        )
