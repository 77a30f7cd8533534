"""Reference values, matched to an instance by its content. Only comparisons read them."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from greenroute.experiments.fingerprint import fingerprint
from greenroute.instances.errors import InputError
from greenroute.instances.formats import read
from greenroute.instances.formats.text import error_at, read_text

PUBLISHED = Path(__file__).with_name("references.csv")


class Reference(NamedTuple):
    value: float
    vehicles: int | None
    source: str


def references(*files: Path) -> dict[str, Reference]:
    """Ours, and then the user's. A row has a `file`, beside the table, or a `fingerprint`."""
    found = {}
    for path in PUBLISHED, *files:
        table = csv.DictReader(io.StringIO(read_text(path)))
        table.fieldnames = [name.strip().lower() for name in table.fieldnames or ()]
        if "value" not in table.fieldnames or not {"file", "fingerprint"} & set(table.fieldnames):
            raise error_at(
                path, 1, 1, "expected the columns file and value, and perhaps objective, vehicles and source"
            )
        for row in table:
            try:
                if not row.get("fingerprint"):
                    instance = read(path.parent / (row["file"] or "").strip())
                    row["fingerprint"] = fingerprint(
                        instance.replace(objective=row.get("objective") or instance.objective)
                    )
                vehicles = int(row["vehicles"]) if row.get("vehicles") else None
                found[row["fingerprint"]] = Reference(
                    float(row["value"] or ""), vehicles, row.get("source") or path.name
                )
            except (InputError, ValueError) as error:
                raise error_at(path, table.line_num, 1, str(error)) from None
    return found
