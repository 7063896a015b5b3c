import shutil

import pytest

from tests.workflow.assurance.weeks import record_weeks
from tests.workflow.desk import Desk


@pytest.fixture(scope="session")
def twelve_weeks(tmp_path_factory):
    desk = Desk(tmp_path_factory.mktemp("weeks") / "lab")
    record_weeks(desk, points=("Ga", "Sn", "Zn"))
    return desk.folder


@pytest.fixture
def charted(twelve_weeks, tmp_path):
    """A lab whose charts at Ga, Sn and Zn have twelve values, of weeks 0 to 11."""
    return Desk(shutil.copytree(twelve_weeks, tmp_path / "charted"))


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")
