"""The verdict from the checks, and overriding a `repeat`."""

import itertools

import pytest

from sprtcal.acceptance.judge import accept, verdict_of
from sprtcal.acceptance.model import Check
from sprtcal.errors import ArgumentError
from sprtcal.validation.topics.simulated_run import SimulatedRun
from tests.acceptance.runs import INSPECTED, SPRT, holding_up
from tests.simulate import check, reduced, results_of

FINDINGS = {
    "inspection fails": Check(id="insulation", status="fail"),
    "fails": Check(id="purity", status="fail"),
    "repeat": Check(id="references", status="repeat"),
    "required is missing": Check(id="r-tpw", status="not assessed", required=True),
    "optional is missing": Check(id="dimensions", status="not assessed"),
    "not applicable": Check(id="previous", status="not applicable", required=True),
    "passes": Check(id="appearance", status="pass", required=True),
}
OUT_OF_WINDOW = {"warmer_k": {"Ne": 0.3}}


def test_every_combination_of_findings_gives_the_verdict_that_the_manual_states():
    for size in range(1, len(FINDINGS) + 1):
        for found in itertools.combinations(FINDINGS, size):
            if "inspection fails" in found or ("fails" in found and "repeat" not in found):
                expected = "fail"
            elif "repeat" in found or "required is missing" in found:
                expected = "incomplete"
            else:
                expected = "pass"
            assert verdict_of([FINDINGS[name] for name in found]) == expected, found


@pytest.mark.parametrize(
    ("fault", "verdict"),
    [
        ({"details": {"Appearance": "fail"}}, "fail"),
        ({"details": {"Insulation (MΩ)": 20}}, "fail"),
        ({"details": {"Diameter (mm)": 5.5}}, "fail"),
        ({"r_tpw_ohm": 26.5}, "incomplete"),
        ({"a": -7e-4}, "incomplete"),
        ({"tpw_change_mk": 3}, "incomplete"),
        ({"change_mk": {"O2": 7}}, "incomplete"),
        ({"cycling_mk": 3}, "incomplete"),
        ({"heating_mk": 2}, "incomplete"),
    ],
    ids=str,
)
def test_a_doubtful_run_condemns_a_thermometer_only_by_inspection(fault, verdict):
    assert SimulatedRun(**fault).result().verdict == "fail"
    assert SimulatedRun(**fault, **OUT_OF_WINDOW).result().verdict == verdict


@pytest.mark.parametrize("procedure", ["JJG 350", "ITS-90"])
def test_water_points_alone_report_r_tpw_and_its_drift_and_are_incomplete(procedure):
    rows = SPRT.in_cell("TPW") + SPRT.in_cell("TPW", warmer_mk=0.4, Point="TPW 2")
    result = reduced(rows, INSPECTED | {"Procedure": procedure})
    assert result.verdict == "incomplete"
    assert result.calibrations[0].r_tpw_ohm == pytest.approx(25.5001, abs=1e-4)
    assert check(result, "tpw-reproducibility").value == pytest.approx(0.4, abs=0.01)


def test_the_labs_check_thermometer_needs_no_inspection_or_cycling_but_all_else():
    def as_check(**fields):
        run = SimulatedRun(details={"Appearance": None, "Insulation (MΩ)": None}, **fields)
        return results_of(run.file().replace(b"SIM-1,test", b"SIM-1,check"))[0]

    assert as_check(cycling_mk=None).verdict == "pass"
    assert holding_up(as_check(heating_mk=None)) == ["self-heating"]


def test_an_accepted_repeat_passes_and_keeps_its_status_and_reason():
    result = accept(SimulatedRun(**OUT_OF_WINDOW).result(), ["temperature-window", "purity"], " x ")
    accepted = [(c.id, c.status, c.accepted_reason) for c in result.checks if c.accepted_reason]
    assert (result.verdict, accepted) == ("pass", [("temperature-window", "repeat", "x")])


@pytest.mark.parametrize(
    ("also", "verdict"),
    [
        ({"check_mk": 9}, "incomplete"),
        ({"heating_mk": None}, "incomplete"),
        ({"heating_mk": 2}, "fail"),
    ],
    ids=["another repeat", "missing data", "a failure"],
)
def test_accepting_one_check_hides_nothing_else(also, verdict):
    result = SimulatedRun(**OUT_OF_WINDOW, **also).result()
    assert accept(result, ["temperature-window"], "agreed").verdict == verdict


def test_missing_data_cannot_be_accepted():
    result = accept(SimulatedRun(heating_mk=None).result(), ["self-heating"], "agreed")
    assert result.verdict == "incomplete"


@pytest.mark.parametrize(
    ("check_id", "reason", "words"),
    [
        ("temperature-window", " ", "needs a reason"),
        ("window", "agreed", "no check 'window'.*temperature-window"),
        ("self-heating", "agreed", "'self-heating' failed for SIM-1"),
    ],
)
def test_a_failure_an_unknown_check_and_a_blank_reason_are_refused(check_id, reason, words):
    with pytest.raises(ArgumentError, match=words):
        accept(SimulatedRun(heating_mk=2, **OUT_OF_WINDOW).result(), [check_id], reason)


def test_nothing_passes_without_a_certified_fit():
    result = reduced(SPRT.cells("Ga"), {"Subranges": 8})
    with pytest.raises(ArgumentError, match="no usable fit"):
        accept(result, ["points-measured"], "agreed")


def test_accepting_leaves_a_run_with_no_water_point_incomplete():
    result = accept(reduced(SPRT.in_cell("Ga")), ["points-measured"], "agreed")
    assert result.verdict == "incomplete"


def test_nothing_passes_with_a_certified_curve_that_turns_back():
    w = {"Ga": 1.11812, "Hg": 0.84416, "17K": 0.0042}
    run = SimulatedRun(procedure="ITS-90", points=(*SimulatedRun().points, "Ga", "Sn", "Zn"), w=w)
    result = run.result()
    assert "W does not rise throughout subrange 1" in check(result, "plausibility").note
    with pytest.raises(ArgumentError, match="no usable fit"):
        accept(result, ["plausibility"], "agreed")
