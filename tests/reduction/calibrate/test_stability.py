"""Changes since the last certificate, and stability tests."""

import datetime as dt

import pytest

from sprtcal.errors import InputError
from sprtcal.reduction.context import Earlier
from sprtcal.runs.model import Previous
from tests.simulate import T90, Sprt, reduced, results_of, run_csv, slope

SPRT = Sprt()
ROWS = SPRT.cells("Hg", "Ar")
OHM_PER_MK = 25.5 * slope(273.16) / 1000


def typed(point, value, date="2025-01-01"):
    return {"Serial": "S-1", "Point": point, "Value": value, "Date": date}


def recorded(**by_basis):
    rows = [
        Previous(serial="S-1", point="TPW", value=ohm, basis=basis.replace("_", "-"))
        for basis, ohm in by_basis.items()
    ]
    return Earlier(previous=tuple(rows))


def changes(result):
    return {change.point: change.change_mk for change in result.changes}


def test_a_change_is_now_minus_then_as_a_temperature():
    previous = [typed("Ar", SPRT.w(T90["Ar"] - 0.002)), typed("TPW", 25.5001), typed("Zn", 2.56)]
    result = reduced(ROWS, Previous=previous)
    assert changes(result) == pytest.approx({"Ar": 2, "TPW": -1e-4 / OHM_PER_MK}, abs=2e-3)
    assert (result.verification, result.changes[0].date) == ("subsequent", dt.date(2025, 1, 1))
    assert reduced(ROWS).verification == "initial"


def test_a_previous_r_tpw_of_another_kind_of_thermometer_is_refused():
    with pytest.raises(InputError, match=r"has about 25\.5 Ω"):
        reduced(ROWS, Previous=[typed("TPW", 24.4)])


def test_the_ledgers_values_are_compared_on_the_same_basis():
    at_current = SPRT.ohm(273.16, 1) - OHM_PER_MK
    both = recorded(at_current=at_current, zero_power=25.5 - 2 * OHM_PER_MK)
    assert changes(reduced(ROWS, earlier=both))["TPW"] == pytest.approx(2, abs=2e-3)
    only = recorded(at_current=at_current)
    assert changes(reduced(ROWS, earlier=only))["TPW"] == pytest.approx(1, abs=2e-3)


def test_typed_previous_values_replace_the_ledgers():
    result = reduced(ROWS, earlier=recorded(zero_power=25.5), Previous=[typed("Hg", 0.84417)])
    assert list(changes(result)) == ["Hg"]


def staged(*offsets_mk, **columns):
    return [
        row
        for number, mk in enumerate(offsets_mk)
        for row in SPRT.in_cell("TPW", warmer_mk=mk, Stage=f"stage {number}", **columns)
    ]


def test_stages_give_their_shifts_and_take_no_part_in_the_calibration():
    result = reduced(staged(3, -1, 0.5) + ROWS, Previous=[typed("TPW", 25.5 + OHM_PER_MK)])
    stability = result.stability
    assert (stability.basis, stability.stages[1].stage) == ("zero-power", "stage 1")
    assert stability.as_received_r_tpw_ohm == pytest.approx(SPRT.ohm(273.163), abs=1e-8)
    assert stability.as_received_change_mk == pytest.approx(2, abs=2e-3)
    assert [stage.shift_mk for stage in stability.stages] == pytest.approx(
        [None, -4, 1.5], abs=2e-3
    )
    assert stability.range_mk == pytest.approx(4, abs=2e-3)
    assert result.calibrations[0].tpw_range_mk == 0


def test_stages_at_one_current_are_not_compared_with_a_zero_power_value():
    result = reduced(staged(1, currents=[1]) + ROWS, Previous=[typed("TPW", 25.5)])
    assert result.calibrations[0].basis == "zero-power"
    stability = result.stability
    assert (stability.basis, stability.as_received_change_mk) == ("at-current", None)
    assert stability.range_mk is None


@pytest.mark.parametrize("columns", [{"Stage": "anneal"}, {"Point": "TPW 2"}])
def test_water_points_alone_report_r_tpw_and_are_incomplete(columns):
    result = reduced(staged(0) + SPRT.in_cell("TPW", warmer_mk=1, **columns))
    assert result.verdict == "incomplete"
    assert result.calibrations[0].r_tpw_ohm == pytest.approx(SPRT.ohm(273.161), abs=1e-8)
    assert result.zero_power_r_tpw_ohm == result.calibrations[0].r_tpw_ohm


def test_each_thermometer_is_compared_with_its_own_certificate():
    previous = [typed("TPW", 25.5) | {"Certificate number": "2025-0007"}]
    first, second = results_of(run_csv(ROWS + Sprt("X-9").cells("Ga"), Previous=previous))
    assert [change.certificate_number for change in first.changes] == ["2025-0007"]
    assert (second.changes, second.verification) == ((), "initial")


def test_the_ledgers_r_tpw_is_compared_however_far_off_it_is():
    result = reduced(ROWS, earlier=recorded(zero_power=24))
    assert changes(result)["TPW"] == pytest.approx(1.5 / OHM_PER_MK, rel=1e-6)


def test_a_check_point_is_not_compared_with_an_earlier_one():
    earlier = Earlier(previous=(Previous(serial="S-1", point="check", value=0.4),))
    assert reduced(ROWS + SPRT.typed("check", 150), earlier=earlier).changes == ()


def test_one_stage_at_one_current_puts_all_stages_at_the_current():
    stability = reduced(staged(0, 2)[:-1] + ROWS).stability
    assert (stability.basis, stability.range_mk) == ("at-current", pytest.approx(2, abs=2e-3))


def test_stages_give_an_r_tpw_only_in_a_run_of_nothing_else():
    (calibration,) = reduced(staged(0, 1, 3)).calibrations
    assert calibration.r_tpw_ohm == pytest.approx(SPRT.ohm(273.163), abs=1e-8)
    assert reduced(staged(0) + SPRT.in_cell("Ga")).calibrations == ()
    assert reduced(staged(0), {"R(TPW)": 25.4}).calibrations[0].r_tpw_ohm == 25.4
