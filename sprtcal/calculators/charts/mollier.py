"""The Mollier chart of the argon plasma over its whole range, with states marked on it.

Enthalpy is on a logarithmic axis, since ionisation spreads it over nearly three decades.
"""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sprtcal.calculators.charts.figures import mark_states, new_figure
from sprtcal.errors import ArgumentError
from sprtcal.properties import argon
from sprtcal.properties._arrays import Floats
from sprtcal.properties._constants import ATMOSPHERE_PA
from sprtcal.text import Language, message, say

_ISOBARS_ATM = np.logspace(-4, 2, 7)
_ISOTHERMS_K = np.arange(1000, 25001, 1000)
_LABELLED_K = (*range(1000, 10001, 1000), 12000, 14000, 16000, 20000, 25000)
_ENTHALPY_TICKS_MJ_KG = (0.5, 1, 2, 5, 10, 20, 50, 100, 200, 400)
_ISOBAR_COLOUR, _ISOTHERM_COLOUR = "#1f5fa8", "#8a5a00"


def mollier_chart(states: argon.State, language: Language = "en") -> Figure:
    """Return enthalpy against entropy, with isobars, isotherms and `states`."""
    if np.isnan(states.enthalpy_j_kg).all():
        raise ArgumentError(message("argon.chart_empty"))
    figure = new_figure()
    axes = figure.add_subplot(yscale="log")
    families = {
        "argon.chart_isobars": _draw_isobars(axes),
        "argon.chart_isotherms": _draw_isotherms(axes),
        "argon.chart_states": mark_states(axes, *_place(states)),
    }
    axes.legend(families.values(), [say(key, language) for key in families], loc="lower right")
    axes.set_yticks(_ENTHALPY_TICKS_MJ_KG, [f"{tick:g}" for tick in _ENTHALPY_TICKS_MJ_KG])
    axes.margins(x=0.09)
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.set_xlabel(say("argon.chart_entropy", language))
    axes.set_ylabel(say("argon.chart_enthalpy", language))
    axes.set_title(say("argon.chart_title", language))
    return figure


def _place(states: argon.State) -> tuple[Floats, Floats]:
    return states.entropy_j_kg_k / 1e3, states.enthalpy_j_kg / 1e6


def _draw_isobars(axes: Axes) -> Line2D:
    temperature_k = np.linspace(_ISOTHERMS_K[0], _ISOTHERMS_K[-1], 481)[:, np.newaxis]
    s, h = _place(argon.state(temperature_k, ATMOSPHERE_PA * _ISOBARS_ATM))
    for pressure_atm, end in zip(_ISOBARS_ATM, zip(s[-1], h[-1], strict=True), strict=True):
        _label(axes, f"{pressure_atm:g} atm", end, (-2, 5), _ISOBAR_COLOUR, "right")
    return axes.plot(s, h, color=_ISOBAR_COLOUR, linewidth=1)[0]


def _draw_isotherms(axes: Axes) -> Line2D:
    pressure_atm = np.geomspace(_ISOBARS_ATM[-1], _ISOBARS_ATM[0], 121)[:, np.newaxis]
    s, h = _place(argon.state(_ISOTHERMS_K, ATMOSPHERE_PA * pressure_atm))
    lines = axes.plot(s, h, color=_ISOTHERM_COLOUR, linewidth=0.4, linestyle="dashed")
    for temperature_k, line, *end in zip(_ISOTHERMS_K, lines, s[-1], h[-1], strict=True):
        if temperature_k in _LABELLED_K:
            line.set(linewidth=0.8, linestyle="solid")
            _label(axes, f"{temperature_k} K", (end[0], end[1]), (6, -4), _ISOTHERM_COLOUR, "left")
    return lines[0]


def _label(
    axes: Axes,
    text: str,
    place: tuple[float, float],
    offset: tuple[float, float],
    colour: str,
    side: str,
) -> None:
    axes.annotate(text, place, offset, textcoords="offset points", color=colour, size=9, ha=side)
