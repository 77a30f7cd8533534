"""A sheet of numbers from place to place, with the places' ids in its header and its first column."""

from collections.abc import Iterable, Mapping

import numpy as np

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.instances.tables import cells
from greenroute.instances.tables.mistakes import Mistakes, Spot, nearest
from greenroute.instances.tables.names import Meaning
from greenroute.instances.tables.records import value_of
from greenroute.instances.tables.sheets import Sheet, letters


class MatrixSheet:
    """Rows and columns may be in any order, and may hold places that nobody uses."""

    def __init__(self, meaning: Meaning, sheet: Sheet, users: Mapping[str, Spot], mistakes: Mistakes) -> None:
        """`users` has, for each place of the instance, the cell that first names it."""
        self._meaning, self._sheet, self._mistakes = meaning, sheet, mistakes
        self._places = list(users)
        self._header, *self._body = sheet.rows[self._header_position() :]
        self._first = min((row.start for row in self._body), default=0)
        titles = list(enumerate(self._header.cells))[self._first + 1 :]
        self._columns = self._by_id((c, sheet.spot(self._header, letters(at)), at) for at, c in titles)
        side = letters(self._first)
        self._rows = self._by_id(
            (row.cell(self._first), sheet.spot(row, side), n) for n, row in enumerate(self._body)
        )
        self._check_size(users)

    def spot(self, origin: int, destination: int) -> Spot:
        """Of a leg between two of the instance's places."""
        row = self._rows.get(self._places[origin])
        found = self._header if row is None else self._body[row]
        return self._sheet.spot(found, self._places[destination])

    def values(self) -> Table | None:
        """Between the instance's places. None if the matrix has a mistake."""
        columns = [
            (j, self._columns[place]) for j, place in enumerate(self._places) if place in self._columns
        ]
        rows = [
            (i, self._body[self._rows[place]]) for i, place in enumerate(self._places) if place in self._rows
        ]
        used = (row.cell(at) for _, row in rows for _, at in columns)
        mark, before = cells.decimal_mark(used, self._sheet.separator), len(self._mistakes)
        values = [[self._value(row.cell(at), mark, i, j) for j, at in columns] for i, row in rows]
        is_whole = len(rows) == len(columns) == len(self._places) and len(self._mistakes) == before
        return np.array(values) if is_whole else None

    def _value(self, cell: object, mark: str, origin: int, destination: int) -> float:
        if origin == destination and cell in (None, "-"):
            return 0.0
        try:
            if cell is None:
                raise InputError("expected a number, found an empty cell or NaN")
            return float(value_of(cell, self._meaning, mark))
        except InputError as error:
            self._mistakes.add(self.spot(origin, destination), str(error))
            return 0.0

    def _header_position(self) -> int:
        places = set(self._places)
        for position, row in enumerate(self._sheet.rows):
            if any(cells.text(cell) in places for cell in row.cells[1:] if cell is not None):
                return position
        return next((at for at, row in enumerate(self._sheet.rows) if len(row.cells) > 1), 0)

    def _by_id(self, labels: Iterable[tuple[object, Spot, int]]) -> dict[str, int]:
        positions: dict[str, int] = {}
        for cell, spot, position in labels:
            try:
                if cell is None:
                    raise InputError("expected a place's id, found an empty cell")
                if (place := value_of(cell, Meaning("id", cells.identifier), "")) in positions:
                    raise InputError(f"the id {place!r:.60} is used twice")
                positions[place] = position
            except InputError as error:
                self._mistakes.add(spot, str(error))
        return positions

    def _check_size(self, users: Mapping[str, Spot]) -> None:
        sheet, rows, columns = self._sheet, self._rows, self._columns
        size = f"the matrix has {len(rows)} rows and {len(columns)} columns"
        for place in columns:
            if place not in rows:
                self._mistakes.add(sheet.spot(self._header, place), f"{size}: {place!r:.60} has no row")
        for place, position in rows.items():
            row = self._body[position]
            if place not in columns:
                self._mistakes.add(
                    sheet.spot(row, letters(self._first)), f"{size}: {place!r:.60} has no column"
                )
            if len(row.cells) > len(self._header.cells):
                self._mistakes.add(
                    sheet.spot(row, letters(len(row.cells) - 1)), "this row is longer than the header"
                )
        spare = [place for place in rows if place not in users]
        for place, spot in users.items():
            if place not in rows and place not in columns:
                cause = f"the matrix {sheet.name} has no row or column for {place!r:.60}"
                self._mistakes.add(spot, cause + nearest(place, spare))
