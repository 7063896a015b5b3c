import json

import pytest

from sprtcal.calculators.catalogue import CALCULATORS
from sprtcal.errors import SprtcalError


def found(fluid, units="source", **typed):
    rows = CALCULATORS[fluid].calculate(typed).rows(units)
    return {row.label.text(): (row.value, row.unit) for row in rows}


@pytest.mark.parametrize(
    "typed",
    [
        {"temperature": "20 degC", "relative_humidity": "50 %"},
        {"temperature": "２０℃", "relative_humidity": "50%RH", "pressure": "1013,25 hPa"},
        {"temperature": "68 °F", "relative_humidity": "0.5", "altitude": "0 ft", "volume": " "},
        {"volume": "0.83986 m³/kg", "humidity_ratio": "7.2937 g/kg"},
        {"enthalpy": "3.86225e4 J kg^-1", "dew_point": "282.424K"},
    ],
)
def test_air_is_understood_however_it_is_typed(typed):
    assert found("air", **typed)["Wet bulb"] == (pytest.approx(13.777, abs=0.001), "°C")


def test_potassium_in_its_sources_units_is_the_reports_table():
    rows = found("potassium", temperature="2000 degF", pressure="6 atm")
    assert rows["Temperature"] == (pytest.approx(2000), "°F")
    assert rows["Specific volume"] == (pytest.approx(6.9168, abs=1e-3), "ft³/lb")
    assert rows["Specific enthalpy"] == (pytest.approx(1238.3, abs=0.1), "Btu/lb")
    assert rows["Density"][0] * rows["Specific volume"][0] == pytest.approx(1)


def test_cold_argon_in_its_sources_units_is_a_monatomic_gas():
    rows = found("argon", temperature="1092.64 K", pressure="1 atm")  # four times T0
    assert rows["Specific enthalpy"] == (pytest.approx(10), "R T0")
    assert rows["Heat capacity cp"] == (pytest.approx(2.5), "R")
    assert rows["Speed of sound"] == (pytest.approx(2), "a0")
    assert rows["Mole fraction of Ar"] == (pytest.approx(1), "")


@pytest.mark.parametrize(
    ("fluid", "boiling_k"), [("water", 373.124), ("argon", 87.303), ("potassium", 1029.67)]
)
def test_a_pressure_alone_gives_the_boiling_point(fluid, boiling_k):
    rows = found(fluid, "si", pressure="1 atm")
    assert rows["Temperature"] == (pytest.approx(boiling_k, abs=0.002), "K")


@pytest.mark.parametrize(
    ("fluid", "names"),
    [
        *(("air", ["temperature", each.name]) for each in CALCULATORS["air"].inputs[1:-2]),
        ("water", ["temperature"]),
        *(("argon", [name, "pressure"]) for name in ("temperature", "enthalpy", "entropy")),
        ("argon", ["pressure"]),
        ("potassium", ["temperature", "pressure"]),
        ("potassium", ["temperature"]),
    ],
)
def test_the_examples_work_and_every_result_is_worded(fluid, names):
    calculator = CALCULATORS[fluid]
    answer = calculator.calculate({i.name: i.example for i in calculator.inputs if i.name in names})
    labels = [row.label.text("zh") for row in answer.rows("source")]
    assert len(set(labels)) == len(labels)
    assert json.loads(json.dumps(answer.record("source"), allow_nan=False))["format"] == 1


@pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)
def test_every_form_is_worded(calculator):
    messages = [calculator.label, calculator.help, *(each.label for each in calculator.inputs)]
    for choice in calculator.choices:
        messages += [choice.label, *map(choice.value_label, choice.values)]
    assert all(each.text("zh") != each.text("en") for each in messages)


def test_what_does_not_exist_is_a_dash_or_null():
    answer = CALCULATORS["air"].calculate({"temperature": "20 degC", "relative_humidity": "0"})
    assert {row.label.text(): row.printed for row in answer.rows()}["Dew point"] == "–"
    assert answer.record()["dew_point_k"] is None


@pytest.mark.parametrize(
    ("fluid", "typed", "words"),
    [
        ("air", {"temperature": "23"}, "Temperature: the unit is missing"),
        ("air", {"temperature": "warm"}, "Temperature: .*warm"),
        ("air", {"temperature": "23 kPa"}, "not a unit of this quantity"),
        ("air", {"relative_humidity": "7 g/kg"}, "not a unit of this quantity"),
        ("air", {"pressure": "1 atm", "altitude": "5 m"}, "not both"),
        ("air", {"model": "steam"}, "not one of real, ideal"),
        ("water", {}, "exactly one"),
        ("argon", {"temperature": "15000 K"}, "For the plasma, give both"),
        ("argon", {"enthalpy": "3 MJ/kg"}, "give the pressure and one of"),
        ("argon", {"temperature": "9000 K", "pressure": "1 atm", "line": "melting"}, "give only"),
        (
            "potassium",
            {"temperature": "1400 K", "pressure": "1 atm", "equation": "nrl-alternative"},
            "only there",
        ),
    ],
)
def test_what_is_unclear_is_refused(fluid, typed, words):
    with pytest.raises(SprtcalError, match=words):
        CALCULATORS[fluid].calculate(typed)
