"""Slips that the ratios alone do not show."""

import pytest

from tests.simulate import T90, Sprt, check, reduced, slope, warning_ids

SPRT = Sprt()
WATER = SPRT.in_cell("TPW")


def off_by(row, point, millikelvin):
    ohm = row["Resistance (ohm)"] + SPRT.r_tpw_ohm * slope(T90[point]) * millikelvin / 1000
    return row | {"Resistance (ohm)": ohm}


@pytest.mark.parametrize("point", ["e-H2", "Ar", "Ag"])
@pytest.mark.parametrize(("span_mk", "status"), [(74, "pass"), (77, "repeat")])
def test_readings_far_apart_are_repeated_at_any_temperature(point, span_mk, status):
    (row,) = SPRT.typed(point, currents=[1])
    rows = [off_by(row, point, -span_mk / 2), off_by(row, point, span_mk / 2)]
    result = reduced(WATER + rows + SPRT.typed("Hg") + WATER)
    assert check(result, "plausibility").status == status


@pytest.mark.parametrize(
    ("usual_mk", "at_zinc_mk", "status"),
    [(0.8, 6.1, "pass"), (0.8, 6.3, "repeat"), (4, 19.6, "pass"), (4, 20.4, "repeat")],
)
def test_a_slip_at_the_second_current_is_repeated(usual_mk, at_zinc_mk, status):
    sprt = Sprt(heating_mk=usual_mk)
    first, second = sprt.in_cell("Zn")
    result = reduced([first, off_by(second, "Zn", at_zinc_mk - usual_mk), *sprt.cells("Sn", "Ga")])
    assert check(result, "plausibility").status == status


def test_heating_that_follows_a_higher_current_is_no_slip():
    result = reduced(SPRT.in_cell("Zn", currents=[5, 7]) + SPRT.cells("Sn", "Ga"))
    assert result.measurements[0].self_heating_mk == pytest.approx(20, abs=0.1)
    assert check(result, "plausibility").status == "pass"


def test_a_known_thermometer_called_new_is_held():
    previous = [{"Point": "TPW", "Value": 25.502}]
    result = reduced(SPRT.cells("Ga"), {"Verification": "initial"}, Previous=previous)
    assert (warning_ids(result), result.verdict) == (["not-new"], "incomplete")
    assert "reported, not judged" in check(result, "previous").note
    assert warning_ids(reduced(SPRT.cells("Ga"), {"Verification": "initial"})) == []
