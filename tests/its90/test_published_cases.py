import pytest

from sprtcal.its90 import _reference
from sprtcal.workflow.validation import scale


@pytest.mark.parametrize("case", list(scale.cases()), ids=lambda case: case.name)
def test_a_published_case_is_reproduced(case):
    assert case.worst().passed, case.worst()


def test_every_published_row_and_calibration_is_compared():
    rows = {case.name: case.rows for case in scale.cases()}
    assert rows["Wr at the fixed points"] == 12
    assert rows["Reference table: Wr"] == rows["Reference table: dWr/dT"] == 949
    assert [n for n in range(12) if f"Subrange {n}: T90 from W" in rows] == [1, 4, 5, 6, 7, 8]


@pytest.mark.parametrize("change", [1e-6, -1e-6])
@pytest.mark.parametrize(
    ("name", "index"), [*(("A", i) for i in range(13)), *(("C", i) for i in range(10))]
)
def test_a_case_fails_when_one_coefficient_of_the_scale_changes(monkeypatch, name, index, change):
    coefficients = list(getattr(_reference, name))
    coefficients[index] += change
    monkeypatch.setattr(_reference, name, tuple(coefficients))
    assert [case.name for case in scale.cases() if not case.worst().passed]
