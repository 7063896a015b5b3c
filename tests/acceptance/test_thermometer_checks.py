"""Inspection and the thermometer's own qualities, beyond the limits of `test_limits`."""

import pytest

from sprtcal.acceptance.judge import accept
from sprtcal.validation.topics.simulated_run import COLD_POINTS, SimulatedRun
from tests.acceptance.runs import SPRT, figures, holding_up, judged, lab_with, zinc
from tests.simulate import T90, Sprt, check, reduced

IMPURE = Sprt(a=-7e-4)


def test_the_its_90_procedure_requires_only_purity_and_reports_the_rest():
    result = zinc()
    assert (result.procedure, result.verdict) == ("ITS-90", "pass")
    assert [(c.id, c.status) for c in result.checks if c.status != "not applicable"] == [
        ("purity", "pass"), ("points-measured", "pass"), ("plausibility", "pass"),
    ]  # fmt: skip
    assert [c.id for c in result.checks if c.required] == ["purity"]
    assert {"dimensions", "r-tpw", "thermal-cycling", "temperature-window"}.isdisjoint(
        c.id for c in result.checks
    )
    assert check(result, "self-heating").value == pytest.approx(0.8, abs=1e-3)
    assert figures(check(result, "tpw-reproducibility")) == ("not applicable", 0, None, None, "mK")


def test_jjg_350s_limits_do_not_reach_an_its_90_run():
    run = SimulatedRun(
        procedure="ITS-90",
        details={"Diameter (mm)": 7, "Interval": 60},
        r_tpw_ohm=2.5,
        heating_mk=0.4,  # in units of 0.1 mΩ, as are the next two: each is ten times as many mK
        tpw_change_mk=0.5,
        cycling_mk=0.5,
    )
    assert run.result().verdict == "pass"


@pytest.mark.parametrize(
    ("given", "verdict"),
    [
        ({"Appearance": "pass", "Insulation (MΩ)": 71}, "pass"),
        ({"Appearance": "fail"}, "fail"),
        ({"Insulation (MΩ)": 69}, "fail"),
    ],
)
def test_an_its_90_inspection_is_judged_if_given(given, verdict):
    assert zinc(given).verdict == verdict


@pytest.mark.parametrize(
    ("typed", "status"),
    [
        (">500", "pass"), (">70", "pass"), (">50", "not assessed"),
        ("<1", "fail"), ("<70", "fail"), ("<100", "not assessed"),
    ],
)  # fmt: skip
def test_an_insulation_testers_bound_decides_only_where_it_can(typed, status):
    found = check(SimulatedRun(details={"Insulation (MΩ)": typed}).result(), "insulation")
    assert figures(found) == (status, float(typed[1:]), 70, None, "MΩ")
    assert f"{typed} MΩ" in found.note


def test_missing_insulation_shows_the_limit_that_it_would_have_to_meet():
    found = check(SimulatedRun(details={"Insulation (MΩ)": None}).result(), "insulation")
    assert figures(found) == ("not assessed", None, 70, None, "MΩ")


def test_insulation_with_no_limit_is_reported():
    lab = lab_with('name = "Ours"\n[checks.insulation]')
    result = zinc({"Procedure": "Ours", "Insulation (MΩ)": 2}, lab=lab)
    assert figures(check(result, "insulation")) == ("not applicable", 2, None, None, "MΩ")
    assert check(result, "insulation").note == ""


@pytest.mark.parametrize(
    ("sizes", "item", "status"),
    [((4.9, 50, 0.2), "diameter", "pass"), ((4, 50, 0.24), "wall", "pass"),
     ((5, 61, 0.25), "length", "fail"), ((5.1, 61, 0.3), "wall", "fail")],
)  # fmt: skip
def test_the_dimension_nearest_to_its_limit_or_furthest_over_is_shown(sizes, item, status):
    details = dict(zip(("Diameter (mm)", "Length (mm)", "Wall (mm)"), sizes, strict=True))
    found = check(SimulatedRun(details=details).result(), "dimensions")
    assert (found.item, found.status) == (item, status)


@pytest.mark.parametrize(
    ("points", "shown", "note"),
    [
        (("Ga",), "Ga", "W(Ga)."),
        (("Hg", "Ar"), "Hg", "W(Hg)."),
        (("Hg", "Ga"), "Hg", "W(Hg)."),
        (("Zn", "Sn"), "Ga", "W(Ga) from the fit; not measured."),
        (("In",), "Ga", "W(Ga) from the fit; not measured."),
        (("Ag", "Al", "Zn", "Sn"), "Ga", "W(Ga) from the fit; not measured."),
    ],
    ids=str,
)
@pytest.mark.parametrize(
    ("sprt", "status"), [(SPRT, "pass"), (IMPURE, "fail")], ids=["pure", "not"]
)
def test_purity_is_shown_by_a_measured_point_or_else_by_the_fit(sprt, status, points, shown, note):
    result = reduced(sprt.cells(*points))
    found = check(result, "purity")
    lone = points == ("In",) and status == "fail"  # it would take a slip of over 60 mK to be usual
    assert (found.status, result.verdict) == (status, "incomplete" if lone else status)
    if "Ag" not in points or status == "pass":
        assert (found.value, found.note) == (pytest.approx(sprt.w(T90[shown]), abs=2e-8), note)


