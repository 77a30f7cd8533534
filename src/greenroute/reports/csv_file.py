"""The schedule as one CSV table. Unserved jobs follow the stops, so that none can be overlooked."""

import csv
from datetime import timedelta
from pathlib import Path

from greenroute.instances.formats.output import as_cell, printable, replacing
from greenroute.instances.units import rounded
from greenroute.reports import rows
from greenroute.reports.plan import Plan


def write(plan: Plan, path: Path) -> None:
    stops = rows.stops(plan)
    left_out = [row | {"kind": "unserved"} for row in rows.unserved(plan).rows]
    # Without the byte-order mark, Excel would garble names that are not ASCII.
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, [*stops.columns, "reason"])
        writer.writeheader()
        for row in [*stops.rows, *left_out]:
            writer.writerow({column: _text(cell) for column, cell in row.items()})


def _text(cell: rows.Cell) -> str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, str):
        return as_cell(printable(cell))
    return "" if cell is None else rounded(cell, 4)
