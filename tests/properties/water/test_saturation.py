import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.properties import water

T_K = np.random.default_rng(1).uniform(173.2, 473.1, 500)


@pytest.mark.parametrize(("phase", "quality"), [("condensed", 0), ("vapour", 1)])
def test_the_liquid_and_its_vapour_agree_with_coolprops_if97(phase, quality):
    t_k = T_K[T_K > 273.16]
    ours = water.saturation(t_k)
    for name, values in {
        "P": ours.pressure_pa,
        "D": 1 / getattr(ours, f"{phase}_volume_m3_kg"),
        "H": getattr(ours, f"{phase}_enthalpy_j_kg"),
        "S": getattr(ours, f"{phase}_entropy_j_kg_k"),
    }.items():
        np.testing.assert_allclose(
            values, PropsSI(name, "T", t_k, "Q", quality, "IF97::Water"), rtol=1e-9
        )


def test_the_latent_heat_obeys_clapeyron():
    here, below, above = (water.saturation(T_K + step) for step in (0, -1e-3, 1e-3))
    slope = (above.pressure_pa - below.pressure_pa) / 2e-3
    expected = T_K * slope * (here.vapour_volume_m3_kg - here.condensed_volume_m3_kg)
    np.testing.assert_allclose(here.latent_heat_j_kg, expected, rtol=2e-4)  # IF97's consistency


def test_the_pressure_leads_back_to_the_temperature():
    t_k = np.append(T_K, [173.15, 273.15, 473.15, np.nan])
    again = water.saturation(pressure=water.saturation(t_k).pressure_pa)
    np.testing.assert_allclose(again.temperature_k, t_k, rtol=0, atol=1e-9)
    np.testing.assert_array_equal(again.is_ice, t_k < 273.15)
    assert np.isnan(again.latent_heat_j_kg[-1])


@pytest.mark.parametrize("phase", ["ice", "liquid"])
def test_both_phases_meet_at_the_triple_point(phase):
    assert water.saturation(273.16, phase=phase).pressure_pa == pytest.approx(611.657, abs=1e-3)
    assert water.saturation(pressure=611.6, phase=phase).is_ice is (phase == "ice")


def test_a_pressure_between_ice_and_liquid_is_zero_celsius():
    assert water.saturation(pressure=611.18).temperature_k == 273.15


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"temperature": 20}, OutOfRangeError, "kelvin"),
        ({"temperature": 274, "phase": "ice"}, OutOfRangeError, "273.16"),
        ({"temperature": 270, "phase": "liquid"}, OutOfRangeError, "273.15"),
        ({"pressure": 2e6}, OutOfRangeError, "1554671"),
        ({"temperature": 300, "phase": "steam"}, ArgumentError, "ice or liquid"),
        ({"temperature": 300, "pressure": 1e5}, ArgumentError, "exactly one"),
        ({}, ArgumentError, "exactly one"),
    ],
)
def test_what_the_equations_do_not_cover_is_refused(given, error, words):
    with pytest.raises(error, match=words):
        water.saturation(**given)
