import json
from dataclasses import replace

import pytest

from sprtcal.documents.reports.result_tables import frames
from sprtcal.errors import InputError
from sprtcal.storage.result_json import read_results, results_json
from tests.documents.calibrated import fit, result
from tests.simulate import RUNS, results_of

PUBLISHED_FIELDS_ONLY = {
    "format": 1,
    "results": [{
        "serial": "00123", "procedure": "JJG 350", "verdict": "pass", "self_heating_mk": 0.82,
        "zero_power_r_tpw_ohm": None,
        "ambient": {"temperature_k": 294.45, "relative_humidity": 0.45},
        "calibrations": [{
            "basis": "at-current", "r_tpw_ohm": 25.4871,
            "points": [{"point": "Hg", "t90_k": 234.3156, "w": 0.844163, "actual_t90_k": 234.52,
                        "measured_w": 0.84499, "current_ma": 1, "expanded_uncertainty_mk": None}],
            "fits": [{"subrange": 4, "certified": True, "coefficients": {"a": -1e-4, "b": 0},
                      "residuals": [{"point": "check", "t90_k": 150.02, "residual_mk": 0.4}],
                      "uncertainty": [{"t90_k": 100.0, "standard_mk": 0.3, "expanded_mk": 0.6}]}]}],
        "checks": [{"id": "previous", "clause": None, "point": "Hg", "value": 1.2, "lower": -6,
                    "upper": 6, "unit": "mK", "status": "pass"}],
        "warnings": [{"id": "no-depth", "message": "No depth."}],
    }],
}  # fmt: skip
WHOLE = results_json([result(fit(4))])


@pytest.mark.parametrize("path", sorted(RUNS.glob("*.csv")), ids=lambda path: path.stem)
def test_a_result_comes_back_equal_and_is_written_the_same_again(path):
    results = list(results_of(path.read_bytes()))
    data = results_json(results)
    assert read_results(data, "a.json") == results
    assert results_json(read_results(data, "a.json")) == data


def test_the_published_fields_come_first():
    published = PUBLISHED_FIELDS_ONLY["results"][0]
    written = json.loads(WHOLE)["results"][0]
    for ours, theirs in (
        (written, published),
        (written["calibrations"][0], published["calibrations"][0]),
    ):
        assert list(ours)[: len(theirs)] == list(theirs)


def test_a_number_that_is_not_finite_is_null():
    data = results_json([replace(result(), self_heating_mk=float("nan"))])
    assert json.loads(data)["results"][0]["self_heating_mk"] is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_published_fields_are_enough(encoding):
    (read,) = read_results(json.dumps(PUBLISHED_FIELDS_ONLY).encode(encoding), "a.json")
    assert read.calibrations[0].certified[0].coefficients == {"a": -1e-4, "b": 0}
    assert read.warnings[0].text("zh") == "No depth."


def test_fields_of_a_later_version_are_ignored():
    later = WHOLE.replace(b'"basis"', b'"colour": [1, {}], "basis"')
    assert read_results(later, "a.json") == [result(fit(4))]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"", "line 1, column 1"),
        (WHOLE[:200], "breaks off"),
        (b"[1, 2]", "not a result file"),
        (b'{"format": 1, "documents": []}', "not a result file"),
        (b"\xff\xd8\xff", "not a result file"),
        (b"[" * 100_000, "not a result file"),
        (WHOLE.replace(b'"format": 1', b'"format": 2'), "has format 2"),
        (WHOLE.replace(b"25.4871", b"NaN"), r"results\[0\].calibrations\[0\].r_tpw_ohm cannot be"),
        (WHOLE.replace(b"25.4871", b"-1"), "must be above 0"),
        (WHOLE.replace(b'"verdict"', b'"outcome"'), "verdict is missing"),
        (WHOLE.replace(b'"b":', b'"B":'), "takes the coefficients a, b"),
        (WHOLE.replace(b'"subrange": 4', b'"subrange": 12'), "no subrange 12"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_foreign_or_damaged_file_is_named_with_its_fault(data, said):
    with pytest.raises(InputError, match=f"^a.json: .*{said}"):
        read_results(data, "a.json")


def test_frames_hold_the_results_tables():
    (real,) = results_of((RUNS / "uncertainty.csv").read_bytes())
    tables, leading = frames(real), real.calibrations[0]
    points = tables["points"].query("basis == @leading.basis").set_index("point")
    assert points.loc["Zn", "w"] == leading.point("Zn").w
    assert points["serial"].unique().tolist() == ["00456"]
    assert tables["checks"]["id"].tolist() == [check.id for check in real.checks]
    assert len(tables["corrections"]) == sum(len(c.corrections) for c in real.calibrations)
    assert tables["budget"]["degrees_of_freedom"].dtype == float


def test_an_empty_frame_still_has_its_columns():
    residuals = frames(result(fit(4)))["residuals"]
    assert residuals.empty
    assert residuals["residual_mk"].dtype == float
