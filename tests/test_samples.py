import json

import pytest

import sprtcal
from sprtcal import its90
from sprtcal.validation.case import PUBLISHED
from sprtcal.workflow.labs import sample_run
from tests.simulate import SAMPLES


@pytest.mark.parametrize(
    ("name", "failed"),
    [("jjg350_pass", []), ("jjg350_fail", ["5.1", "6.1"]), ("long_stem", [])],
)
def test_a_simulated_sample_says_so_and_has_a_full_budget(name, failed):
    (result,) = sprtcal.reduce(SAMPLES / f"{name}.xlsx")
    assert [check.clause for check in result.checks if check.status == "fail"] == failed
    assert result.verdict == ("fail" if failed else "pass")
    assert "Simulated" in result.details.remarks
    assert result.warnings == ()
    assert all(point.expanded_uncertainty_mk for point in result.calibrations[0].points)


def test_the_published_sample_gives_its_published_curve():
    (result,) = sprtcal.reduce(SAMPLES / "published_aluminium.csv")
    case = json.loads(next(PUBLISHED.rglob("subrange07*.json")).read_text(encoding="utf-8"))
    (fit,) = result.calibrations[0].certified
    w = its90.Deviation(7, case["coefficients"]).ratio([300, 600, 900])
    tolerance_k = case["tolerance_mk"] / 1000
    assert fit.deviation().temperature(w) == pytest.approx([300, 600, 900], abs=tolerance_k)
    assert "Published" in result.details.remarks


def test_the_installed_sample_is_the_one_in_the_folder():
    name, data = sample_run()
    assert data == (SAMPLES / name).read_bytes()
