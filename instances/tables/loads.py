"""Kinds of load. `load_wheelchair` is held by `capacity_wheelchair`, and `demand_kg` by `capacity_kg`."""

import math

from greenroute.instances.tables.book import Book
from greenroute.instances.tables.mistakes import Spot, nearest
from greenroute.instances.tables.names import UNITS
from greenroute.instances.tables.records import Record
from greenroute.instances.tables.schema import SEAT_KINDS

_KILOGRAMS = {f"_{unit}": factor for unit, factor in {"kg": 1, **UNITS["kg"]}.items()}
_SEATS = [f"_{kind}" for kind in SEAT_KINDS]


class Loads:
    """The kinds of load. A kind is what follows `load`, `demand` or `capacity`: say `_kg`, or nothing."""

    def __init__(self, book: Book) -> None:
        self._mistakes = book.mistakes
        held = _kinds(book, "vehicles", "capacity")
        demands = _kinds(book, "visits", "demand") | _kinds(book, "customers", "demand")
        needed = _kinds(book, "rides", "load") | demands
        for spot in list(demands.values())[1:]:
            self._mistakes.add(spot, "there can be one kind of demand")
        if book.settings.get("seat_upgrades") and book.rows("rides"):
            self._kinds = _SEATS
            self._require_seats(held | needed)
        else:
            self._kinds = list(demands)[:1] or sorted(held | needed, key=_order) or [""]
            if book.rows("vehicles"):
                self._require_room(needed, held)

    def _require_seats(self, kinds: dict[str, Spot]) -> None:
        for kind, spot in kinds.items():
            if kind not in _SEATS:
                self._mistakes.add(spot, f"with seat_upgrades, the kinds are {', '.join(SEAT_KINDS)}")

    def _require_room(self, needed: dict[str, Spot], held: dict[str, Spot]) -> None:
        spare = [f"capacity{kind}" for kind in held if kind not in needed]
        for kind, spot in needed.items():
            if kind not in held:
                column = f"capacity{kind}"
                self._mistakes.add(spot, f"the vehicles have no column {column}{nearest(column, spare)}")

    @property
    def kilograms(self) -> float:
        """The kilograms in one unit of load, or 0 if the load is not a single weight."""
        return _KILOGRAMS.get(self._kinds[0], 0) if len(self._kinds) == 1 else 0

    def capacity(self, vehicle: Record) -> list[float]:
        default = math.inf if len(self._kinds) == 1 else 0.0
        return [vehicle.get(f"capacity{kind}", default) for kind in self._kinds]

    def load(self, ride: Record) -> list[float]:
        columns = [f"load{kind}" for kind in self._kinds]
        if any(name.startswith("load") for name in ride.filled):
            return [ride.get(column, 0.0) for column in columns]
        if len(columns) > 1 or self.kilograms:
            self._mistakes.add(ride.spot(columns[0]), f"this ride has no load: fill {' or '.join(columns)}")
        return [1.0] * len(columns)

    @property
    def demand_column(self) -> str:
        return f"demand{self._kinds[0]}"


def _kinds(book: Book, table: str, stem: str) -> dict[str, Spot]:
    header = book.header(table).items()
    return {name.removeprefix(stem): spot for name, spot in header if name.partition("_")[0] == stem}


def _order(kind: str) -> tuple[int, str]:
    """Seats in the order of upgrades, then other kinds by name, whatever the order of the columns."""
    return _SEATS.index(kind) if kind in _SEATS else len(_SEATS), kind
