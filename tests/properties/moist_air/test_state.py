import itertools
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pint
import psychrolib
import pytest
from CoolProp.HumidAirProp import HAPropsSI

from sprtcal.properties import moist_air
from tests.properties.moist_air.samples import ZERO_C, both_models, printed, random_air

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ATTRIBUTES = {
    "temperature": "temperature_k",
    "relative_humidity": "relative_humidity",
    "wet_bulb": "wet_bulb_k",
    "enthalpy": "enthalpy_j_kg",
    "volume": "volume_m3_kg",
    "dew_point": "dew_point_k",
    "humidity_ratio": "humidity_ratio",
    "vapour_pressure": "vapour_pressure_pa",
    "mole_fraction": "mole_fraction",
    "specific_humidity": "specific_humidity",
}
PAIRS = [pair for pair in itertools.combinations(ATTRIBUTES, 2) if pair[0] in list(ATTRIBUTES)[:5]]
PROPERTIES = [name for name in dir(moist_air.State) if not name.startswith("_")]


@pytest.mark.parametrize(
    ("t_c", "p_pa", "phi", "figures"),
    [  # an independent implementation of RP-1485: W, v, h, s, dew point, wet bulb
        (20, 101325, 0.5, "0.00729370 0.839860 38.622 0.13995 9.274 13.777"),
        (-30, 70000, 0.8, "0.000271206 0.996743 -29.396 -0.00756 -32.127 -30.174"),
        (80, 500000, 0.6, "0.0381948 0.215079 180.893 0.11523 67.902 70.321"),
        (150, 200000, 0.2, "0.565203 1.154752 1720.626 4.74839 97.991 99.172"),
    ],
)
def test_the_real_gas_meets_its_check_values(t_c, p_pa, phi, figures):
    air = moist_air.state(temperature=ZERO_C + t_c, relative_humidity=phi, pressure=p_pa)
    assert [
        air.humidity_ratio,
        air.volume_m3_kg,
        air.enthalpy_j_kg / 1e3,
        air.entropy_j_kg_k / 1e3,
        air.dew_point_k - ZERO_C,
        air.wet_bulb_k - ZERO_C,
    ] == [printed(figure) for figure in figures.split()]


@pytest.mark.parametrize(
    ("given", "name", "ideal", "real"),
    [
        pytest.param(
            {"temperature": 423.15, "humidity_ratio": 1},
            "wet_bulb_k",
            "87.692",
            "87.606",
            id="PsychroLib 96",
        ),
        pytest.param(
            {"temperature": 280.15, "relative_humidity": 0.61, "pressure": 1e5},
            "dew_point_k",
            "0.000",
            "0.001",
            id="PsychroLib 25",
        ),
        pytest.param(
            {"temperature": 280.15, "relative_humidity": 0.61, "pressure": 1e5},
            "wet_bulb_k",
            "3.926",
            "3.921",
            id="PsychroLib 26",
        ),
        pytest.param(
            {"temperature": 473.15, "humidity_ratio": 0.2, "pressure": 1e6},
            "wet_bulb_k",
            "131.307",
            "130.611",
            id="CoolProp 2255",
        ),
        pytest.param(
            {"wet_bulb": 303.15, "relative_humidity": 1e-5, "pressure": 91024},
            "temperature_k",
            "103.525",
            "103.605",
            id="CoolProp 2690",
        ),
        pytest.param(
            {"wet_bulb": 273.15, "relative_humidity": 0.01, "pressure": 89000},
            "temperature_k",
            "10.470",
            "10.509",
            id="CoolProp 2906",
        ),
        pytest.param(
            {"humidity_ratio": 0.02, "relative_humidity": 0.1},
            "temperature_k",
            "70.273",
            "70.130",
            id="CoolProp 2032",
        ),
        pytest.param(
            {"temperature": 298.15, "dew_point": 298.15, "pressure": 10130},
            "wet_bulb_k",
            "25.000000",
            "25.000000",
            id="MetPy 1572",
        ),
        pytest.param(
            {"temperature": 293.15, "humidity_ratio": 0.012},
            "relative_humidity",
            "0.8201",
            "0.8165",
            id="MetPy 2951",
        ),
        pytest.param(
            {"temperature": 293.15, "humidity_ratio": 0.012},
            "degree_of_saturation",
            "0.8166",
            "0.8130",
            id="MetPy 2951, W/Ws",
        ),
        pytest.param(
            {"enthalpy": 500e3, "relative_humidity": 1},
            "temperature_k",
            "61.627",
            "61.529",
            id="psychrochart 22",
        ),
        pytest.param(
            {"temperature": 278.15, "humidity_ratio": 0.0019},
            "wet_bulb_k",
            "0.212",
            "0.189",
            id="liquid bulb before ice bulb",
        ),
    ],
)
def test_inputs_that_broke_other_programs_give_the_right_answer(given, name, ideal, real):
    for model, figure in (("ideal", ideal), ("real", real)):
        value = getattr(moist_air.state(**given, model=model), name)
        assert value - ZERO_C * name.endswith("_k") == printed(figure)


