"""What is held and what is not. Each file in `data/slips` is a simulated run with one slip."""

import csv
from pathlib import Path

import pytest

import sprtcal
from sprtcal.acceptance.judge import accept
from sprtcal.validation.topics.simulated_run import SimulatedRun
from tests.acceptance.runs import SPRT, holding_up, lab_with
from tests.simulate import T90, Sprt, check, reduced, slope, warning_ids, without

DATA = Path(__file__).parents[2] / "data"
OHM = "Resistance (ohm)"
WATER = SPRT.in_cell("TPW")
COLD = ("e-H2", "17K", "20.3K", "Ne", "O2", "Ar", "Hg")


def slipped(name):
    return sprtcal.reduce(DATA / "slips" / f"{name}.csv")[0]


@pytest.mark.parametrize(
    ("name", "kind", "cell", "meant", "reach"),
    [
        ("ga_10K", "too-pure", "D14", 28.395553, 0),
        ("tpw_892mK", "tpw-drift", "D15", 25.395766, 0),
        ("jjg_resistor_999mK", "unusual-resistor", "C61", 25.000312, 0),
        ("resistor_2ohm", "unusual-r-tpw", "C29", 25.000312, 0),
        ("eh2_151mK", "off-the-neighbours", "D30", 0.0365797, 0),
        ("zn_113mK", "off-the-neighbours", "D14", 65.232697, 0),
        ("capsule_bad_20K", "subrange-difference", "B6", 0.11211, 2e-5),
        ("selfheat_digit", "self-heating-out-of-line", "D24", 25.592380, 5e-6),
        ("stage_typo_notice", "large-shift", "D19", 25.592106, 1e-4),
        ("two_plateaus", "plateaus-disagree", "D21", 65.666501, 1e-5),
    ],
)
def test_a_slip_gives_one_hold_that_names_its_cell_and_value(name, kind, cell, meant, reach):
    result = slipped(name)
    assert (result.verdict, holding_up(result)) == ("incomplete", ["plausibility"])
    (doubt,) = result.doubts
    assert (doubt.id, doubt.held_by) == (kind, "plausibility")
    assert warning_ids(result).count(kind) == 1
    (suspect,) = (each for each in doubt.suspects if each.cell == cell)
    assert suspect.would_be == pytest.approx(meant, abs=reach, rel=0)
    assert suspect.mistyped == (reach == 0)
    found = check(result, "plausibility")
    assert cell in found.note
    assert cell in found.note_zh
    assert ("mistyped digit" in found.note) == (reach == 0)


def test_the_run_without_the_slip_in_its_self_heating_simply_fails():
    result = slipped("selfheat_true_fail")
    assert (result.verdict, result.doubts) == ("fail", ())


def test_an_accepted_hold_says_what_was_seen_and_not_where_to_look():
    result = accept(slipped("two_plateaus"), ["plausibility"], "Both freezes were sound")
    assert result.verdict == "pass"
    assert check(result, "plausibility").note == "The 2 measurements of Zn lie 6.00 mK apart."


@pytest.mark.parametrize(
    ("at_k", "verdict", "warned"), [(17.09, "pass", 0), (17.2, "pass", 1), (17.25, "incomplete", 1)]
)
def test_17k_outside_the_scales_window_warns_and_far_outside_holds(at_k, verdict, warned):
    rows = [row for p in COLD for row in SPRT.typed(p, at_k if p == "17K" else None)]
    result = reduced(rows + WATER)
    assert (result.verdict, warning_ids(result).count("outside-window")) == (verdict, warned)
    assert slipped("outside_window").verdict == "incomplete"


