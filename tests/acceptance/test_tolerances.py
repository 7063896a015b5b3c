"""Each class on both sides of each boundary, and exactly on it. The limits are typed out here."""

import pytest

from tests.reduction.prt.runs import BUDGET, IEC, note, ohm, result, typed, warned

LIMITS_MK = {"AA": (100, 1.7), "A": (150, 2), "B": (300, 5), "C": (600, 10)}
RANGES_C = {
    "wire-wound": {"AA": (-50, 250), "A": (-100, 450), "B": (-196, 600), "C": (-196, 600)},
    "film": {"AA": (0, 150), "A": (-30, 300), "B": (-50, 500), "C": (-50, 600)},
}
EACH = [(name, element) for element in RANGES_C for name in LIMITS_MK]


def alone(t, error_mk, run, more=""):
    return result(typed([t], [error_mk], run=f"Curve,none\n{run}", more=more))


@pytest.mark.parametrize(("name", "element"), EACH)
def test_a_class_allows_its_limit_and_no_more(name, element):
    at_zero, per_kelvin = LIMITS_MK[name]
    for t in (*RANGES_C[element][name], 0):
        limit_mk = at_zero + per_kelvin * abs(t)
        for sign in (1, -1):
            for excess_mk, verdict in ((-0.001, "pass"), (0, "pass"), (0.001, "fail")):
                error_mk = sign * (limit_mk + excess_mk)
                found = alone(t, error_mk, f"Class,{name}\nElement,{element}")
                assert found.prt.points[0].error_mk == pytest.approx(error_mk, abs=1e-6)
                assert (found.verdict, found.conformity) == (verdict, verdict), (t, error_mk)


@pytest.mark.parametrize(("name", "element"), EACH)
def test_a_class_judges_only_within_its_range(name, element):
    low, high = RANGES_C[element][name]
    celsius = [low - 0.06, 70, low - 0.05, 80, low, 90, high, 60, high + 0.05, 50, high + 0.06]
    found = result(typed(celsius, run=f"Class,{name}\nElement,{element}"))
    unjudged = [n for n, point in enumerate(found.prt.points) if point.tolerance_mk is None]
    assert unjudged == [0, 10]


def test_a_point_outside_the_range_fails_nothing_and_proves_nothing():
    found = result(typed([0, 100, 300], [0, 0, 900], run="Class,AA"))
    assert (found.verdict, found.prt.points[2].error_mk) == ("pass", pytest.approx(900))
    found = alone(300, 0, "Class,AA")
    assert (found.verdict, found.conformity) == ("incomplete", None)
    assert "-50 °C to 250 °C" in note(found, "tolerance")


@pytest.mark.parametrize("limit", ["±0.05 °C", "50 mK", "0.05 K", "0.09 °F"])
def test_the_customers_tolerance_takes_the_place_of_a_class(limit):
    run = f"Class,C\nTolerance,{limit}"
    assert [alone(700, mk, run).verdict for mk in (49.999, 50, 50.001)] == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("rule", "states"),
    [
        ("none", [None] * 9),
        ("simple", ["pass"] * 5 + ["fail"] * 4),
        ("guarded", ["pass"] * 2 + ["fail"] * 7),
        (
            "four-state",
            ["pass"] * 2 + ["conditional pass"] * 3 + ["conditional fail"] * 3 + ["fail"],
        ),
    ],
)
def test_each_rule_about_each_boundary(rule, states):
    """The limit is 150 mK, and U is 10 mK."""
    errors_mk = [edge + step for edge in (140, 150, 160) for step in (-0.001, 0, 0.001)]
    for sign in (1, -1):
        found = [alone(0, sign * mk, f"Class,A\nDecision rule,{rule}", BUDGET) for mk in errors_mk]
        assert [each.conformity for each in found] == states
        assert [f.verdict == "fail" for f in found] == ["fail" in (s or "") for s in states]


def test_a_guard_band_with_no_u_is_not_assessed():
    found = alone(0, 0, "Class,A\nDecision rule,guarded")
    assert [check.status for check in found.checks if check.id == "tolerance"] == ["not assessed"]


@pytest.mark.parametrize("nominal", [25, 100, 500, 1000])
def test_the_nominal_is_the_nearest_usual_one(nominal):
    found = result(typed([0, 100, 200], [40], of=lambda t: ohm(t, (nominal, *IEC[1:]))))
    assert (found.prt.nominal_ohm, found.prt.points[0].error_mk) == (nominal, pytest.approx(40))


def test_a_probes_own_class_comes_before_the_runs_tolerance():
    assert alone(0, 200, "Tolerance,0.5 K\nThermometers\nSerial,Class\nP1,A\n").verdict == "fail"
    assert alone(0, 200, "Class,A\nThermometers\nSerial,Tolerance\nP1,0.5 K\n").verdict == "pass"


@pytest.mark.parametrize(("top", "warns"), [(150.04, False), (150.2, True), (160, False)])
def test_a_bath_that_just_misses_the_range_is_pointed_out(top, warns):
    found = result(typed([0, 50, 100, top], run="Class,AA\nElement,film"))
    assert ("point-not-judged" in warned(found)) == warns


def test_a_rule_with_nothing_to_judge_is_pointed_out():
    found = alone(0, 0, "Decision rule,guarded")
    assert (found.conformity, "decision-rule" in warned(found)) == (None, True)


def test_a_failure_inside_the_limit_is_explained():
    rule = "Class,A\nDecision rule,guarded"
    assert "guard band" in note(alone(0, 145, rule, BUDGET), "tolerance")
    assert note(alone(0, 155, rule, BUDGET), "tolerance") == ""