@both_models
@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_every_pair_leads_back_to_its_state(pair, model):
    air = random_air(model, count=300)
    given = {name: getattr(air, ATTRIBUTES[name]) for name in pair}
    if pair == ("wet_bulb", "enthalpy"):  # their lines coincide at 0 °C
        given["wet_bulb"][np.abs(given["wet_bulb"] - ZERO_C - 0.25) < 0.75] = np.nan
    again = moist_air.state(**given, pressure=air.pressure_pa, model=model)
    known = ~np.isnan(sum(given.values()))
    assert known.sum() > 200
    np.testing.assert_allclose(
        again.temperature_k[known], air.temperature_k[known], rtol=0, atol=1e-7
    )
    np.testing.assert_allclose(
        again.mole_fraction[known], air.mole_fraction[known], rtol=1e-9, atol=1e-13
    )


@both_models
def test_the_degree_of_saturation_is_a_share_of_the_saturated_ratio(model):
    half = moist_air.state(temperature=303.15, degree_of_saturation=0.5, model=model)
    full = moist_air.state(temperature=303.15, relative_humidity=1, model=model)
    assert half.humidity_ratio == pytest.approx(full.humidity_ratio / 2, rel=1e-12)


@both_models
def test_enthalpy_entropy_and_volume_obey_dh_equals_t_ds_plus_v_dp(model):
    air = random_air(model)
    t_k, p_pa = np.minimum(air.temperature_k + 0.5, 473), np.clip(air.pressure_pa, 1.1e4, 0.9e6)

    def at(t_k, p_pa):
        w = air.humidity_ratio / 2
        return moist_air.state(temperature=t_k, humidity_ratio=w, pressure=p_pa, model=model)

    def change(name, one, other):
        return getattr(other, name) - getattr(one, name)

    isobar = at(t_k - 0.01, p_pa), at(t_k + 0.01, p_pa)
    np.testing.assert_allclose(
        change("enthalpy_j_kg", *isobar), t_k * change("entropy_j_kg_k", *isobar), rtol=1e-5
    )  # RP-1485 mixes gas constants that differ by up to 1.3e-5
    isotherm = at(t_k, p_pa - 1), at(t_k, p_pa + 1)
    work = change("enthalpy_j_kg", *isotherm) - t_k * change("entropy_j_kg_k", *isotherm)
    np.testing.assert_allclose(work / 2, at(t_k, p_pa).volume_m3_kg, rtol=2e-5)


@both_models
def test_the_wet_bulb_lies_between_the_dew_point_and_the_dry_bulb(model):
    air = random_air(model, count=3000)
    assert (air.wet_bulb_k <= air.temperature_k).all()
    assert not (air.dew_point_k > air.wet_bulb_k + 1e-9).any()


def test_the_real_gas_agrees_with_coolprop_between_the_rows():
    air = random_air("real", count=200, t_c=(-60, 199))
    given = ("T", air.temperature_k, "P", air.pressure_pa, "W", air.humidity_ratio * 0.99)
    ours = moist_air.state(temperature=given[1], pressure=given[3], humidity_ratio=given[5])
    clear = np.abs(ours.wet_bulb_k - ZERO_C) > 1  # nearer, CoolProp may take the other root
    clear &= ours.temperature_k != ZERO_C  # and it has ice up to 0.01 °C
    given = [part if isinstance(part, str) else part[clear] for part in given]
    np.testing.assert_allclose(ours.relative_humidity[clear], HAPropsSI("R", *given), rtol=1e-4)
    np.testing.assert_allclose(ours.wet_bulb_k[clear], HAPropsSI("B", *given), rtol=0, atol=0.001)
    np.testing.assert_allclose(ours.volume_m3_kg[clear], HAPropsSI("V", *given), rtol=1e-7)


