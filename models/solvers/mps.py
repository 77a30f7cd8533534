"""A matrix as a file in free MPS format, with every digit of its numbers."""

import math
from collections.abc import Iterator
from pathlib import Path

from greenroute.models.solvers.matrix import Matrix


def write_mps(matrix: Matrix) -> str:
    """Column c is called xc. Returns the file's name."""
    file = Path("model.mps")
    with file.open("w") as stream:
        stream.writelines(f"{line}\n" for line in _lines(matrix))
    return file.name


def _lines(matrix: Matrix) -> Iterator[str]:
    sides = list(map(_sides, matrix.row_lower.tolist(), matrix.row_upper.tolist()))
    yield from ("NAME model FREE", "ROWS", " N cost")
    yield from (f" {kind} {kind}{row}" for row, each in enumerate(sides) for kind in each)
    yield "COLUMNS"
    rows = matrix.entry_rows().tolist()
    entries: list[list[str]] = [[f"cost {cost}"] for cost in matrix.costs.tolist()]
    for row, column, weight in zip(rows, matrix.columns.tolist(), matrix.weights.tolist(), strict=True):
        entries[column] += (f"{kind}{row} {weight}" for kind in sides[row])
    for column, is_integer in enumerate(matrix.is_integer.tolist()):
        lines = [f" x{column} {entry}" for entry in entries[column]]
        yield from [" m 'MARKER' 'INTORG'", *lines, " m 'MARKER' 'INTEND'"] if is_integer else lines
    yield "RHS"
    yield from (f" rhs {kind}{row} {side}" for row, each in enumerate(sides) for kind, side in each.items())
    yield "BOUNDS"  # both are always given, because readers differ in their defaults
    for column, (lower, upper) in enumerate(zip(matrix.lower.tolist(), matrix.upper.tolist(), strict=True)):
        yield f" LO bound x{column} {lower}" if lower > -math.inf else f" MI bound x{column}"
        yield f" UP bound x{column} {upper}" if upper < math.inf else f" PL bound x{column}"
    yield "ENDATA"


def _sides(lower: float, upper: float) -> dict[str, float]:
    """A range becomes two rows: as a side and a width, its other side would be rounded."""
    sides = {"E": lower} if lower == upper else {"G": lower, "L": upper}
    return {kind: side for kind, side in sides.items() if math.isfinite(side)}
