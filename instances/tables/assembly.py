"""Assembling an instance, in kilometres and minutes, from the records of all sheets."""

from collections.abc import Iterable
from typing import Any

from greenroute.instances.consistency import Inconsistent, require_few_sites
from greenroute.instances.errors import Field, InputError
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Depot, Request, Station, Stop, Visit
from greenroute.instances.tables import schema
from greenroute.instances.tables.book import Book
from greenroute.instances.tables.ids import Ids
from greenroute.instances.tables.loads import Loads
from greenroute.instances.tables.mistakes import Spot, nearest
from greenroute.instances.tables.origins import Origins
from greenroute.instances.tables.places import Places
from greenroute.instances.tables.records import Record
from greenroute.instances.tables.vehicles import Vehicles

_SETTINGS = {
    **{name: name for name in ("name", "objective", "seat_upgrades", "refuel_with_riders")},
    "fuel_price": "fuel_price_per_l",
    "wage": "wage_per_h",
    "speed": "speed_kmh",
}
_SPEED_RANGE = "min_speed_kmh", "max_speed_kmh"
_VISITS = "visits", "customers"


class Assembly:
    """Builds the instance. A faulty value gets a harmless stand-in, so that other mistakes still show."""

    def __init__(self, book: Book) -> None:
        self._book, self._mistakes = book, book.mistakes
        self._origins = Origins(book.mistakes)
        self._check_ids()
        self._places, self._loads = Places(book), Loads(book)

    def instance(self, name: str) -> Instance:
        fields = {
            "name": name,
            "seconds_per_unit": 60,
            "clock_times": self._book.has_clock_times,
            "depots": [self._depot(*each) for each in self._numbered("depots", "depots")],
            "requests": [self._request(*each) for each in self._numbered("requests", "rides")],
            "visits": [self._visit(*each) for each in self._numbered("visits", *_VISITS)],
            "stations": [Station(**self._site(*each)) for each in self._numbered("stations", "stations")],
            "pairs": self._pairs(),
            "vehicle_types": Vehicles(
                self._book, self._loads, self._origins, has_distances=not self._places.has_only_times
            ).types(),
            **self._settings(),
            **self._speeds(),
            **self._places.fields(),
        }
        if not (fields["depots"] and fields["vehicle_types"]):
            self._mistakes.require_none()
        try:
            instance = Instance(**fields)
        except InputError as error:
            for each in error.problems if isinstance(error, Inconsistent) else [error]:
                spot = self._places.spot(each._field) or self._origins.spot(each._field)
                self._mistakes.add(spot, each._cause)
        self._mistakes.require_none()
        return instance._noting(self._mistakes.notes)

    def _numbered(self, field: str, *tables: str) -> list[tuple[Field, Record]]:
        return [((field, number), record) for number, record in enumerate(self._book.rows(*tables))]

    def _check_ids(self) -> None:
        sites = self._book.rows("depots", "rides", *_VISITS, "stations")
        try:
            require_few_sites(len(sites) + len(self._book.rows("rides")))
        except InputError as error:
            self._mistakes.add(Spot(), str(error))
            self._mistakes.require_none()
        for records in sites, self._book.rows("vehicles"), self._book.rows("places"):
            self._require_unique(records)

    def _require_unique(self, records: Iterable[Record]) -> None:
        firsts: dict[str, Record] = {}
        for record in records:
            if (first := firsts.setdefault(record.id, record)) is not record:
                cause = f"the id {record.id!r:.60} is already used in {first.home}"
                self._mistakes.add(record.spot("id"), cause)
                record.values.pop("id", None)

    def _site(self, where: Field, record: Record) -> dict[str, Any]:
        self._origins.note((*where, "id"), record.spot("id"))
        place, name = self._places.locate(record, record.id)
        return {"id": record.id, "place": place, "name": record.get("name", name)}

    def _depot(self, where: Field, record: Record) -> Depot:
        return Depot(**self._site(where, record), **self._origins.window(where, record))

    def _visit(self, where: Field, record: Record) -> Visit:
        site = self._site(where, record)
        columns = {"service": "service_min", "demand": self._loads.demand_column}
        fields = self._origins.take(where, record, columns)
        return Visit(**site, **fields, **self._origins.window(where, record))

    def _request(self, where: Field, record: Record) -> Request:
        self._origins.note((*where, "pickup", "id"), record.spot("id"))
        self._origins.note((*where, "delivery", "id"), record.spot("delivery_id"))
        return Request(
            self._stop(where, record, "pickup", record.id),
            self._stop(where, record, "delivery", record.get("delivery_id", f"{record.id}-delivery")),
            load=self._loads.load(record),
            **self._origins.take(where, record, {"max_ride": "max_ride_min"}),
        )

    def _stop(self, ride: Field, record: Record, end: str, id: str) -> Stop:
        place, name = self._places.locate(record, id, f"{end}_")
        return Stop(
            id,
            place,
            name=": ".join(filter(None, [record.get("name"), record.get(f"{end}_name", name)])),
            service=record.get(f"{end}_service_min", 0),
            **self._origins.window((*ride, end), record, f"{end}_"),
        )

    def _pairs(self) -> list[tuple[str, str]]:
        """The synchronised visits. Either may name the other in `together_with`, or both may."""
        records, pairs = self._book.rows(*_VISITS), dict[tuple[str, str], None]()
        ids = {record.id for record in records}
        Ids((record.id for record in records), self._mistakes).respell(records, "together_with")
        for record in records:
            other, spot = record.get("together_with"), record.spot("together_with")
            if other is None or (other, record.id) in pairs:
                continue
            if other == record.id:
                cause = "a visit cannot be together with itself: give the second its own row"
                self._mistakes.add(spot, cause)
            elif other not in ids:
                hint = nearest(other, ids - {record.id})
                self._mistakes.add(spot, f"there is no visit {other!r:.60}{hint}")
            else:
                self._origins.note(("pairs", len(pairs)), spot)
                pairs[record.id, other] = None
        return list(pairs)

    def _settings(self) -> dict[str, Any]:
        fields = self._origins.take((), self._book.settings, _SETTINGS)
        return fields | {name: fields[name] / 60 for name in ("wage", "speed") if name in fields}

    def _speeds(self) -> dict[str, Any]:
        book, settings = self._book, self._book.settings
        levels = [record for record in book.rows("speed_levels") if "speed_kmh" in record]
        cap = [record for record in book.rows("speed_cap") if "time" in record and "speed_kmh" in record]
        for number, record in enumerate(levels):
            self._origins.note(("speed_levels_kmh", number), record.spot("speed_kmh"))
        for number, record in enumerate(cap):
            for at, column in enumerate(("time", "speed_kmh")):
                self._origins.note(("speed_cap_kmh", number, at), record.spot(column))
        ends = [name for name in _SPEED_RANGE if name in settings.filled]
        if ends:
            self._origins.note(("speed_range_kmh",), settings.spot(ends[-1]))
        if len(ends) == 1:
            self._mistakes.add(settings.spot(ends[0]), f"a range needs both {' and '.join(_SPEED_RANGE)}")
        self._check_speed(bool(ends or book.rows("speed_levels") or schema.DURATIONS.name in book.matrices))
        has_range = all(name in settings for name in _SPEED_RANGE)
        return {
            "speed_levels_kmh": [record.get("speed_kmh") for record in levels],
            "speed_cap_kmh": [(record.get("time"), record.get("speed_kmh")) for record in cap],
            "speed_range_kmh": list(map(settings.get, _SPEED_RANGE)) if has_range else None,
        }

    def _check_speed(self, is_settled_elsewhere: bool) -> None:
        settings = self._book.settings
        spot = settings.spots.get("speed_kmh", settings.home)
        if is_settled_elsewhere and "speed_kmh" in settings.filled:
            cause = "speed_kmh is ignored, because durations are given or speeds are chosen"
            self._mistakes.warn(spot, cause)
        if not is_settled_elsewhere and "speed_kmh" not in settings.filled:
            cause = f"for driving times, give the setting speed_kmh, or a matrix {schema.DURATIONS.name}"
            self._mistakes.add(spot, cause)
