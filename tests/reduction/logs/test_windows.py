"""Windows in simulated logs. The truth is what the simulation was given."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from sprtcal.errors import InputError
from sprtcal.storage.result_json import read_results, results_data, results_json
from tests.simulate import ROOT_TWO, Sprt, check, results_of, slope, warning_ids
from tests.simulate_logs import (
    NEGLIGIBLE,
    Bridge,
    cooling,
    drifting,
    error_mk,
    freeze,
    in_cells,
    melt,
    random_run,
    result_of,
    run_file,
    steady,
)

SPRT, OHMS = Sprt(), "Resistance (ohm)"
ONE_CURRENT = Bridge(turns=((1.0, 300.0),))


@pytest.fixture
def rng():
    return np.random.default_rng(16)


def assert_true_to(result, point, mk=0.15):
    assert check(result, "plausibility").status != "repeat", check(result, "plausibility").note
    assert abs(error_mk(result, point)) < mk
    for each in result.measurements:
        assert each.self_heating_mk in (None, pytest.approx(SPRT.heating_mk, rel=0.05))


def test_a_seeded_sample_of_the_study():
    covered = []
    for seed in (*range(22), 179, 225):  # in these two a turn ends on the water point's tail
        point, sprt, result = random_run(seed)
        error = abs(error_mk(result, point, sprt))
        assert error < 0.15, seed
        for each in result.measurements:
            assert each.self_heating_mk in (None, pytest.approx(sprt.heating_mk, rel=0.05)), seed
        assert warning_ids(result) == ["log-window"], seed
        covered.append(error <= result.calibrations[0].point(point).expanded_uncertainty_mk)
    assert np.mean(covered) >= 0.9


@pytest.mark.parametrize(
    "bridge",
    [
        pytest.param(Bridge(interval_s=2), id="dense"),
        pytest.param(Bridge(interval_s=60), id="five to a turn"),
        pytest.param(Bridge(interval_s=120, turns=((1, 600), (ROOT_TWO, 600))), id="sparse"),
        pytest.param(Bridge(10, ((1, 100), (ROOT_TWO, 100)), 35), id="never settled"),
        pytest.param(Bridge(turns=((1, 1500), (ROOT_TWO, 600), (1, 1e6))), id="one triplet"),
        pytest.param(Bridge(turns=((1, 1200), (ROOT_TWO, 1200))), id="long turns"),
        pytest.param(Bridge(turns=((1, 240), (2, 240), (ROOT_TWO, 240))), id="three currents"),
        pytest.param(Bridge(turns=((ROOT_TWO, 300), (1, 300))), id="higher first"),
        pytest.param(Bridge(turns=((1, 20), (ROOT_TWO, 20)), settling_s=0), id="alternating"),
        pytest.param(Bridge(noise_mk=0), id="no noise"),
        pytest.param(ONE_CURRENT, id="one current"),
    ],
)
@pytest.mark.parametrize(("point", "shape"), [("Sn", freeze()), ("Ga", melt())], ids=["Sn", "Ga"])
def test_however_the_bridge_is_run(rng, bridge, point, shape):
    result = result_of(*in_cells(rng, bridge, point, shape, 4, water=cooling()))
    assert_true_to(result, point)
    assert {len(each.levels) for each in result.measurements} == {len(dict(bridge.turns))}


def all_night(seconds):
    """Molten for three hours, two of freezing, and then five at the furnace's set-point."""
    hours = seconds / 3600
    molten = np.interp(hours, [3, 3.3], [2000, -200])
    freezing = -200 * np.exp(-np.abs(hours - 3.3) * 40) - 0.03 * (hours - 3.3)
    return np.where(hours < 3.3, molten, freezing + np.interp(hours, [5.3, 5.8], [0, -1000]))


def test_a_furnace_at_its_set_point_is_not_taken_for_the_plateau(rng):
    assert_true_to(result_of(*in_cells(rng, Bridge(), "Zn", all_night, 11)), "Zn")


