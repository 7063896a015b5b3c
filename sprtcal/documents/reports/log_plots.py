"""Each log against time: its window, its currents, and what was left out."""

from collections.abc import Iterator

import numpy as np

from sprtcal.documents.layout.plots.plot import Axis, Plot, Series, Shading
from sprtcal.documents.layout.shapes import PALE
from sprtcal.documents.layout.wording import one_line, phrase
from sprtcal.reduction.logs.model import LogTrace, Window
from sprtcal.reduction.logs.noise import Floats, Mask
from sprtcal.reduction.measure.levels import level_numbers
from sprtcal.reduction.model import Measurement, Reduction
from sprtcal.text import DocumentLanguage
from sprtcal.text.numbers import decimals

_MOST_POINTS = 1200  # of one series
_LEAST_MARGIN_MK = 0.5  # shown above and below the readings used


def log_plots(result: Reduction, language: DocumentLanguage) -> list[Plot]:
    """Return a plot of each log. A result that was read from JSON has no readings to plot."""
    return [plot for each in result.measurements if (plot := log_plot(each, language))]


def log_plot(measurement: Measurement, language: DocumentLanguage) -> Plot | None:
    """Return the measurement's plot, if it is a log. What is off the scale stands on the frame."""
    window = measurement.window
    if window is None or (trace := window.trace) is None:
        return None
    minutes = trace.seconds / 60
    low, high = np.quantile(trace.mk[trace.used], [0.002, 0.998]).tolist()
    margin_mk = max(high - low, _LEAST_MARGIN_MK)
    wide_low, wide_high = np.quantile(trace.mk, [0.0, 1.0]).tolist()
    if wide_high - wide_low > 15 * (high - low + 2 * margin_mk) or trace.used.all():
        wide_low, wide_high = max(wide_low, low - margin_mk), min(wide_high, high + margin_mk)
    shown_mk = np.select([trace.mk < wide_low, trace.mk > wide_high], [-np.inf, np.inf], trace.mk)
    inside = minutes[trace.inside]

    def words(key: str, **values: str | int) -> str:
        return one_line(phrase(f"logs.{key}", **values), language)

    series = [_points(minutes, shown_mk, rows, label) for rows, label in _currents(trace)]
    off_scale = np.isinf(shown_mk) & ~trace.used
    for rows, key, colour in (
        (~trace.used & ~off_scale, "plot_left_out", PALE),
        (off_scale, "plot_off_scale", "#d9a5a0"),
    ):
        if rows.any():
            extreme = trace.mk[rows][np.abs(trace.mk[rows]).argmax()]
            label = words(key, mk=decimals(float(extreme), 1).replace("-", "−"))
            series.append(_points(minutes, shown_mk, rows, label, colour))
    name = " ".join(filter(None, (measurement.point, measurement.qualifier, measurement.stage)))
    return Plot(
        title=words("plot_title", point=name, **_summary(window)),
        x=Axis(label=words("plot_minutes", start=f"{trace.start:%Y-%m-%d %H:%M:%S%z}")),
        y=Axis(label=words("plot_relative") if trace.relative else "ΔT / mK"),
        series=series,
        shading=Shading(
            float(inside[0]),
            float(inside[-1]),
            words(
                "plot_typed" if window.typed else "plot_window",
                start=f"{window.from_:%H:%M:%S}",
                end=f"{window.to:%H:%M:%S}",
            ),
        ),
    )


def _summary(window: Window) -> dict[str, str | int]:
    slope = decimals(window.slope_mk_h, 3).replace("-", "−")
    return {"used": window.used, "total": window.used + window.left_out, "slope": slope}


def _currents(trace: LogTrace) -> Iterator[tuple[Mask, str]]:
    numbers, currents_ma = level_numbers(trace.current_ma)
    for number, current_ma in enumerate(currents_ma.tolist()):
        if (rows := trace.used & (numbers == number)).any():
            yield rows, "" if np.isnan(current_ma) else f"{current_ma:.4g} mA"


def _points(minutes: Floats, mk: Floats, rows: Mask, label: str, colour: str = "") -> Series:
    """Of too many readings, keep the highest, the lowest and one other of each few running."""
    x, y = minutes[rows], mk[rows]
    if x.size > _MOST_POINTS:
        parts = np.array_split(np.arange(x.size), _MOST_POINTS // 3)
        kept = np.unique(
            [part[0] + np.array([0, y[part].argmin(), y[part].argmax()]) for part in parts]
        )
        x, y = x[kept], y[kept]
    return Series(x=x.tolist(), y=y.tolist(), label=label, style="specks", colour=colour)
