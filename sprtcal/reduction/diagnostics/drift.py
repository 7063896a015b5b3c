"""The drift of R(TPW) through a run."""

import itertools
import math
from collections.abc import Iterator, Sequence

from sprtcal.errors import Caution, caution
from sprtcal.reduction.diagnostics.limits import SIGMAS, signed, water_gain
from sprtcal.reduction.model import Calibration, Correction
from sprtcal.reduction.scale import WATER
from sprtcal.text import Message, message
from sprtcal.text.numbers import decimals

_LEAST_RANGE_MK = 1.0
_MOST_STEPS_NAMED = 5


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
