"""The checks that ask for a run to be repeated, beyond the limits of `test_limits`."""

import pytest

from sprtcal.validation.topics.simulated_run import SimulatedRun
from tests.acceptance.runs import INSPECTED, SPRT, figures, holding_up, judged, lab_with, zinc
from tests.simulate import Sprt, check, reduced, warning_ids, without

JJG_350 = INSPECTED | {"Procedure": "JJG 350", "Subranges": 4}
WATER = SPRT.in_cell("TPW")
COMPARED = SPRT.typed("Ar") + SPRT.typed("Hg")


def excluded(rows):
    return [row | {"Exclude": "lead came off"} for row in rows]


@pytest.mark.parametrize(
    ("rows", "run", "gaps"),
    [
        (SPRT.cells("Zn"), {}, "the rest of a subrange; Sn would complete one"),
        (SPRT.cells("Zn", "Sn"), {"Subranges": "7 9"}, "a measurement at Al, a measurement at In"),
        (SPRT.in_cell("Ga"), {}, "a measurement at TPW"),
        (SPRT.cells("Ga") + excluded(SPRT.in_cell("In")), {}, "a row at In that is not excluded"),
        (SPRT.in_cell("TPW", Stage="as received") + SPRT.in_cell("Ga"), {}, "a measurement at TPW"),
        (COMPARED + WATER, JJG_350, "the TPW before the other points"),
        (WATER + COMPARED, JJG_350, "the TPW after the other points"),
        (WATER + COMPARED[:2] + WATER + COMPARED[2:], JJG_350, "the TPW after the other points"),
        (without(WATER, "Depth (m)") + COMPARED + WATER, JJG_350, "the depth at the TPW"),
        (WATER + COMPARED + without(WATER, "Depth (m)"), JJG_350, "the depth at the TPW"),
        (
            WATER,
            JJG_350,
            "a measurement at Ar, a measurement at Hg, the TPW after the other points",
        ),
    ],
)
def test_what_is_missing_is_named(rows, run, gaps):
    result = reduced(rows, run)
    found = check(result, "points-measured")
    assert (found.status, found.note) == ("repeat", f"Missing: {gaps}.")
    assert result.verdict == "incomplete"


@pytest.mark.parametrize(
    ("rows", "run"),
    [
        (SPRT.in_cell("Ga") + WATER, {}),
        (SPRT.in_cell("Ga"), {"R(TPW) (ohm)": 25.5}),
        (excluded(SPRT.in_cell("Ga")) + SPRT.cells("Ga"), {}),
        (WATER + SPRT.typed("N2", 77.4) + SPRT.typed("Hg"), {}),
        (WATER + COMPARED[:2] + without(WATER, "Depth (m)") + COMPARED[2:] + WATER, JJG_350),
    ],
    ids=["one TPW", "a typed R(TPW)", "a point done again", "N2 for Ar", "a third TPW"],
)
def test_what_is_enough(rows, run):
    assert check(reduced(rows, run), "points-measured").status == "pass"


def test_a_typed_w_of_one_is_no_water_measurement():
    typed = [{"Point": "TPW", "W": 1}]
    result = reduced(
        typed + without(COMPARED + WATER, "Thermometer"), JJG_350 | {"R(TPW) (ohm)": 25.5}
    )
    assert "the TPW before" in check(result, "points-measured").note


def test_the_window_shows_the_point_nearest_its_limit_and_names_all_that_are_outside():
    inside = check(SimulatedRun(warmer_k={"Ne": -0.15, "Hg": 0.6}).result(), "temperature-window")
    assert (figures(inside), inside.note) == (("pass", -0.15, -0.2, 0.2, "K"), "At Ne.")
    run = SimulatedRun(warmer_k={"Ne": 0.25, "O2": 0.9, "Hg": -2})
    outside = check(run.result(), "temperature-window")
    assert figures(outside) == ("repeat", -2, -1, 1, "K")
    assert (outside.note, outside.note_zh) == ("At Ne. At Hg.", "位于 Ne。位于 Hg。")


def test_nitrogen_has_argons_window_only_where_it_stands_in():
    nitrogen = SPRT.typed("N2", 77.4)
    instead = check(reduced(WATER + nitrogen + COMPARED[2:] + WATER, JJG_350), "temperature-window")
    assert figures(instead) == ("repeat", -6.4058, -1, 1, "K")
    beside = check(reduced(WATER + nitrogen + COMPARED + WATER, JJG_350), "temperature-window")
    assert beside.status == "pass"


