import pytest


@pytest.fixture(autouse=True)
def english_messages(monkeypatch):
    """Keep the computer's own language out of the messages that tests read."""
    monkeypatch.setenv("SPRTCAL_LANGUAGE", "en")