@pytest.mark.parametrize(
    ("w", "status", "shown"),
    [
        ({"Hg": 0.844236, "Ga": 1.118071}, "pass", "Ga"),
        ({"Hg": 0.844234, "Ga": 1.118069}, "pass", "Hg"),
        ({"Hg": 0.844236, "Ga": 1.118069}, "fail", "Hg"),
    ],
)
def test_the_scale_asks_for_gallium_or_mercury_not_both(w, status, shown):
    found = check(SimulatedRun(procedure="ITS-90", points=("Hg", "Ga"), w=w).result(), "purity")
    assert (found.status, found.note) == (status, f"W({shown}).")


def test_jjg_350_does_not_admit_gallium_in_place_of_mercury():
    w = {"Hg": 0.844236, "Ga": 1.118075}
    assert SimulatedRun(points=(*COLD_POINTS, "Ga"), a=-5.5e-4, w=w).result().verdict == "fail"


def test_a_warm_block_does_not_fail_a_pure_thermometer():
    result = SimulatedRun(warmer_k={"Hg": 0.9}).result()
    assert result.calibrations[0].point("Hg").measured_w > 0.8475
    assert check(result, "purity").value == pytest.approx(SPRT.w(T90["Hg"]), abs=1e-8)


def test_silver_counts_only_where_it_is_certified():
    def run(subranges):
        points, details = ("Ag", "Al", "Zn", "Sn"), {"Subranges": subranges}
        fields = {"a": -5.5e-4, "w": {"Ag": 4.2843}, "tpw_change_mk": 0}
        return SimulatedRun(procedure="ITS-90", points=points, details=details, **fields).result()

    assert (run("6 8").verdict, run(7).verdict) == ("fail", "pass")


def test_a_good_w_at_silver_does_not_make_up_for_gallium():
    points = ("Ag", "Al", "Zn", "Sn", "Ga")
    run = SimulatedRun(procedure="ITS-90", points=points, a=-5.5e-4, w={"Ga": 1.11806})
    found = check(run.result(), "purity")
    assert (found.status, found.note) == ("fail", "W(Ga).")


def test_purity_is_not_assessed_without_silver_where_that_is_to_be_certified():
    result = reduced(SPRT.cells("Al", "Zn", "Sn"), {"Subranges": 6})
    assert figures(check(result, "purity")) == ("not assessed", None, 4.2844, None, "")


def test_purity_from_a_fit_is_that_of_the_certified_one():
    rows = SPRT.cells("Zn", "Sn") + IMPURE.cells("In")[2:]
    for subrange, sprt in ((8, SPRT), (10, IMPURE)):
        found = check(reduced(rows, {"Subranges": subrange}), "purity")
        assert found.value == pytest.approx(sprt.w(T90["Ga"]), abs=2e-8)


def test_purity_comes_from_any_fit_that_covers_the_point_where_no_certified_one_does():
    found = check(reduced(SPRT.cells("In"), {"Subranges": 8}), "purity")
    assert found.value == pytest.approx(SPRT.w(T90["Ga"]), abs=2e-8)


@pytest.mark.parametrize(
    ("limits", "points", "status", "note"),
    [
        ("", ("Ga",), "not applicable", ""),
        ("ga_min = 1.11807", ("Hg", "Ar"), "not assessed", "neither measured nor fitted"),
        ("hg_max = 0.844235", ("Ag", "Al", "Zn", "Sn"), "not assessed", "neither measured nor"),
    ],
)
def test_purity_is_judged_only_by_the_limits_that_a_procedure_gives(limits, points, status, note):
    lab = lab_with(f'name = "Ours"\n[checks.purity]\nrequired = true\n{limits}')
    found = check(reduced(SPRT.cells(*points), {"Procedure": "Ours"}, lab=lab), "purity")
    assert (found.status, note in found.note) == (status, True)


def test_silver_is_not_asked_for_by_a_procedure_with_no_limit_there():
    lab = lab_with('name = "Ours"\n[checks.purity]\nrequired = true\nga_min = 1.11807')
    result = reduced(SPRT.cells("Ga"), {"Procedure": "Ours", "Subranges": 6}, lab=lab)
    assert check(result, "purity").status == "pass"


def test_a_dimension_that_was_judged_is_shown_before_one_with_no_limit():
    lab = lab_with('name = "Ours"\n[checks.dimensions]\nmax_wall_mm = 0.3')
    run = {"Procedure": "Ours", "Length (mm)": 480, "Wall (mm)": 0.2}
    assert figures(check(zinc(run, lab=lab), "dimensions")) == ("pass", 0.2, None, 0.3, "mm")


def test_reproducibility_is_the_range_of_all_water_points_not_first_to_last():
    shifts_mk = (0, 2, -1, 0.5)
    waters = [SPRT.in_cell("TPW", warmer_mk=mk) for mk in shifts_mk]
    rows = [*waters[0], *SPRT.in_cell("Zn"), *waters[1], *SPRT.in_cell("Sn"), *waters[2]]
    result = reduced(rows + SPRT.in_cell("In") + waters[3])
    assert check(result, "tpw-reproducibility").value == pytest.approx(3, abs=2e-3)


