"""Each line of a budget carries its input value, distribution, divisor and sensitivity."""

import math

import pytest

from tests.simulate import T90, Sprt, reduced, slope, wr

BUDGET = [
    {"Point": "Zn", "Component": "Cell", "Value": "0.9 mK", "Distribution": "normal", "k": 2},
    {"Point": "Zn", "Component": "Bridge", "Value": "0.3 ppm", "Distribution": "rectangular"},
    {"Point": "Zn", "Component": "Leads", "Value": "6 uohm", "Distribution": "triangular"},
    {"Point": "TPW", "Component": "Water", "Value": "0.1 mK", "Distribution": "rectangular"},
]
W, SLOPE = wr(T90["Zn"]), slope(T90["Zn"])


@pytest.mark.parametrize(
    ("component", "given", "sensitivity"),
    [
        ("Cell", (0.9, "mK", "normal", 2), 1),
        ("Bridge", (0.3, "ppm", "rectangular", math.sqrt(3)), 1e-3 * W / SLOPE),
        ("Leads", (6, "µΩ", "triangular", math.sqrt(6)), 1e-3 / 25.5 / SLOPE),
        ("Water", (0.1, "mK", "rectangular", math.sqrt(3)), W * slope(273.16) / SLOPE),
    ],
)
def test_a_line_states_what_was_typed_and_the_sensitivity_by_hand(component, given, sensitivity):
    result = reduced(Sprt().cells("Zn", "Sn"), Uncertainty=BUDGET)
    (line,) = (x for x in result.calibrations[0].point("Zn").budget if x.component == component)
    assert (line.input_value, line.input_unit, line.distribution, line.divisor) == pytest.approx(
        given
    )
    assert line.sensitivity == pytest.approx(sensitivity, rel=3e-4)  # W is not quite Wr
    assert line.standard_mk == pytest.approx(given[0] / given[3] * sensitivity, rel=3e-4)