def test_a_window_for_all_points_leaves_a_check_point_alone():
    lab = lab_with('name = "Ours"\nextends = "JJG 350"\n[checks.temperature-window]\nmax_k = 0.1')
    result = judged(SimulatedRun(procedure="Ours", check_mk=0, warmer_k={"Hg": 0.15}), lab)
    assert figures(check(result, "temperature-window")) == ("repeat", 0.15, -0.1, 0.1, "K")


@pytest.mark.parametrize(
    ("point", "t90_k", "current_ma", "words"),
    [
        ("Ne", 24.5, 0.96, None), ("Ne", 24.5, 1.04, None),
        ("Ne", 24.5, 0.94, "0.94 mA; the usual current there is 1 mA"),
        ("Ne", 24.5, 1.06, "1.06 mA; the usual current there is 1 mA"),
        ("20.3K", 20.3, 0.5, None), ("e-H2", 13.8, 5.2, None),
        ("e-H2", 13.8, 5.3, "5.3 mA; the usual current there is at most 5 mA"),
        ("check", 22, 3, None), ("check", 30, 3, "3 mA; the usual current there is 1 mA"),
    ],
)  # fmt: skip
def test_an_unusual_current_is_only_a_warning(point, t90_k, current_ma, words):
    rows = WATER + COMPARED + SPRT.typed(point, t90_k, currents=[current_ma]) + WATER
    result = reduced(rows, JJG_350)
    warned = [w.message for w in result.warnings if w.id == "unusual-current"]
    assert warned == ([f"{point} was measured at {words}."] if words else [])
    assert holding_up(result) == ["thermal-cycling"]
    assert "unusual-current" not in warning_ids(reduced(rows))


def test_a_procedure_may_expect_a_current_at_the_warm_points_alone():
    lab = lab_with('name = "Ours"\n[checks.temperature-window]\nusual_current_ma = 1')
    rows = SPRT.typed("e-H2", currents=[9]) + SPRT.typed("Hg", currents=[2])
    result = reduced(rows, {"Procedure": "Ours"}, lab=lab)
    assert [w.message[:2] for w in result.warnings if w.id == "unusual-current"] == ["Hg"]


def test_no_current_at_all_is_not_called_unusual():
    rows = without((WATER + COMPARED + WATER)[::2], "Current (mA)")
    assert warning_ids(reduced(rows, JJG_350)) == ["no-current"]


def test_three_references_are_judged_by_the_two_furthest_apart():
    found = check(SimulatedRun(references_mk=(0, 3, -3)).result(), "references")
    assert (found.status, found.value) == ("repeat", pytest.approx(6, abs=1e-4))
    assert found.note.startswith("At e-H2. At 17K.")


def test_too_few_references_are_named_at_each_point():
    run = SimulatedRun(points=("Ar", "Hg"), references_mk=(0,))
    found = check(run.result(), "references")
    assert found.note == "Ar has 1 reference(s) and needs 2. Hg has 1 reference(s) and needs 2."


@pytest.mark.parametrize(
    ("key", "check_id", "fields"),
    [
        ("references_mk", "references", {"references_mk": (-3.5, 3.5)}),
        ("check_point_mk", "check-point", {"check_mk": 7}),
    ],
)
def test_its_90_reports_a_doubt_until_the_lab_sets_a_limit(key, check_id, fields):
    run = SimulatedRun(procedure="ITS-90", tpw_change_mk=0, **fields)
    for limits, status, verdict in (
        ({}, "not applicable", "pass"),
        ({key: 7.01}, "pass", "pass"),
        ({key: 6.99}, "repeat", "incomplete"),
    ):
        result = judged(run, lab_with(**limits))
        assert (check(result, check_id).status, result.verdict) == (status, verdict)
        assert check(result, check_id).value == pytest.approx(7, abs=1e-3)


def test_its_90_admits_one_reference():
    result = judged(SimulatedRun(procedure="ITS-90", references_mk=(0,)), lab_with(references_mk=2))
    found = check(result, "references")
    assert (figures(found), result.verdict) == (("not assessed", None, None, 2, "mK"), "pass")
    assert found.note == "e-H2 has only one reference."


def check_at(t90_k, high_mk):
    return SPRT.at("check", t90_k + high_mk / 1000, **{"Temperature (K)": t90_k})


def test_the_worst_of_several_check_points_is_shown():
    rows = WATER + COMPARED + check_at(100, 2) + check_at(150, -4) + check_at(200, 3) + WATER
    found = check(reduced(rows, JJG_350 | {"Basis": "zero-power"}), "check-point")
    assert (found.value, found.note) == (pytest.approx(-4, abs=0.01), "At 150.000 K.")


