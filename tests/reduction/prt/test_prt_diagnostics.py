"""What holds a PRT's run, and what must not."""

from functools import partial

import numpy as np
import pytest

from sprtcal.acceptance.judge import accept
from sprtcal.errors import ArgumentError, InputError
from sprtcal.lab.model import Lab
from tests.reduction.prt.runs import BUDGET, compared, note, ohm, result, typed, warned
from tests.reduction.prt.test_fitting import ITS_90, secondary

CELSIUS = [0, 25, 50, 75, 100, 125, 150]
MIDDLE_LEFT_OVER = 2 / 3  # 1 − h at the middle of seven even points, for a parabola


@pytest.mark.parametrize(("residual_mk", "verdict"), [(19.9, "pass"), (20.1, "incomplete")])
def test_nothing_under_20_mk_is_held(residual_mk, verdict):
    found = result(typed(CELSIUS, [0, 0, 0, residual_mk / MIDDLE_LEFT_OVER]))
    assert found.curve.residuals[3].residual_mk == pytest.approx(residual_mk, abs=0.01)
    assert found.verdict == verdict
    assert "residual" in warned(found)


@pytest.mark.parametrize("run", ["", ITS_90])
@pytest.mark.parametrize("place", range(1, 7))
def test_a_slip_is_held_and_its_cell_named_first(place, run):
    found = result(typed(CELSIUS, [0] * place + [300], run=run, of=secondary))
    assert found.verdict == "incomplete"
    (doubt,) = (doubt for doubt in found.doubts if doubt.held_by)
    row = 8 + place
    assert doubt.suspects[0].cell in (f"C{row}", f"A{row}")
    assert f"C{row}" in note(found, "plausibility")
    assert accept(found, ["plausibility"], "Measured again").verdict == "pass"


def test_sound_runs_are_not_held():
    rng = np.random.default_rng(17)
    for trial in range(40):
        celsius = [
            0,
            *np.linspace(-80 * (trial % 2), rng.uniform(100, 650), 7).round(2).tolist(),
            0,
        ]
        text = typed(celsius, rng.normal(0, 3, 9).tolist(), of=(ohm, secondary)[trial % 4 > 1])
        assert result(text).verdict == "pass", celsius


def test_hysteresis_at_several_points_is_no_slip():
    found = result(typed([0, 50, 100, 150, 200, 150, 100, 50, 0], [0] * 5 + [45, 60, 45]))
    assert (found.verdict, found.prt.hysteresis_mk) == ("pass", pytest.approx(60, abs=0.1))


def test_a_dry_block_with_a_budget_to_match_is_not_held():
    off_mk = [0, 0, 0, 60]
    assert result(typed(CELSIUS, off_mk, more=BUDGET)).verdict == "incomplete"
    assert result(typed(CELSIUS, off_mk, more=BUDGET.replace(",4,", ",40,"))).verdict == "pass"


@pytest.mark.parametrize("run", ["", "Curve,none"])
def test_a_gross_slip_is_held_where_no_residual_can_show_it(run):
    found = result(typed([0, 50, 100], [0, 9000], run=f"Class,B\n{run}"))
    assert (found.verdict, found.conformity) == ("incomplete", None)
    assert "not-platinum" in warned(found)


def test_points_with_no_rising_curve_cannot_be_accepted():
    found = result(typed([0, 50, 100], [0, 90000]))
    assert (found.verdict, found.curve) == ("incomplete", None)
    with pytest.raises(ArgumentError):
        accept(found, ["plausibility", "points-measured"], "No reason")


def test_the_wrong_nominal_holds_the_run_and_condemns_nothing():
    found = result(typed(CELSIUS, run="Class,A\nNominal,Pt1000"))
    assert (found.verdict, "not-nominal" in warned(found)) == ("incomplete", True)


@pytest.mark.parametrize(("off_ohm", "verdict"), [(0.003, "pass"), (0.03, "incomplete")])
def test_one_reading_unlike_its_fellows_holds_if_it_moves_their_mean(off_ohm, verdict):
    again = f"100,1,{ohm(100)}\n100,1,{ohm(100) + off_ohm}\n"
    found = result(typed([0, 50, 100], more=again))
    assert (found.verdict, warned(found) == {"exact-fit"}) == (verdict, verdict == "pass")


def test_none_of_an_sprts_limits_applies():
    """Impure platinum, 30 mK of self-heating, 12 mK between water points and a year's drift."""
    rows = [("TPW", "", 0.01, 0), ("Ga", "", 29.7646, 0), ("", 100, 100, 0), ("TPW", "", 0.01, 12)]
    lines = [
        f"{point},{t90},{ma},20,{ohm(t + (mk + 30 * ma**2) / 1000)}"
        for point, t90, t, mk in rows
        for ma in (1, 2)
    ]
    text = "\n".join(
        [
            "Run\nProcedure,PRT\nSerial,P1\nInsulation (MΩ),20\nReadings",
            "Point,Temperature (°C),Current (mA),Depth (cm),Resistance",
            *lines,
            "Previous\nPoint,Value\nTPW,100.1\n",
        ]
    )
    limits = dict.fromkeys(("tpw_reproducibility_mk", "previous_mk", "self_heating_mk"), 1.0)
    found = result(text, Lab(limits=limits))
    assert (found.verdict, found.doubts) == ("pass", ())
    assert found.self_heating_mk == pytest.approx(30, rel=0.03)
    assert found.changes[0].change_mk == pytest.approx((ohm(0.046) - 100.1) / 0.39083e-3, abs=0.5)


