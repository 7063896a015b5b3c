"""Readings as received, at any point, beside the calibration and the previous certificate."""

import pytest

from sprtcal.lab.model import Lab
from tests.simulate import T90, Sprt, check, reduced, slope, warning_ids

SPRT = Sprt()
OHM_PER_MK = 25.5 * slope(273.16) / 1000
LIMITED = Lab(limits={"previous_mk": 5.0})
PREVIOUS = [{"Point": "TPW", "Value": 25.5}, {"Point": "Ga", "Value": SPRT.w(T90["Ga"])}]


def arrived(water_mk, gallium_mk=0.0, **columns):
    """Return the run of a thermometer whose R(TPW) and W(Ga) were high until it was annealed."""
    strained = Sprt(r_tpw_ohm=25.5 + water_mk * OHM_PER_MK)
    staged = {"Stage": "as received"} | columns
    rows = strained.in_cell("Ga", warmer_mk=gallium_mk, **staged) + strained.in_cell(
        "TPW", **staged
    )
    return rows + SPRT.cells("Ga")


@pytest.mark.parametrize("currents", [(1, 2), (1,)])
def test_each_point_as_received_is_compared_with_the_last_certificate_and_as_left(currents):
    result = reduced(arrived(9.4, -2.0, currents=currents), Previous=PREVIOUS, lab=LIMITED)
    gallium, water = result.stability.points
    assert (water.change_mk, water.shift_mk) == pytest.approx((9.4, -9.4), abs=0.005)
    assert (gallium.change_mk, gallium.shift_mk) == pytest.approx((-2.0, 2.0), abs=0.005)


def test_readings_as_received_take_no_part_in_the_fit_or_the_verdict():
    result = reduced(arrived(9.4, -2.0), Previous=PREVIOUS, lab=LIMITED)
    assert result.calibrations[0].point("Ga").w == pytest.approx(SPRT.w(T90["Ga"]), abs=2e-9)
    assert (result.verdict, check(result, "previous", "TPW").status) == ("pass", "pass")


@pytest.mark.parametrize(("water_mk", "warned"), [(4.99, False), (5.01, True), (-5.01, True)])
def test_an_excess_on_arrival_gives_a_warning(water_mk, warned):
    result = reduced(arrived(water_mk), Previous=PREVIOUS, lab=LIMITED)
    assert ("as-received" in warning_ids(result)) == warned


def test_a_point_measured_only_as_received_does_not_widen_the_certified_range():
    staged = [row for point in ("In", "TPW") for row in SPRT.in_cell(point, Stage="as received")]
    result = reduced(staged + SPRT.cells("Ga"))
    assert (result.subranges, result.verdict) == ((11,), "pass")
    assert result.stability.points[0].value == pytest.approx(SPRT.w(T90["In"]), abs=2e-9)


@pytest.mark.parametrize(
    ("text", "kelvin", "seconds"),
    [(("665", "4"), 938.15, 14400), (("723.15 K", "90 min"), 723.15, 5400)],
)
def test_the_annealing_is_read_in_any_unit(text, kelvin, seconds):
    run = dict(zip(("Annealing temperature", "Annealing time"), text, strict=True))
    details = reduced(SPRT.cells("Ga"), run).details
    assert (details.annealing_temperature_k, details.annealing_time_s) == (kelvin, seconds)


def test_a_check_point_read_as_received_is_no_test_of_the_curve():
    staged = SPRT.typed("check", 400.0, Stage="as received")
    result = reduced(staged + SPRT.in_cell("TPW", Stage="as received") + SPRT.cells("Zn", "Sn"))
    assert (result.verdict, check(result, "check-point").status) == ("pass", "not applicable")
    assert result.stability.points[0].shift_mk == pytest.approx(0, abs=0.001)


def test_a_slip_in_the_water_point_that_divides_a_staged_point_is_traced_to_its_cells():
    points = ("TPW", "Ga", "TPW", "In", "TPW")
    staged = [row for point in points for row in SPRT.in_cell(point, Stage="as received")]
    for row in staged[4:6]:  # the second water point, in rows 7 and 8 of the file
        row["Resistance (ohm)"] += 0.01
    result = reduced(staged + SPRT.cells("In", "Ga"))
    assert result.verdict == "incomplete"
    assert [suspect.cell for suspect in result.doubts[0].suspects] == ["D7", "D8"]
