import numpy as np
import pytest
from matplotlib.text import Text
from numpy.testing import assert_allclose

from sprtcal.calculators.charts.figures import figure_bytes
from sprtcal.calculators.charts.mollier import mollier_chart
from sprtcal.errors import ArgumentError
from sprtcal.properties import argon

# Baum and Cann's s/R and h/(R·T0) at 15 000 K and 1 atm, in the chart's kJ/(kg K) and MJ/kg.
PUBLISHED = (39.41 * 0.20816, 657.6 * 0.05686)
FOUR_DIGITS = 5e-4


def texts(figure):
    return {text.get_text() for text in figure.findobj(Text)}


def test_a_state_is_marked_where_its_isobar_and_isotherm_cross():
    *curves, marks = mollier_chart(argon.state(15000, 101325)).axes[0].lines
    assert_allclose(marks.get_xydata(), [PUBLISHED], rtol=FOUR_DIGITS)
    near = [np.isclose(curve.get_xydata(), PUBLISHED, rtol=FOUR_DIGITS) for curve in curves]
    assert sum(points.all(axis=1).any() for points in near) == 2


def test_states_are_numbered_by_row_and_a_missing_one_is_skipped():
    (axes,) = mollier_chart(argon.state([5000, np.nan, 20000], 1e5)).axes
    assert [text.get_text() for text in axes.texts if text.get_text().isdigit()] == ["1", "3"]


@pytest.mark.filterwarnings("error")  # matplotlib warns of a missing glyph
def test_the_chart_is_drawn_in_chinese():
    figure = mollier_chart(argon.state(np.linspace(1000, 25000, 50), 1e5), "zh")
    assert {"等压线", "等温线", "1 atm", "25000 K"} <= texts(figure)
    assert figure_bytes(figure, "png").startswith(b"\x89PNG")


@pytest.mark.parametrize("temperature", [[], np.nan])
def test_a_chart_without_a_state_is_refused(temperature):
    with pytest.raises(ArgumentError, match="no state"):
        mollier_chart(argon.state(temperature, 1e5))
