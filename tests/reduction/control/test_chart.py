"""One chart's limits and signals, and the simulation whose figures the manual gives."""

import random
import statistics

import pytest
from scipy import stats

from sprtcal.lab.control import ControlSettings
from sprtcal.reduction.control.chart import creep_began, step
from sprtcal.reduction.control.model import ChartMemory
from tests import control_study as study
from tests.control_study import chart_of, value_at

STEADY = [0.1, -0.1] * 6  # its limits are 0.239 and 0.482 mK, and 0.204 mK for the EWMA


def signals(changes_mk, point="Zn", settings=None):
    return [state.signal for state in chart_of(point, changes_mk, settings)[0]]


@pytest.mark.parametrize("count", [7, 12, 25])
def test_limits_are_students_prediction_limits(count):
    rng = random.Random(count)
    values = [rng.gauss(0, 0.2) for _ in range(count)]
    limits = chart_of("Zn", values, ControlSettings(baseline=count))[1].limits
    spread = statistics.stdev(values) * (1 + 1 / count) ** 0.5
    expected = [stats.t.ppf(p, count - 1) * spread for p in (0.975, 0.9995)]
    assert [limits.warning_mk, limits.action_mk] == pytest.approx(expected, rel=1e-4)
    assert limits.centre_mk == pytest.approx(statistics.fmean(values) - values[0], abs=1e-4)


def test_a_baseline_is_frozen():
    assert chart_of("Zn", STEADY)[1].limits == chart_of("Zn", STEADY + [0.15] * 20)[1].limits


@pytest.mark.parametrize(("place", "mk"), [(1, 8.0), (8, 1.5), (2, 1.5), (0, 1.5)])
def test_a_baseline_leaves_out_a_wild_value_even_one_that_passed_the_screening(place, mk):
    memory = chart_of("Zn", [*STEADY[:place], mk, *STEADY[place:]])[1]
    assert (place in memory.members, memory.limits.frozen) == (False, True)
    assert memory.limits.sigma_mk == pytest.approx(0.1 * (12 / 11) ** 0.5, rel=1e-4)


def test_a_chart_is_back_only_within_its_warning_limits():
    found = signals([*STEADY, 0.3, -0.5, -0.3, 0.2])[12:]
    assert found == ["warning", "action", "not recovered", "in control"]


def test_a_shift_inside_the_action_limits_is_found_by_the_ewma():
    states, _ = chart_of("Zn", [*STEADY, 0.0, *[0.3] * 6])
    # 0.3·(1 − 0.8ⁿ) passes 0.204 at n = 6
    assert [state.signal for state in states[13:]] == ["warning"] * 5 + ["trend"]
    assert creep_began(states) == states[13].date


def test_creep_does_not_hide_in_the_baseline_that_it_swells():
    assert not all(state.in_control for state in chart_of("Zn", [0.3 * n for n in range(14)])[0])


def test_identical_values_do_not_give_limits_of_nothing():
    assert signals([0.0] * 12 + [0.1, 0.4])[12:] == ["in control", "action"]


def test_a_labs_own_limits_hold_from_the_second_value():
    own = ControlSettings(action_mk={"all": 0.9}, warning_mk={"Zn": 0.2})
    assert signals([0, 0.3, 1.0], settings=own) == ["not judged", "warning", "action"]


def test_no_baseline_is_founded_on_a_doubted_value():
    memory, _ = step(ChartMemory(), value_at("Zn", 0, 100, doubted=True), ControlSettings())
    assert step(memory, value_at("Zn", 1, 0), ControlSettings())[1].in_control


def test_at_the_water_point_a_long_pause_widens_the_limits():
    memory = chart_of("TPW", STEADY)[1]
    found = [step(memory, value_at("TPW", week, 1.5), ControlSettings())[1] for week in (12, 60)]
    assert [state.in_control for state in found] == [False, True]


def test_under_two_percent_of_sound_runs_are_held():
    assert study.sound_share(60, ["TPW", "Sn", "Zn"], drift_mk=0.05) < 0.02


@pytest.mark.parametrize("point", ["Zn", "TPW"])
def test_a_cell_off_by_one_and_a_half_millikelvin_is_held_at_once_and_again(point):
    assert study.step_share(100, point) == 1


def test_creep_is_held_by_the_sixth_run():
    assert max(study.first_holds(100, "Zn", 0.25, runs=6)) <= 6
