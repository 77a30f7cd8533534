"""The public benchmark files, which are not part of the project."""

import csv
import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("GREENROUTE_DATA", Path(__file__).parents[2] / "shared" / "data"))
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="no benchmark files: set GREENROUTE_DATA")


def files(*patterns):
    found = sorted(path for pattern in patterns for path in DATA.glob(pattern) if path.is_file())
    return [pytest.param(path, id=path.name) for path in found]


def published(file, variant=""):
    with (DATA / "values.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if (row["file"], row["variant"]) == (file, variant)]
    return float(rows[0]["value"])
