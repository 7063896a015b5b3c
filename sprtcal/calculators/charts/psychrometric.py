"""The psychrometric chart of ASHRAE Fundamentals, chapter 1, with states marked on it.

The humidity ratio W is plotted against h − (2501 + 1.86 t_max) W, which makes the hottest
isotherm vertical and the lines of enthalpy straight and parallel.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from sprtcal.calculators.charts.figures import mark_states, new_figure
from sprtcal.errors import ArgumentError
from sprtcal.properties import moist_air
from sprtcal.properties._arrays import Floats
from sprtcal.properties._constants import ZERO_CELSIUS_K
from sprtcal.text import Language, message, say

_HANDBOOK_CHARTS = ((0, 50, 0.030), (-40, 10, 0.008))  # lowest and highest °C, highest W
_PRESSURE_SPREAD = 0.05
_GREY = "#cccccc"


@dataclass(frozen=True, slots=True)
class _Frame:
    """What a chart covers."""

    coldest_c: float
    hottest_c: float
    wettest: float
    pressure_pa: float
    model: Literal["real", "ideal"]

    def air(self, t_c: Floats, w: Any) -> moist_air.State:
        """Return air at the chart's pressure."""
        return moist_air.state(
            temperature=t_c + ZERO_CELSIUS_K,
            humidity_ratio=w,
            pressure=self.pressure_pa,
            model=self.model,
        )

    def place(self, air: moist_air.State) -> tuple[Floats, Floats]:
        """Return the chart's coordinates of `air`."""
        w = air.humidity_ratio
        return air.enthalpy_j_kg / 1e3 - (2501 + 1.86 * self.hottest_c) * w, 1e3 * w


@dataclass(frozen=True, slots=True)
class _Family:
    """Lines of one property: its `values` on the grid, and how far up a line its label stands."""

    label: str
    values: Floats
    levels: Floats
    colour: str
    style: Literal["solid", "dashed", "dotted"]
    label_height: float


def psychrometric_chart(states: moist_air.State, language: Language = "en") -> Figure:
    """Return a chart that holds `states`, at their pressure and in their model."""
    frame = _frame(states)
    figure = new_figure()
    axes = figure.add_subplot()
    grid = _grid(frame)
    x, y = frame.place(grid)
    _draw_frame(axes, frame, grid)
    handles = [_draw_family(axes, x, y, family, language) for family in _families(grid)]
    handles.append(_draw_states(axes, frame, states, language))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)
    axes.set_xlabel(say("air.chart_dry_bulb", language))
    axes.set_ylabel(say("air.chart_humidity_ratio", language))
    model, pressure = message(f"air.model_{frame.model}"), f"{frame.pressure_pa / 1e3:.6g}"
    axes.set_title(say("air.chart_title", language, pressure=pressure, model=model), pad=16)
    return figure


def _frame(states: moist_air.State) -> _Frame:
    """Return one of the handbook's charts if it holds the states, or else one made to fit."""
    columns = np.reshape([states.temperature_k, states.humidity_ratio, states.pressure_pa], (3, -1))
    t_k, w, p_pa = columns[:, ~np.isnan(columns).any(axis=0)]
    if not t_k.size:
        raise ArgumentError(message("air.chart_empty"))
    pressure_pa, t_c = float(np.median(p_pa)), t_k - ZERO_CELSIUS_K
    if np.abs(p_pa / pressure_pa - 1).max() > _PRESSURE_SPREAD:
        raise ArgumentError(message("air.chart_pressures", **_pressure_range(states)))
    for coldest_c, hottest_c, wettest in _HANDBOOK_CHARTS:
        if coldest_c <= t_c.min() and t_c.max() <= hottest_c and w.max() <= wettest:
            return _Frame(coldest_c, hottest_c, wettest, pressure_pa, states.model)
    hottest_c = min(10 * math.ceil(t_c.max() / 10 + 0.2), 200)
    coldest_c = max(min(10 * math.floor(t_c.min() / 10 - 0.2), hottest_c - 50, 10), -100)
    wettest = min(MaxNLocator().tick_values(0, max(1.3 * w.max(), 0.03))[-1], 10)
    return _Frame(coldest_c, hottest_c, wettest, pressure_pa, states.model)


def _pressure_range(states: moist_air.State) -> dict[str, str]:
    p_kpa = states.pressure_pa / 1e3
    return {"low": f"{np.nanmin(p_kpa):.6g}", "high": f"{np.nanmax(p_kpa):.6g}"}


