"""A baseline's values become limits that allow for how few they are."""

from collections.abc import Sequence
from statistics import fmean, stdev

from sprtcal.lab.control import FEWEST_FOR_LIMITS, ControlSettings
from sprtcal.reduction.control.formulas import moving_range_sigma, spread_factor, student_factor
from sprtcal.reduction.control.model import Limits
from sprtcal.reduction.scale import WATER

EWMA_WEIGHT = 0.2
# A run rests on several charts, each with two rules, so each rule must err less than 3σ's 0.27 %.
_FALSE_ACTIONS, _FALSE_WARNINGS = 0.001, 0.05
_MOST_SWELLING = 1.5  # s over the moving range's σ. More is creep inside the baseline, not scatter
_WARNING_SHARE = 2 / 3  # of a lab's own action limit, as 2σ is of 3σ


def limits_of(baseline_mk: Sequence[float], point: str, settings: ControlSettings) -> Limits:
    """Return the limits that these values give, unless the lab has set its own."""
    count, frozen = len(baseline_mk), len(baseline_mk) >= settings.baseline
    own_warning, own_action = settings.own_limits_mk(point)
    enough = count >= FEWEST_FOR_LIMITS
    warning, action = _from_scatter(baseline_mk, settings) if enough else (None, None)
    screens = action is None or (not frozen and action > settings.screening_mk)
    if own_action:
        warning, action = own_action * _WARNING_SHARE, own_action
    elif action is None or screens:
        warning, action = None, settings.screening_mk
    ewma = None
    if frozen and point != WATER:
        ewma = action * spread_factor(EWMA_WEIGHT, count) / spread_factor(count=count)
    return Limits(
        source="lab" if own_action else "screening" if screens else "baseline",
        # With too few values the first is the centre: a mean would follow a creeping cell.
        centre_mk=fmean(baseline_mk) if enough else 0.0,
        action_mk=action,
        warning_mk=min(own_warning, action) if own_warning else warning,
        ewma_mk=ewma,
        sigma_mk=stdev(baseline_mk) if enough else None,
        n=count,
        frozen=frozen,
    )


def stray_place(baseline_mk: Sequence[float], settings: ControlSettings) -> int | None:
    """Return the place of a value beyond the action limit of the others, if there is one.

    The first values pass only a screening, so they are judged again before the baseline is frozen.
    """
    centre = fmean(baseline_mk)
    place = max(range(len(baseline_mk)), key=lambda n: abs(baseline_mk[n] - centre))
    others = [*baseline_mk[:place], *baseline_mk[place + 1 :]]
    _, action = _from_scatter(others, settings)
    return place if abs(baseline_mk[place] - fmean(others)) > action else None


def _from_scatter(values_mk: Sequence[float], settings: ControlSettings) -> tuple[float, float]:
    """Return the warning and action limits: Student's prediction limits for one more value."""
    count = len(values_mk)
    sigma_mk = min(stdev(values_mk), _MOST_SWELLING * moving_range_sigma(values_mk))
    spread_mk = max(sigma_mk, settings.least_sigma_mk) * spread_factor(count=count)
    return (
        student_factor(count, _FALSE_WARNINGS) * spread_mk,
        student_factor(count, _FALSE_ACTIONS) * spread_mk,
    )
