"""Small inputs that once gave a false claim or were misread, each with its right answer in `cases.csv`."""

import csv
import json
from decimal import Decimal
from pathlib import Path

import pytest

from tests.public_data import DATA

FOLDER = Path(__file__).with_name("cases")
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text().splitlines()))


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_the_right_answer(run, case):
    # A public file is not in the project.
    path = FOLDER / case["file"] if (FOLDER / case["file"]).exists() else DATA.parent / "cases" / case["file"]
    if not path.exists():
        pytest.skip("no benchmark files: set GREENROUTE_DATA")
    status, out, errors = run("solve", path, "--iterations", 20_000, *case["flags"].split(), "--json")
    if status == 2 and case["expect"] == "equal or refused":
        assert "formula" in errors
        return
    result, right = json.loads(out), Decimal(case["right"])
    last_digit = 1e-3 if right == int(right) else 10.0 ** right.as_tuple().exponent
    assert len(result["unserved"]) == int(case["unserved"])
    assert result["objective"] <= float(right) + last_digit / 2
    assert (result["bound"] or 0) <= float(right) + last_digit / 2
    if case["expect"] != "at most":
        assert result["objective"] >= float(right) - last_digit / 2
    if "--method" in case["flags"] and "search" not in case["flags"]:
        assert result["status"] == "optimal"
