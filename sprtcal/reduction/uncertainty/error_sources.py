"""The independent sources of error in a run, and what each does to one measurement."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sprtcal.reduction.measure.levels import heating_line_weights
from sprtcal.reduction.model import Level, Measurement, ReferenceReading
from sprtcal.reduction.scale import MK_PER_K, WATER, wr, wr_slope
from sprtcal.reduction.uncertainty.scopes import is_foreign, serves
from sprtcal.runs.model import Basis, Component
from sprtcal.sheets.names import unspaced
from sprtcal.text import Message, message

FEWEST_FOR_TYPE_A = 3  # two values have a difference, but hardly a standard deviation
_STATED_IN = {"K": ("mK", 1e3), "ohm": ("µΩ", 1e6), "relative": ("ppm", 1e6)}
_DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6)}  # GUM 4.3.7 and 4.3.9


class ErrorSource(NamedTuple):
    """One error of unit variance. Equal sources are one and the same error; others are independent.

    `point` is where it enters. That is empty for a shared source, which may enter at several.
    """

    name: str
    name_zh: str
    evaluation: Literal["A", "B"]
    freedom: float = math.inf
    point: str = ""
    occasion: tuple[int, ...] = ()  # tells apart independent errors of one name


class InputQuantity(NamedTuple):
    """An input quantity as a budget states it. Its standard uncertainty is `value`/`divisor`."""

    value: float
    unit: str  # "mK", "µΩ" or "ppm"
    distribution: str = "normal"
    divisor: float = 1.0


@dataclass(frozen=True, slots=True)
class Error:
    """What one standard deviation of each source does: to a ratio W, and to its temperature.

    The two stay apart because each fit has its own slope to turn one into the other. A positive
    part makes the thermometer read high for the temperature stated.
    """

    w: defaultdict[ErrorSource, float] = field(default_factory=lambda: defaultdict(float))
    kelvin: defaultdict[ErrorSource, float] = field(default_factory=lambda: defaultdict(float))
    given: dict[ErrorSource, InputQuantity] = field(default_factory=dict)  # for one measurement

    def in_mk(self, kelvin_per_w: float) -> dict[ErrorSource, float]:
        """Return each source's whole effect as a temperature."""
        return {
            source: MK_PER_K * (self.w.get(source, 0) * kelvin_per_w + self.kelvin.get(source, 0))
            for source in self.w | self.kelvin
        }


def worded(name: Message, evaluation: Literal["A", "B"]) -> ErrorSource:
    """Return a source that sprtcal names itself."""
    return ErrorSource(name.text("en"), name.text("zh"), evaluation)


