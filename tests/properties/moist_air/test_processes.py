import numpy as np
import pytest

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.properties import moist_air, water
from sprtcal.validation.topics.moist_air import worked_examples
from tests.properties.moist_air.samples import ZERO_C, both_models, printed, random_air

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# The handbook's examples, worked by an independent implementation of each model.
WORKED = {
    "ideal": ["6.401 56.72 7.43 0.1398 0.8962", "12.740 490.9", "5.700 197.7", "9.817 19.63 14.56",
              "21.13 15.11", "8555.6 0.7013 14.02 0.8803 0.7296", "99.19 22.89 0.4871 0.9198",
              "113.72 28.53 0.5022 1.1120"],
    "real": ["6.452 56.86 7.49 0.1402 0.8961", "12.747 491.4", "5.702 198.2", "9.820 19.63 14.56",
             "21.14 15.14", "8555.6 0.7013 14.03 0.8801 0.7292", "99.46 23.01 0.4871 0.9196",
             "114.06 28.66 0.5022 1.1119"],
}  # fmt: skip
ROOM = moist_air.state(temperature=298.15, relative_humidity=0.5)


def saturated(t_c, model):
    return moist_air.state(temperature=ZERO_C + t_c, relative_humidity=1, model=model)


def assert_balanced(process, water_kg_s, energy_w):
    """What leaves as air and fog is what came in. At 0 °C the fog is part ice, part water."""
    air, flow = process.outlet, process.dry_air_flow_kg_s
    np.testing.assert_allclose(
        flow * (air.humidity_ratio + process.fog_ratio), water_kg_s, rtol=1e-12
    )
    fog_j_kg = water.saturation(air.temperature_k).condensed_enthalpy_j_kg
    missing_j_kg = air.enthalpy_j_kg + process.fog_ratio * fog_j_kg - energy_w / flow
    freezing_j_kg = np.where(air.temperature_k == ZERO_C, 333.5e3 * process.fog_ratio, 0)
    assert (missing_j_kg > -1e-4).all()
    assert (missing_j_kg < 1e-4 + freezing_j_kg).all()


@both_models
def test_the_worked_examples_come_out_to_the_last_digit(model):
    expected = [[printed(figure) for figure in row.split()] for row in WORKED[model]]
    assert list(worked_examples(model).values()) == expected


@pytest.mark.parametrize(("model", "droplets"), [("ideal", "1.15"), ("real", "1.16")])
def test_two_saturated_streams_mix_to_fog(model, droplets):
    mixed = moist_air.mix(saturated(5, model), saturated(30, model), 1, 1)
    assert mixed.outlet.temperature_k - ZERO_C == printed("20.48")
    assert mixed.fog_ratio * 1e3 == printed(droplets)
    assert mixed.outlet.relative_humidity == pytest.approx(1, abs=1e-12)


@both_models
def test_fog_that_is_partly_frozen_is_at_zero(model):
    slush = moist_air.inject(saturated(0, model), water_flow=0.002, water_enthalpy=-150e3)
    assert (slush.outlet.temperature_k, slush.fog_ratio) == (ZERO_C, pytest.approx(0.002))


@both_models
@pytest.mark.parametrize("p_pa", [1e4, 101325, 1e6])
def test_mixing_conserves_water_and_energy(model, p_pa):
    first, second = (random_air(model, 200, seed, p_pa=p_pa) for seed in (4, 5))
    one, other = np.random.default_rng(6).uniform(0, 5, (2, 200))
    mixed = moist_air.mix(first, second, one, other)
    assert 20 < np.count_nonzero(mixed.fog_ratio) < 180
    water_kg_s = one * first.humidity_ratio + other * second.humidity_ratio
    assert_balanced(mixed, water_kg_s, one * first.enthalpy_j_kg + other * second.enthalpy_j_kg)


@both_models
def test_gains_of_heat_and_water_are_conserved(model):
    air, random = random_air(model, t_c=(-60, 150)), np.random.default_rng(7)
    heat_w, added, added_j_kg = random.uniform((-1e4, 0, 0), (1e4, 0.02, 2.8e6), (600, 3)).T
    process = moist_air.absorb(
        air, sensible_heat=heat_w, water_flow=added, water_enthalpy=added_j_kg, dry_air_flow=2
    )
    energy_w = 2 * air.enthalpy_j_kg + heat_w + added * added_j_kg
    assert_balanced(process, 2 * air.humidity_ratio + added, energy_w)


