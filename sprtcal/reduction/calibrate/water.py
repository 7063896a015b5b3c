"""R(TPW): each water measurement brought to 273.16 K, and which of them divides a point."""

import bisect
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from sprtcal.its90.internal import TPW_K
from sprtcal.reduction.measure.levels import heating_line
from sprtcal.reduction.measure.measurements import water_ohm_per_mk
from sprtcal.reduction.model import Correction, Measurement, Method
from sprtcal.reduction.scale import MK_PER_K, WATER, wr_slope
from sprtcal.runs.model import Basis


@dataclass(frozen=True, slots=True)
class WaterPoints:
    """A thermometer's water points on one basis, by their places among its measurements."""

    corrections: dict[int, Correction]
    places: list[int]
    method: Method

    def dividing(self, place: int) -> tuple[int, ...]:
        """Return the water points whose mean divides the measurement at `place`."""
        if self.method.tpw_pairing == "first-and-last":
            return self.reported()
        following = bisect.bisect(self.places, place)
        around = self.places[max(following - 1, 0) : following + 1]
        return tuple(around if self.method.tpw_pairing == "surrounding" else around[-1:])

    def reported(self) -> tuple[int, ...]:
        """Return the water points whose mean is the R(TPW) of the certificate."""
        first = self.places[:1] if self.method.tpw_pairing == "first-and-last" else []
        return tuple(dict.fromkeys(first + self.places[-1:]))

    def mean_ohm(self, places: Sequence[int]) -> float:
        """Return the mean corrected resistance of those water points."""
        return statistics.fmean(self.corrections[place].corrected_ohm for place in places)


def is_water(measurement: Measurement) -> bool:
    """Return whether this is a water point of the calibration itself."""
    return measurement.point == WATER and not measurement.stage and not measurement.finished_w


def water_points(measurements: Sequence[Measurement], basis: Basis, method: Method) -> WaterPoints:
    """Return those of the calibration's water points that exist on `basis`."""
    corrections = {
        place: water_correction(place, measurement, basis, method)
        for place, measurement in enumerate(measurements)
        if is_water(measurement) and (basis == "at-current" or measurement.zero_power_ohm)
    }
    return WaterPoints(corrections, list(corrections), method)


def self_heating_term(measurement: Measurement, basis: Basis) -> float | None:
    """Return what takes the reading at the lowest current to `basis`, in ohms."""
    if basis == "at-current" or measurement.zero_power_ohm is None:
        return None
    return measurement.zero_power_ohm - measurement.levels[0].resistance_ohm


def resistance_on(measurement: Measurement, basis: Basis) -> float:
    """Return a measurement's resistance at its lowest current, or at zero power."""
    return measurement.levels[0].resistance_ohm + (self_heating_term(measurement, basis) or 0.0)


def water_correction(
    place: int, measurement: Measurement, basis: Basis, method: Method
) -> Correction:
    """Bring one water point to 273.16 K: by JJG 350's equation 6, or along the scale's slope."""
    reading_ohm = measurement.levels[0].resistance_ohm
    heating_ohm = self_heating_term(measurement, basis)
    ohm = reading_ohm + (heating_ohm or 0.0)

    def undoing(shift_mk: float | None) -> float | None:
        return None if shift_mk is None else ohm / (1 + wr_slope(TPW_K) * shift_mk / MK_PER_K) - ohm

    hydrostatic_ohm = undoing(measurement.hydrostatic_mk)
    if method.tpw_depth_per_m is not None and measurement.depth_m is not None:
        hydrostatic_ohm = ohm * method.tpw_depth_per_m * measurement.depth_m
    offset_ohm = undoing(measurement.cell_offset_mk)
    return Correction(
        measurement=place,
        point=WATER,
        reading_ohm=reading_ohm,
        self_heating_ohm=heating_ohm,
        hydrostatic_ohm=hydrostatic_ohm,
        cell_offset_ohm=offset_ohm,
        corrected_ohm=ohm + (hydrostatic_ohm or 0.0) + (offset_ohm or 0.0),
        t90_k=TPW_K,
    )


def mean_self_heating_mk(measurements: Sequence[Measurement], method: Method) -> float | None:
    """Return the mean over the calibration's water points, at the procedure's current or theirs."""
    values_mk = []
    for measurement in filter(is_water, measurements):
        if line := heating_line(measurement.levels):
            lowest = measurement.levels[0]
            current_ma = method.self_heating_current_ma or lowest.current_ma or 0.0
            values_mk.append(line[1] * current_ma**2 / water_ohm_per_mk(line[0], method))
    return statistics.fmean(values_mk) if values_mk else None
