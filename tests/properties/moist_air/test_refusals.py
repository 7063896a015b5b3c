import itertools

import numpy as np
import pint
import pytest

from sprtcal.errors import ArgumentError, OutOfRangeError
from sprtcal.properties import moist_air
from tests.properties.moist_air.samples import both_models

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@both_models
@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"temperature": 20, "relative_humidity": 0.5}, "20, outside 173.15 to 473.15.*kelvin"),
        ({"temperature": 293, "relative_humidity": 50}, "50, outside 0 to 1.*45 % is 0.45"),
        ({"temperature": 293, "relative_humidity": 1 + 1e-8}, "outside 0 to 1"),
        ({"temperature": 293, "dew_point": 280, "pressure": 101.325}, "101.325, outside.*kPa"),
        ({"temperature": np.inf, "relative_humidity": 0.5}, "inf, outside"),
        ({"temperature": 293, "humidity_ratio": 7}, "fog.*7 g/kg"),
        ({"temperature": 293, "enthalpy": 50}, "cannot be below 0.*kJ/kg"),
        ({"temperature": 293, "enthalpy": 1e5}, "fog"),
        ({"temperature": 293, "wet_bulb": 294}, "wet bulb cannot lie above"),
        ({"wet_bulb": 288, "dew_point": 290}, "above the wet bulb"),
        ({"temperature": 400, "dew_point": 380}, "boils at 373.12"),
        ({"temperature": 400, "degree_of_saturation": 0.5}, "boils"),
        ({"temperature": 400, "mole_fraction": 0.99}, "exceed 10"),
        ({"wet_bulb": 273.5, "enthalpy": 1e4}, "coincide"),
        ({"humidity_ratio": 0, "relative_humidity": 0}, "fixes none"),
        ({"humidity_ratio": 0.5, "relative_humidity": 0.001}, "hotter than 200"),
        ({"humidity_ratio": 0.02, "enthalpy": 2e4}, "fog"),
        pytest.param(
            {"temperature": 374.15, "relative_humidity": 1},
            "below the total pressure",
            id="PsychroLib 31",
        ),
        pytest.param(
            {"temperature": 310.93, "wet_bulb": 277.59, "pressure": 84320},
            "would be -0.00(69|70)",
            id="PsychroLib 81",
        ),
        pytest.param(
            {"temperature": 288.15, "dew_point": 293.15, "pressure": 1e5},
            "dew_point = 293.15 K.*swapped",
            id="MetPy 3759",
        ),
    ],
)
def test_impossible_air_is_refused_with_the_likely_slip(given, words, model):
    with pytest.raises(OutOfRangeError, match=words) as refusal:
        moist_air.state(**given, model=model)
    assert refusal.value.text("zh") != refusal.value.text("en")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"temperature": 293}, "exactly two"),
        ({"temperature": 293, "wet_bulb": 288, "dew_point": 280}, "Found 3"),
        ({"dew_point": 280, "humidity_ratio": 0.006}, "leaves its temperature open"),
        ({"enthalpy": 4e4, "degree_of_saturation": 0.5}, "only together with temperature"),
        ({"temperature": 293, "wet_bulb": 288, "model": "perfect"}, "real or ideal"),
        ({"temperature": [293, 294], "wet_bulb": [288] * 3}, "row by row"),
        ({"temperature": "warm", "wet_bulb": 288}, "Give a number"),
        ({"temperature": 293, "wet_bulb": 288, "pressure": None}, "Give a number"),
        ({"temperature": pint.Quantity(3, "m"), "wet_bulb": 288}, "cannot be converted"),
    ],
)
def test_arguments_that_fix_no_state_are_refused(given, words):
    with pytest.raises(ArgumentError, match=words):
        moist_air.state(**given)


def test_rounding_at_a_limit_is_taken_off():
    air = moist_air.state(temperature=473.15 + 1e-10, relative_humidity=-1e-10)
    assert (air.temperature_k, air.humidity_ratio) == (473.15, 0)


@both_models
def test_any_pair_of_values_is_either_refused_or_met(model):
    random = np.random.default_rng(3)
    draws = {
        "temperature": lambda: random.uniform(174, 473),
        "relative_humidity": lambda: random.uniform(),
        "wet_bulb": lambda: random.uniform(174, 420),
        "humidity_ratio": lambda: 10 ** random.uniform(-7, 1),
        "enthalpy": lambda: 10 ** random.uniform(3, 7.4) - 1e5,
        "volume": lambda: 10 ** random.uniform(-1, 1.5),
    }
    met = 0
    for pair in 8 * list(itertools.combinations(draws, 2)):
        given = {name: draws[name]() for name in pair}
        common = {"pressure": 10 ** random.uniform(4, 6), "model": model}
        try:
            air = moist_air.state(**given, **common)
        except OutOfRangeError:
            continue
        again = moist_air.state(
            temperature=air.temperature_k, humidity_ratio=air.humidity_ratio, **common
        )
        values = (again.temperature_k, again.relative_humidity, again.wet_bulb_k,
                  again.humidity_ratio, again.enthalpy_j_kg, again.volume_m3_kg)  # fmt: skip
        found = dict(zip(draws, values, strict=True))
        assert {name: found[name] for name in pair} == pytest.approx(given, rel=1e-8)
        met += 1
    assert met > 25
