import pytest

from maintopt.study.forecast import spread


@pytest.fixture
def few_runs(monkeypatch):
    monkeypatch.setattr(spread, "_RUNS", (100,))
