"""The vapour: the published tables, a worked state, and laws that hold between the rows."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sprtcal.errors import OutOfRangeError
from sprtcal.properties import potassium
from sprtcal.validation.case import published_table
from sprtcal.validation.topics.potassium import cases

ATM = 101325.0
FT3_LB = 0.3048**3 / 0.45359237
GAS_CONSTANT = 0.7302 * FT3_LB * ATM * 1.8 / 1000  # the report's, in J/(mol K)


def kelvin(fahrenheit):
    return (fahrenheit + 459.67) / 1.8


def absolute_k(state):
    return state.temperature_k + 0.03 / 1.8  # the report puts 0 °F at 459.7 °R


def mixture_volume_m3_kg(state):
    return GAS_CONSTANT * absolute_k(state) / (state.pressure_pa * state.molar_mass_kg_mol)


@pytest.fixture(scope="module")
def spread():
    generator = np.random.default_rng(4)
    temperature_k = generator.uniform(1033.2, 1658.1, 20_000)
    highest_pa = 0.999 * potassium.saturation(temperature_k).pressure_pa
    return potassium.state(temperature_k, generator.uniform(0.2 * ATM, highest_pa))


@pytest.mark.parametrize("case", list(cases()), ids=lambda case: case.name)
def test_every_published_value_is_reproduced(case):
    assert case.worst().passed, case.worst()


def test_the_state_at_2000_f_and_6_atm_matches_its_separate_calculation():
    state = potassium.state(kelvin(2000), 6 * ATM)
    assert state.volume_m3_kg / FT3_LB == pytest.approx(6.916764, abs=5e-7)
    assert state.density_kg_m3 == pytest.approx(1 / 0.431799, rel=2e-6)
    assert state.compressibility == pytest.approx(0.903456, abs=5e-7)
    assert state.enthalpy_j_kg == pytest.approx(2880279, abs=0.5)
    assert state.entropy_j_kg_k / 4186.8 == pytest.approx(1.057158, abs=5e-7)
    assert state.cp_j_kg_k == pytest.approx(886.256, abs=5e-4)
    assert state.mole_fractions[0] == pytest.approx(0.909645, abs=5e-7)
    assert state.mass_fractions[1:] == pytest.approx([0.132651, 0.045829], abs=5e-7)
    assert state.molar_mass_kg_mol == pytest.approx(0.0432943, abs=5e-8)


def test_the_mixtures_volume_follows_the_measured_one():
    table = published_table("potassium_measured_pvt.csv")
    state = potassium.state(kelvin(table["t_degF"]), ATM * table["p_atm"])
    assert_allclose(mixture_volume_m3_kg(state) / FT3_LB, table["v_ft3_per_lb"], rtol=0.018)


def test_every_state_satisfies_the_virial_equation(spread):
    t, rho = 1.8 * absolute_k(spread), FT3_LB / (39.1 * spread.volume_m3_kg)
    b = -t * 10 ** (-3.7641 + 4544.3 / t)
    c, d = 10 ** (0.6988 + 5725 / t), -(10 ** (1.9274 + 5671.4 / t))
    assert_allclose(spread.compressibility, 1 + b * rho + c * rho**2 + d * rho**3, rtol=1e-13)
    assert_allclose(spread.compressibility, spread.pressure_pa / ATM / (rho * 0.7302 * t), 1e-13)


def test_fractions_sum_to_one(spread):
    for fractions in (spread.mole_fractions, spread.mass_fractions):
        assert (fractions > 0).all()
        assert_allclose(fractions.sum(axis=-1), 1, rtol=1e-14)


def test_cp_is_the_slope_of_enthalpy_and_entropy_as_far_as_the_report_allows(spread):
    step_k = 1e-3
    warmer = potassium.state(spread.temperature_k + step_k, spread.pressure_pa)
    from_enthalpy = (warmer.enthalpy_j_kg - spread.enthalpy_j_kg) / step_k
    from_entropy = spread.temperature_k * (warmer.entropy_j_kg_k - spread.entropy_j_kg_k) / step_k
    assert_allclose(from_enthalpy, spread.cp_j_kg_k, rtol=0.0025)
    assert_allclose(from_entropy, spread.cp_j_kg_k, rtol=0.033)


def test_gibbs_energy_rises_with_pressure_by_the_volume(spread):
    step_pa = 1e-6 * spread.pressure_pa
    denser = potassium.state(spread.temperature_k, spread.pressure_pa + step_pa)
    heat = absolute_k(spread) * (denser.entropy_j_kg_k - spread.entropy_j_kg_k)
    slope = (denser.enthalpy_j_kg - spread.enthalpy_j_kg - heat) / step_pa
    two_gas_constants = 1.9865 * 4.1868 / GAS_CONSTANT  # the report's, for heat and for volume
    assert_allclose(slope, two_gas_constants * spread.volume_m3_kg, rtol=2e-6)


def test_the_mixture_and_the_virial_equation_agree_on_the_heat_of_expansion():
    temperature_k = np.linspace(1033.15, 1658.15, 46)
    dense = potassium.saturation(temperature_k).vapour
    thin = potassium.state(temperature_k, 0.2 * ATM)
    dissociation = (thin.mass_fractions - dense.mass_fractions) @ [0, -237.0, -400.7]  # Eq. 26
    assert_allclose(2326 * dissociation, thin.enthalpy_j_kg - dense.enthalpy_j_kg, rtol=0.06)


@pytest.mark.parametrize(
    ("temperature", "pressure", "words"),
    [
        (900, ATM, "temperature is 900, outside 1033.15 to 1658.15.*add 273.15"),
        (1658.16, ATM, "temperature is 1658.16"),
        (1400, 6, "pressure is 6, outside 20265 to 36118.*1 atm is 101325 Pa"),
        (1400, np.inf, "pressure is inf"),
        # Table 6 has 10.3632 atm at 2000 °F, which is 1366.48 K.
        ([1400, 1300], 10.3632 * ATM, "At 1300 K .* is liquid: it boils at 1366.48"),
    ],
)
def test_a_state_outside_the_report_is_refused(temperature, pressure, words):
    with pytest.raises(OutOfRangeError, match=words):
        potassium.state(temperature, pressure)


def test_round_off_at_a_limit_passes_but_no_more():
    boiling_pa = potassium.saturation(1658.15).pressure_pa
    hottest = potassium.state(1658.15 * (1 + 5e-10), boiling_pa * (1 + 5e-10))
    assert hottest.compressibility == pytest.approx(0.75523, abs=1e-5)  # Appendix C
    with pytest.raises(OutOfRangeError, match="liquid"):
        potassium.state(1400, potassium.saturation(1400).pressure_pa * (1 + 1e-8))