@both_models
def test_cooling_conserves_water_and_energy(model):
    air = random_air(model, t_c=(-60, 199))
    t_k = air.temperature_k - np.random.default_rng(8).uniform(0, 39, 600)
    cooled = moist_air.cool(air, t_k, dry_air_flow=3)
    condensing = cooled.water_flow_kg_s < 0
    np.testing.assert_array_equal(condensing, t_k < air.dew_point_k)
    np.testing.assert_allclose(cooled.outlet.relative_humidity[condensing], 1, rtol=1e-12)
    drained_w = cooled.water_flow_kg_s * water.saturation(t_k).condensed_enthalpy_j_kg
    water_kg_s = 3 * air.humidity_ratio + cooled.water_flow_kg_s
    assert_balanced(cooled, water_kg_s, 3 * air.enthalpy_j_kg + cooled.heat_w + drained_w)


@both_models
def test_the_heat_that_heating_takes_brings_the_air_to_that_temperature(model):
    air = random_air(model, t_c=(-99, 170))
    heated = moist_air.heat(air, air.temperature_k + 25, dry_air_flow=0.5)
    again = moist_air.absorb(air, sensible_heat=heated.heat_w, dry_air_flow=0.5).outlet
    np.testing.assert_allclose(again.temperature_k, air.temperature_k + 25, rtol=0, atol=1e-9)
    np.testing.assert_array_equal(heated.outlet.humidity_ratio, air.humidity_ratio)


@pytest.mark.parametrize(
    ("t_k", "heat_w", "added"),
    [(291, 9e3, 1e-3), (291, 9e3, 0), (310, -9e3, 1e-3), (299, -300, 1e-3)],
)
def test_the_supply_and_the_gains_make_the_exhaust(t_k, heat_w, added):
    gains = {"sensible_heat": heat_w, "water_flow": added, "water_enthalpy": 2.55e6}
    supply = moist_air.supply(ROOM, t_k, **gains)
    exhaust = moist_air.absorb(supply.inlet, **gains, dry_air_flow=supply.dry_air_flow_kg_s).outlet
    assert exhaust.temperature_k == pytest.approx(298.15, abs=1e-8)
    assert exhaust.relative_humidity == pytest.approx(0.5, abs=1e-9)


def test_a_missing_value_passes_through_each_process():
    air = moist_air.state(temperature=[298.15, np.nan], relative_humidity=0.5)
    for result in (
        moist_air.heat(air, 310).outlet,
        moist_air.cool(air, 280).outlet,
        moist_air.mix(air, ROOM, 1, 1).outlet,
        moist_air.inject(air, dew_point=290, water_enthalpy=2.6e6).outlet,
        moist_air.supply(air, 290, sensible_heat=1e3).inlet,
    ):
        assert np.isnan(result.enthalpy_j_kg).tolist() == [False, True]


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda: moist_air.heat(ROOM, 280), OutOfRangeError, "fog"),
        (lambda: moist_air.heat(ROOM, 300, dry_air_flow=-1), OutOfRangeError, "dry_air_flow"),
        (lambda: moist_air.cool(ROOM, 10), OutOfRangeError, "kelvin"),
        (lambda: moist_air.mix(ROOM, ROOM, 0, 0), OutOfRangeError, "first_flow"),
        (lambda: moist_air.mix(ROOM, saturated(5, "ideal"), 1, 1), ArgumentError, "one model"),
        (lambda: moist_air.inject(ROOM, water_enthalpy=0), ArgumentError, "either"),
        (
            lambda: moist_air.inject(ROOM, water_enthalpy=0, dew_point=275),
            OutOfRangeError,
            "already",
        ),
        (lambda: moist_air.absorb(ROOM, water_flow=0.001), ArgumentError, "water_enthalpy"),
        (lambda: moist_air.absorb(ROOM, sensible_heat=1e6), OutOfRangeError, "hotter"),
        (lambda: moist_air.supply(ROOM, 305, sensible_heat=9e3), OutOfRangeError, "No flow"),
        (lambda: moist_air.supply(ROOM, 298.15, sensible_heat=9e3), OutOfRangeError, "No flow"),
        (lambda: moist_air.supply(ROOM, 290), OutOfRangeError, "No flow"),
        (lambda: moist_air.standard_atmosphere(12000), OutOfRangeError, "11000"),
        (lambda: moist_air.diffusion_coefficient(20), OutOfRangeError, "-70 to 250 °C"),
    ],
)
def test_what_cannot_be_done_is_refused(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt()
