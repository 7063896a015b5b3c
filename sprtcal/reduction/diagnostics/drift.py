"""The drift of R(TPW) through a run, and shifts too large to be drift."""

import itertools
import math
from collections.abc import Iterator, Sequence

from sprtcal.errors import Caution, caution
from sprtcal.reduction.diagnostics.limits import SIGMAS, signed, water_gain
from sprtcal.reduction.model import Calibration, Correction, Reduction
from sprtcal.reduction.scale import WATER
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals

_LEAST_RANGE_MK = 1.0
_MOST_STEPS_NAMED = 5
_LARGE_SHIFT_MK = 50.0  # over twice the widest limit in JJG 350, Table 1


def drift_warnings(calibration: Calibration) -> Iterator[Caution]:
    """Yield a warning if the water points spread too far, naming the steps that did most."""
    corrections = calibration.corrections
    drifts_mk = {
        place: each.drift_mk for place, each in enumerate(corrections) if each.drift_mk is not None
    }
    range_mk, limit_mk = calibration.tpw_range_mk, _limit_mk(calibration)
    if range_mk is None or range_mk <= limit_mk:
        return
    steps = [
        (drifts_mk[after] - drifts_mk[before], number, corrections[before + 1 : after])
        for number, (before, after) in enumerate(itertools.pairwise(drifts_mk), start=1)
    ]
    steps.sort(key=lambda step: -abs(step[0]))
    large = [step for step in steps[:_MOST_STEPS_NAMED] if abs(step[0]) >= abs(steps[0][0]) / 2]
    cause = message(
        "diagnostics.tpw-drift",
        range=decimals(range_mk, 2),
        limit=decimals(limit_mk, 2),
        steps=[_described(*step) for step in large],
    )
    yield caution("tpw-drift", cause)


def shift_warnings(reduction: Reduction) -> Iterator[Caution]:
    """Yield a warning for a stage or an earlier value so far off that it may be mistyped."""
    stages = reduction.stability.stages if reduction.stability else ()
    shifts = [("at_stage", stage.stage, stage.shift_mk or 0.0) for stage in stages]
    shifts += [("since_last", change.point, change.change_mk) for change in reduction.changes]
    if large := [
        message(f"diagnostics.{key}", name=name, shift=signed(shift_mk))
        for key, name, shift_mk in shifts
        if abs(shift_mk) > _LARGE_SHIFT_MK
    ]:
        yield caution("large-shift", message("diagnostics.large-shift", shifts=large))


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
