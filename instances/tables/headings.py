"""A recognised column of a sheet, and the parsing of its cells."""

from typing import Any, NamedTuple

from greenroute.instances.errors import InputError
from greenroute.instances.tables import cells
from greenroute.instances.tables.moments import Moment, moment
from greenroute.instances.tables.names import Meaning
from greenroute.instances.tables.sheets import Row, Unreadable


class Heading(NamedTuple):
    at: int
    title: str
    meaning: Meaning
    mark: str  # the decimal mark; empty if in doubt

    @property
    def says_where(self) -> bool:
        return self.meaning.name.endswith(("place", "latitude", "longitude", "x_km", "y_km"))

    @property
    def takes_any_text(self) -> bool:
        return self.meaning.read in (cells.text, cells.identifier) or self.meaning.name == "value"

    def has_value(self, row: Row) -> bool:
        """Whether the row's cell parses as the number, time or choice that this column takes."""
        cell = row.cell(self.at)
        if cell is None or self.takes_any_text:
            return False
        try:
            value_of(cell, self.meaning, self.mark)
        except InputError:
            return False
        return True


def value_of(cell: object, meaning: Meaning, mark: str) -> Any:
    """Parse a cell. A time of day is returned as a `Moment`."""
    if isinstance(cell, Unreadable):
        raise InputError(cell.cause)
    if isinstance(meaning.read, cells.Number):
        number = meaning.read(cell, mark)
        return Moment(number, is_counted=True) if meaning.is_time else number
    return moment(cell) if meaning.is_time else meaning.read(cell)
