"""Reading a matrix of distances, durations or slopes, with place ids in its header and first column."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.instances.tables import cells, schema
from greenroute.instances.tables.headings import value_of
from greenroute.instances.tables.ids import Ids
from greenroute.instances.tables.mistakes import Mistakes, Spot, nearest
from greenroute.instances.tables.names import Meaning
from greenroute.instances.tables.sheets import HEADER_WITHIN, Sheet, letters

_ID = Meaning("id", cells.identifier)
_NO_ROAD = ": for no road, leave the cell empty or write inf"


def labels(sheet: Sheet) -> list[str]:
    """The places that a matrix seems to hold: the ids that begin a row and also stand in a header."""
    firsts = [id for row in sheet.rows if (id := _id(row.cells[row.start]))]
    folded = {id.casefold() for id in firsts}
    heads = (folded & {_id(cell).casefold() for cell in row.cells[1:]} for row in sheet.rows[:HEADER_WITHIN])
    header = max(heads, key=len, default=set())
    return [id for id in firsts if id.casefold() in header]


def _id(cell: object) -> str:
    with suppress(InputError):
        return "" if cell is None else str(value_of(cell, _ID, ""))
    return ""


class MatrixSheet:
    """A matrix whose rows and columns may be in any order, and may include places that no site uses."""

    def __init__(self, meaning: Meaning, sheet: Sheet, users: Mapping[str, Spot], mistakes: Mistakes) -> None:
        """`users` has, for each place of the instance, the cell that first names it."""
        self._meaning, self._sheet, self._mistakes = meaning, sheet, mistakes
        self._users, self._places, self._used = users, list(users), Ids(users, mistakes)
        self._header, *self._body = sheet.rows[self._header_position() :]
        self._first = self._first_column()
        titles = list(enumerate(self._header.cells))[self._first + 1 :]
        across = [(cell, sheet.spot(self._header, letters(at)), at) for at, cell in titles]
        side = letters(self._first)
        down = [(row.cell(self._first), sheet.spot(row, side), n) for n, row in enumerate(self._body)]
        self._columns = self._by_id("column", across, (cell for cell, _, _ in down))
        self._rows = self._by_id("row", down, (cell for cell, _, _ in across))
        self._check_size()
        self._empty: set[tuple[int, int]] = set()

    def spot(self, origin: int, destination: int) -> Spot:
        """The cell of the leg between two of the instance's places."""
        row = self._rows.get(self._places[origin])
        found = self._header if row is None else self._body[row]
        return self._sheet.spot(found, self._places[destination])

    def values(self, closed: NDArray[np.bool_] | None = None) -> Table | None:
        """The matrix over the instance's places, or None after a mistake. `closed` legs need no slope."""
        held = [(i, p) for i, p in enumerate(self._places) if p in self._rows and p in self._columns]
        used = (self._cell(one, other) for _, one in held for _, other in held)
        mark, before = cells.decimal_mark(used, self._sheet.separator), len(self._mistakes)
        values = np.zeros((len(self._places),) * 2)
        is_slope = self._meaning.name == schema.SLOPES.name
        is_half = not is_slope and self._is_triangular()
        for i, one in held:
            for j, other in held:
                cell = self._cell(one, other)
                if is_slope:
                    is_needed = i != j and not (closed is not None and closed[i, j])
                    values[i, j] = self._slope(cell, mark, i, j) if is_needed or _is_stated(cell) else 0
                elif i == j:
                    self._check_diagonal(cell, mark, i)
                elif is_half and cell is None:
                    values[i, j] = self._leg(self._cell(other, one), mark, j, i)
                else:
                    values[i, j] = self._leg(cell, mark, i, j)
                    if cell is None:
                        self._check_cut_short(one, other)
        if len(held) < len(self._places) or len(self._mistakes) > before:
            return None
        if self._empty:
            more = f", here and in {len(self._empty) - 1:,} more" * (len(self._empty) > 1)
            self._mistakes.warn(self.spot(*min(self._empty)), f"an empty cell is read as no road{more}")
        return values

    def _cell(self, origin: str, destination: str) -> object:
        return self._body[self._rows[origin]].cell(self._columns[destination])

    def _leg(self, cell: object, mark: str, i: int, j: int) -> float:
        if cell is None:
            self._empty.add((i, j))
            return math.inf
        return math.inf if cells.is_infinite(cell) else self._number(cell, mark, i, j, _NO_ROAD)

    def _check_cut_short(self, origin: str, destination: str) -> None:
        """Report a CSV row that ends early: a cell that is only empty would still have its separator."""
        row = self._body[self._rows[origin]]
        if self._sheet.separator and row.width <= self._columns[destination]:
            cause = f"this row has {row.width} cells, and the header {len(self._header.cells)}"
            self._mistakes.add(self._sheet.spot(row), f"{cause}: add the others. For no road, write inf")

    def _slope(self, cell: object, mark: str, i: int, j: int) -> float:
        if cell is None:
            self._mistakes.add(self.spot(i, j), "expected a number, found an empty cell or NaN")
            return 0.0
        return self._number(cell, mark, i, j)

    def _number(self, cell: object, mark: str, i: int, j: int, hint_for_a_word: str = "") -> float:
        try:
            return float(value_of(cell, self._meaning, mark))
        except InputError as error:
            is_word = isinstance(cell, str) and not any(map(str.isdigit, cell))
            self._mistakes.add(self.spot(i, j), f"{error}{hint_for_a_word * is_word}")
            return 0.0

    def _check_diagonal(self, cell: object, mark: str, place: int) -> None:
        with suppress(InputError):
            if cell in (None, "-") or value_of(cell, self._meaning, mark) == 0:
                return
        cause = "the diagonal is read as 0, because there is no way to drive from a place to itself"
        self._mistakes.warn_once("diagonal", self.spot(place, place), cause)

    def _is_triangular(self) -> bool:
        """Whether one half is empty. That means symmetry: were its legs closed, no vehicle could return."""
        places = [place for place in self._columns if place in self._rows]
        by_column, by_row = (sorted(places, key=axis.__getitem__) for axis in (self._columns, self._rows))
        for order in by_column, by_column[::-1], by_row, by_row[::-1]:
            if any(self._cell(one, other) is not None for one, other in combinations(order, 2)):
                continue
            half = (self._cell(other, one) for one, other in combinations(order, 2))
            if all(cell is None or cells.is_infinite(cell) for cell in half):
                return False
            if len(places) == 2:
                cause = "this empty cell could mean no road, or the same as the way back: write inf or that"
                self._mistakes.add(self._sheet.spot(self._body[self._rows[order[0]]], order[1]), cause)
            else:
                cause = "only one half of the matrix is filled, so each leg is read as the same both ways"
                self._mistakes.warn(Spot(self._sheet.name), cause)
            return True
        return False

    def _is_used(self, cell: object) -> bool:
        return bool(self._used.alike(_id(cell)))

    def _header_position(self) -> int:
        """The header is the first row that names the most places, since a title above it may name one too."""
        rows = self._sheet.rows[:HEADER_WITHIN]
        named = [len({_id(cell) for cell in row.cells[1:] if self._is_used(cell)}) for row in rows]
        if any(named):
            return named.index(max(named))
        return next((at for at, row in enumerate(rows) if len(row.cells) > 1), 0)

    def _first_column(self) -> int:
        """The column of ids: where most rows of places begin, since a note may begin further left."""
        starts = Counter(row.start for row in self._body if self._is_used(row.cells[row.start]))
        return max(starts, key=starts.__getitem__, default=min((r.start for r in self._body), default=0))

    def _by_id(
        self, axis: str, found: list[tuple[object, Spot, int]], opposite: Iterable[object]
    ) -> dict[str, int]:
        """Each id's position on one axis. An unused id that the other axis lacks is a total or a note."""
        positions: dict[str, int] = {}
        paired = {_id(cell).casefold() for cell in opposite} - {""}
        for cell, spot, position in found:
            try:
                place = "" if cell is None else value_of(cell, _ID, "")
                if place.casefold() not in paired and not self._is_used(cell):
                    called = f"{place!r:.60} is not a place in the matrix" if place else "this has no id"
                    self._mistakes.warn(spot, f"{called}, so its {axis} is skipped")
                elif positions.setdefault(place, position) != position:
                    raise InputError(f"the id {place!r:.60} is used twice")
            except InputError as error:
                self._mistakes.add(spot, str(error))
        spare = Ids((place for place in positions if place not in self._users), self._mistakes)
        for place, spot in self._users.items():
            if place not in positions and (label := spare.meant(place, spot)) in positions:
                positions[place] = positions.pop(label)
        return positions

    def _check_size(self) -> None:
        sheet, rows, columns = self._sheet, self._rows, self._columns
        size = f"the matrix has {len(rows)} rows and {len(columns)} columns"
        spare = [place for place in rows if place not in self._users]
        for place, spot in self._users.items():
            if place in rows and place not in columns:
                home = sheet.spot(self._body[rows[place]], letters(self._first))
                self._mistakes.add(home, f"{size}: {place!r:.60} has no column")
            elif place in columns and place not in rows:
                self._mistakes.add(sheet.spot(self._header, place), f"{size}: {place!r:.60} has no row")
            elif place not in rows:
                cause = f"the matrix {sheet.name} has no row or column for {place!r:.60}"
                self._mistakes.add(spot, cause + nearest(place, spare))
        for row in (self._body[position] for position in rows.values()):
            spot, after = sheet.spot(row, letters(len(row.cells) - 1)), row.cell(len(self._header.cells))
            if sheet.is_overlong(row, self._header) or cells.is_like_a_number(after):
                self._mistakes.add(spot, "this row is longer than the header")
            elif len(row.cells) > len(self._header.cells):
                self._mistakes.warn_once("beside", spot, "what is beside the matrix is ignored")


def _is_stated(cell: object) -> bool:
    """Whether a cell for a slope holds more than a placeholder: nothing, inf, - or x."""
    return not (cell is None or cells.is_infinite(cell) or str(cell).casefold() in ("-", "x"))
