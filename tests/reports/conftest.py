import pytest


@pytest.fixture
def run(run, monkeypatch):
    """On a terminal so wide that no name is wrapped."""
    monkeypatch.setenv("COLUMNS", "400")
    return run