def test_the_perfect_gas_agrees_with_psychrolib_between_the_rows():
    psychrolib.SetUnitSystem(psychrolib.SI)
    random = np.random.default_rng(2)
    for t_c, phi, p_pa in random.uniform((-40, 0.05, 7e4), (80, 1, 1.2e5), (40, 3)):
        air = moist_air.state(
            temperature=ZERO_C + t_c, relative_humidity=phi, pressure=p_pa, model="ideal"
        )
        w = psychrolib.GetHumRatioFromRelHum(t_c, phi, p_pa)
        assert air.humidity_ratio == pytest.approx(w, rel=1e-12)
        assert air.density_kg_m3 == pytest.approx(
            psychrolib.GetMoistAirDensity(t_c, w, p_pa), rel=1e-12
        )
        from_bulb = psychrolib.GetHumRatioFromTWetBulb(t_c, air.wet_bulb_k - ZERO_C, p_pa)
        assert from_bulb == pytest.approx(w, rel=1e-8)


@both_models
@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_a_missing_value_spoils_only_its_own_row(pair, model):
    room = moist_air.state(temperature=293.15, relative_humidity=0.5, model=model)
    first, second = (getattr(room, ATTRIBUTES[name]) for name in pair)
    given = {pair[0]: [first, np.nan, first, first], pair[1]: [second, second, np.nan, second]}
    air = moist_air.state(**given, pressure=[101325, 101325, 101325, np.nan], model=model)
    for name in PROPERTIES:
        assert getattr(air, name)[0] == pytest.approx(getattr(room, name), rel=1e-9)
    assert np.isnan(air.density_kg_m3[1:]).all()


@both_models
def test_dry_air_has_a_wet_bulb_and_an_entropy_but_no_dew_point(model):
    air = moist_air.state(temperature=[273.15, 293.15], humidity_ratio=0, model=model)
    assert np.isnan(air.dew_point_k).all()
    assert air.wet_bulb_k[1] == pytest.approx(278.96, abs=0.05)  # CoolProp: 278.959
    assert air.entropy_j_kg_k[0] == pytest.approx(0, abs=1e-3)


@both_models
def test_air_above_the_boiling_point_has_no_saturated_ratio(model):
    air = moist_air.state(temperature=423.15, humidity_ratio=1, model=model)
    assert air.relative_humidity == pytest.approx(101325 / 1.621945 / 476101, rel=3e-4)
    assert np.isnan([air.saturation_humidity_ratio, air.degree_of_saturation]).all()


def test_an_ice_bulb_that_was_given_is_reported_back():
    air = moist_air.state(temperature=278.15, wet_bulb=ZERO_C - 0.163)
    assert air.wet_bulb_k == ZERO_C - 0.163
    assert air.humidity_ratio == pytest.approx(0.0019, abs=1e-6)


def test_numbers_lists_columns_and_quantities_are_all_taken():
    quantity = pint.UnitRegistry().Quantity
    for temperature, humidity in [
        ([293.15], 0.5),
        (pd.Series([293.15, None], dtype="Float64"), 0.5),
        (np.ma.array([293.15, 0], mask=[False, True]), 0.5),
        (quantity([68.0], "degF"), quantity(50, "percent")),
        ([quantity(20, "degC")], (0.5,)),
    ]:
        air = moist_air.state(temperature=temperature, relative_humidity=humidity)
        assert air.humidity_ratio[0] == printed("0.00729370")


def test_results_take_the_shape_of_the_arguments():
    assert type(moist_air.state(temperature=293, relative_humidity=0).wet_bulb_k) is float
    grid = moist_air.state(temperature=[[260], [300]], relative_humidity=[0.1, 0.5, 1])
    empty = moist_air.state(enthalpy=[], relative_humidity=0.5)
    for name in PROPERTIES:
        assert getattr(grid, name).shape == (2, 3)
        assert getattr(empty, name).shape == (0,)


def test_a_state_keeps_its_values_whatever_happens_to_the_arrays():
    t_k = np.array([293.15])
    air = moist_air.state(temperature=t_k, relative_humidity=0.5)
    t_k += 10
    air.wet_bulb_k[0] = 0
    assert pickle.loads(pickle.dumps(air)).wet_bulb_k[0] - ZERO_C == printed("13.777")


def test_a_state_loads_no_heavy_library():
    script = (
        "import sys; from sprtcal.properties import moist_air;"
        "moist_air.state(temperature=293, wet_bulb=288).relative_humidity;"
        "print({'scipy', 'pandas', 'pint', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
