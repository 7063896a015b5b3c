"""The independent sources of error in a run, and what each does to one measurement."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sprtcal.reduction.model import Level, Measurement
from sprtcal.reduction.scale import MK_PER_K, WATER
from sprtcal.runs.model import Basis, Component
from sprtcal.text import Message, message

FEWEST_FOR_TYPE_A = 3  # two values have a difference, but hardly a standard deviation
_DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6)}  # GUM 4.3.7 and 4.3.9


class Source(NamedTuple):
    """One error of unit variance. Equal sources are one and the same error; others are independent.

    `point` is where it enters. That is empty for a shared source, which may enter at several.
    """

    name: str
    name_zh: str
    evaluation: Literal["A", "B"]
    freedom: float = math.inf
    point: str = ""
    occasion: tuple[int, ...] = ()  # tells apart independent errors of one name


@dataclass(frozen=True, slots=True)
class Error:
    """What one standard deviation of each source does: to a ratio W, and to its temperature.

    The two stay apart because each fit has its own slope to turn one into the other. A positive
    part makes the thermometer read high for the temperature stated.
    """

    w: defaultdict[Source, float] = field(default_factory=lambda: defaultdict(float))
    kelvin: defaultdict[Source, float] = field(default_factory=lambda: defaultdict(float))

    def in_mk(self, kelvin_per_w: float) -> dict[Source, float]:
        """Return each source's whole effect as a temperature."""
        return {
            source: MK_PER_K * (self.w.get(source, 0) * kelvin_per_w + self.kelvin.get(source, 0))
            for source in self.w | self.kelvin
        }


def worded(name: Message, evaluation: Literal["A", "B"]) -> Source:
    """Return a source that sprtcal names itself."""
    return Source(name.text("en"), name.text("zh"), evaluation)


class Budget:
    """A lab's components, ready to be applied to any measurement."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components = components
        self._shared: dict[str, Source] = {}
        for row in components:
            if row.shared:
                first = self._shared.get(_key(row), Source(row.name, "", "B"))
                self._shared[_key(row)] = first._replace(freedom=min(first.freedom, _freedom(row)))

    def covers(self, point: str) -> bool:
        """Return whether a row applies there, other than a shared ppm that cancels in every W."""
        return self.names(point) or any(
            row.point == "all" and not _is_shared_ppm(row) for row in self._components
        )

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

    def error(self, point: str, measurement: int, w: float, r_tpw_ohm: float) -> Error:
        """Return what the components do to one measurement, whose ratio is `w`."""
        error = Error()
        for place, row in enumerate(self._components):
            if not _applies(row, point):
                continue
            if row.shared:
                source = self._shared[_key(row)]
            else:
                source = Source(row.name, "", "B", _freedom(row), point, (measurement, place))
            standard = row.value / _DIVISORS.get(row.distribution, row.k)
            if row.unit == "K":
                error.kelvin[source] += standard
            else:
                error.w[source] += standard * w if row.unit == "relative" else standard / r_tpw_ohm
        return error


def _key(row: Component) -> str:
    return "".join(row.name.casefold().split())


def _freedom(row: Component) -> float:
    return math.inf if row.degrees_of_freedom is None else row.degrees_of_freedom


def _applies(row: Component, point: str) -> bool:
    return row.point in (point, "all")


def _is_shared_ppm(row: Component) -> bool:
    return row.shared and row.unit == "relative"


def stated_errors_k(measurement: Measurement) -> dict[Source, float]:
    """Return the uncertainty typed beside the readings, and that of each reference thermometer.

    The temperature is the mean of the references. A reference errs the same way at every point.
    A typed figure does not say how much of it is random, so further visits do not reduce it.
    """
    errors_k = {
        worded(message("uncertainty.reference", serial=reference.serial), "B"): (
            reference.standard_uncertainty_mk / MK_PER_K / len(measurement.references)
        )
        for reference in measurement.references
        if measurement.temperature_source == "references"
        and reference.standard_uncertainty_mk is not None
    }
    if measurement.stated_uncertainty_mk is not None:
        source = worded(message("uncertainty.stated"), "B")._replace(point=measurement.point)
        errors_k[source] = measurement.stated_uncertainty_mk / MK_PER_K
    return errors_k


def reading_errors_ohm(measurement: Measurement, place: int, basis: Basis) -> dict[Source, float]:
    """Return the Type A uncertainty of each current's mean, as it reaches the resistance used.

    A current with too few readings borrows the standard deviation of the one with most.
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
    for index, weight in enumerate(_zero_power_weights(levels)):
        gains[index if index in gains else fullest] += weight**2 / levels[index].n
    source = worded(message("uncertainty.readings"), "A")._replace(point=measurement.point)
    return {
        source._replace(freedom=levels[index].n - 1, occasion=(place, index)): (
            deviations_ohm[index] * math.sqrt(gain)
        )
        for index, gain in gains.items()
    }


def _zero_power_weights(levels: Sequence[Level]) -> list[float]:
    """Return each mean's weight in the intercept of the line in I²: 2 and −1 for 1 and √2 mA."""
    if len(levels) == 1:
        return [1.0]
    squares = [(level.current_ma or 0) ** 2 for level in levels]
    mean = sum(squares) / len(squares)
    spread = sum((square - mean) ** 2 for square in squares)
    return [1 / len(squares) - mean * (square - mean) / spread for square in squares]
