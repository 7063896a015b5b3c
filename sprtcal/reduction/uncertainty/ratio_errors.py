"""The errors of a calibration's ratios: each measurement's own, less those of its water points."""

import math
import statistics
from collections.abc import Sequence

from sprtcal._cached import cached_property
from sprtcal.reduction.model import Calibration, Measurement, Point
from sprtcal.reduction.scale import WATER, wr, wr_slope
from sprtcal.reduction.uncertainty.error_sources import (
    Budget,
    Error,
    ErrorSource,
    InputQuantity,
    reading_errors_ohm,
    stated_errors_k,
    stated_inputs,
    worded,
)
from sprtcal.text import message

_TYPED_WATER = -1  # the water point behind a typed R(TPW), which the run does not hold


class RatioErrors:
    """The errors in one calibration. Measurements are named by their places in the reduction."""

    def __init__(
        self,
        calibration: Calibration,
        measurements: Sequence[Measurement],
        budget: Budget,
        water_kelvin_per_w: float,
    ) -> None:
        self._calibration, self._measurements, self._budget = calibration, measurements, budget
        self._corrections = {each.measurement: each for each in calibration.corrections}
        self._water_kelvin_per_w = water_kelvin_per_w

    def covers(self, point: Point) -> bool:
        """Return whether the lab has evaluated each visit, and each water point that it needs."""
        visits = point.measurements or (_TYPED_WATER,)
        return all(self._is_evaluated(place) for place in visits) and (
            point.point == WATER
            or all(self._is_evaluated(water) for place in visits for water in self._water(place))
        )

    def of_point(self, point: Point, kelvin_per_w: float) -> Error:
        """Return the error of a point's mean W; at the TPW, that of R(TPW) as a ratio."""
        if point.point == WATER:
            return mean_error([self._own[place] for place in point.measurements or (_TYPED_WATER,)])
        visits = [self.of_visit(place) for place in point.measurements]
        error = mean_error(visits)
        if len(visits) > 1:
            source = worded(message("uncertainty.plateaus"), "A")
            source = source._replace(freedom=len(visits) - 1, point=point.point)
            count_scatter(error, visits, source, self._scatter_w(point, kelvin_per_w))
        return error

    def of_visit(self, place: int) -> Error:
        """Return the error of one measurement's W = R/R(TPW): δW = δR/R(TPW) − W·δR(TPW)/R(TPW)."""
        w, own = self.measured_w(place), self._own[place]
        error = Error(own.w.copy(), own.kelvin.copy())
        water = mean_error([self._own[each] for each in self._water(place)])
        for source, shift in water.w.items():
            error.w[source] -= w * shift
        for source, shift_k in water.kelvin.items():
            error.w[source] -= w * shift_k / self._water_kelvin_per_w
        return error

    def entering_at(self, point: Point) -> set[ErrorSource]:
        """Return the sources that enter at a point's own visits, not only at its water points."""
        own = [self._own[place] for place in point.measurements]
        return {source for error in own for source in error.w | error.kelvin}

    def inputs_at(self, point: Point) -> dict[ErrorSource, InputQuantity]:
        """Return each source's input quantity: at the point itself if it enters there."""
        visits = point.measurements or (_TYPED_WATER,)
        water = [] if point.point == WATER else [w for v in visits for w in self._water(v)]
        return {s: g for place in (*water, *visits) for s, g in self._own[place].given.items()}

    def measured_w(self, place: int) -> float:
        """Return one measurement's W, which is 1 at the TPW."""
        return self._corrections[place].measured_w or 1.0

    @cached_property
    def _own(self) -> dict[int, Error]:
        """Each measurement's error before it is divided by R(TPW)."""
        r_tpw_ohm, basis = self._calibration.r_tpw_ohm, self._calibration.basis
        first_visits = {  # each water point stands alone
            place: point.measurements[0]
            for point in self._calibration.points
            for place in point.measurements
            if point.point != WATER
        }
        errors = {_TYPED_WATER: self._budget.error(None, _TYPED_WATER, _TYPED_WATER, 1, r_tpw_ohm)}
        for place in self._corrections:
            measurement = self._measurements[place]
            first, w = first_visits.get(place, place), self.measured_w(place)
            error = self._budget.error(measurement, place, first, w, r_tpw_ohm)
            error.kelvin.update(stated_errors_k(measurement))
            error.given.update(stated_inputs(measurement))
            for source, shift_ohm in reading_errors_ohm(measurement, place, basis).items():
                error.w[source] = shift_ohm / r_tpw_ohm
                error.given[source] = InputQuantity(shift_ohm * 1e6, "µΩ")
            errors[place] = error
        return errors

    def _water(self, place: int) -> tuple[int, ...]:
        return self._corrections[place].water or (_TYPED_WATER,)

    def _is_evaluated(self, place: int) -> bool:
        if place == _TYPED_WATER:
            return self._budget.covers(WATER, None)
        measurement = self._measurements[place]
        stated = measurement.stated_uncertainty_mk is not None
        return stated or self._budget.covers(measurement.point, measurement)

    def _scatter_w(self, point: Point, kelvin_per_w: float) -> float:
        """Return s/√n of the visits' W, each brought to one temperature along the curve."""
        wr_per_w = kelvin_per_w * wr_slope(point.actual_t90_k)
        ratios = [
            self.measured_w(place) - wr(self._measurements[place].actual_t90_k) / wr_per_w
            for place in point.measurements
        ]
        return statistics.stdev(ratios) / math.sqrt(len(ratios))


def mean_error(errors: Sequence[Error]) -> Error:
    """Return the error of the mean of quantities that have these errors."""
    mean = Error()
    for error in errors:
        for total, parts in ((mean.w, error.w), (mean.kelvin, error.kelvin)):
            for source, shift in parts.items():
                total[source] += shift / len(errors)
    return mean


def count_scatter(
    mean: Error, visits: Sequence[Error], source: ErrorSource, scatter_w: float
) -> None:
    """Put the scatter of the plateaus in the place of their readings' noise, if it is larger.

    The scatter includes that noise, so only one of them may count. Noise in a water point that
    every visit is divided by does not show in the scatter, and stays.
    """
    noise = [
        each
        for each in mean.w
        if each.evaluation == "A" and not all(each in visit.w for visit in visits)
    ]
    if scatter_w > math.hypot(*(mean.w[each] for each in noise)):
        for each in noise:
            del mean.w[each]
        mean.w[source] = scatter_w
