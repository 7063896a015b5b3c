"""A refusal has the field's label and the unit that was typed."""

import re

import numpy as np
import pytest

from sprtcal.calculators.catalogue import CALCULATORS
from sprtcal.calculators.state_table import calculate_table
from sprtcal.errors import InputError, OutOfRangeError, SprtcalError

AIR = CALCULATORS["air"]


def refusal(fluid, **typed):
    with pytest.raises(SprtcalError) as raised:
        CALCULATORS[fluid].calculate(typed)
    return raised.value


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("500 ℃", "Temperature: 500 °C is outside the range, -100 °C to 200 °C."),
        ("500度", "Temperature: 500 °C is outside the range, -100 °C to 200 °C."),
        ("500 degF", "Temperature: 500 °F is outside the range, -148 °F to 392 °F."),
    ],
)
def test_the_range_is_in_the_unit_that_was_typed(typed, said):
    error = refusal("air", temperature=typed, relative_humidity="45 %")
    assert error.text() == said
    assert error.text("zh").startswith("温度：500 °")


def test_values_that_do_not_go_together_are_quoted_as_typed():
    said = refusal("air", temperature="23°", wet_bulb="86 F", pressure="1000 hPa").text("zh")
    assert said.startswith("在 1000 hPa 下，温度 23 °C 与湿球温度 86 °F ")
    liquid = refusal("potassium", temperature="1500 F", pressure="10 atm").text()
    assert liquid.startswith("At 1500 °F and 10 atm potassium is liquid")


def test_every_field_that_cannot_be_read_is_named_at_once():
    lines = refusal("air", temperature="23", dew_point="x").text().splitlines()
    assert [line.partition(":")[0] for line in lines] == ["Temperature", "Dew point"]


@pytest.mark.parametrize("typed", ["23°", "23度", "２３ 度", "23º"])
def test_a_bare_degree_is_celsius(typed):
    assert AIR.read({"temperature": typed})["temperature"] == 296.15


@pytest.mark.parametrize("fluid", CALCULATORS)
def test_no_refusal_names_an_argument_or_an_si_unit_that_was_not_typed(fluid):
    calculator, random, refused = CALCULATORS[fluid], np.random.default_rng(19), 0
    for _ in range(150):
        typed = {}
        for place in random.choice(len(calculator.inputs), random.integers(1, 4)):
            each = calculator.inputs[place]
            number, unit = each.example.split(" ", 1)
            factor = random.choice([-30, 0, 0.3, 1, 1, 2, 8, 1e4])
            typed[each.name] = f"{float(number) * factor:.5f} {unit}"
        try:
            calculator.calculate(typed)
        except SprtcalError as error:
            refused += 1
            for language in ("en", "zh"):
                assert not re.search(r"_| Pa\b|pascal|273\.15| J/kg", error.text(language)), typed
    assert refused > 30


@pytest.mark.parametrize("unit", ["°C", "°F", "K"])
def test_the_ends_of_a_stated_range_are_within_it(unit):
    said = refusal("potassium", temperature=f"1 {unit}").text()
    for end in re.search(r"range, (.*) to (.*)\.$", said).groups():
        assert CALCULATORS["potassium"].calculate({"temperature": end}).states.pressure_pa > 0


def test_a_table_names_each_cell_in_its_own_unit_or_leaves_its_row_blank():
    data = "T (°F),RH (%)\n68,50\n500,50\n300 °C,50\n68,150\n".encode()
    with pytest.raises(InputError) as raised:
        calculate_table(AIR, data, "log.csv", {}, columns={})
    assert [(p.location.cell, p.cause.text().split(" is ")[0]) for p in raised.value.problems] == [
        *(("A3", "Temperature: 500 °F"), ("A4", "Temperature: 300 °C")),
        ("B5", "Relative humidity: 150 %"),
    ]
    table = calculate_table(AIR, data, "log.csv", {}, columns={}, skip_outside=True)
    np.testing.assert_allclose(table.answer.states.temperature_k, [293.15, *[np.nan] * 3])
    assert [warning.id for warning in table.warnings] == ["left-blank", *["outside"] * 3]
    with pytest.raises(OutOfRangeError, match="Pressure: 1 kPa"):
        calculate_table(AIR, data, "log.csv", {"pressure": "1 kPa"}, columns={}, skip_outside=True)


@pytest.mark.parametrize(("fluid", "boils_c"), [("argon", -185.85), ("potassium", 756.5)])
def test_every_fluid_shows_celsius_and_potassium_warns(fluid, boils_c):
    answer = CALCULATORS[fluid].calculate({"pressure": "1 atm"})
    *_, value, unit = answer.printed()[1][0]
    assert (float(value), unit) == (pytest.approx(boils_c, rel=2e-3), "°C")
    assert [w.id for w in answer.warnings] == (["estimates"] if fluid == "potassium" else [])