def test_a_check_point_is_held_against_each_certified_fit_and_no_other():
    rows = SPRT.cells("Zn", "Sn") + SPRT.in_cell("Ga", warmer_mk=3) + check_at(302, 0) + WATER
    values = [check(reduced(rows, {"Subranges": n}), "check-point").value for n in ("8", "8 11")]
    assert values == pytest.approx([0, -3 * (302 - 273.16) / (302.9146 - 273.16)], abs=0.01)


def test_a_check_point_outside_what_is_certified_is_not_assessed():
    found = check(reduced(WATER + COMPARED + check_at(60, 9) + WATER, JJG_350), "check-point")
    assert (found.status, found.note) == ("not assessed", "No certified subrange covers 60.000 K.")


def test_a_check_point_that_is_not_on_the_curve_at_all_is_repeated():
    off_the_scale = SPRT.at("check", 12, **{"Temperature (K)": 14}, currents=[1])
    cold = [row for point in SimulatedRun().points for row in SPRT.typed(point)]
    result = reduced(WATER + cold + off_the_scale + WATER)
    assert holding_up(result) == ["check-point"]
    beside = reduced(
        WATER + check_at(290, 0) + cold + off_the_scale + WATER, lab=lab_with(check_point_mk=5)
    )
    assert holding_up(beside) == ["check-point"]


def test_every_kind_of_standard_that_was_used_must_be_in_date():
    standards = [
        {"Name": name, "Kind": kind, "Valid until": "2025-01-01", "Value (ohm)": value}
        for name, kind, value in (("W", "cell", ""), ("Rs", "resistor", 25), ("Spare", "cell", ""))
    ]
    reference = Sprt(serial="REF")
    listed = [{"Serial": "S-1"}, reference.as_reference(**{"Valid until": "2025-02-01"})]
    rows = (
        SPRT.in_cell("TPW", Cell="W") + COMPARED[:2] + SPRT.at("Hg", 234) + reference.at("Hg", 234)
    )
    run = {"Date": "2025-06-30", "Standard resistor": "Rs"}
    found = check(reduced(rows, run, Standards=standards, Thermometers=listed), "standards")
    expired = "Out of date: REF (2025-02-01), W (2025-01-01), Rs (2025-01-01)."
    assert (found.status, found.note) == ("repeat", expired)


def test_standards_cannot_be_assessed_in_a_run_with_no_date():
    run = SimulatedRun(details={"Date": None}, bridge_valid_until="2025-06-30")
    assert check(run.result(), "standards").status == "not assessed"


ROOM = lab_with(
    ambient_temperature_min_c=15,
    ambient_temperature_max_c=25,
    relative_humidity_min_percent=20,
    relative_humidity_max_percent=80,
)


@pytest.mark.parametrize("procedure", ["JJG 350", "ITS-90"])
@pytest.mark.parametrize(
    ("celsius", "percent", "item", "expected"),
    [
        (25, 20, "temperature", ("pass", 25, 15, 25, "°C")),
        (15, 80, "humidity", ("pass", 80, 20, 80, "%")),
        (14.9, 79, "temperature", ("repeat", 14.9, 15, 25, "°C")),
        (25.1, None, "temperature", ("repeat", 25.1, 15, 25, "°C")),
        (24, 19.9, "humidity", ("repeat", 19.9, 20, 80, "%")),
        (20, 80.1, "humidity", ("repeat", 80.1, 20, 80, "%")),
        (20, None, "humidity", ("not assessed", None, 20, 80, "%")),
        (None, 50, "temperature", ("not assessed", None, 15, 25, "°C")),
    ],
)
def test_the_room_is_held_to_the_labs_limits(procedure, celsius, percent, item, expected):
    details = {"Ambient temperature (°C)": celsius, "Relative humidity (%)": percent}
    run = SimulatedRun(procedure=procedure, details=details)
    found = check(judged(run, ROOM), "ambient")
    assert (found.item, figures(found)) == (item, expected)
    assert check(run.result(), "ambient").status == "not applicable"


@pytest.mark.parametrize(
    "limit", [{"ambient_temperature_min_c": 21}, {"ambient_temperature_max_c": 0}]
)
def test_one_limit_of_the_room_is_enough(limit):
    assert zinc({"Ambient temperature (°C)": 20}, lab=lab_with(**limit)).verdict == "incomplete"


