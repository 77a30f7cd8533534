"""Reference (best known) values, matched to instances by fingerprint. Only comparisons read them."""

import contextlib
import csv
import io
import math
from pathlib import Path
from typing import NamedTuple

from greenroute.experiments.fingerprint import fingerprint
from greenroute.instances.errors import InputError
from greenroute.instances.formats.text import error_at, read_text
from greenroute.instances.reading import read

PUBLISHED = Path(__file__).with_name("references.csv")


class Reference(NamedTuple):
    value: float
    vehicles: int | None
    source: str


def references(*files: Path) -> dict[str, Reference]:
    """The published values, and over them those in the user's CSV `files`, by fingerprint.

    A row names its instance by a `fingerprint`, or by a `file` relative to the table's folder.
    """
    found = {}
    for path in PUBLISHED, *files:
        table = csv.DictReader(io.StringIO(read_text(path)))
        table.fieldnames = [name.strip().lower() for name in table.fieldnames or ()]
        if "value" not in table.fieldnames or not {"file", "fingerprint"} & set(table.fieldnames):
            cause = "expected the columns file and value, and perhaps objective, vehicles and source"
            raise error_at(path, 1, 1, cause)
        for row in table:
            try:
                found[row.get("fingerprint") or _fingerprint(row, path.parent)] = _reference(row, path.name)
            except InputError as error:
                raise error_at(path, table.line_num, 1, str(error)) from None
    return found


def _fingerprint(row: dict[str, str], folder: Path) -> str:
    instance = read(folder / (row.get("file") or "").strip())
    return fingerprint(instance.replace(objective=row.get("objective") or instance.objective))


def _reference(row: dict[str, str], source: str) -> Reference:
    vehicles = int(_number(row, "vehicles")) if row.get("vehicles") else None
    return Reference(_number(row, "value"), vehicles, row.get("source") or source)


def _number(row: dict[str, str], column: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < (number := float(row[column] or "")) < math.inf:
            return number
    raise InputError(f"expected a number above 0, found {row[column] or ''!r:.40}", (column,))
