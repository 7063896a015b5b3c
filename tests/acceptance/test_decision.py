"""The decision rules of ILAC G8, on each side of each boundary and exactly on it."""

from dataclasses import replace

import pytest

from sprtcal.acceptance.decision import decided
from sprtcal.acceptance.rule import Rule
from sprtcal.lab.model import Lab, Letterhead
from tests.acceptance.runs import SPRT, lab_with, zinc
from tests.simulate import RUNS, T90, check, results_of, slope, warning_ids

STATES = {"P": "pass", "p": "conditional pass", "f": "conditional fail", "F": "fail"}
# With a limit of 5 and U = 1 the boundaries are 4, 5 and 6. A tie gets the better state.
ERRORS = (3.999, 4, 4.001, 4.999, 5, 5.001, 5.999, 6, 6.001)
BUDGET = [{"Point": "all", "Component": "Bridge", "Value (mK)": 0.3}]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rule", "expected"),
    [("simple", "PPPPPFFFF"), ("guarded", "PPFFFFFFF"), ("four-state", "PPpppfffF")],
)
def test_each_rule_at_each_boundary(rule, expected, sign):
    made = [Rule(id="previous").holds_either_way(sign * error, "mK", 5) for error in ERRORS]
    checks, _ = decided(rule, [replace(each, uncertainty=1) for each in made])
    assert [each.conformity for each in checks] == [STATES[letter] for letter in expected]
    assert [each.status for each in checks] == [STATES[letter.upper()] for letter in expected]


def test_a_guard_band_wider_than_the_limit_lets_nothing_pass():
    made = replace(Rule(id="previous").holds_either_way(0.0, "mK", 5), uncertainty=5.1)
    assert decided("guarded", [made])[0][0].status == "fail"


def moved(mk, rule, **blocks):
    """Return a thermometer that has moved by `mk` at every point, against a limit of 5 mK."""
    previous = [{"Point": "TPW", "Value": SPRT.r_tpw_ohm * (1 - slope(273.17) * mk / 1000)}]
    previous += [
        {"Point": point, "Value": SPRT.w(T90[point]) - slope(T90[point]) * mk / 1000}
        for point in ("Sn", "Zn")
    ]
    lab = lab_with(previous_mk=5)
    return zinc({"Decision rule": rule}, lab=lab, Previous=previous, **blocks)


@pytest.mark.parametrize(
    ("mk", "rule", "verdict", "conformity"),
    [
        (6, "", "fail", "fail"),
        (6, "none", "pass", None),
        (1, "none", "pass", None),
        (4.8, "simple", "pass", "pass"),
        (4.8, "guarded", "fail", "fail"),
        (1, "保护带", "pass", "pass"),
        (4.8, "four-state", "pass", "conditional pass"),
        (5.2, "four-state", "fail", "conditional fail"),
        (9, "four-state", "fail", "fail"),
    ],
)
def test_a_run_is_judged_by_its_rule(mk, rule, verdict, conformity):
    result = moved(mk, rule, Uncertainty=BUDGET)
    assert (result.verdict, result.conformity) == (verdict, conformity)
    assert check(result, "previous", "Zn").value == pytest.approx(mk, abs=0.01)
    assert ("outside-limit" in warning_ids(result)) == (rule == "none" and mk > 5)


@pytest.mark.parametrize("rule", ["guarded", "four-state"])
def test_a_guard_band_with_no_uncertainty_is_not_assessed(rule):
    result = moved(1, rule)
    assert check(result, "previous", "Zn").status == "not assessed"
    assert (result.verdict, result.conformity) == ("incomplete", None)


def test_a_leak_holds_a_run_that_states_no_conformity():
    result = zinc({"Decision rule": "none", "Insulation (MΩ)": 20})
    assert (result.verdict, check(result, "insulation").status) == ("incomplete", "repeat")


def test_a_verification_follows_its_regulation():
    text = (RUNS / "jjg350_new_thermometer.csv").read_text(encoding="utf-8")
    data = text.replace("Procedure,", "Decision rule,none\nProcedure,", 1).encode()
    (result,) = results_of(data, Lab(letterhead=Letterhead(authorisation_number="A-1")))
    assert (result.decision_rule, result.conformity) == ("simple", result.verdict)
    assert "decision-rule" in warning_ids(result)
    assert results_of(data)[0].decision_rule == "none"
