"""Where each site is: at its own coordinates, at a place in the sheet of places, or in the matrices only."""

from typing import Any, NamedTuple

import numpy as np

from greenroute.instances.errors import Field
from greenroute.instances.tables import schema
from greenroute.instances.tables.book import Book
from greenroute.instances.tables.ids import Ids
from greenroute.instances.tables.matrices import MatrixSheet
from greenroute.instances.tables.mistakes import Spot, nearest
from greenroute.instances.tables.records import Record

_FLAT, _GEOGRAPHIC = ("x_km", "y_km"), ("longitude", "latitude")
_MATRICES = {"distances": schema.DISTANCES, "durations": schema.DURATIONS, "slopes": schema.SLOPES}


class _Given(NamedTuple):
    value: Any  # None if the cell is a mistake
    spot: Spot


class Places:
    """Numbers the places in the order in which sites use them. A site that names none is its own place."""

    def __init__(self, book: Book) -> None:
        self._book, self._mistakes = book, book.mistakes
        self._axes: tuple[str, str] | None = None
        self._points: dict[str, _Given] = {}
        self._heights: dict[str, _Given] = {}
        self._users: dict[str, Spot] = {}  # for each place in use, the cell that first names it
        self._numbers: dict[str, int] = {}
        self._matrices: dict[str, MatrixSheet] = {}
        self._unlocated: list[tuple[str, Record, str]] = []  # the arguments of `_report_unlocated`
        self._listed = {record.id: record for record in reversed(book.rows("places"))}
        self._known = Ids(reversed(self._listed), self._mistakes)  # `_note` adds places with coordinates
        self._labels = Ids(book.labels, self._mistakes)
        for place, record in reversed(self._listed.items()):
            self._note(place, record, "")

    def locate(self, record: Record, site: str, prefix: str = "") -> tuple[int, str]:
        """The number of a site's place, and its name if it has one."""
        column = f"{prefix}place"
        spot = record.spot(column if column in record.spots else "id")
        place = record.get(column, site)
        if not any(prefix + axis in record.filled for axis in (*_FLAT, *_GEOGRAPHIC)):
            place = self._meant(place, spot)
        self._note(place, record, prefix)
        if place not in self._points and schema.DISTANCES.name not in self._book.matrices:
            self._unlocated.append((place, record, prefix))
        self._users.setdefault(place, spot)
        name = place if column in record else ""
        if place in self._listed:
            name = self._listed[place].get("name", name)
        return self._numbers.setdefault(place, len(self._numbers)), name

    @property
    def has_only_times(self) -> bool:
        """Once every site has been located: whether durations are all that is known of the legs."""
        matrices = self._book.matrices
        has_points = any(place in self._points for place in self._users)
        return schema.DURATIONS.name in matrices and schema.DISTANCES.name not in matrices and not has_points

    def fields(self) -> dict[str, Any]:
        """The instance's coordinates, matrices and heights, once every site has been located."""
        for unlocated in () if self.has_only_times else self._unlocated:
            self._report_unlocated(*unlocated)
        fields = self._matrix_fields() | {"metres_per_unit": 1000}
        if self.has_only_times:
            cause = "there are no distances or coordinates, so minutes of driving stand in for distance"
            self._mistakes.warn(Spot(self._book.matrices[schema.DURATIONS.name][1].name), cause)
            fields |= {"distances": fields["durations"], "metres_per_unit": None}
        unmapped = [place for place in self._users if place not in self._points]
        if not unmapped or fields.get("distances") is None:
            fields["coordinates"] = [self._value(self._points, place) or (0, 0) for place in self._users]
            fields["geographic"] = self._axes == _GEOGRAPHIC
        elif len(unmapped) < len(self._users):
            self._mistakes.warn(self._users[unmapped[0]], "this place has no coordinates, so there is no map")
        return fields | {"heights": self._all_heights()}

    def spot(self, field: Field) -> Spot | None:
        """The cell behind one of `fields`."""
        match field:
            case (str(name), int(origin), int(destination)) if name in self._matrices:
                return self._matrices[name].spot(origin, destination)
            case (str(name), *_) if name in self._matrices:
                return self._matrices[name].spot(0, 0)
            case ("heights", *_):
                return next(iter(self._heights.values())).spot
        return None

    def _meant(self, place: str, spot: Spot) -> str:
        """The place that an id refers to. Ids that a matrix tells apart by letter case stay distinct."""
        alike = self._known.alike(place)
        if place in self._labels and all(other in self._labels for other in alike):
            return place
        return (self._known if alike else self._labels).meant(place, spot)

    def _matrix_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for field, matrix in _MATRICES.items():
            if matrix.name in self._book.matrices:
                sheet = MatrixSheet(*self._book.matrices[matrix.name], self._users, self._mistakes)
                closed = [np.isinf(legs) for legs in fields.values() if legs is not None]
                self._matrices[field] = sheet
                fields[field] = sheet.values(np.any(closed, axis=0) if closed else None)
        if fields.get("slopes") is not None:
            fields["slopes"] = np.arctan(fields["slopes"] / 100)
        return fields

    @staticmethod
    def _value(known: dict[str, _Given], place: str) -> Any:
        return known[place].value if place in known else None

    def _note(self, place: str, record: Record, prefix: str) -> None:
        for axes in _GEOGRAPHIC, _FLAT:
            columns = [prefix + axis for axis in axes]
            filled = [column for column in columns if column in record.filled]
            if not filled:
                continue
            self._axes = self._axes or axes
            point = tuple(map(record.get, columns))
            if axes != self._axes:
                cause = f"other places have {' and '.join(self._axes)}: use one kind of coordinates"
                self._mistakes.add(record.spot(filled[0]), cause)
            elif len(filled) == 1:
                (other,) = set(columns) - set(filled)
                self._mistakes.add(record.spot(other), f"this cell must be filled, because {filled[0]} is")
            self._known.add(place)
            is_good = axes == self._axes and None not in point
            self._keep(self._points, place, _Given(point if is_good else None, record.spot(filled[0])))
        if "height_m" in record.filled:
            self._keep(self._heights, place, _Given(record.get("height_m"), record.spot("height_m")))

    def _keep(self, known: dict[str, _Given], place: str, given: _Given) -> None:
        first = known.setdefault(place, given)
        if None not in (first.value, given.value) and first.value != given.value:
            self._mistakes.add(given.spot, f"the place {place!r:.60} is put elsewhere in {first.spot}")

    def _report_unlocated(self, place: str, record: Record, prefix: str) -> None:
        column = f"{prefix}place"
        remedy = f"give latitude and longitude, or x_km and y_km, or a matrix {schema.DISTANCES.name}"
        if place in self._listed:
            spot = self._listed[place].spot((self._axes or _GEOGRAPHIC)[0])
            self._mistakes.add(spot, f"this place has no coordinates: {remedy}")
        elif column in record and self._listed:
            cause = f"there is no place {place!r:.60}{nearest(place, self._listed)}"
            self._mistakes.add(record.spot(column), cause)
        elif column in record or column not in record.filled:
            lacking = column if column in record.spots else prefix + (self._axes or _GEOGRAPHIC)[0]
            self._mistakes.add(record.spot(lacking), f"it is not known where this is: {remedy}")

    def _all_heights(self) -> list[float] | None:
        lacking = [place for place in self._users if place not in self._heights]
        if len(lacking) == len(self._users):
            return None
        for place in lacking:
            home = self._listed[place].home if place in self._listed else self._users[place]
            spot = home._replace(column="height_m")
            self._mistakes.add(spot, "other places have a height, so this needs one")
        return [self._value(self._heights, place) or 0.0 for place in self._users]
