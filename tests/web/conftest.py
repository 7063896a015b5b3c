import pytest

from tests.web.visitor import Visitor
from tests.workflow.desk import Desk


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path / "lab")


@pytest.fixture
def visitor(desk):
    return Visitor(desk.folder)