def test_a_log_may_begin_in_the_room_and_end_out_of_the_cell(rng):
    def visit(seconds):
        return cooling(21000, 60)(seconds) + 50 * np.maximum(seconds - seconds[-3], 0)

    def warming(seconds):
        return freeze(200_000, 90)(seconds)

    assert_true_to(result_of(*in_cells(rng, Bridge(), "Sn", warming, 5, water=visit)), "Sn")


@pytest.mark.parametrize("turns", [((1, 300),), ((1, 300), (ROOT_TWO, 300))])
@pytest.mark.parametrize(("noise_mk", "memory"), [(0.02, 0), (0.2, 0), (0.05, 0.9)])
def test_a_steady_log_gives_its_plain_mean(rng, turns, noise_mk, memory):
    bridge = Bridge(turns=turns, settling_s=0, noise_mk=noise_mk, memory=memory)
    logs = in_cells(rng, bridge, "Sn", steady, 3)
    result = result_of(*logs)
    for log, each in zip(logs, result.measurements, strict=True):
        means = log.groupby("Current (mA)")[OHMS].mean().tolist()
        assert [level.resistance_ohm for level in each.levels] == pytest.approx(means, abs=1e-12)
        assert (each.window.used, each.window.left_out) == (len(log), 0)
    assert "log-window" not in warning_ids(result)


def test_drift_does_not_turn_into_self_heating(rng):
    bridge = Bridge(10, ((1, 300), (ROOT_TWO, 300), (1, 1e6)))  # the plain means are 0.3 mK out
    result = result_of(*in_cells(rng, bridge, "Sn", drifting(1.0), 0.5))
    assert result.measurements[1].self_heating_mk == pytest.approx(SPRT.heating_mk, rel=0.05)
    assert result.measurements[1].window.slope_mk_h == pytest.approx(2.0, rel=0.1)


@pytest.mark.parametrize("bridge", [Bridge(), ONE_CURRENT, Bridge(interval_s=60)])
@pytest.mark.parametrize(
    ("shape", "hours"),
    [
        (drifting(12), 0.7),
        (drifting(-12), 12),
        (drifting(900), 3),
        (lambda seconds: 6 * np.sin(seconds / 300), 3),
        (lambda seconds: 12 * (seconds / seconds[-1]) ** 0.5, 3),
    ],
)
def test_a_log_with_no_steady_part_is_held_and_told_so(rng, bridge, shape, hours):
    result = result_of(*in_cells(rng, bridge, "Sn", shape, hours))
    assert result.verdict == "incomplete"
    assert "steady" in check(result, "plausibility").note


@pytest.mark.parametrize("memory", [0.0, 0.9])
def test_type_a_is_that_of_correlated_readings(rng, memory):
    bridge = Bridge(5, ((1, 300),), noise_mk=0.05, memory=memory)
    results = [
        result_of(bridge.log(rng, SPRT, "TPW", steady, 2), blocks=NEGLIGIBLE) for _ in range(9)
    ]
    found_mk = [each.calibrations[0].point("TPW").standard_uncertainty_mk for each in results]
    true_mk = 0.05 / np.sqrt(1440) * np.sqrt((1 + memory) / (1 - memory))  # first-order noise
    assert np.median(found_mk) == pytest.approx(true_mk, rel=0.25)


def typed(log, **cells):
    for heading, text in cells.items():
        log[heading] = [text] + [""] * (len(log) - 1)
    return log


@pytest.mark.parametrize(
    ("start", "end"), [("2026-03-02 09:00:00", "2026-03-02 10:00"), ("9:00", "10:00:00")]
)
def test_from_and_to_overrule_the_window(rng, start, end):
    logs = in_cells(rng, ONE_CURRENT, "Sn", freeze(), 4)
    typed(logs[1], From=start, To=end)
    result = result_of(*logs)
    chosen = logs[1][logs[1].Time.between("2026-03-02 09:00", "2026-03-02 10:00")]
    assert result.measurements[1].levels[0].resistance_ohm == pytest.approx(
        chosen[OHMS].mean(), abs=1e-12
    )
    window = results_data([result])["results"][0]["measurements"][1]["window"]
    assert (window["from"], window["to"]) == ("2026-03-02T09:00:00", "2026-03-02T10:00:00")
    assert (window["used"], window["left_out"], window["typed"]) == (181, 720 - 181, True)
    assert read_results(results_json([result]), "x")[0].measurements == result.measurements