def _grid(frame: _Frame) -> moist_air.State:
    """Return air that fills the chart. A column is an isotherm, from dry to the wettest drawn."""
    t_c = np.linspace(frame.coldest_c, frame.hottest_c, 301)
    wettest = np.fmin(frame.air(t_c, 0).saturation_humidity_ratio, frame.wettest)
    return frame.air(t_c, np.linspace(0, 1, 31)[:, np.newaxis] ** 2 * wettest)


def _families(grid: moist_air.State) -> list[_Family]:
    def levels(values: Floats, count: int) -> Floats:
        locator = MaxNLocator(count, steps=[1, 2, 5, 10])
        return np.asarray(locator.tick_values(values.min(), values.max()))

    percent, bulb_c = 100 * grid.relative_humidity, grid.wet_bulb_k - ZERO_CELSIUS_K
    h_kj, v = grid.enthalpy_j_kg / 1e3, grid.volume_m3_kg
    tens, bulbs = np.arange(10.0, 100, 10), levels(bulb_c, 12)
    bulbs = bulbs[bulbs != 0]  # there the bulb freezes, and its temperature jumps
    return [
        _Family("air.chart_relative_humidity", percent, tens, "#1f5fa8", "solid", 0.66),
        _Family("air.chart_wet_bulb", bulb_c, bulbs, "#1b7f5c", "dashed", 0.97),
        _Family("air.chart_enthalpy", h_kj, levels(h_kj, 14), "#8a5a00", "solid", 0.15),
        _Family("air.chart_volume", v, levels(v, 10), "#7b4397", "dotted", 0.45),
    ]


def _draw_frame(axes: Axes, frame: _Frame, grid: moist_air.State) -> None:
    """Draw the saturation line, the isotherms and the lines of humidity ratio."""
    x, y = frame.place(grid)
    (outline,) = axes.fill(
        [*x[-1], *x[0, ::-1]], [*y[-1], *y[0, ::-1]], fill=False, lw=1.3, zorder=3
    )
    ticks_c = np.asarray(
        MaxNLocator(20, steps=[1, 5, 10]).tick_values(frame.coldest_c, frame.hottest_c)
    )
    ticks_c = ticks_c[(frame.coldest_c <= ticks_c) & (ticks_c <= frame.hottest_c)]
    t_c = grid.temperature_k - ZERO_CELSIUS_K
    axes.contour(x, y, t_c, ticks_c, colors=_GREY, linewidths=0.6, linestyles="solid")
    axes.set_xticks(frame.place(frame.air(ticks_c, 0))[0], [f"{tick:g}" for tick in ticks_c])
    axes.set(xlim=(x.min(), x.max()), ylim=(0, y.max()))
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    axes.spines[:].set_visible(False)
    rules = axes.hlines(axes.get_yticks(), x.min(), x.max(), colors=_GREY, linewidths=0.6, zorder=1)
    rules.set_clip_path(outline)


def _draw_family(axes: Axes, x: Floats, y: Floats, family: _Family, language: Language) -> Line2D:
    lines = axes.contour(
        x,
        y,
        family.values,
        family.levels,
        colors=family.colour,
        linewidths=1.1 if family.style == "dotted" else 0.7,
        linestyles=family.style,
    )
    for level, path in zip(family.levels, lines.get_paths(), strict=True):
        points = np.asarray(path.vertices)
        points = points[np.argsort(points[:, 1])]
        if len(points) and np.ptp(points[:, 1]) > 0.04 * y.max():
            height = points[0, 1] + family.label_height * np.ptp(points[:, 1])
            place = (float(np.interp(height, points[:, 1], points[:, 0])), height)
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
            axes.text(
                *place,
                f"{level:g}",
                color=family.colour,
                size=8,
                ha="center",
                va="center",
                bbox=backing,
            )
    label = say(family.label, language)
    return Line2D([], [], color=family.colour, linestyle=family.style, linewidth=1, label=label)


def _draw_states(axes: Axes, frame: _Frame, states: moist_air.State, language: Language) -> Line2D:
    pressures = _pressure_range(states)
    alike = pressures["low"] == pressures["high"]
    label = say("air.chart_states" if alike else "air.chart_states_between", language, **pressures)
    return mark_states(axes, *frame.place(states), label)
