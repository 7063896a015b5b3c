import pytest

from sprtcal.workflow.validation.moist_air import cases


@pytest.mark.parametrize("case", list(cases()), ids=lambda case: case.name)
def test_the_handbook_is_reproduced(case):
    assert case.worst().passed, case.worst()