def test_a_typed_window_in_the_run_off_is_held(rng):
    logs = in_cells(rng, ONE_CURRENT, "Sn", freeze(), 4)
    typed(logs[1], From="11:00")
    assert "not steady" in check(result_of(*logs), "plausibility").note


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"From": "10:00", "To": "9:00"}, "No reading at TPW lies between"),
        ({"To": "2025-03-02 06:30"}, "runs from 2026-03-02 06:00:00"),
        ({"From": "soon"}, "soon"),
        ({"From": "12"}, "take a time"),
    ],
)
def test_a_window_that_cannot_be_meant_is_refused(rng, cells, cause):
    with pytest.raises(InputError, match=cause) as raised:
        result_of(typed(ONE_CURRENT.log(rng, SPRT, "TPW", steady, 1), **cells))
    assert raised.value.problems[0].location.column == 6


def test_from_is_typed_once_and_needs_times(rng):
    log = typed(ONE_CURRENT.log(rng, SPRT, "TPW", steady, 1), From="6:10")
    with pytest.raises(InputError, match="have none"):
        result_of(log.drop(columns="Time"))
    log.loc[7, "From"] = "6:20"
    with pytest.raises(InputError, match=r"F10.*another time in F3"):
        result_of(log)


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d %H:%M:%S"])
def test_a_log_may_cross_a_change_of_the_clocks(rng, form):
    log = ONE_CURRENT.log(rng, SPRT, "TPW", drifting(0.1), 3)
    utc = log.Time + (pd.Timestamp("2026-10-24 23:30") - log.Time[0])
    zones = [
        dt.timezone(dt.timedelta(hours=2 if t < pd.Timestamp("2026-10-25 01:00") else 1))
        for t in utc
    ]
    log["Time"] = [
        t.tz_localize("UTC").tz_convert(z).strftime(form) for t, z in zip(utc, zones, strict=True)
    ]
    window = result_of(log).measurements[0].window
    assert window.slope_mk_h == pytest.approx(0.1 / 3, rel=0.1)
    assert window.to.utcoffset() == (dt.timedelta(hours=1) if "%z" in form else None)


def test_drift_is_against_time_however_unevenly_the_rows_are_taken(rng):
    log = Bridge(turns=((1, 300),), noise_mk=0).log(rng, SPRT, "TPW", drifting(0.5), 1)
    level = result_of(log.iloc[[0, 1, 2, 3, 179]]).measurements[0].levels[0]
    assert level.drift_ohm == pytest.approx(0.5e-3 * SPRT.r_tpw_ohm * slope(273.16), rel=1e-3)


def test_the_order_of_rows_and_a_few_missing_times_do_not_matter(rng):
    logs = in_cells(rng, Bridge(), "Sn", freeze(), 4, water=cooling())
    logs[0].loc[[5, 100], "Time"] = None
    logs[1] = logs[1][::-1]
    logs[2]["Time"] = logs[2].Time.dt.floor("min")
    assert_true_to(result_of(*logs), "Sn")


def test_spikes_in_a_window_are_left_out_and_counted(rng):
    logs = in_cells(rng, Bridge(), "Sn", freeze(), 4)
    logs[1].loc[[102, 132, 147], OHMS] += [2e-4, -0.05, 3e-3]
    result = result_of(*logs)
    assert_true_to(result, "Sn")
    assert result.measurements[1].window.spikes == 3
    assert "without its spikes (3)" in result.warnings[0].message


def test_a_spike_stays_in_a_log_that_is_used_whole_and_many_stay_in_any(rng):
    log = ONE_CURRENT.log(rng, SPRT, "TPW", steady, 1)
    log.loc[50, OHMS] += 2e-4
    result = result_of(log)
    assert result.measurements[0].levels[0].resistance_ohm == pytest.approx(log[OHMS].mean(), 1e-13)
    assert "outlier" in warning_ids(result)
    log = ONE_CURRENT.log(rng, SPRT, "TPW", cooling(), 1)
    log.loc[::7, OHMS] += 2e-4
    assert "outlier" in warning_ids(result_of(log))


