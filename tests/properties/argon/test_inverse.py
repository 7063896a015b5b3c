import numpy as np
import pytest
from numpy.testing import assert_allclose

from sprtcal.errors import OutOfRangeError
from sprtcal.properties import argon

ATM = 101325.0
each_inverse = pytest.mark.parametrize(
    ("find", "name"),
    [(argon.state_from_enthalpy, "enthalpy_j_kg"), (argon.state_from_entropy, "entropy_j_kg_k")],
)


def test_a_published_state_is_found_from_its_enthalpy_or_entropy():
    from_enthalpy = argon.state_from_enthalpy(657.6 * 208.16 * 273.16, ATM)
    from_entropy = argon.state_from_entropy(39.41 * 208.16, ATM)
    # The last printed digit is worth 0.6 K in enthalpy and 3.5 K in entropy.
    assert from_enthalpy.temperature_k == pytest.approx(15000, abs=1)
    assert from_entropy.temperature_k == pytest.approx(15000, abs=4)


@each_inverse
def test_the_round_trip_returns_the_state(find, name):
    generator = np.random.default_rng(3)
    temperature_k = generator.uniform(1000, 25000, 3000)
    pressure_pa = ATM * 10 ** generator.uniform(-4, 2, 3000)
    wanted = getattr(argon.state(temperature_k, pressure_pa), name)
    found = find(wanted, pressure_pa)
    assert_allclose(getattr(found, name), wanted, rtol=1e-9)
    # Just beside a step of the cut-off, two temperatures share one value.
    error_k = np.abs(found.temperature_k - temperature_k)
    assert np.mean(error_k < 1e-6) > 0.99
    assert error_k.max() < 20


@each_inverse
def test_the_corners_of_the_range_come_back(find, name):
    corners = argon.state([[1000], [25000]], [1e-4 * ATM, 100 * ATM])
    found = find(getattr(corners, name), corners.pressure_pa)
    assert_allclose(found.temperature_k, corners.temperature_k, rtol=0, atol=1e-6)


def test_a_missing_enthalpy_gives_a_missing_state():
    found = argon.state_from_enthalpy([np.nan, 2.5 * 208.16 * 2000], ATM)
    assert_allclose(found.temperature_k, [np.nan, 2000], rtol=1e-9)


@pytest.mark.parametrize("enthalpy", [37398, 1e10, np.inf, -np.inf])
def test_an_enthalpy_beyond_the_range_is_refused(enthalpy):
    with pytest.raises(OutOfRangeError, match=r"J/kg, outside 520400 to .*kJ"):
        argon.state_from_enthalpy(enthalpy, ATM)


def test_a_pressure_beyond_the_range_is_refused():
    with pytest.raises(OutOfRangeError, match="pressure is 1,"):
        argon.state_from_entropy(8000, 1)