class Budget:
    """A lab's components, ready to be applied to any measurement."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components = components
        self._shared: dict[str, ErrorSource] = {}
        for row in components:
            if row.shared:
                first = self._shared.get(_key(row), ErrorSource(row.name, "", "B"))
                self._shared[_key(row)] = first._replace(freedom=min(first.freedom, _freedom(row)))

    def covers(self, point: str, measurement: Measurement | None) -> bool:
        """Return whether a row applies there, other than a shared ppm that cancels in every W."""
        rows = (row for row in self.rows_at(point) if serves(row, measurement))
        counts = any(row.point == point or not _is_shared_ppm(row) for row in rows)
        return counts and not is_foreign(self.rows_at(point), measurement)

    def rows_at(self, point: str) -> list[Component]:
        """Return the rows for a point, whichever cell or method they belong to."""
        return [row for row in self._components if _applies(row, point)]

    def names(self, point: str) -> bool:
        """Return whether the point has a row of its own."""
        return any(row.point == point for row in self._components)

    def cancelling(self, point: str) -> list[str]:
        """Return the shared ppm components that enter both there and at the TPW."""
        here, water = (
            {_key(row) for row in self._components if _is_shared_ppm(row) and _applies(row, name)}
            for name in (point, WATER)
        )
        return [self._shared[key].name for key in sorted(here & water)]

    def spanning_water(self, points: Collection[str]) -> dict[str, list[str]]:
        """Return the shared components in mK that enter at the TPW, with their other `points`."""
        rows = [row for row in self._components if row.shared and row.unit == "K" and row.value]
        at_water = {_key(row) for row in rows if _applies(row, WATER)}
        spans: dict[str, dict[str, None]] = defaultdict(dict)
        for point in (point for point in points if point != WATER):
            for row in rows:
                if _key(row) in at_water and _applies(row, point):
                    spans[self._shared[_key(row)].name][point] = None
        return {name: list(others) for name, others in spans.items()}

    def error(
        self,
        measurement: Measurement | None,
        visit: int,
        first_visit: int,
        w: float,
        r_tpw_ohm: float,
    ) -> Error:
        """Return what the components do to the measurement `visit`, whose ratio is `w`.

        A row errs as it did at `first_visit`, unless it is random: a cell's impurity is the same
        on every plateau.
        """
        error, point = Error(), measurement.point if measurement else WATER
        for place, row in enumerate(self._components):
            if not (_applies(row, point) and serves(row, measurement)):
                continue
            if row.shared:
                source = self._shared[_key(row)]
            else:
                occasion = (visit if row.random else first_visit, place)
                source = ErrorSource(row.name, "", "B", _freedom(row), point, occasion)
            divisor = _DIVISORS.get(row.distribution, row.k)
            standard, (unit, scale) = row.value / divisor, _STATED_IN[row.unit]
            error.given[source] = InputQuantity(row.value * scale, unit, row.distribution, divisor)
            if row.unit == "K":
                error.kelvin[source] += standard
            else:
                error.w[source] += standard * w if row.unit == "relative" else standard / r_tpw_ohm
        return error


def _key(row: Component) -> str:
    return unspaced(row.name)


def _freedom(row: Component) -> float:
    return math.inf if row.degrees_of_freedom is None else row.degrees_of_freedom


def _applies(row: Component, point: str) -> bool:
    return row.point in (point, "all")


def _is_shared_ppm(row: Component) -> bool:
    return row.shared and row.unit == "relative"


def stated_errors_k(measurement: Measurement) -> dict[ErrorSource, float]:
    """Return the uncertainty typed beside the readings, each reference's, and the control chart's.

    The temperature is the mean of the references. A reference errs the same way at every point.
    A typed figure does not say how much of it is random, so further visits do not reduce it.
    """
    errors_k = {
        _of_reference(reference): (
            reference.standard_uncertainty_mk / MK_PER_K / len(measurement.references)
        )
        for reference in measurement.references
        if measurement.temperature_source == "references"
        and reference.standard_uncertainty_mk is not None
    }
    logs_mk = [reference.log_uncertainty_mk for reference in measurement.references]
    if measurement.temperature_source == "references" and any(logs_mk):
        source = worded(message("logs.of_references"), "A")._replace(point=measurement.point)
        errors_k[source] = sum(logs_mk) / len(logs_mk) / MK_PER_K
    if measurement.stated_uncertainty_mk is not None:
        source = worded(message("uncertainty.stated"), "B")._replace(point=measurement.point)
        errors_k[source] = measurement.stated_uncertainty_mk / MK_PER_K
    if measurement.chart_sigma_mk and measurement.chart_n:
        source = worded(message("control.budget_line"), "A")
        source = source._replace(freedom=measurement.chart_n - 1, point=measurement.point)
        errors_k[source] = measurement.chart_sigma_mk / MK_PER_K
    return errors_k


def stated_inputs(measurement: Measurement) -> dict[ErrorSource, InputQuantity]:
    """Return the inputs behind `stated_errors_k`: a reference's is its whole uncertainty."""
    whole_mk = {_of_reference(r): r.standard_uncertainty_mk for r in measurement.references}
    return {
        source: InputQuantity(whole_mk.get(source) or shift_k * MK_PER_K, "mK")
        for source, shift_k in stated_errors_k(measurement).items()
    }


def _of_reference(reference: ReferenceReading) -> ErrorSource:
    return worded(message("uncertainty.reference", serial=reference.serial), "B")


def reading_errors_ohm(
    measurement: Measurement, place: int, basis: Basis
) -> dict[ErrorSource, float]:
    """Return the Type A uncertainty of each current's mean, as it reaches the resistance used.

    A current with too few readings borrows the standard deviation of the one with most. A log's
    readings are correlated, and count as fewer.
    """
    levels = measurement.levels if basis == "zero-power" else measurement.levels[:1]
    deviations_ohm = {
        index: level.std_dev_ohm
        for index, level in enumerate(levels)
        if level.n >= FEWEST_FOR_TYPE_A and level.std_dev_ohm is not None
    }
    if not deviations_ohm:
        return {}
    fullest = max(deviations_ohm, key=lambda index: levels[index].n)
    gains = dict.fromkeys(deviations_ohm, 0.0)
    for index, weight in enumerate(heating_line_weights(levels)[0]):
        gains[index if index in gains else fullest] += weight**2 / _independent(levels[index])
    source = worded(message("uncertainty.readings"), "A")._replace(point=measurement.point)
    return _log_errors_ohm(measurement, levels, place) | {
        source._replace(freedom=_independent(levels[index]) - 1, occasion=(place, index)): (
            deviations_ohm[index] * math.sqrt(gain)
        )
        for index, gain in gains.items()
    }


def _independent(level: Level) -> float:
    """Rows that are means already count in full, unless one row is correlated with the next."""
    correlated = level.effective_n is not None and level.effective_n < len(level.readings)
    return level.effective_n if level.effective_n and correlated else level.n


def _log_errors_ohm(
    measurement: Measurement, levels: Sequence[Level], place: int
) -> dict[ErrorSource, float]:
    """Return what a log's slope leaves open, and the correction of its drift and settling."""
    if measurement.window is None:
        return {}
    t90_k = measurement.actual_t90_k
    ohm_per_mk = levels[0].resistance_ohm / wr(t90_k) * wr_slope(t90_k) / MK_PER_K
    weighted = zip(heating_line_weights(levels)[0], levels, strict=True)
    errors_ohm = {
        "logs.slope": measurement.window.slope_uncertainty_mk * ohm_per_mk,
        "logs.corrections": sum(abs(w) * (v.correction_uncertainty_ohm or 0) for w, v in weighted),
    }
    return {
        worded(message(key), "A")._replace(point=measurement.point, occasion=(place,)): ohm
        for key, ohm in errors_ohm.items()
        if ohm
    }
