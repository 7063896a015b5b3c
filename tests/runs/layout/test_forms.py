"""Forms in which labs publish their results. The readings are simulated."""

import pytest

from tests.reduction.uncertainty.runs import results_of
from tests.runs.files import column, read, refusal, warnings


def result_of(text):
    (result,) = results_of(text.replace(" | ", "\n"))
    return result


@pytest.mark.parametrize("typed", ["660.32 °C", "660.3", "933.47 K", "660.32 °C (2)"])
def test_a_temperature_near_a_fixed_point_is_never_moved_to_it(typed):
    found = refusal(f"Point,R | TPW,25.4 | {typed},85.7372139")
    assert "cell A3" in found
    assert "is near Al" in found


@pytest.mark.parametrize(
    "text",
    [
        "Point,R | TPW,25.4 | 660.323 °C,85.7372139",
        "Point (°C),R | 0.01,25.4 | 660.323,85.7372139",
        "Point,R | TPW,25.4 | Al (660.32 °C),85.7372139",
        "Point,R,T (°C) | TPW,25.4, | 660.3 °C,85.7372139,660.32",
        "Thermometers | Serial,Role | 1,test | 2,reference | Readings | Serial,Point,R"
        " | 1,TPW,25.4 | 1,660.3 °C,85.7372139 | 2,660.3 °C,85.7372139",
    ],
)
def test_it_names_the_point_if_it_is_exact_or_the_temperature_is_given_elsewhere(text):
    assert column(read(text), "point")[:2] == ["TPW", "Al"]


@pytest.mark.parametrize("heading", ["Temperature (°C)", "Temperature"])
def test_a_name_may_stand_among_the_temperatures(heading):
    run = read(f"{heading},R | WTP (start),25.39993 | 231.926,48.07215 | Sn,48.07234 | 200,45.04")
    assert column(run, "point") == ["TPW", "Sn", "Sn", "check"]
    assert column(run, "temperature_k") == [None, 505.076, None, 473.15]


THREE_ROWS = (
    "Serial,R(TPW),Temp,W | Numer,Rezystancja w punkcie wody,Temperatura,Stosunek rezystancji"
    " | ,Ω,⁰C,W(t) | L105,25.4,419.527,2.568582836 | ,{},231.928,1.892611902"
)


@pytest.mark.parametrize("again", ["", "25.4"])
def test_descriptions_may_stand_between_the_headings_and_the_units(again):
    result = result_of(THREE_ROWS.format(again))
    assert (result.calibrations[0].r_tpw_ohm, result.subranges) == (25.4, (8,))


def test_a_unit_in_a_description_counts():
    run = read("Point,R,Depth | Punkt,Widerstand,Tiefe (mm) | ,Ω, | TPW,25.4,265")
    assert column(run, "depth_m") == [0.265]


def test_a_column_of_r_tpw_that_varies_or_is_contradicted_is_not_used():
    run = read(THREE_ROWS.format("25.5"))
    assert run.thermometers[0].r_tpw_ohm is None
    assert "This R(TPW) was not read" in warnings(run)
    run = read("R(TPW): 25.6 | " + THREE_ROWS.format(""))
    assert run.thermometers[0].r_tpw_ohm == 25.6
    assert "cell B5: This R(TPW) was not read" in warnings(run)


@pytest.mark.parametrize(
    ("title", "serial"),
    [
        ("Serial: Demo", "Demo"),
        ("Serial number,Demo", "Demo"),
        ("出厂编号：甲", "甲"),
        ("Thermometer: capsule", ""),
        ("Serial,Model", ""),
    ],
)
def test_a_serial_needs_no_digit_where_its_label_leaves_no_doubt(title, serial):
    assert column(read(f"{title} | Point,R | TPW,25.4"), "serial") == [serial]


@pytest.mark.parametrize(
    ("rows", "hint"),
    [
        ("234.3156,21.44193", "Ar or Ga would complete one"),
        ("692.677,65.242", "Sn would complete one"),
        (
            "234.3156,21.44193 | 76.15,4.6440893",
            "76.15 K was made in boiling nitrogen, label it N2",
        ),
    ],
)
def test_an_incomplete_run_says_what_would_complete_it(rows, hint):
    result = result_of(f"T (K),R | 273.16,25.4 | {rows}")
    assert result.verdict == "incomplete"
    assert hint in next(check.note for check in result.checks if check.status == "repeat")