def test_a_subsequent_verification_compares_each_point_and_asks_for_no_cycling():
    result = SimulatedRun(change_mk={}, cycling_mk=None).result()
    assert [c.point for c in result.checks if c.id == "previous"] == [*COLD_POINTS, "TPW"]
    assert (result.verdict, check(result, "thermal-cycling").status) == ("pass", "not applicable")


def test_cycling_is_only_reported_in_a_subsequent_verification():
    found = check(SimulatedRun(change_mk={}, cycling_mk=4).result(), "thermal-cycling")
    assert figures(found) == ("not applicable", 4, None, None, "mK")


def test_a_subsequent_verification_needs_the_previous_value_at_each_point_certified():
    result = SimulatedRun(details={"Verification": "subsequent", "Subranges": 4}).result()
    assert [c.point for c in result.checks if c.holds_up] == ["Ar", "Hg", "TPW"]


def test_an_initial_verification_is_not_judged_by_previous_values():
    result = SimulatedRun(details={"Verification": "initial"}, change_mk={"Hg": 9}).result()
    assert (result.verdict, check(result, "previous").status) == ("incomplete", "not applicable")
    assert accept(result, ["plausibility"], "It was repaired").verdict == "pass"


def staged(*shifts_mk):
    rows = [SPRT.in_cell("TPW", warmer_mk=mk, Stage=f"anneal {mk}") for mk in shifts_mk]
    return [row for stage in rows for row in stage] + SPRT.cells("Zn", "Sn")


ZINC_BEFORE = [{"Serial": "S-1", "Point": "Zn", "Value": SPRT.w(T90["Zn"] + 0.004)}]
DRIFTING = SPRT.cells("Zn") + SPRT.in_cell("Sn") + SPRT.in_cell("TPW", warmer_mk=2)
OPEN_LIMITS = {  # lab.toml's key: the check, its point, its value, and the run
    "tpw_reproducibility_mk": ("tpw-reproducibility", None, 2, DRIFTING, {}),
    "previous_mk": ("previous", "Zn", -4, SPRT.cells("Zn", "Sn"), {"Previous": ZINC_BEFORE}),
    "anneal_stability_mk": ("anneal-stability", None, -0.5, staged(9, 1, 0.5), {}),
    "self_heating_mk": ("self-heating", None, 0.8, SPRT.cells("Zn", "Sn"), {}),
}  # fmt: skip


@pytest.mark.parametrize("key", OPEN_LIMITS)
def test_its_90_reports_a_value_until_the_lab_sets_a_limit(key):
    check_id, point, value, rows, blocks = OPEN_LIMITS[key]
    for limits, status, verdict in (
        ({}, "not applicable", "pass"),
        ({key: abs(value) + 0.01}, "pass", "pass"),
        ({key: abs(value) - 0.01}, "fail", "fail"),
    ):
        result = reduced(rows, lab=lab_with(**limits), **blocks)
        found = check(result, check_id, point)
        assert (found.status, found.unit, result.verdict) == (status, "mK", verdict)
        assert found.value == pytest.approx(value, abs=0.003)


def test_a_labs_limit_without_its_data_is_not_assessed_and_holds_nothing_up():
    result = zinc(lab=lab_with(anneal_stability_mk=1, previous_mk=5), Previous=ZINC_BEFORE)
    missing = [(c.id, c.point) for c in result.checks if c.status == "not assessed"]
    assert missing == [("previous", "TPW"), ("previous", "Sn"), ("anneal-stability", None)]
    assert "marked in Stage" in check(result, "anneal-stability").note
    assert result.verdict == "pass"


def test_with_no_limit_only_points_with_a_previous_value_are_listed():
    assert [c.point for c in zinc(Previous=ZINC_BEFORE).checks if c.id == "previous"] == ["Zn"]
    assert check(zinc({"Verification": "subsequent"}), "previous").status == "not applicable"


def test_a_procedure_may_require_values_that_it_does_not_limit():
    lab = lab_with('name = "Ours"\nextends = "ITS-90"\n[checks.previous]\nrequired = true')
    result = zinc({"Procedure": "Ours"}, lab=lab, Previous=ZINC_BEFORE)
    assert (holding_up(result), result.verdict) == (["previous"] * 2, "incomplete")
    assert (check(result, "previous", "Zn").status, check(result, "previous", "Zn").note) == (
        "not applicable",
        "",
    )


@pytest.mark.parametrize(("heating_mk", "verdict"), [(1.4, "pass"), (1.6, "fail")])
@pytest.mark.parametrize("lab_mk", [1, 4])
def test_lab_toml_never_changes_a_limit_of_the_regulation(lab_mk, heating_mk, verdict):
    lab = lab_with(self_heating_mk=lab_mk, previous_mk=lab_mk)
    run = SimulatedRun(heating_mk=heating_mk, change_mk={"Hg": 5})
    assert judged(run, lab).verdict == verdict
