import runpy
from pathlib import Path

import pandas as pd
import pytest

from greenroute.experiments.study import read_study
from tests.public_data import DATA, needs_data

STUDIES = Path(__file__).parents[2] / "studies"
FINDINGS = runpy.run_path(str(STUDIES / "findings.py"))


def test_the_interval_is_students():
    """The mean is 2, its standard error 1 over the root of 3, and t with two degrees of freedom is 4.303."""
    assert FINDINGS["interval"](pd.Series([1, 2, 3])) == pytest.approx((-0.484, 4.484), abs=1e-3)


@pytest.mark.parametrize(
    ("paper", "low", "high", "verdict"),
    [
        (1, 0.5, 2, "confirmed"),
        (-1, -2, -0.5, "confirmed"),
        (9, 0.5, 2, "confirmed, at another size"),
        (1, -1, 2, "cannot tell"),
        (1, -1, 0.5, "not confirmed"),
        (1, 0, 0, "not confirmed"),
        (-1, 0.5, 2, "not confirmed"),
    ],
)
def test_verdicts(paper, low, high, verdict):
    assert FINDINGS["verdict"](paper, low, high) == verdict


def test_an_instance_with_an_incomplete_run_is_left_out():
    runs = pd.DataFrame(
        {"method": "m", "instance": list("aabb"), "cost": [4, 6, 1, 9], "complete": [True, True, False, True]}
    )
    assert FINDINGS["by_instance"](runs, "m", "cost", "mean").to_dict() == {"a": 5}
    assert FINDINGS["by_instance"](runs, "m", "2 * cost", "best").to_dict() == {"a": 8}


@needs_data
def test_each_finding_names_columns_of_its_study():
    for study, findings in pd.read_csv(STUDIES / "figures" / "differences.csv").groupby("study"):
        cases = read_study(STUDIES / f"{study}.toml", "small", DATA, {}).cases
        labels = {FINDINGS["without_limits"](case.setting.label) for case in cases}
        assert {*findings["method"], *findings["against"]} <= labels, study
