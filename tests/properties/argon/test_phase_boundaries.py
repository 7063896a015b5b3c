import numpy as np
import pytest
from CoolProp import CoolProp
from numpy.testing import assert_allclose

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.properties import argon

TRIPLE_K = 83.8058
each_line = pytest.mark.parametrize(
    ("line", "top_k"), [(argon.saturation, 150.687), (argon.melting, 250)]
)


@pytest.mark.parametrize(
    ("line", "temperature_k", "pressure_pa", "half_last_digit"),
    [
        (argon.saturation, TRIPLE_K, 68892.94, 0.005),
        (argon.saturation, 90, 133498.77, 0.005),
        (argon.saturation, 120, 1213000.9, 0.05),
        (argon.saturation, 150.687, 4.863e6, 0),
        (argon.melting, TRIPLE_K, 68891, 0),
        (argon.melting, 84, 843347.2, 0.05),
        (argon.melting, 90, 25326170, 5),
    ],
)
def test_pressures_match_the_check_values(line, temperature_k, pressure_pa, half_last_digit):
    assert line(temperature_k).pressure_pa == pytest.approx(pressure_pa, abs=half_last_digit)


def test_the_normal_boiling_point_and_the_slopes_at_the_triple_point():
    assert argon.saturation(pressure=101325).temperature_k == pytest.approx(87.30262, abs=5e-6)
    assert argon.saturation(TRIPLE_K).slope_pa_k == pytest.approx(7940.9, abs=0.05)
    assert argon.melting(TRIPLE_K).slope_pa_k == pytest.approx(3.985e6, abs=500)


@pytest.mark.parametrize("line", [argon.saturation, argon.melting])
def test_the_triple_point_pressure_gives_the_fixed_point_itself(line):
    assert line(pressure=68891).temperature_k == pytest.approx(TRIPLE_K, abs=1e-12)


def test_the_vapour_pressure_follows_coolprops_equation_of_state():
    temperature_k = np.linspace(83.806, 150.6, 200)
    peer = CoolProp.PropsSI("P", "T", temperature_k, "Q", 0, "Argon")
    assert_allclose(argon.saturation(temperature_k).pressure_pa, peer, rtol=7e-5)


def test_the_melting_pressure_equals_coolprops():
    temperature_k = np.linspace(83.81, 250, 50)
    fluid = CoolProp.AbstractState("HEOS", "Argon")
    peer = [fluid.melting_line(CoolProp.iP, CoolProp.iT, t) for t in temperature_k]
    assert_allclose(argon.melting(temperature_k).pressure_pa, peer, rtol=1e-10)


@each_line
def test_the_round_trip_holds_from_end_to_end(line, top_k):
    temperature_k = np.linspace(TRIPLE_K, top_k, 5001)
    found = line(pressure=line(temperature_k).pressure_pa)
    assert_allclose(found.temperature_k, temperature_k, rtol=0, atol=1e-10)


@each_line
def test_the_slope_is_the_derivative_of_the_pressure(line, top_k):
    middle_k, step_k = np.linspace(83.9, top_k - 0.1, 200), 1e-4
    rise_pa = line(middle_k + step_k).pressure_pa - line(middle_k - step_k).pressure_pa
    assert_allclose(line(middle_k).slope_pa_k, rise_pa / (2 * step_k), rtol=1e-8)


@each_line
def test_what_lies_beyond_the_line_is_refused(line, top_k):
    with pytest.raises(OutOfRangeError, match=rf"-189.3, outside 83.8058 to {top_k}\..*kelvin"):
        line(-189.3)
    with pytest.raises(OutOfRangeError, match="temperature"):
        line(top_k + 0.001)
    with pytest.raises(OutOfRangeError, match=r"101\.325, outside 68891 to .*pascals"):
        line(pressure=101.325)


@pytest.mark.parametrize("arguments", [{}, {"temperature": 90, "pressure": 1e5}])
def test_exactly_one_of_temperature_and_pressure_is_needed(arguments):
    with pytest.raises(ArgumentError, match="exactly one"):
        argon.saturation(**arguments)
