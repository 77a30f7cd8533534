"""Tracing the instance's fields back to their cells, so that a refused value is reported at its cell."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from greenroute.instances.errors import Field, InputError
from greenroute.instances.tables.cells import shown
from greenroute.instances.tables.mistakes import Mistakes, Spot
from greenroute.instances.tables.records import Record

T = TypeVar("T")

_OVERNIGHT = 8 * 60  # a window that ends this many minutes too early probably passes midnight


class Origins:
    """The cell that each field of the instance came from."""

    def __init__(self, mistakes: Mistakes) -> None:
        self._mistakes = mistakes
        self._spots: dict[Field, Spot] = {}

    def note(self, field: Field, spot: Spot) -> None:
        for length in range(1, len(field) + 1):
            self._spots.setdefault(field[:length], spot)

    def spot(self, field: Field) -> Spot:
        """The cell of the field, or else of the nearest field that encloses it."""
        around = (field[:length] for length in range(len(field), 0, -1))
        return next((self._spots[part] for part in around if part in self._spots), Spot())

    def take(self, where: Field, record: Record, columns: Mapping[str, str]) -> dict[str, Any]:
        """The fields that a record has values for, noting their cells. `columns` has each field's column."""
        for field, column in columns.items():
            self.note((*where, field), record.spot(column))
        return {field: record.get(column) for field, column in columns.items() if column in record}

    def window(self, where: Field, record: Record, prefix: str = "") -> dict[str, Any]:
        """A time window's fields. Their order is checked here, as the data model would report in minutes."""
        early, late = f"{prefix}earliest", f"{prefix}latest"
        window = self.take(where, record, {"early": early, "late": late})
        if len(window) == 2 and window["late"] < window["early"]:
            start, end = (shown(record.filled[column]).strip("'") for column in (early, late))
            cause = f"the window ends at {end}, before it starts at {start}"
            if window["early"] - window["late"] >= _OVERNIGHT:
                cause += ": for 1:30 on the next day, write 25:30, or give the times their dates"
            self._mistakes.add(record.spot(late), cause)
            return {}
        return window

    def build(self, kind: Callable[..., T], where: Field, **fields: Any) -> T:
        """Call `kind`. A refused field is reported and left at its default, so that the checks can go on."""
        try:
            return kind(**fields)
        except InputError as error:
            self._mistakes.add(self.spot(where + error._field), error._cause)
            del fields[str(error._field[0])]
            return self.build(kind, where, **fields)
