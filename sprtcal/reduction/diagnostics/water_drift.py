"""The drift of R(TPW) through a run, and shifts too large to be drift."""

import itertools
import math
from collections.abc import Iterator, Sequence

from sprtcal.errors import Location
from sprtcal.reduction.calibrate.staged_points import dividing_water
from sprtcal.reduction.diagnostics.ordinary import SIGMAS, differences, signed, water_gain
from sprtcal.reduction.diagnostics.tracing import SCALE_PER_MK, Trace
from sprtcal.reduction.finding import Finding, Moves, Typed, beyond, combined, within
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Calibration, Change, Correction, Reduction, Stability
from sprtcal.reduction.scale import WATER, as_millikelvin
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals

_LEAST_RANGE_MK = 1.0
_MOST_STEPS_NAMED = 5
_LARGE_SHIFT_MK = 50.0  # over twice the widest limit in JJG 350, Table 1


def drift(calibration: Calibration, trace: Trace) -> Iterator[Finding]:
    """How far the water points lie apart, with the steps that did most."""
    corrections = calibration.corrections
    drifts_mk = {
        place: each.drift_mk for place, each in enumerate(corrections) if each.drift_mk is not None
    }
    if calibration.tpw_range_mk is None:
        return
    steps = [
        (drifts_mk[after] - drifts_mk[before], number, corrections[before + 1 : after])
        for number, (before, after) in enumerate(itertools.pairwise(drifts_mk), start=1)
    ]
    steps.sort(key=lambda step: -abs(step[0]))
    large = [step for step in steps[:_MOST_STEPS_NAMED] if abs(step[0]) >= abs(steps[0][0]) / 2]
    limit_mk = _limit_mk(calibration)
    says = message(
        "diagnostics.tpw-drift",
        range=decimals(calibration.tpw_range_mk, 2),
        limit=decimals(limit_mk, 2),
        steps=[_described(*step) for step in large],
    )
    warns, holds = within(limit_mk), beyond("max_water_range_mk")
    errors = [trace.error(corrections[place].measurement, calibration.basis) for place in drifts_mk]
    moves = [trace.at_water(each, calibration.r_tpw_ohm) for each in errors]
    for size_mk, moved in differences(list(drifts_mk.values()), moves):
        yield Finding(
            kind="tpw-drift", says=says, size=size_mk, warns=warns, holds=holds, moves=moved
        )


def shifts(reduction: Reduction, trace: Trace) -> Iterator[Finding]:
    """How far the thermometer seems to have moved: between stages, and since an earlier result."""
    if reduction.stability:
        yield from _between_stages(reduction, reduction.stability, trace)
    for change in reduction.changes:
        calibration = reduction.calibrations[0]
        if point := calibration.point(change.point):
            moves = {**trace.point(point, calibration), **_earlier(change, point.t90_k, trace)}
            if point.point == WATER:
                moves = {**trace.at_water(moves, calibration.r_tpw_ohm)}
            says = message("diagnostics.since_last", name=point.point, mk=signed(change.change_mk))
            yield _shift(says, change.change_mk, moves, ("previous", change.point))


def _shift(
    says: Message, size_mk: float, moves: Moves, judged_by: tuple[str, str | None] | None
) -> Finding:
    return Finding(
        kind="large-shift",
        says=says,
        size=size_mk,
        warns=within(_LARGE_SHIFT_MK),
        holds=beyond("max_shift_mk"),
        moves=moves,
        judged_by=judged_by,
        only_if_lone=True,
    )


