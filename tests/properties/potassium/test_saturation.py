import numpy as np
import pytest
from numpy.testing import assert_allclose

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.properties import potassium
from sprtcal.validation.case import published_table

ATM = 101325.0
FT3_LB = 0.3048**3 / 0.45359237
COLDEST_K = (1200 + 459.67) / 1.8
each_equation = pytest.mark.parametrize(
    ("equation", "top_k"),
    [("nrl", 1658.15), ("nrl-alternative", 1658.15), ("ditchburn-gilmour", 1033.3)],
)


def test_the_line_at_2000_f_matches_its_separate_calculation():
    boiling = potassium.saturation(2459.67 / 1.8)
    assert boiling.pressure_pa / ATM == pytest.approx(10.363171, abs=5e-7)
    assert boiling.slope_pa_k / (1.8 * ATM) == pytest.approx(0.02981481, abs=5e-9)
    assert boiling.liquid_density_kg_m3 * FT3_LB == pytest.approx(36.03172, abs=5e-6)
    assert boiling.liquid_enthalpy_j_kg / 2326 == pytest.approx(467.1263, abs=5e-5)
    assert boiling.liquid_entropy_j_kg_k / 4186.8 == pytest.approx(0.719372, abs=5e-7)
    assert boiling.liquid_cp_j_kg_k / 4186.8 == pytest.approx(0.208012, abs=5e-7)
    assert boiling.latent_heat_j_kg / 2326 == pytest.approx(735.6618, abs=5e-5)
    assert boiling.vapour_enthalpy_j_kg / 2326 == pytest.approx(1202.7881, abs=5e-5)
    assert boiling.vapour_entropy_j_kg_k / 4186.8 == pytest.approx(1.018458, abs=5e-7)
    assert FT3_LB / (39.1 * boiling.vapour_volume_m3_kg) == pytest.approx(0.006870270, abs=5e-10)
    assert boiling.vapour.cp_j_kg_k / 4186.8 == pytest.approx(0.269447, abs=5e-7)


def test_each_equation_boils_where_it_should_at_one_atmosphere():
    default = potassium.saturation(pressure=ATM)
    alternative = potassium.saturation(pressure=ATM, equation="nrl-alternative")
    older = potassium.saturation(pressure=ATM, equation="ditchburn-gilmour")
    assert default.temperature_k == pytest.approx(1029.671, abs=5e-4)
    assert 1 / default.slope_pa_k == pytest.approx(1.0624e-3, abs=5e-8)
    assert 1.8 * alternative.temperature_k - 459.67 == pytest.approx(1394.1, abs=0.05)
    assert older.temperature_k - default.temperature_k == pytest.approx(3.7, abs=0.05)


def test_the_alternative_equation_follows_the_measurements():
    table = published_table("potassium_measured_vapour_pressure.csv")
    boiling = potassium.saturation((table["t_degF"] + 459.67) / 1.8, equation="nrl-alternative")
    assert_allclose(boiling.pressure_pa / ATM, table["p_atm"], rtol=0.015)


def test_the_volume_behind_the_heat_of_vaporisation_follows_the_measurements():
    table = published_table("potassium_measured_saturated_volume.csv")
    boiling = potassium.saturation((table["t_degF"] + 459.67) / 1.8)
    expansion = boiling.latent_heat_j_kg / (boiling.temperature_k * boiling.slope_pa_k)
    volume_m3_kg = boiling.liquid_volume_m3_kg + expansion
    assert_allclose(volume_m3_kg / FT3_LB, table["v_ft3_per_lb"], rtol=0.011)


@each_equation
def test_the_round_trip_holds_from_end_to_end(equation, top_k):
    temperature_k = np.linspace(COLDEST_K, top_k, 5001)
    pressure_pa = potassium.saturation(temperature_k, equation=equation).pressure_pa
    found = potassium.saturation(pressure=pressure_pa, equation=equation)
    assert_allclose(found.temperature_k, temperature_k, rtol=0, atol=1e-10)


@each_equation
def test_slopes_are_derivatives_and_clapeyrons_relation_holds(equation, top_k):
    middle_k, step_k = np.linspace(COLDEST_K + 1, top_k - 1, 200), 1e-3
    below, at, above = (
        potassium.saturation(middle_k + shift, equation=equation) for shift in (-step_k, 0, step_k)
    )
    assert_allclose((above.pressure_pa - below.pressure_pa) / (2 * step_k), at.slope_pa_k, 1e-8)
    heat = above.liquid_enthalpy_j_kg - below.liquid_enthalpy_j_kg
    assert_allclose(heat / (2 * step_k), at.liquid_cp_j_kg_k, rtol=1e-8)
    clapeyron = middle_k * at.slope_pa_k * (at.vapour_volume_m3_kg - at.liquid_volume_m3_kg)
    # The report takes the heat from a second fit to the saturated volumes, measured up to 1575 K.
    measured = middle_k < 1575
    assert_allclose(clapeyron[measured], at.latent_heat_j_kg[measured], rtol=0.011)


def test_the_saturated_vapour_is_the_edge_of_the_superheated_one():
    boiling = potassium.saturation(pressure=np.linspace(1.04, 35.6, 100) * ATM)
    assert_allclose(boiling.vapour.volume_m3_kg, boiling.vapour_volume_m3_kg, rtol=1e-12)
    assert_allclose(boiling.vapour.enthalpy_j_kg, boiling.vapour_enthalpy_j_kg, rtol=1e-12)
    assert_allclose(boiling.vapour.entropy_j_kg_k, boiling.vapour_entropy_j_kg_k, rtol=1e-12)


def test_the_full_vapour_is_refused_where_the_report_has_none():
    with pytest.raises(OutOfRangeError, match=r"outside 1033\.15"):
        _ = potassium.saturation(1000).vapour
    with pytest.raises(ArgumentError, match="default"):
        _ = potassium.saturation(1200, equation="nrl-alternative").vapour


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"temperature": 760}, OutOfRangeError, "760, outside 922.0388889 to 1658.15.*add 273.15"),
        ({"pressure": 1}, OutOfRangeError, "pressure is 1, .*1 atm is 101325 Pa"),
        ({"pressure": 36 * ATM}, OutOfRangeError, "pressure is 3647700"),
        ({"pressure": 2e5, "equation": "ditchburn-gilmour"}, OutOfRangeError, "only up to 1 atm"),
        ({"temperature": 1040, "equation": "ditchburn-gilmour"}, OutOfRangeError, "up to 1 atm"),
        ({"temperature": 1200, "equation": "antoine"}, ArgumentError, "nrl, nrl-alternative"),
        ({"temperature": 1200, "pressure": ATM}, ArgumentError, "exactly one"),
        ({}, ArgumentError, "exactly one"),
    ],
)
def test_a_bad_request_is_refused(arguments, error, words):
    with pytest.raises(error, match=words):
        potassium.saturation(**arguments)
