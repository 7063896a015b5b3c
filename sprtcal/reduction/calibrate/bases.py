"""Which of the two bases exist, and which leads. They are never mixed."""

from collections.abc import Sequence

from sprtcal.reduction.calibrate.water import is_water, water_points
from sprtcal.reduction.measure.levels import same_current
from sprtcal.reduction.measure.series import VisitSeries
from sprtcal.reduction.model import Measurement, Method
from sprtcal.reduction.scale import WATER
from sprtcal.runs.model import Basis
from sprtcal.text import message


def bases_of(
    series: VisitSeries, measurements: Sequence[Measurement], method: Method
) -> list[Basis]:
    """Return the bases that exist, the leading one first."""
    asked = series.entry.basis
    used = [m for m in measurements if not m.stage] or measurements
    if used and all(m.finished_w for m in used):
        return [asked or "at-current"]  # only the technician knows how these were reduced
    _warn_of_currents(series, used, method)
    spare = _spare_water(measurements, method)
    needed = [m for place, m in enumerate(measurements) if not m.stage and place not in spare]
    lacking = [m.point for m in needed or used if m.zero_power_ohm is None]
    if not any(m.point == WATER and m.zero_power_ohm for m in used):
        lacking.append(WATER)
    if not lacking:
        leading = asked or ("at-current" if spare else method.basis)
        if not asked and leading != method.basis:
            series.findings.warn("basis-second", message("reduction.basis_second"))
        return [leading, "at-current" if leading == "zero-power" else "zero-power"]
    points = list(dict.fromkeys(lacking))
    if asked == "zero-power":
        cause = message("reduction.no_zero_power", serial=series.entry.serial, points=points)
        series.findings.error(series.entry.at("basis"), cause)
    elif method.basis == "zero-power" and any(m.zero_power_ohm for m in used):
        series.findings.warn("basis-lost", message("reduction.basis_lost", points=points))
    return ["at-current"]


def _spare_water(measurements: Sequence[Measurement], method: Method) -> set[int]:
    """Return the places of the water points that lack a second current, and that no W uses."""
    water = water_points(measurements, "at-current", method)
    others = (place for place, m in enumerate(measurements) if m.point != WATER and not m.stage)
    dividing = {each for place in others for each in water.dividing(place)}
    return {place for place in water.places if not measurements[place].zero_power_ohm} - dividing


def _warn_of_currents(series: VisitSeries, used: Sequence[Measurement], method: Method) -> None:
    """Warn of unstated or unequal currents. An at-current procedure compares only the TPW's."""
    if unstated := [m.point for m in used if m.levels[0].current_ma is None and not m.finished_w]:
        points = list(dict.fromkeys(unstated))
        series.findings.warn("no-current", message("reduction.no_current", points=points))
    compared = used if method.basis == "zero-power" else [m for m in used if is_water(m)]
    lowest_ma = [m.levels[0].current_ma for m in compared if m.levels[0].current_ma is not None]
    if lowest_ma and not same_current(min(lowest_ma), max(lowest_ma)):
        low, high = f"{min(lowest_ma):.4g}", f"{max(lowest_ma):.4g}"
        cause = message("reduction.unequal_currents", low=low, high=high)
        series.findings.warn("unequal-currents", cause)