def _between_stages(reduction: Reduction, stability: Stability, trace: Trace) -> Iterator[Finding]:
    staged = [p for p, each in enumerate(trace.measurements) if each.stage and each.point == WATER]
    stages, first_ohm = stability.stages, stability.as_received_r_tpw_ohm
    moves = [trace.at_water(trace.error(place, stability.basis), first_ohm) for place in staged]
    ohm_per_mk = water_ohm_per_mk(first_ohm, reduction.method)
    sizes_mk = [stage.r_tpw_ohm / ohm_per_mk for stage in stages]
    low, high = (pick(stages, key=lambda stage: stage.r_tpw_ohm).stage for pick in (min, max))
    spread = decimals(stability.range_mk or 0.0, 2)
    says = message("diagnostics.between_stages", low=low, high=high, mk=spread)
    for size_mk, moved in differences(sizes_mk, moves):
        yield _shift(says, size_mk, moved, ("thermal-cycling", None))
    if (last_mk := stages[-1].shift_mk) is not None:
        says = message("diagnostics.at_stage", name=stages[-1].stage, mk=signed(last_mk))
        moved = combined([(1, moves[-1]), (-1, moves[-2])])
        yield _shift(says, last_mk, moved, ("anneal-stability", None))
    for calibration in reduction.calibrations[:1]:
        yield from _since_a_stage(stability, calibration, trace)
        for first in [c for c in calibration.corrections if c.point == WATER][:1]:
            size_mk = sizes_mk[-1] - first.corrected_ohm / ohm_per_mk
            says = message("diagnostics.after_stages", name=stages[-1].stage, mk=signed(size_mk))
            water = trace.at_water(trace.error(first.measurement, calibration.basis), first_ohm)
            yield _shift(says, size_mk, combined([(1, moves[-1]), (-1, water)]), None)


def _since_a_stage(
    stability: Stability, calibration: Calibration, trace: Trace
) -> Iterator[Finding]:
    """W at a stage, such as Ga as received, against W in the calibration."""
    for staged in stability.points:
        point = calibration.point(staged.point)
        if point and staged.point != WATER and staged.shift_mk is not None:
            water = dividing_water(trace.measurements, staged.measurement)
            then = trace.ratio(
                staged.measurement, () if water is None else (water,), stability.basis
            )
            values = {"point": staged.point, "name": staged.stage, "mk": signed(staged.shift_mk)}
            moves = combined([(1, trace.point(point, calibration)), (-1, then)])
            yield _shift(message("diagnostics.since_stage", **values), staged.shift_mk, moves, None)


def _earlier(change: Change, t90_k: float, trace: Trace) -> Moves:
    """Return the earlier value, if it was typed or imported: sprtcal's own can hold no slip."""
    wanted = (trace.series.entry.serial, change.point, change.previous)
    for row in trace.run.previous:
        place = Location(row.imported) if row.imported else row.at("value")
        if (row.serial, row.point, row.value) == wanted and (place.cell or row.imported):
            at_water = row.point == WATER
            r_tpw_ohm = trace.series.rough_r_tpw_ohm or row.value
            typed = Typed(
                what="earlier",
                point=row.point,
                cells=((place, row.value),),
                unit="Ω" if at_water else "",
                per_mk=r_tpw_ohm * SCALE_PER_MK if at_water else 1 / as_millikelvin(1, t90_k),
            )
            return {typed: -1.0}
    return {}


def _limit_mk(calibration: Calibration) -> float:
    """Two water points may differ by whatever their budget does not share between them."""
    water = calibration.point(WATER)
    if water is None:
        return _LEAST_RANGE_MK
    of_mean_mk = math.hypot(*(line.standard_mk for line in water.budget if not line.shared))
    return max(SIGMAS * of_mean_mk * math.sqrt(2 * len(water.measurements)), _LEAST_RANGE_MK)


def _described(step_mk: float, number: int, between: Sequence[Correction]) -> Message:
    step = {"step": signed(step_mk), "before": number, "after": number + 1}
    if not between:
        return message("diagnostics.step", **step)
    worth = {each.point: decimals(abs(step_mk) * water_gain(each.t90_k), 2) for each in between}
    points = [message("diagnostics.worth", point=name, size=size) for name, size in worth.items()]
    return message("diagnostics.step_across", points=points, **step)
