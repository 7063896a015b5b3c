import pytest

from tests.workflow.counter import Counter


@pytest.fixture
def counter(tmp_path):
    return Counter(tmp_path / "counter")
