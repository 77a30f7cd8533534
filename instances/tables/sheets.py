"""A sheet's cells as they were found, whether in a CSV file, a workbook or a frame."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from greenroute.instances.errors import InputError
from greenroute.instances.tables.mistakes import Spot

MOST_ROWS, MOST_CELLS = 50_000, 10_000_000
HEADER_WITHIN = 50  # the header is looked for among this many filled rows


class Unreadable(NamedTuple):
    """Stands for a cell that is filled, but has no value."""

    cause: str


class Row(NamedTuple):
    number: int | str
    cells: list[object]  # None where empty, and up to the last that is filled
    width: int  # with the empty cells at its end
    follows_a_gap: bool

    def cell(self, at: int) -> object:
        return self.cells[at] if at < len(self.cells) else None

    @property
    def start(self) -> int:
        return next(at for at, cell in enumerate(self.cells) if cell is not None)


class Sheet(NamedTuple):
    name: str
    rows: list[Row]  # without the empty rows
    separator: str = ""  # of a CSV file

    def spot(self, row: Row, column: str = "") -> Spot:
        return Spot(self.name, row.number, column)

    def is_overlong(self, row: Row, header: Row) -> bool:
        """Whether a CSV row has a stray separator. With notes beside a table, all rows are equally wide."""
        return bool(self.separator) and len(row.cells) > len(header.cells) and row.width > header.width


Source = tuple[str, Callable[[], Sheet]]  # a name, and how to load the sheet if that name is known


def filled_rows(rows: Iterable[tuple[int | str, Sequence[object]]]) -> list[Row]:
    filled, size, follows_a_gap = list[Row](), 0, False
    for number, found in rows:
        size += len(found)
        require_size(len(filled), size)
        cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in found]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            filled.append(Row(number, cells, len(found), follows_a_gap))
        follows_a_gap = not cells
    return filled


def require_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise InputError(f"too large: a sheet may have {MOST_ROWS:,} rows and {MOST_CELLS:,} cells")


def letters(at: int) -> str:
    """A spreadsheet's name for the column at this position, which counts from 0."""
    before, last = divmod(at, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
