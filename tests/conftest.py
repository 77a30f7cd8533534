import os

import pytest
from hypothesis import HealthCheck, settings

import greenroute as gr
from greenroute.cli import main

# Seeded, so that a run is repeatable. GREENROUTE_EXAMPLES=5000 makes a longer one.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("GREENROUTE_EXAMPLES", "28")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command line, in an empty folder. It gives the exit status, the output and the errors."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def tiny():
    """Three requests on a grid of 3-4-5 triangles. Every stop takes 1, every ride at most 12.

        a(0,3)       b(4,3)    A(8,3) in [20, 30]
        garage(0,0)  C(4,0)    B, c(8,0); c in [40, 50], for two seats

    Two vehicles of two seats, for at most 60 each. The best plan goes once round the rectangle, in the order
    a b A B c C: 3 + 4 + 4 + 3 + 0 + 4 + 4 = 22.
    """
    return gr.sample("tiny")