def real_thermometers():
    with (DATA / "real_thermometers.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("row", real_thermometers(), ids=lambda row: row["name"][:12])
def test_no_real_thermometer_is_held_but_one_whose_published_figures_look_mistyped(row):
    ratios = {name[2:]: w for name, w in row.items() if name.startswith("W_") and w}
    for points in (ratios, ("Sn", "Zn")):
        rows = [{"Point": point, "W": ratios[point]} for point in points]
        result = reduced(rows, {"R(TPW) (ohm)": row["r_tpw_ohm"]})
        expected = "fail" if "fails purity" in row["name"] else "pass"
        held = "typing error" in row["name"] and "Ar" in points
        assert result.verdict == ("incomplete" if held else expected)


def plateaus(point, apart_mk):
    others = [each for each in ("Ag", "Al", "Zn", "Sn") if T90[each] <= max(T90[point], 693)]
    return reduced(SPRT.cells(*others) + SPRT.in_cell(point, warmer_mk=apart_mk) + WATER)


def with_resistor(ohm, given_ohm, **blocks):
    rows = [row | {"Ratio": row[OHM] / ohm} for row in SPRT.cells("Ga")]
    return reduced(without(rows, OHM), {"Standard resistor": f"{given_ohm} Ω"}, **blocks)


def compared(reference_mk=0.0, **columns):
    reference = Sprt("REF", 25.4 * (1 + reference_mk * slope(273.16) / 1000), heating_mk=0)
    rows = [*reference.in_cell("TPW"), *WATER, *reference.at("Ga", 302.9)]
    rows += SPRT.at("Ga", 302.9, **columns)
    entry = {"Serial": "REF", "Role": "reference", "R(TPW) (ohm)": 25.4, "Subrange": 11}
    return reduced(rows, Thermometers=[entry | {"a": reference.a}, {"Serial": "S-1"}])


def water_heating(mk):
    return reduced(SPRT.cells("Ga") + Sprt(heating_mk=0.8 + mk).in_cell("TPW", depth_m=0.21))


def offset(mk):
    return reduced(WATER + SPRT.in_cell("Ga", warmer_mk=mk, **{"Cell offset (mK)": mk}))


def step(ratio, points=("Zn", "Sn")):
    return reduced(Sprt(a=SPRT.a + ratio).in_cell(points[0]) + SPRT.cells(points[1]))


def cold_end(mk):
    rows = [row | {"Temperature (K)": 13.8033} for row in SPRT.typed("e-H2", 13.8033 + mk / 1000)]
    return reduced(rows + [row for point in COLD[1:] for row in SPRT.typed(point)] + WATER)


LEVELS = {  # the run for a size, a size that passes, one that is held, and the warning's id
    "water points": (
        lambda mk: reduced(SPRT.in_cell("TPW", warmer_mk=mk) + SPRT.in_cell("Ga") + WATER),
        *(7.9, 8.1, "tpw-drift"),
    ),
    "residual": (
        lambda mk: reduced(
            SPRT.cells("Zn", "Sn") + SPRT.at("check", 350 + mk / 1000, **{"Temperature (K)": 350})
        ),
        *(7.9, 8.1, "residual"),
    ),
    "zinc plateaus": (lambda mk: plateaus("Zn", mk), 2.9, 3.1, "plateaus-disagree"),
    "silver plateaus": (lambda mk: plateaus("Ag", mk), 9.9, 10.1, "plateaus-disagree"),
    "Zn from Sn": (step, 6.4e-5, 6.6e-5, "off-the-neighbours"),
    "Ar from Hg": (lambda by: step(by, ("Ar", "Hg")), -9.9e-5, -1.01e-4, "off-the-neighbours"),
    "e-H2": (cold_end, 28, 30, "off-the-neighbours"),  # 7e-6·0.9988/0.240654e-3 K is 29 mK
    "purity": (lambda a: reduced(Sprt(a=a).cells("Zn", "Sn")), 1e-4, 1.1e-4, "too-pure"),
    "cell offset": (offset, -7.9, -8.1, "large-correction"),
    "water heating": (water_heating, 0.79, 0.81, "self-heating-out-of-line"),
    "reference": (compared, 14.9, 15.1, "reference-drift"),
    "set-point": (
        lambda mk: compared(**{"Temperature (K)": 302.9 + mk / 1000}),
        *(4.9, 5.1, "typed-temperature"),
    ),
    "resistor": (lambda ohm: with_resistor(ohm, ohm), 25.0037, 25.0038, "unusual-resistor"),
    "R(TPW)": (lambda ohm: reduced(Sprt(r_tpw_ohm=ohm).cells("Ga")), 28.7, 28.8, "unusual-r-tpw"),
    "insulation": (
        lambda megohm: reduced(SPRT.cells("Ga"), {"Insulation (MΩ)": megohm}),
        *(5e6, 5e8, "unusual-insulation"),
    ),
}


@pytest.mark.parametrize("name", LEVELS)
def test_each_finding_passes_inside_its_level_and_holds_outside(name):
    run, inside, outside, kind = LEVELS[name]
    assert run(inside).verdict == "pass"
    result = run(outside)
    assert result.verdict == "incomplete"
    assert [doubt.id for doubt in result.doubts if doubt.held_by] == [kind]
    assert accept(result, ["plausibility"], "Checked").verdict == "pass"


def test_a_finding_warns_before_it_holds():
    assert [warning_ids(plateaus("Zn", mk)) for mk in (2.2, 2.3)] == [[], ["plateaus-disagree"]]


def test_an_earlier_r_tpw_bears_out_a_resistor_that_is_far_from_nominal():
    assert with_resistor(25.02, 25.02).verdict == "incomplete"
    earlier = [{"Point": "TPW", "Value": 25.5}]
    assert with_resistor(25.02, 25.02, Previous=earlier).verdict == "pass"


@pytest.mark.parametrize("extends", ["", 'extends = "ITS-90"\n'])
def test_a_labs_own_procedure_has_the_holds_and_may_move_their_levels(extends):
    rows = SPRT.cells("Zn", "Sn") + SPRT.in_cell("Zn", warmer_mk=4) + WATER
    own = f'name = "Ours"\n{extends}'
    wider = f"{own}[checks.plausibility]\nmax_plateau_spread_mk_at = {{ Zn = 5 }}"
    verdicts = [reduced(rows, {"Procedure": "Ours"}, lab=lab_with(t)).verdict for t in (own, wider)]
    assert verdicts == ["incomplete", "pass"]


class TestASlipNeverCondemns:
    @pytest.mark.parametrize(
        "run",
        [
            SimulatedRun(change_mk={"Ar": 19}),
            SimulatedRun(change_mk={"e-H2": -61}),
            SimulatedRun(details={"Insulation (MΩ)": 0.0005}),
        ],
        ids=["previous at Ar", "previous at e-H2", "ohms for megohms"],
    )
    def test_a_gross_failure_on_one_value_is_held_until_it_is_confirmed(self, run):
        result = run.result()
        assert (result.verdict, holding_up(result)) == ("incomplete", ["plausibility"])
        assert [each.unconfirmed for each in result.checks if each.status == "fail"] == [True]
        assert "the thermometer fails" in check(result, "plausibility").note
        assert accept(result, ["plausibility"], "It is so").verdict == "fail"

    def test_so_is_one_staged_water_point(self):
        assert accept(slipped("stage_typo_notice"), ["plausibility"], "So").verdict == "fail"

    @pytest.mark.parametrize(
        "run",
        [
            SimulatedRun(change_mk={"Ar": 17}),
            SimulatedRun(change_mk={"TPW": 30, "Ar": 23, "O2": 28}),
            SimulatedRun(heating_mk=12),
            SimulatedRun(a=-2e-3),
        ],
        ids=["not gross", "knocked", "heats at both water points", "impure at all points"],
    )
    def test_a_failure_that_is_slight_or_borne_out_simply_fails(self, run):
        assert run.result().verdict == "fail"

    def test_stages_that_keep_moving_simply_fail(self):
        stages = [SPRT.in_cell("TPW", warmer_mk=mk, Stage=str(mk)) for mk in (-20, -10, 0)]
        rows = [row for stage in stages for row in stage] + SPRT.cells("Zn", "Sn")
        assert reduced(rows, lab=lab_with(anneal_stability_mk=1)).verdict == "fail"

    def test_poor_platinum_is_held_at_one_point_and_fails_at_two(self):
        poor = Sprt(a=-2e-3)
        assert reduced(poor.cells("Ga")).verdict == "incomplete"
        assert reduced(poor.cells("In", "Ga")).verdict == "fail"

    def test_a_resistors_point_moved_does_not_fail_r_tpw(self):
        lab = lab_with('name = "Ours"\n[checks.r-tpw]\nmin_ohm = 24\nmax_ohm = 26')
        rows = without([row | {"Ratio": row[OHM] / 25} for row in SPRT.cells("Ga")], OHM)
        result = reduced(rows, {"Procedure": "Ours", "Standard resistor": "2.5 Ω"}, lab=lab)
        assert result.verdict == "incomplete"
        assert [each.would_be for each in result.doubts[0].suspects] == [25]


@pytest.mark.parametrize("currents", [(1, 2**0.5), (1, 1, 1), (1, 1, 1, 2, 2, 2)], ids=len)
@pytest.mark.parametrize("step_mk", [0.3, -0.3])
def test_a_capsule_that_drifts_gives_one_message_which_says_so(currents, step_mk):
    water = SPRT.in_cell("TPW", currents=currents)
    rows = water + [row for p in COLD for row in SPRT.typed(p, currents=currents)] + water
    step_ohm = step_mk / 1000 * 25.5 * slope(273.16)
    result = reduced([row | {OHM: row[OHM] + n * step_ohm} for n, row in enumerate(rows)])
    (warning,) = result.warnings
    assert f"drifted steadily, by about {step_mk:+.1f}" in warning.message.replace("0.29", "0.30")
    assert "mistyped digit" not in warning.message


def test_a_slip_in_a_point_as_received_is_held():
    def verdict(mk):
        staged = SPRT.in_cell("TPW", Stage="as received")
        staged += SPRT.in_cell("Ga", warmer_mk=mk, Stage="as received")
        return reduced(staged + SPRT.cells("Ga")).verdict

    assert (verdict(39), verdict(41)) == ("pass", "incomplete")


def test_a_vapour_pressure_is_named_with_what_it_would_have_to_be():
    rows = WATER + [row for p in COLD if p[-1] != "K" for row in SPRT.in_cell(p)]
    rows += SPRT.at("17K", 17.035, **{"Pressure (kPa)": 33.3213})
    rows += SPRT.at("20.3K", 20.27, **{"Pressure (kPa)": 101.492})
    (doubt,) = reduced(rows).doubts
    assert {round(s.would_be, -1) for s in doubt.suspects if s.typed == 101492} == {101290}


def test_a_second_gross_finding_is_not_lost_behind_one_that_has_no_single_cause():
    result = SimulatedRun(references_mk=(0, 12)).result()
    assert [doubt.id for doubt in result.doubts] == ["references-disagree"]
    assert "from where its neighbour Hg puts it" in check(result, "plausibility").note


@pytest.mark.parametrize("typed_ohm", [2.5000312, 0.25000312, 5.000312, 1])
def test_a_resistor_that_slipped_to_another_nominal_value_is_held(typed_ohm):
    result = with_resistor(25.000312, typed_ohm)
    (doubt,) = result.doubts
    assert (result.verdict, doubt.id) == ("incomplete", "unusual-resistor")
    assert doubt.suspects[0].would_be == pytest.approx(25, abs=0.01)


@pytest.mark.parametrize(("resistor_ohm", "current_ma"), [(1, 1), (10, 1), (2.5, 5)])
def test_a_real_low_resistance_thermometer_is_not(resistor_ohm, current_ma):
    low = Sprt(r_tpw_ohm=2.55, heating_mk=0.02).cells("Ga")
    rows = [
        row | {"Ratio": row[OHM] / resistor_ohm, "Current (mA)": row["Current (mA)"] * current_ma}
        for row in low
    ]
    result = reduced(without(rows, OHM), {"Standard resistor": f"{resistor_ohm} Ω"})
    assert (result.verdict, result.doubts) == ("pass", ())
