"""The runs with known answers, compared as temperatures."""

import json

import numpy as np
import pytest

from sprtcal.errors import InputError
from sprtcal.storage.result_json import results_data
from tests.its90 import exact
from tests.simulate import RUNS, results_of, slope

TOLERANCE_MK = 0.005
NAMES = sorted(path.stem for path in RUNS.glob("*.csv"))
RANGES_K = {1: (13.81, 273), 2: (24.56, 273), 3: (54.36, 273), 4: (83.81, 273), 5: (234.4, 302.9),
            6: (274, 1234.9), 7: (274, 933.4), 8: (274, 692.6), 9: (274, 505), 10: (274, 429.7),
            11: (274, 302.9)}  # fmt: skip


def matched(expected, found, *keys):
    """Pair each expected item with the one of the same name."""
    for item in expected:
        (twin,) = (f for f in found if all(f[key] == item[key] for key in keys if key in item))
        yield item, twin


def assert_same_points(expected, found):
    for point, twin in matched(expected, found, "point"):
        per_mk = slope(point["t90_k"]) / 1000
        assert twin["t90_k"] == point["t90_k"]
        assert abs(twin["actual_t90_k"] - point["actual_t90_k"]) * 1000 < TOLERANCE_MK
        assert abs(twin["w"] - point["w"]) / per_mk < TOLERANCE_MK
        assert abs(twin["measured_w"] - point["measured_w"]) / per_mk < TOLERANCE_MK


def assert_same_fits(expected, found):
    assert [fit["subrange"] for fit in found] == [fit["subrange"] for fit in expected]
    for fit, twin in zip(expected, found, strict=True):
        assert twin["certified"] == fit["certified"]
        theirs, ours = (exact.Thermometer(f["subrange"], f["coefficients"]) for f in (fit, twin))
        for t90_k in np.geomspace(*RANGES_K[fit["subrange"]], 6):
            w = theirs.ratio(t90_k)
            assert abs(ours.delta(w) - theirs.delta(w)) / slope(t90_k) * 1000 < TOLERANCE_MK
        assert len(twin["residuals"]) == len(fit["residuals"])
        for residual, other in matched(fit["residuals"], twin["residuals"], "point"):
            assert other["residual_mk"] == pytest.approx(residual["residual_mk"], abs=TOLERANCE_MK)


@pytest.mark.parametrize("name", NAMES)
def test_example_gives_its_expected_values_and_verdicts(name):
    expected = json.loads((RUNS / f"{name}.expected.json").read_text(encoding="utf-8"))["results"]
    found = results_data(results_of((RUNS / f"{name}.csv").read_bytes()))["results"]
    assert [r["serial"] for r in found] == [r["serial"] for r in expected]
    for result, twin in zip(expected, found, strict=True):
        assert (twin["procedure"], twin["verdict"]) == (result["procedure"], result["verdict"])
        assert twin["self_heating_mk"] == pytest.approx(result["self_heating_mk"], abs=1e-4)
        for check, other in matched(result["checks"], twin["checks"], "id", "point"):
            assert other["status"] == check["status"]
        for calibration, other in zip(result["calibrations"], twin["calibrations"], strict=True):
            assert other["basis"] == calibration["basis"]
            ratio = other["r_tpw_ohm"] / calibration["r_tpw_ohm"]
            assert abs(ratio - 1) / slope(273.16) * 1000 < TOLERANCE_MK
            assert_same_points(calibration["points"], other["points"])
            assert_same_fits(calibration["fits"], other["fits"])


def edited(name, old, new, count=-1):
    text = (RUNS / f"{name}.csv").read_text(encoding="utf-8")
    assert old in text
    return text.replace(old, new, count).encode()


def test_a_blank_comparison_temperature_is_refused_at_its_cell():
    with pytest.raises(InputError, match=r"cell G28: Ar has no temperature"):
        results_of(edited("jjg350_new_thermometer", ",83.0709", ","))


@pytest.mark.parametrize(
    ("old", "count"),
    [("65.232696545", 1), ("65.232696545", -1), ("65.232874394", 1), ("65.232", -1)],
    ids=["one row", "both 1 mA rows", "the √2 mA row", "every row"],
)
def test_a_slipped_digit_at_zinc_is_incomplete(old, count):
    (result,) = results_of(edited("long_stem", old, old.replace("65.232", "65.322"), count))
    assert result.verdict == "incomplete"
    (doubt,) = (check for check in result.checks if check.holds_up)
    assert doubt.id == "plausibility"
    assert "at Zn" in doubt.note


def test_a_point_with_every_row_excluded_is_incomplete():
    (result,) = results_of(edited("silver", ",87.9,0.11,", ",87.9,0.11,no plateau"))
    assert result.verdict == "incomplete"
    assert [check.id for check in result.checks if check.holds_up] == ["points-measured"]


@pytest.mark.parametrize(
    ("name", "old", "new", "meant"),
    [
        ("jjg350_comparison", "C-101,Ar,1", "C-1O1,Ar,1", "C-101"),
        ("long_stem", "00123,Zn", "00132,Zn", "00123"),
    ],
)
def test_a_mistyped_serial_is_refused_with_the_nearest(name, old, new, meant):
    with pytest.raises(InputError, match=meant):
        results_of(edited(name, old, new))
