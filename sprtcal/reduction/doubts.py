"""Warnings about one thermometer's readings as a whole. They change no number."""

from collections.abc import Sequence

from sprtcal.reduction.model import Calibration, Measurement
from sprtcal.reduction.scale import WATER, nominal_k
from sprtcal.reduction.series import Series
from sprtcal.reduction.water import is_water
from sprtcal.text import message

_USUAL_R_TPW_OHM = (0.1, 1500.0)  # from a high-temperature SPRT's 0.25 Ω to a Pt1000


def warn_of_gaps(series: Series, measurements: Sequence[Measurement]) -> None:
    """Point out what is missing, unused or mixed in the readings."""
    warn = series.findings.warn
    if not series.entry.serial:
        warn("no-serial", message("reduction.no_serial"))
    read = [m for m in measurements if m.point != WATER and not m.finished_w]
    if read and series.entry.r_tpw_ohm is not None and not any(map(is_water, measurements)):
        warn("typed-r-tpw", message("reduction.typed_r_tpw"))
    for visit in series.visits:
        if visit.point == WATER and (odd := [r for r in visit.kept if r.w not in (None, 1)]):
            cause = message("reduction.water_ratio_unused", w=odd[0].w)
            warn("unused-value", cause, odd[0].at("w"))
    sources = {m.temperature_source for m in read if nominal_k(m.point)}
    if "cell" in sources and sources & {"typed", "references"}:
        points = list(dict.fromkeys(m.point for m in read if m.temperature_source == "cell"))
        warn("mixed-methods", message("reduction.mixed_methods", points=points))


def warn_of_size(series: Series, calibrations: Sequence[Calibration]) -> None:
    """A wrong unit or standard resistor cancels in W, so no check would see it."""
    lowest_ohm, highest_ohm = _USUAL_R_TPW_OHM
    if calibrations and not lowest_ohm <= calibrations[0].r_tpw_ohm <= highest_ohm:
        cause = message("reduction.unusual_r_tpw", ohm=f"{calibrations[0].r_tpw_ohm:.6g}")
        series.findings.warn("unusual-r-tpw", cause)