def test_a_limit_on_humidity_alone_asks_for_no_temperature():
    lab = lab_with('name = "Ours"\n[checks.ambient]\nrequired = true\nmax_humidity_percent = 80')
    assert zinc({"Procedure": "Ours", "Relative humidity (%)": 50}, lab=lab).verdict == "pass"
    assert check(zinc({"Procedure": "Ours"}, lab=lab), "ambient").note == "Not recorded."


def test_a_required_check_with_nothing_to_go_on_holds_the_run_up():
    tables = "[checks.check-point]\nrequired = true\n[checks.standards]\nrequired = true"
    result = zinc({"Procedure": "Ours"}, lab=lab_with(f'name = "Ours"\n{tables}'))
    assert holding_up(result) == ["check-point", "standards"]
    assert [(c.note, c.unit) for c in result.checks if c.holds_up] == [
        ("No check point was measured.", "mK"),
        ("No standard has a Valid until date.", ""),
    ]


def test_plausibility_is_the_distance_from_the_median_of_the_other_points():
    a = {"Zn": -1e-4, "Sn": -2e-4, "In": -1.5e-4, "Ga": 3e-4}  # (W − Wr)/(W − 1) at each
    rows = WATER + [row for point in a for row in Sprt(a=a[point]).in_cell(point)] + WATER
    found = check(reduced(rows), "plausibility")
    assert (found.status, found.value) == ("repeat", pytest.approx(4.5e-4, abs=1e-5))
    assert "each reading at Ga" in found.note


def test_each_visit_is_judged():
    odd = [*Sprt(a=2.4e-4).in_cell("Zn"), *WATER, *Sprt(a=-6.6e-4).in_cell("Sn"), *WATER]
    found = check(reduced(SPRT.cells("Al", "Zn", "Sn", "In", "Ga") + odd), "plausibility")
    assert (found.value, found.status) == (pytest.approx(5e-4, abs=1e-5), "repeat")


def test_a_point_stands_among_the_others_by_the_mean_of_its_visits():
    rows = [row for a in (-1e-4, -1e-4, -4e-4) for row in Sprt(a=a).in_cell("Sn") + WATER]
    lab = lab_with('name = "Ours"\n[checks.plausibility]\nmax_ratio_difference = 6.5e-4')
    found = check(
        reduced(Sprt(a=-8e-4).in_cell("Zn") + WATER + rows, {"Procedure": "Ours"}, lab=lab),
        "plausibility",
    )
    assert found.value == pytest.approx(7e-4, abs=1e-6)  # Zn lies only 6e-4 from their mean


def test_a_sound_run_has_nothing_to_note_on_plausibility():
    found = check(zinc(), "plausibility")
    assert (found.status, found.note, found.note_zh, found.item, found.unit) == ("pass", *[""] * 4)


def test_a_check_point_is_left_to_its_own_check_if_that_has_a_limit():
    rows = SPRT.cells("Zn", "Sn") + check_at(280, 20) + WATER
    assert check(reduced(rows), "plausibility").status == "repeat"
    result = reduced(rows, lab=lab_with(check_point_mk=10))
    assert check(result, "plausibility").status == "pass"
    assert "the temperature at check" in check(result, "check-point").note


def test_one_point_cannot_be_compared_and_holds_nothing_up():
    result = reduced(SPRT.cells("Ga"))
    found = check(result, "plausibility")
    assert (found.status, result.verdict) == ("not assessed", "pass")
    assert found.note == "There are too few points to compare."


def test_negative_self_heating_is_named_with_its_size():
    result = reduced(SPRT.cells("Zn") + Sprt(heating_mk=-0.347).in_cell("Sn") + WATER)
    assert "at Sn (measurement 4) is negative: -0.35 mK" in check(result, "plausibility").note


def test_a_curve_that_turns_back_matters_only_where_it_is_certified():
    run = SimulatedRun(w={"17K": 0.0042}, details={"Subranges": 4})
    assert not run.result().calibrations[0].fits[0].monotonic
    assert "does not rise" not in check(run.result(), "plausibility").note


@pytest.mark.parametrize(("water_mk", "doubted"), [(0.5, True), (0.6, False)])
def test_gross_self_heating_is_judged_per_square_milliampere_against_even_one_other(
    water_mk, doubted
):
    tin = Sprt(heating_mk=2.7).in_cell("Sn", currents=(2, 3))
    found = check(reduced(tin + Sprt(heating_mk=water_mk).in_cell("TPW")), "plausibility")
    assert ("at Sn (measurement 1) is 10.80 mK" in found.note) == doubted