def test_a_lone_cold_point_is_said_to_be_untested():
    assert "untested-point" in warned(result(typed([-40, 0, 50, 100, 150])))
    assert warned(result(typed([-40, -40.5, 0, 50, 100, 150]))) == set()


@pytest.mark.parametrize(
    ("celsius", "off_mk", "verdict"),
    [
        ([-40, 0, 50, 100, 150], [252], "incomplete"),  # 0.1 Ω, which C would absorb whole
        ([-40, 0, 50, 100, 150], [150], "pass"),
        ([0, 100, 200], [0, 2600], "incomplete"),  # 1 Ω
        ([0, 100, 200], [0, 0, -2700], "incomplete"),
        ([0, 100, 200], [0, 520], "pass"),
    ],
)
def test_a_slip_that_the_fit_absorbs_shows_in_the_shape(celsius, off_mk, verdict):
    found = result(typed(celsius, off_mk))
    assert (found.verdict, "odd-curve" in warned(found)) == (verdict, True)


def test_no_real_thermometers_shape_is_odd():
    rng = np.random.default_rng(60751)
    for trial in range(40):
        alpha, delta = rng.uniform(3.75e-3, 3.925e-3), rng.uniform(1.4, 1.7)
        beta, r0_ohm = rng.uniform(0, 0.2), (25, 100, 1000)[trial % 3]
        curve = (r0_ohm, alpha * (1 + delta / 100), -alpha * delta / 1e4, -alpha * beta / 1e8)
        celsius = [rng.uniform(-196, -6), *np.linspace(0, rng.uniform(30, 660), 3 + trial % 3)]
        of = secondary if trial % 4 == 0 else partial(ohm, curve=curve)
        text = typed([round(float(t), 2) for t in celsius], rng.normal(0, 3, 6).tolist(), of=of)
        assert "odd-curve" not in warned(result(text)), (celsius, curve)


@pytest.mark.parametrize("celsius", [[0], [20, 22, 24, 26], [0, 100, 200]])
@pytest.mark.parametrize("unit", ["K", "°F"])
def test_temperatures_in_another_unit_are_held_and_the_unit_named(celsius, unit):
    in_unit = {t + 273.15 if unit == "K" else 1.8 * t + 32: t for t in celsius}
    text = typed(list(in_unit), run="Class,A\nCurve,none", of=lambda t: ohm(in_unit[t]))
    found = result(text)
    assert (found.verdict, found.conformity) == ("incomplete", None)
    assert f"were in {unit}." in note(found, "plausibility")


@pytest.mark.parametrize(
    ("ice_c", "verdict", "warns"),
    [
        (0.01, "pass", False),
        (0.1, "pass", True),
        (-0.03, "pass", True),
        (-0.1, "incomplete", True),
    ],
)
def test_an_ice_point_tests_the_reference(ice_c, verdict, warns):
    rows = [("ice", ice_c, 0), *((f"{t} °C", t + ice_c, t) for t in (50, 100, 150))]
    found = result(compared(rows))
    assert (found.verdict, "ice-point" in warned(found)) == (verdict, warns)


def test_a_bath_that_swings_under_both_thermometers_holds_nothing():
    rows = [(f"{t} °C", t + swing, t + swing) for t in (0, 50, 100, 150) for swing in (0, 0.09)]
    assert result(compared(rows)).verdict == "pass"
    baths = [("bath", t, t) for t in (0, 50, 100)]  # these are no swings
    assert result(compared(baths, run="Curve,none")).verdict == "incomplete"


@pytest.mark.parametrize("wide", [True, False])
def test_a_slip_in_one_of_the_references_readings_is_held(wide):
    rows = [(f"{t} °C", t, t) for t in (0, 50, 100) for _ in range(3)]
    rows[-2] = ("100 °C", 100.26, 100)
    found = result(compared(rows, wide=wide))
    assert (found.verdict, "scattered-readings" in warned(found)) == ("incomplete", True)


@pytest.mark.parametrize(
    ("slip_k", "verdict"), [(0, "pass"), (0.26, "incomplete"), (-0.08, "incomplete")]
)
def test_a_slip_at_the_second_current_is_held_at_zero_power(slip_k, verdict):
    rows = [(t, ma, 0.02 * ma**2) for t in (0, 50, 100) for ma in (1, 1.414)]
    rows[-1] = (100, 1.414, 0.04 + slip_k)
    lines = "".join(f"{t},{ma},{ohm(t + heating_k)}\n" for t, ma, heating_k in rows)
    assert result(typed([], run="Basis,zero-power", more=lines)).verdict == verdict


