"""A hold names the right cell, whatever kind of value stands in it."""

import pytest

from sprtcal.acceptance.judge import accept
from tests.simulate import T90, Sprt, reduced, slope

OHM, CURRENT = "Resistance (ohm)", "Current (mA)"
SPRT, REFERENCE = Sprt(), Sprt("REF-1", 25.3, -1.9e-4, 0)


def changed(rows, index, heading, value):
    return [row | {heading: value} if n == index else row for n, row in enumerate(rows)]


def at_three_currents():
    points = ("TPW", "Zn", "TPW", "Sn", "TPW")
    return [row for point in points for row in SPRT.in_cell(point, currents=(0.5, 1, 2))]


@pytest.mark.parametrize("index", [3, 4, 5, 6, 7, 8])
@pytest.mark.parametrize("mk", [-300, 45])
def test_a_slip_at_any_of_three_currents_gives_one_hold_that_names_it(index, mk):
    rows = at_three_currents()
    right = rows[index][OHM]
    wrong = right + mk / 1000 * 25.5 * slope(T90[rows[index]["Point"]])
    result = reduced(changed(rows, index, OHM, wrong))
    (doubt,) = result.doubts
    assert result.verdict == "incomplete"
    assert doubt.suspects[0].typed == wrong
    assert doubt.suspects[0].would_be == pytest.approx(right, abs=abs(wrong - right) / 10)


@pytest.mark.parametrize(("index", "typed_ma"), [(0, 3), (2, 6), (4, 1.3), (5, 14.14), (5, 1.141)])
def test_a_current_unlike_the_others_is_the_first_suspect(index, typed_ma):
    rows = SPRT.cells("Zn", "Sn")
    (doubt,) = reduced(changed(rows, index, CURRENT, typed_ma)).doubts
    first = doubt.suspects[0]
    assert (first.cell, first.unit) == (f"C{index + 3}", "mA")
    assert first.would_be == pytest.approx(rows[index][CURRENT])


def test_a_current_is_named_where_the_lowest_is_read_twice():
    points = ("TPW", "Zn", "TPW", "Sn", "TPW")
    rows = [row for point in points for row in SPRT.in_cell(point, currents=(1, 1.414, 1))]
    (doubt,) = reduced(changed(rows, 5, CURRENT, 4)).doubts
    assert (doubt.suspects[0].cell, doubt.suspects[0].would_be) == ("C8", 1)


def test_a_warning_with_a_cause_of_its_own_does_not_clear_the_reading_that_slipped():
    cold = ("e-H2", "17K", "20.3K", "Ne", "O2", "Ar", "Hg")
    rows = [r for p in cold for r in SPRT.typed(p, 17.17 if p == "17K" else None, currents=[1])]
    wrong = rows[1][OHM] - 0.001
    (held,) = (d for d in reduced(changed(rows, 1, OHM, wrong) + SPRT.cells()).doubts if d.held_by)
    assert wrong in [each.typed for each in held.suspects]


def test_of_two_water_points_either_may_have_the_wrong_current():
    water = SPRT.in_cell("TPW", currents=(1, 2))
    rows = changed(water, 1, CURRENT, 8) + SPRT.in_cell("Ga", currents=[1]) + water
    (doubt,) = reduced(rows).doubts
    assert {(s.typed, s.would_be) for s in doubt.suspects if s.unit == "mA"} == {(8, 2), (2, 8)}


def test_other_currents_that_were_really_used_are_not_remarked_on():
    water = SPRT.in_cell("TPW")
    rows = water + SPRT.in_cell("Zn", currents=(1, 2)) + water + SPRT.in_cell("Sn") + water
    assert reduced(rows).doubts == ()


def compared(test, *typed_a):
    references = [Sprt(f"REF-{n}", 25.3, -1.9e-4, 0) for n in range(len(typed_a))]
    rows = []
    for point in ("TPW", "Zn", "Sn", "TPW"):
        for each in (test, *references):
            rows += each.at(point, T90[point] - 0.1 * (point != "TPW"), currents=[1])
    entries = [r.as_reference(8, a=a) for r, a in zip(references, typed_a, strict=True)]
    return reduced(rows, Thermometers=[{"Serial": test.serial}, *entries])


@pytest.mark.parametrize("typed_a", [1.9e-4, -1.9e-5, -2.9e-4])
def test_a_references_coefficient_is_named(typed_a):
    (doubt,) = compared(SPRT, typed_a, -1.9e-4).doubts
    (own,) = (each for each in doubt.suspects if each.typed == typed_a)
    assert own.would_be == pytest.approx(-1.9e-4, abs=2e-5)
    assert "the coefficient a of the reference REF-0" in doubt.advice


@pytest.mark.parametrize("typed_a", [-1.9e-3, -7.9e-4])
def test_a_slip_in_the_only_references_coefficient_does_not_fail_the_thermometer(typed_a):
    result = compared(SPRT, typed_a)
    (doubt,) = result.doubts
    assert (result.verdict, doubt.suspects[0].typed) == ("incomplete", typed_a)
    assert accept(result, ["plausibility"], "as on its certificate").verdict == "fail"


def test_poor_platinum_beside_one_sound_reference_simply_fails():
    assert compared(Sprt(a=-1.9e-3), -1.9e-4).verdict == "fail"


def test_a_curve_that_turns_back_is_no_second_message():
    rows = SPRT.cells("e-H2", "Ne", "O2", "Ar", "Hg")
    result = reduced([row | {OHM: row[OHM] + 0.04 * (row["Point"] == "Ne")} for row in rows])
    assert not result.calibrations[0].certified[0].monotonic
    assert len(result.doubts) == 1


def test_a_typed_r_tpw_hides_as_much_as_the_nominal_values_allow():
    def result(ohm):
        return reduced([{"Point": "Ga", "W": SPRT.w(T90["Ga"])}], {"R(TPW) (ohm)": ohm})

    assert result(28.5).verdict == "pass"
    hidden_mk = result(25.5).calibrations[0].point("TPW").hidden_slip_mk
    assert hidden_mk > 3 / 25.5 / slope(273.16) * 1000
