"""The plasma: the published tables, a worked state, and laws that hold between the rows."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sprtcal.errors import ConvergenceError, OutOfRangeError
from sprtcal.properties import _solve, argon
from sprtcal.properties.argon import _equilibrium, _plasma
from sprtcal.properties.argon._equilibrium import cut_off, stages
from sprtcal.validation.topics.argon import cases, paper_columns
from tests.properties.argon.exact import exact_state

ATM = 101325.0


def random_states(count, seed):
    generator = np.random.default_rng(seed)
    return generator.uniform(1001, 24999, count), ATM * 10 ** generator.uniform(-3.99, 1.99, count)


def slope(state, name):
    step_k = 1e-5  # so short that it straddles no step of the cut-off
    warmer = argon.state(state.temperature_k + step_k, state.pressure_pa)
    return (getattr(warmer, name) - getattr(state, name)) / step_k


@pytest.fixture(scope="module")
def spread():
    return argon.state(*random_states(20_000, seed=1))


@pytest.mark.parametrize("case", list(cases()), ids=lambda case: case.name)
def test_every_published_value_is_reproduced(case):
    assert case.worst().passed, case.worst()


def test_only_the_unreadable_cells_are_left_out():
    columns, rows, unreadable, triple_point = 23, 244, 14, 1
    assert sum(case.rows for case in cases()) == columns * rows - unreadable + triple_point


def test_the_state_at_15000_k_and_1_atm_matches_its_separate_calculation():
    worked = {
        "Z": 1.654505, "H_RT0": 657.713, "S_R": 39.4179, "Cp_R_eq": 43.0232, "Cp_R_fr": 4.44420,
        "A_A0_eq": 8.01607, "A_A0_fr": 9.31891, "gamma_eq": 1.31209, "gamma_fr": 1.59308,
        "dlnZ_dlnP": -0.113096, "dlnZ_dlnT": 1.62385,
        "X0": 0.345534, "X1": 0.654427, "X2": 3.86218e-5, "X3": 2.53651e-14, "X4": 2.16250e-29,
        "dlnX0_dlnT": -7.77257, "dlnX1_dlnT": 4.10237, "dlnX2_dlnT": 25.3869,
        "dlnX3_dlnT": 57.1362, "dlnX4_dlnT": 102.814,
    }  # fmt: skip
    state = argon.state(15000, ATM)
    obtained = paper_columns(state)
    six_figures = 5e-6
    assert {name: obtained[name] for name in worked} == pytest.approx(worked, six_figures, abs=0)
    assert state.mole_fractions[-1] == pytest.approx(0.395590, abs=5e-7)
    assert state.density_kg_m3 == pytest.approx(ATM / (1.654505 * 208.16 * 15000), rel=5e-7)


def test_the_level_sums_of_that_state_match_too():
    temperature_k = np.array([15000.0])
    shells = cut_off(temperature_k, np.array([0.395590]))
    assert shells.ravel().tolist() == [5, 6, 7, 7, 8]
    sums = [stage.sums(temperature_k, n)[:, 0] for stage, n in zip(stages(), shells, strict=True)]
    ln_q, energy, heat_capacity = np.transpose(sums)
    worked = [
        [1.007603, 5.743632, 9.902155, 5.522489, 8.951321],
        [0.080981, 0.042237, 0.232612, 0.610266, 0.295354],
        [0.869914, 0.011216, 0.233780, 1.038249, 0.219987],
    ]
    assert_allclose([np.exp(ln_q), energy, heat_capacity], worked, rtol=0, atol=5e-7)


def test_states_between_the_rows_match_arbitrary_precision():
    temperature_k, pressure_pa = random_states(40, seed=2)
    state = argon.state(temperature_k, pressure_pa)
    exact = [exact_state(t, p / ATM) for t, p in zip(temperature_k, pressure_pa, strict=True)]
    amounts, enthalpy, entropy = zip(*exact, strict=True)
    assert_allclose(state.moles_per_mole, amounts, rtol=1e-11, atol=1e-290)
    assert_allclose(state.enthalpy_j_kg, enthalpy, rtol=1e-12)
    assert_allclose(state.entropy_j_kg_k, entropy, rtol=1e-12)


def test_fractions_sum_to_one_and_the_plasma_is_neutral(spread):
    fractions = spread.mole_fractions
    assert (fractions >= 0).all()
    assert_allclose(fractions.sum(axis=-1), 1, rtol=1e-14)
    assert_allclose(fractions[:, :5] @ np.arange(5), fractions[:, 5], rtol=1e-14)
    assert_allclose(fractions[:, :5].sum(axis=-1) * spread.compressibility, 1, rtol=1e-14)


def test_ionisation_takes_up_heat_and_slows_sound(spread):
    round_off = 1 + 1e-14
    assert (spread.frozen_cp_j_kg_k <= spread.cp_j_kg_k * round_off).all()
    assert (spread.frozen_cv_j_kg_k <= spread.cv_j_kg_k * round_off).all()
    assert (spread.sound_speed_m_s <= spread.frozen_sound_speed_m_s * round_off).all()
    assert_allclose(spread.cp_j_kg_k / spread.cv_j_kg_k, spread.heat_capacity_ratio, rtol=1e-14)


def test_cp_is_the_slope_of_enthalpy_as_far_as_the_model_allows(spread):
    ratio = slope(spread, "enthalpy_j_kg") / spread.cp_j_kg_k
    # The paper's cp ignores how the lowering varies: −2 % to +9 %, to the nearest per cent.
    assert (round(ratio.min(), 2), round(ratio.max(), 2)) == (0.98, 1.09)


def test_without_the_lowering_every_derivative_is_exact(monkeypatch):
    for module in (_equilibrium, _plasma):
        monkeypatch.setattr(module, "lowering", lambda temperature_k, _: 0 * temperature_k)
    state = argon.state(*random_states(2000, seed=5))
    t, z = state.temperature_k, state.compressibility
    denser = argon.state(t, state.pressure_pa * (1 + 1e-7))
    differencing = {"rtol": 1e-5, "atol": 1e-5}
    assert_allclose(slope(state, "enthalpy_j_kg"), state.cp_j_kg_k, **differencing)
    assert_allclose(t * slope(state, "entropy_j_kg_k"), state.cp_j_kg_k, **differencing)
    assert_allclose(t * slope(state, "compressibility") / z, state.dlnz_dlnt, **differencing)
    assert_allclose((denser.compressibility / z - 1) / 1e-7, state.dlnz_dlnp, **differencing)


def test_a_cold_gas_is_monatomic_and_ideal():
    state = argon.state(1000, ATM)
    assert state.cp_j_kg_k == pytest.approx(2.5 * 208.16, rel=1e-14)
    assert state.frozen_cv_j_kg_k == pytest.approx(1.5 * 208.16, rel=1e-14)
    assert state.sound_speed_m_s == pytest.approx((5 / 3 * 208.16 * 1000) ** 0.5, rel=1e-14)


def test_a_state_does_not_depend_on_the_others_in_its_array(spread):
    rows = slice(None, None, 400)
    pairs = zip(spread.temperature_k[rows], spread.pressure_pa[rows], strict=True)
    alone = [argon.state(t, p).enthalpy_j_kg for t, p in pairs]
    assert_allclose(alone, spread.enthalpy_j_kg[rows], rtol=1e-12)


@pytest.mark.parametrize(
    ("temperature", "pressure", "words"),
    [
        (999.99, ATM, "temperature is 999.99, outside 1000 to 25000.*add 273.15"),
        (87.3, ATM, "saturation or melting line"),
        ([5000, np.inf], ATM, "temperature is inf"),
        (5000, 1, "pressure is 1, outside 10.1325 to 10132500.*1 atm is 101325 Pa"),
        (5000, 100.01 * ATM, "pressure is 10133513"),
    ],
)
def test_a_state_outside_the_paper_is_refused(temperature, pressure, words):
    with pytest.raises(OutOfRangeError, match=words):
        argon.state(temperature, pressure)


def test_a_solver_that_runs_out_of_steps_says_so(monkeypatch):
    monkeypatch.setattr(_solve, "_MOST_STEPS", 1)
    with pytest.raises(ConvergenceError, match="ionisation"):
        _ = argon.state(15000, ATM).compressibility
