"""The cases of `sprtcal validate`. Those of argon and potassium run with their providers' tests,
and the limits with the checks'."""

import math
import tomllib

import pytest

from sprtcal.text import message
from sprtcal.validation.case import Breakdown, Case
from sprtcal.validation.topics import control_charts, its90_scale, moist_air, worked_runs
from tests.validation import worked_by_hand


@pytest.mark.parametrize(
    "topic", [its90_scale, worked_runs, control_charts, moist_air], ids=lambda m: m.__name__
)
def test_every_case_agrees(topic):
    cases = list(topic.cases())
    assert [case.error for case in cases if isinstance(case, Breakdown)] == []
    assert {str(case.name): case.worst() for case in cases if not case.worst().passed} == {}


def test_every_published_row_and_calibration_is_compared():
    rows = {str(case.name): case.rows for case in its90_scale.cases()}
    assert rows["Fixed points: Wr"] == 12
    assert rows["Reference table: Wr"] == rows["Reference table: dWr/dT"] == 949
    assert [n for n in range(12) if f"Subrange {n}: T90 from W" in rows] == [1, 4, 5, 6, 7, 8]


@pytest.mark.parametrize("run", worked_runs.RUNS)
def test_the_figures_that_ship_are_those_worked_without_sprtcal(run):
    text = (worked_runs.WORKED / f"{run}.toml").read_text(encoding="utf-8")
    shipped = [row[2:5] for rows in tomllib.loads(text)["figures"].values() for row in rows]
    worked = getattr(worked_by_hand, run)()
    assert sorted(path for path, _, _ in shipped) == sorted(worked)
    for path, expected, tolerance in shipped:
        assert abs(expected - worked[path]) <= tolerance / 10, path


def column(obtained):
    return Case(
        name=message("cases.volume"),
        source="",
        expected=[1.0, 100.0, 5.0],
        obtained=obtained,
        tolerance=[0.01, 10, 0],
        labels="abc",
    )


@pytest.mark.parametrize(
    ("obtained", "label", "passed"),
    [
        ([1.009, 105, 5], "a", True),
        ([1.001, 91, 5], "b", True),
        ([0.989, 109, 5], "a", False),
        ([1, 109, 5 + 1e-12], "c", False),
        ([1.009, math.nan, 5], "b", False),
        ([math.inf, 100, 5], "a", False),
    ],
)
def test_a_column_is_judged_by_the_value_that_uses_most_of_its_tolerance(obtained, label, passed):
    worst = column(obtained).worst()
    assert (worst.label, worst.passed) == (label, passed)