def course(*corners):
    """Return the shape that runs straight between (hours, mK)."""
    return lambda seconds: np.interp(seconds / 3600, *zip(*corners, strict=True))


@pytest.mark.parametrize(
    ("point", "corners"),
    [
        pytest.param("Sn", [(0, -150), (0.1, 0), (1.5, 0), (2, -250), (14, -250)], id="short"),
        pytest.param("Ga", [(0, -200), (9, -200), (9.1, 0), (12, 0)], id="stopped on it"),
        pytest.param("Ga", [(0, -90), (0.1, 0), (2, 0), (2.3, 60), (14, 60)], id="warm bath"),
        pytest.param(
            "Sn",
            [(0, -900), (0.1, 1), (6, 1), (6.5, 2000), (7, -150), (7.1, 0), (10, 0), (11, -900)],
            id="a melt, then the freeze",
        ),
    ],
)
def test_the_plateau_need_not_be_the_longest_level(rng, point, corners):
    logs = in_cells(rng, Bridge(60), point, course(*corners), corners[-1][0])
    assert_true_to(result_of(*logs), point)


@pytest.mark.parametrize("before_mk", [-10, 21000], ids=["ice bath", "room"])
def test_the_water_point_is_not_where_the_thermometer_waited(rng, before_mk):
    water = course((2, before_mk), (2.05, 0))
    logs = in_cells(rng, Bridge(), "Sn", freeze(), 4, water=water, water_h=3)
    assert_true_to(result_of(*logs), "Sn")


@pytest.mark.parametrize("step_mk", [0.6, -1.5, 5, -5, 50])
def test_a_step_in_a_plateau_is_in_the_uncertainty_and_a_large_one_holds(rng, step_mk):
    shape = course((0, -150), (0.1, 0), (2, 0), (2.001, step_mk), (5, step_mk), (6, -900))
    result = result_of(*in_cells(rng, Bridge(), "Sn", shape, 6), blocks=NEGLIGIBLE)
    assert result.calibrations[0].point("Sn").expanded_uncertainty_mk > abs(step_mk)
    judged = check(result, "plausibility")
    assert (judged.status == "repeat" and "two levels" in judged.note) == (abs(step_mk) > 2)


def test_a_furnace_that_cycles_does_not_hide_the_settling(rng):
    logs = in_cells(rng, Bridge(10), "Sn", lambda s: 0.3 * np.sin(s * np.pi / 600), 6)
    assert_true_to(result_of(*logs), "Sn")


def test_a_window_widened_for_a_current_gives_the_value_of_its_flat_part(rng):
    bridge = Bridge(turns=((1, 7200), (ROOT_TWO, 600), (1, 1e6)))
    shape = course((0, -150), (0.1, 0), (0.8, 0), (4, -0.9))
    assert_true_to(result_of(*in_cells(rng, bridge, "Sn", shape, 4, water_h=2.5)), "Sn", 0.06)


def test_two_logs_whose_clocks_both_begin_at_zero_are_two_measurements(rng):
    logs = [Bridge().log(rng, SPRT, "TPW", cooling(), 1).assign(Log=name) for name in "ab"]
    assert [each.window.used > 50 for each in result_of(*logs).measurements] == [True, True]
    by_current = logs[0].assign(Log=logs[0]["Current (mA)"].map("{} mA".format))
    assert len(result_of(by_current.sort_values(["Log", "Time"])).measurements) == 1


REFERENCE = Sprt("R-1", 25.2, -1.1e-4, heating_mk=0.6)
LISTED = (
    "Thermometers\nSerial,Role,R(TPW) (ohm),Subrange,a,b,Basis\n"
    f"S-1,test,,,,,\nR-1,reference,25.2,8,{REFERENCE.a},0,zero-power\n\n"
)


