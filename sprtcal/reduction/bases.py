"""Which of the two bases exist, and which leads. They are never mixed."""

from collections.abc import Sequence

from sprtcal.reduction.levels import same_current
from sprtcal.reduction.model import Measurement, Method
from sprtcal.reduction.scale import WATER
from sprtcal.reduction.series import Series
from sprtcal.reduction.water import is_water
from sprtcal.runs.model import Basis
from sprtcal.text import message


def bases_of(series: Series, measurements: Sequence[Measurement], method: Method) -> list[Basis]:
    """Return the bases that exist, the leading one first."""
    asked = series.entry.basis
    used = [m for m in measurements if not m.stage] or measurements
    if used and all(m.finished_w for m in used):
        return [asked or "at-current"]  # only the technician knows how these were reduced
    _warn_of_currents(series, used, method)
    lacking = [m.point for m in used if m.zero_power_ohm is None]
    if not any(m.point == WATER for m in used):
        lacking.append(WATER)
    if not lacking:
        leading = asked or method.basis
        return [leading, "at-current" if leading == "zero-power" else "zero-power"]
    points = list(dict.fromkeys(lacking))
    if asked == "zero-power":
        cause = message("reduction.no_zero_power", serial=series.entry.serial, points=points)
        series.findings.refuse(series.entry.at("basis"), cause)
    elif method.basis == "zero-power" and any(m.zero_power_ohm for m in used):
        series.findings.warn("basis-lost", message("reduction.basis_lost", points=points))
    return ["at-current"]


def _warn_of_currents(series: Series, used: Sequence[Measurement], method: Method) -> None:
    """A procedure that leads at the current chooses each point's; its water points must agree."""
    if unstated := [m.point for m in used if m.levels[0].current_ma is None and not m.finished_w]:
        points = list(dict.fromkeys(unstated))
        series.findings.warn("no-current", message("reduction.no_current", points=points))
    compared = used if method.basis == "zero-power" else [m for m in used if is_water(m)]
    lowest_ma = [m.levels[0].current_ma for m in compared if m.levels[0].current_ma is not None]
    if lowest_ma and not same_current(min(lowest_ma), max(lowest_ma)):
        low, high = f"{min(lowest_ma):.4g}", f"{max(lowest_ma):.4g}"
        cause = message("reduction.unequal_currents", low=low, high=high)
        series.findings.warn("unequal-currents", cause)
