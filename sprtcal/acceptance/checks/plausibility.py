"""Catching a mistyped digit, which no limit on the thermometer would see as such."""

import statistics
from collections.abc import Iterator
from dataclasses import replace

from sprtcal.acceptance.model import Check
from sprtcal.acceptance.rule import Rule, is_within, noted
from sprtcal.its90._points import TPW_K
from sprtcal.reduction.model import Calibration, Reduction
from sprtcal.reduction.scale import CHECK, WATER, wr, wr_slope
from sprtcal.text import Message, message
from sprtcal.text.numbers import significant

_GROSS_FACTOR, _GROSS_MK = 5.0, 10.0  # self-heating: times any other's per mA², and in itself


def plausibility(reduction: Reduction, rule: Rule) -> list[Check]:
    """(W − Wr)/(W − 1) is alike at all points, heating is credible, and the curve rises."""
    limit = rule.limit("max_ratio_difference")
    differences = [pair for c in reduction.calibrations for pair in _differences(reduction, c)]
    largest = max((difference for _, difference in differences), default=None)
    check = rule.holds(largest, "", upper=limit, outside="repeat")
    doubts = [
        *_scattered(reduction, limit),
        *_cooling(reduction, rule),
        *_overheating(reduction),
        *_turning_curves(reduction),
    ]
    if check.status == "repeat":
        by_size = sorted(differences, key=lambda pair: -pair[1])
        odd = dict.fromkeys(point for point, size in by_size if not is_within(size, None, limit))
        doubts.insert(0, message("acceptance.odd_ratio", points=list(odd)))
    if doubts:
        return [noted(replace(check, status="repeat"), message("acceptance.doubts", doubts=doubts))]
    if largest is None:
        return [noted(check, message("acceptance.one_point"))]
    return [check]


def _differences(reduction: Reduction, calibration: Calibration) -> Iterator[tuple[str, float]]:
    """Yield how far each visit's (W − Wr)/(W − 1) lies from the median at the other points."""
    by_point: dict[str, list[float]] = {}
    for correction in calibration.corrections:
        if (w := correction.measured_w) is not None and correction.point not in (WATER, CHECK):
            deviation = w - wr(reduction.measurements[correction.measurement].actual_t90_k)
            by_point.setdefault(correction.point, []).append(deviation / (w - 1))
    means = {point: statistics.fmean(values) for point, values in by_point.items()}
    for point, values in by_point.items():
        if others := [mean for other, mean in means.items() if other != point]:
            yield from ((point, abs(value - statistics.median(others))) for value in values)


def _scattered(reduction: Reduction, limit: float | None) -> Iterator[Message]:
    """Find a slip in one row, which the mean of many would shrink to less than the limit.

    The limit is taken as a temperature at the TPW, where 3e-4 is 75 mK: no bath drifts so far.
    """
    if limit is None or not reduction.calibrations:
        return
    r_tpw_ohm = reduction.calibrations[0].r_tpw_ohm
    for measurement in reduction.measurements:
        ohms = [row.value * row.factor for level in measurement.levels for row in level.readings]
        low, high = min(ohms), max(ohms)
        if high - low > limit * r_tpw_ohm * wr_slope(measurement.actual_t90_k) / wr_slope(TPW_K):
            values = {"point": measurement.point, "low": f"{low:.8g}", "high": f"{high:.8g}"}
            yield message("acceptance.scattered", **values)


def _cooling(reduction: Reduction, rule: Rule) -> Iterator[Message]:
    for measurement in reduction.measurements:
        in_a_cell = measurement.temperature_source == "cell"
        least_mk = rule.limit(
            "min_self_heating_mk" if in_a_cell else "min_compared_self_heating_mk"
        )
        heating_mk = measurement.self_heating_mk
        if heating_mk is not None and not is_within(heating_mk, least_mk, None):
            values = {"point": measurement.point, "mk": significant(heating_mk, 2)}
            yield message("acceptance.odd_heating", **values)


def _overheating(reduction: Reduction) -> Iterator[Message]:
    """A slip at one of two currents looks like self-heating, far beyond any other measurement's."""
    heated = sorted(
        (heating_mk / current_ma**2, heating_mk, measurement.point)
        for measurement in reduction.measurements
        if (heating_mk := measurement.self_heating_mk)
        and (current_ma := measurement.levels[0].current_ma)
    )
    if len(heated) > 1:
        (next_at_1_ma, _, _), (at_1_ma, heating_mk, point) = heated[-2:]
        if at_1_ma > _GROSS_FACTOR * next_at_1_ma and heating_mk > _GROSS_MK:
            yield message("acceptance.odd_heating", point=point, mk=significant(heating_mk, 2))


def _turning_curves(reduction: Reduction) -> Iterator[Message]:
    fits = (fit for calibration in reduction.calibrations for fit in calibration.certified)
    for number in dict.fromkeys(fit.subrange for fit in fits if not fit.monotonic):
        yield message("acceptance.not_monotonic", subrange=number)