def wandering(seconds):
    return 8 * np.sin(seconds / 500) + seconds / 200


@pytest.mark.parametrize("bath", [drifting(30), drifting(200), wandering, steady])
@pytest.mark.parametrize("hours", [1.0, 1.5], ids=["together", "reference for longer"])
def test_a_bath_that_drifts_with_its_reference_is_sound(rng, bath, hours):
    def course(offset_s):
        whole = np.linspace(0, 5400, 5401)
        return lambda seconds: np.interp(seconds + offset_s, whole, bath(whole))

    bridge = Bridge()
    own = bridge.log(rng, SPRT, "Sn", lambda s: course(0)(s) + cooling(80, 60)(s), 1, 2)
    theirs = bridge.log(rng, REFERENCE, "Sn", course(10), hours, 2 + 10 / 3600)
    rows = pd.concat([own, theirs]).sort_values("Time")
    water = bridge.log(rng, SPRT, "TPW", steady, 1)
    (result,) = results_of(run_file(water, rows, blocks=LISTED, depth=False))
    assert_true_to(result, "Sn")


def test_a_thermometer_that_drifts_from_its_reference_is_held(rng):
    own = Bridge().log(rng, SPRT, "Sn", steady, 1, 2)
    theirs = Bridge().log(rng, REFERENCE, "Sn", drifting(12), 1, 2)
    water = Bridge().log(rng, SPRT, "TPW", steady, 1)
    (result,) = results_of(run_file(water, own, theirs, blocks=LISTED, depth=False))
    assert "no steady part" in check(result, "plausibility").note


def test_a_reference_that_is_unsteady_at_the_water_point_holds_the_run(rng):
    logs = [
        Bridge().log(rng, sprt, point, shape, 1, start_h)
        for sprt, water in ((SPRT, steady), (REFERENCE, drifting(12)))
        for point, shape, start_h in (("TPW", water, 0), ("Sn", steady, 2))
    ]
    (result,) = results_of(run_file(*logs, blocks=LISTED, depth=False))
    assert "R-1 at TPW has no steady part" in check(result, "plausibility").note


def test_steadiness_is_judged_after_the_temperature_typed_in_each_row(rng):
    log = Bridge().log(rng, SPRT, "Sn", wandering, 1, 2)
    log["Temperature (K)"] = 505.078 + wandering(np.arange(0, 3600, 20.0)) / 1000
    water = Bridge().log(rng, SPRT, "TPW", steady, 1)
    assert_true_to(result_of(water, log, depth=False), "Sn")
    log["Temperature (K)"] = 505.078
    assert result_of(water, log, depth=False).verdict == "incomplete"


@pytest.mark.parametrize("bath", [drifting(300), cooling(-3000, 300)], ids=["drifts", "arrives"])
def test_a_log_is_one_measurement_however_far_its_typed_temperature_moves(rng, bath):
    log = Bridge().log(rng, SPRT, "Sn", bath, 1.5, 2)
    log["Temperature (K)"] = 505.078 + bath(np.arange(0, 5400, 20.0)) / 1000
    result = result_of(Bridge().log(rng, SPRT, "TPW", steady, 1), log, depth=False)
    assert_true_to(result, "Sn")
    assert [len(each.levels) for each in result.measurements] == [2, 2]


def test_a_log_through_several_baths_has_a_measurement_for_each():
    def points(kelvins):
        times = pd.date_range("2026-03-02", periods=len(kelvins), freq="min")
        ohms = [SPRT.ohm(each) for each in kelvins]
        log = pd.DataFrame({"Time": times, "Temperature (K)": kelvins, OHMS: ohms})
        result = result_of(log, blocks="Procedure: PRT\nSerial: P-1\n", depth=False)
        return [each.actual_t90_k for each in result.measurements]

    ramps = course((1, 320), (1.5, 350), (2.5, 350), (3, 380))(np.arange(0, 4 * 3600, 60))
    assert points(ramps) == pytest.approx([320, 350, 380], abs=0.02)
    assert points([320.0] * 3 + [350.0] * 3 + [380.0] * 30) == pytest.approx([320, 350, 380])
