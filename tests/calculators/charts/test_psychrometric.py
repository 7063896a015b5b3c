from itertools import combinations

import numpy as np
import pytest

from sprtcal.calculators.charts.figures import figure_bytes, fit_to_phone
from sprtcal.calculators.charts.psychrometric import psychrometric_chart
from sprtcal.errors import ArgumentError
from sprtcal.properties import moist_air


def test_a_state_stands_at_its_enthalpy_and_humidity_ratio():
    air = moist_air.state(temperature=313.15, wet_bulb=303.15, model="ideal")
    (axes,) = psychrometric_chart(air).axes
    # The handbook's Chart 1 reaches 50 °C; this air has 99.19 kJ/kg and 22.89 g/kg.
    expected = [99.19 - (2501 + 1.86 * 50) * 0.02289, 22.89]
    assert axes.lines[-1].get_xydata()[0] == pytest.approx(expected, abs=0.02)
    assert axes.get_title() == "Psychrometric chart at 101.325 kPa, perfect gas"


@pytest.mark.parametrize(
    ("t_k", "w", "p_pa"), [(173.15, 0, 1e6), (250, 3e-4, 8e4), (473.15, 10, 1e4), (330, 0.01, 1e5)]
)
def test_the_chart_holds_any_state(t_k, w, p_pa):
    air = moist_air.state(temperature=[t_k, np.nan], humidity_ratio=w, pressure=p_pa)
    (axes,) = psychrometric_chart(air).axes
    for value, (low, high) in zip(
        axes.lines[-1].get_xydata()[0], (axes.get_xlim(), axes.get_ylim()), strict=True
    ):
        assert low - 1e-9 <= value <= high + 1e-9


@pytest.mark.filterwarnings("error")  # matplotlib warns of a missing glyph
@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_chinese_chart_has_all_its_glyphs(kind, start):
    air = moist_air.state(temperature=293.15, relative_humidity=0.5, model="ideal")
    assert figure_bytes(psychrometric_chart(air, "zh"), kind).startswith(start)


@pytest.mark.parametrize(
    ("p_pa", "words"), [([8e4, 1e5], "80 to 100 kPa"), (np.nan, "no complete")]
)
def test_states_that_fit_no_chart_are_refused(p_pa, words):
    with pytest.raises(ArgumentError, match=words):
        psychrometric_chart(moist_air.state(temperature=293, wet_bulb=288, pressure=p_pa))


@pytest.mark.parametrize("narrow", [False, True])
def test_no_label_covers_another_on_the_usual_chart(narrow):
    figure = psychrometric_chart(moist_air.state(temperature=296.15, relative_humidity=0.45))
    if narrow:
        fit_to_phone(figure)
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