POINTS_ONLY = "Class,A\nCurve,none"


@pytest.mark.parametrize(
    ("celsius", "off_mk"),
    [(CELSIUS, [0, 0, 0, 260]), (CELSIUS, [0, 0, 0, 780]), ([0, 100, 0], [230])],
)
def test_with_no_curve_a_slip_is_neither_certified_nor_condemns(celsius, off_mk):
    found = result(typed(celsius, off_mk, run=POINTS_ONLY))
    assert (found.verdict, found.conformity, found.curve) == ("incomplete", None, None)
    assert f"C{8 + len(off_mk)}" in note(found, "plausibility")


def test_with_no_curve_the_limit_follows_the_budget_or_else_the_tolerance():
    rough = [0, 0, 0, 60]  # a residual of 40 mK; class A allows 300 mK at 75 °C
    assert result(typed(CELSIUS, rough, run=POINTS_ONLY)).verdict == "pass"
    assert result(typed(CELSIUS, rough, run=POINTS_ONLY, more=BUDGET)).verdict == "incomplete"
    assert result(typed(CELSIUS, rough, run="Curve,none")).verdict == "incomplete"


def test_with_no_curve_sound_runs_are_not_held_and_a_poor_probe_fails():
    rng = np.random.default_rng(229)
    for trial in range(40):
        celsius = [0, *rng.uniform(-190, 650, 1 + trial % 6).round(2).tolist(), 0.3]
        of = (ohm, secondary)[trial % 2]
        text = typed(celsius, rng.normal(0, 3, 8).tolist(), run="Curve,none", of=of)
        assert result(text).verdict == "pass", celsius
    poor = result(typed(CELSIUS, run=POINTS_ONLY, of=lambda t: 1.002 * ohm(t)))
    assert (poor.verdict, poor.doubts) == ("fail", ())


def staged(rows, run="", more=""):
    """Return a run of rows that each have a stage, a temperature in °C and an error in mK."""
    lines = "".join(f"{stage},{t},1,{ohm(t + mk / 1000)}\n" for stage, t, mk in rows)
    return (
        f"Run\nProcedure,PRT\nSerial,P1\n{run}\n"
        f"Readings\nStage,Temperature (°C),Current (mA),Resistance\n{lines}{more}"
    )


AS_LEFT = [("", t, 0) for t in (0, 50, 100, 150)]


@pytest.mark.parametrize(
    ("received_mk", "previous_mk", "verdict"),
    [
        ({0: 0, 100: 2600}, None, "incomplete"),
        ({0: 260}, None, "incomplete"),
        ({0: 260}, 0, "incomplete"),
        ({0: 260}, 250, "pass"),  # the last certificate bears it out
        ({0: 260, 100: 370}, None, "pass"),  # and here the other point
        ({0: 95}, None, "pass"),
    ],
)
def test_a_shift_since_arrival_is_held_if_it_rests_on_one_value(received_mk, previous_mk, verdict):
    rows = [*(("as received", t, mk) for t, mk in received_mk.items()), *AS_LEFT]
    more = "" if previous_mk is None else f"Previous\nPoint,Value\n0 °C,{ohm(previous_mk / 1000)}"
    found = result(staged(rows, more=more))
    assert found.verdict == verdict
    assert (f"D{6 + len(received_mk)}" in note(found, "plausibility")) == (verdict != "pass")


@pytest.mark.parametrize(("curve", "order"), [("none", 1), ("CVD", 1), ("CVD", -1)])
def test_where_every_row_has_a_stage_the_last_is_judged(curve, order):
    rows = [("as received", t, 0) for t in (0, 100, 200)]
    rows += [("as left", t, 6 * t) for t in (0, 100, 200)]
    found = result(staged(rows[::order], f"Class,A\nCurve,{curve}"))
    assert [round(point.error_mk) for point in found.prt.points[::order]] == [0, 600, 1200]
    assert (found.verdict, len(found.prt.as_received)) == ("fail", 3)


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([("", 0, 0), ("As left", 0, 600)], "A9"),
        ([("", 0, 0), ("交付时", 0, 600)], "A9"),
        ([("as received", 0, 0), ("adjusted", 100, 600), ("", 0, 0)], "A9"),
    ],
)
def test_a_stage_that_would_drop_out_of_the_result_is_refused(rows, cell):
    with pytest.raises(InputError, match=f"{cell}: With the stage"):
        result(staged(rows, "Class,A\nCurve,none"))


def test_ice_points_between_anneals_are_no_part_of_the_result():
    found = result(staged([("as received", 0, 9), ("anneal 1", 0, 3), *AS_LEFT]))
    assert (found.verdict, len(found.prt.points)) == ("pass", 4)
