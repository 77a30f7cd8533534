"""Building the vehicle types, with their fuel models and breaks, from the sheets of vehicles and breaks."""

import math

from greenroute.instances.errors import Field
from greenroute.instances.fleet import Break, VehicleType
from greenroute.instances.fuel import Cmem, ConstantFuel, FuelModel, LinearFuel, Naei
from greenroute.instances.tables.book import Book
from greenroute.instances.tables.ids import Ids
from greenroute.instances.tables.loads import Loads
from greenroute.instances.tables.mistakes import nearest
from greenroute.instances.tables.origins import Origins
from greenroute.instances.tables.records import Record
from greenroute.instances.tables.schema import DISTANCES, FUEL_COLUMNS

_COLUMNS = {
    "count": "count",
    "depot": "depot",
    "max_duration": "max_duration_min",
    "fixed_cost": "fixed_cost",
    "co2_per_litre": "co2_kg_per_l",
    "tank": "tank_l",
    "fill_time": "fill_time_min",
}
_BREAK_COLUMNS = {"id": "id", "duration": "duration_min", "at_depot": "at_depot"}
_ALL_FUEL_COLUMNS = {name for columns in FUEL_COLUMNS.values() for name in columns.values()}
_STAND_IN = ConstantFuel(0)  # replaces a faulty fuel model, since None would cause further mistakes


class Vehicles:
    def __init__(self, book: Book, loads: Loads, origins: Origins, *, has_distances: bool) -> None:
        self._has_distances = has_distances
        self._book, self._mistakes, self._loads, self._origins = book, book.mistakes, loads, origins

    def types(self) -> list[VehicleType]:
        records = self._book.rows("vehicles")
        ids = dict.fromkeys(record.id for record in records)
        Ids(ids, self._mistakes).respell(self._book.rows("breaks"), "vehicle")
        Ids((depot.id for depot in self._book.rows("depots")), self._mistakes).respell(records, "depot")
        for number, rest in enumerate(self._book.rows("breaks")):
            self._origins.window(("breaks", number), rest)  # also of a break that no vehicle takes
            if "vehicle" in rest and (vehicle := rest.get("vehicle")) not in ids:
                cause = f"there is no vehicle {vehicle!r:.60}{nearest(vehicle, ids)}"
                self._mistakes.add(rest.spot("vehicle"), cause)
        return [self._type(("vehicle_types", number), record) for number, record in enumerate(records)]

    def _type(self, where: Field, record: Record) -> VehicleType:
        fields = self._origins.take(where, record, _COLUMNS)
        if fields.get("count") == math.inf:
            fields["count"] = None
        rests = [rest for rest in self._book.rows("breaks") if rest.get("vehicle", record.id) == record.id]
        return self._origins.build(
            VehicleType,
            where,
            name=": ".join(filter(None, [record.id, record.get("name")])),
            capacity=self._loads.capacity(record),
            breaks=[self._break((*where, "breaks", number), rest) for number, rest in enumerate(rests)],
            fuel=self._fuel((*where, "fuel"), record),
            **fields,
        )

    def _break(self, where: Field, record: Record) -> Break:
        fields = {"id": record.id, "duration": 0} | self._origins.take(where, record, _BREAK_COLUMNS)
        return self._origins.build(Break, where, **fields, **self._origins.window(where, record))

    def _fuel(self, where: Field, record: Record) -> FuelModel | None:
        self._origins.note(where, record.spot("fuel_model"))
        if "fuel_model" in record.filled and "fuel_model" not in record:
            return _STAND_IN
        filled = [name for name in record.filled if name in _ALL_FUEL_COLUMNS]
        if not filled and "fuel_model" not in record:
            return None
        if not self._has_distances:
            cause = f"fuel needs distances: give coordinates or a matrix {DISTANCES.name}, or no fuel model"
            self._mistakes.add(record.spot(filled[0] if filled else "fuel_model"), cause)
            return _STAND_IN
        likeliest = max(
            FUEL_COLUMNS, key=lambda model: sum(name in filled for name in FUEL_COLUMNS[model].values())
        )
        model = record.get("fuel_model", likeliest)
        columns = FUEL_COLUMNS[model]
        for name in filled:
            if name not in columns.values():
                cause = f"the fuel model {model} does not use this: leave it empty"
                self._mistakes.add(record.spot(name), cause)
        fields = self._origins.take(where, record, columns)
        if model == "naei":
            return Naei()
        if model == "cmem":
            return self._origins.build(Cmem, where, **({"load_weight": self._loads.kilograms} | fields))
        return self._constant_or_linear(record, model)

    def _constant_or_linear(self, record: Record, model: str) -> FuelModel:
        columns = list(FUEL_COLUMNS[model].values())
        if lacking := [name for name in columns if name not in record]:
            self._mistakes.add(record.spot(lacking[0]), f"the fuel model {model} needs this cell")
            return _STAND_IN
        rates = [record.get(name) for name in columns]
        if rates[-1] < rates[0]:
            cause = f"{rates[-1]:g} is less than the {rates[0]:g} when empty"
            self._mistakes.add(record.spot(columns[-1]), cause)
            return _STAND_IN
        return (ConstantFuel if model == "constant" else LinearFuel)(*(rate / 100 for rate in rates))
