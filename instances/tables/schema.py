"""The schema: every sheet and column, with its parser and its help text."""

from collections.abc import Callable
from typing import Any, NamedTuple

from greenroute.instances.choices import OBJECTIVES
from greenroute.instances.fields import LARGEST
from greenroute.instances.tables.cells import Choice, Number, clock, count, flag, identifier, text

FAMILIES = RIDES, VISITS, FREIGHT = "rides", "visits", "freight"
HELP = "help"  # the template's sheet of explanations, which is not read
SEAT_KINDS = "staff", "patient", "stretcher", "wheelchair"  # in the order that seat upgrades need


class Column(NamedTuple):
    name: str
    read: Callable[[Any], Any]
    meaning: str
    is_required: bool = False
    has_kinds: bool = False  # `load` may also be `load_wheelchair`, `load_kg` and so on
    families: tuple[str, ...] = FAMILIES


class Table(NamedTuple):
    name: str
    meaning: str
    columns: tuple[Column, ...]
    families: tuple[str, ...] = FAMILIES


class Matrix(NamedTuple):
    name: str
    meaning: str
    read: Number
    families: tuple[str, ...] = FAMILIES


_AMOUNT, _POSITIVE, _SIGNED = Number(), Number(is_positive=True), Number(lowest=-LARGEST)
_MINUTES = Number(unit="min")
_SHARE = Number(unit="share", is_positive=True)
_NOT_RIDES = VISITS, FREIGHT


def _only(families: tuple[str, ...], *columns: Column) -> tuple[Column, ...]:
    return tuple(column._replace(families=families) for column in columns)


def _for_stop(end: str, *columns: Column) -> tuple[Column, ...]:
    return tuple(c._replace(name=f"{end}_{c.name}", meaning=f"At the {end}. {c.meaning}") for c in columns)


def _window(what: str) -> tuple[Column, ...]:
    return (
        Column("earliest", clock, f"The earliest time {what}, like 8:30. Empty: any time."),
        Column("latest", clock, f"The latest time {what}. Empty: any time."),
    )


_ID = Column("id", identifier, "Your own id, which comes back in the result.", is_required=True)
_NAME = Column("name", text, "A name to show.")
_COORDINATES = (
    Column("latitude", Number(-90, 90, unit="degrees"), "In degrees north, like 52.0907."),
    Column("longitude", Number(-180, 180, unit="degrees"), "In degrees east, like 5.1214."),
    Column("x_km", _SIGNED, "East on a flat map, instead of longitude."),
    Column("y_km", _SIGNED, "North on a flat map, instead of latitude."),
)
_HEIGHT = Column("height_m", _SIGNED, "For slopes under cmem. For every place or none.", families=_NOT_RIDES)
_WHERE = (
    Column("place", identifier, "An id in the sheet places or in a matrix, instead of coordinates."),
    *_COORDINATES,
)
_SERVED = (*_window("to start service"), Column("service_min", _MINUTES, "How long service takes. Empty: 0."))
_VISITS = (
    *(_ID, _NAME, *_WHERE, _HEIGHT, *_SERVED),
    Column(
        "demand", _AMOUNT, "What is brought from the depot, as demand_kg or in another unit.", has_kinds=True
    ),
    Column("together_with", identifier, "A visit that another vehicle starts at the same time."),
)

# For each fuel model, the column of each of its fields.
FUEL_COLUMNS = {
    "constant": {"rate": "fuel_l_per_100km"},
    "linear": {"empty": "fuel_l_per_100km", "full": "fuel_full_l_per_100km"},
    "cmem": {
        "curb_weight": "curb_weight_kg",
        "load_weight": "load_weight_kg",
        "engine_friction": "engine_friction_kj_per_rev_l",
        "engine_speed": "engine_speed_rev_per_s",
        "displacement": "displacement_l",
        "drag": "drag",
        "frontal_area": "frontal_area_m2",
        "engine_efficiency": "engine_efficiency",
        "drivetrain_efficiency": "drivetrain_efficiency",
        "heating_value": "heating_value_kj_per_g",
    },
    "naei": {},
}

_VEHICLES = (
    _ID,
    _NAME,
    Column("count", count, "How many are alike, or 'any' for as many as are needed. Empty: 1."),
    Column("depot", identifier, "The id of the depot where it starts and ends. Empty: the first."),
    Column(
        "capacity",
        _AMOUNT,
        "One for each kind of load, like capacity_kg. Empty: no limit, or 0 if there are several kinds.",
        has_kinds=True,
    ),
    Column("max_duration_min", _MINUTES, "The longest time from leaving to return. Empty: no limit."),
    Column("fixed_cost", _AMOUNT, "Paid if it is used, under the objective cost.", families=_NOT_RIDES),
    Column(
        "fuel_model", Choice(tuple(FUEL_COLUMNS)), "constant, linear, cmem or naei. Empty: by the columns."
    ),
    Column("fuel_l_per_100km", _AMOUNT, "What it burns: always (constant), or when empty (linear)."),
    Column("fuel_full_l_per_100km", _AMOUNT, "What it burns with a full load (linear)."),
    Column("co2_kg_per_l", _AMOUNT, "CO2 from a litre of its fuel. Empty: 2.61."),
    *_only(
        (RIDES,),
        Column("tank_l", _AMOUNT, "It leaves full, and fills up at stations or its depot. Empty: no limit."),
        Column("fill_time_min", _MINUTES, "How long a fill takes. Empty: 0."),
    ),
    Column("curb_weight_kg", _POSITIVE, "cmem: its weight when empty. Empty: 6350."),
    Column("load_weight_kg", _AMOUNT, "cmem: the weight of a unit of load. Empty: by the load's unit, or 0."),
    Column("engine_friction_kj_per_rev_l", _POSITIVE, "cmem: the engine's friction. Empty: 0.2."),
    Column("engine_speed_rev_per_s", _POSITIVE, "cmem: the engine's speed. Empty: 33."),
    Column("displacement_l", _POSITIVE, "cmem: the engine's size. Empty: 5."),
    Column("drag", _POSITIVE, "cmem: the drag coefficient. Empty: 0.7."),
    Column("frontal_area_m2", _POSITIVE, "cmem: the area of its front. Empty: 3.912."),
    Column("engine_efficiency", _SHARE, "cmem: as a share. Empty: 0.9."),
    Column("drivetrain_efficiency", _SHARE, "cmem: as a share. Empty: 0.4."),
    Column("heating_value_kj_per_g", _POSITIVE, "cmem: the energy in its fuel. Empty: 44."),
)

SETTINGS = Table(
    "settings",
    "A row for each setting, under the headers setting and value.",
    (
        Column("name", text, "A name for the plan. Empty: that of the workbook or folder."),
        Column(
            "objective", Choice(OBJECTIVES), f"What to make least: {', '.join(OBJECTIVES)}. Empty: distance."
        ),
        Column(
            "speed_kmh", _POSITIVE, "The speed on every leg, unless durations are given or speeds chosen."
        ),
        *_only(
            (RIDES,),
            Column("seat_upgrades", flag, "yes: staff may take a patient's seat, and both a stretcher."),
            Column("refuel_with_riders", flag, "no: a vehicle fills up only when nobody is on board."),
        ),
        *_only(
            (VISITS,),
            Column(
                "min_speed_kmh", _POSITIVE, "With max_speed_kmh: each leg's speed is chosen in this range."
            ),
            Column("max_speed_kmh", _POSITIVE, "The top of that range."),
        ),
        *_only(
            _NOT_RIDES,
            Column("wage_per_h", _AMOUNT, "Under cost: paid from a depot's opening until a vehicle is back."),
            Column("fuel_price_per_l", _AMOUNT, "Under cost: the price of a litre."),
        ),
    ),
)
SETTING_ROWS = SETTINGS._replace(
    columns=(
        Column("setting", text, "Its name.", is_required=True),
        Column("value", lambda cell: cell, "Its value."),
    )
)

TABLES = (
    Table(
        "rides",
        "A row for each ride, from a pickup to a delivery in one vehicle.",
        (
            _ID,
            _NAME,
            Column(
                "load",
                _AMOUNT,
                "Seats taken, by default 1. Or one for each kind, like load_patient and load_wheelchair.",
                has_kinds=True,
            ),
            Column("max_ride_min", _MINUTES, "The longest time on board. Empty: no limit."),
            *_for_stop("pickup", _NAME, *_WHERE, *_SERVED),
            Column(
                "delivery_id", identifier, "An id for the delivery. Empty: the ride's id and '-delivery'."
            ),
            *_for_stop("delivery", _NAME, *_WHERE, *_SERVED),
        ),
        (RIDES,),
    ),
    Table("visits", "A row for each visit.", _VISITS, (VISITS,)),
    Table(
        "customers",
        "A row for each customer. With a speed cap, there are no windows or pairs.",
        _VISITS,
        (FREIGHT,),
    ),
    Table("vehicles", "A row for each vehicle, or for several that are alike.", _VEHICLES),
    Table("depots", "Where vehicles start and end.", (_ID, _NAME, *_WHERE, _HEIGHT, *_window("to be out"))),
    Table(
        "places", "Optional. Places that other sheets name by their id.", (_ID, _NAME, *_COORDINATES, _HEIGHT)
    ),
    Table(
        "breaks",
        "Optional. Rests that a vehicle must take if it is used.",
        (
            _ID,
            Column("vehicle", identifier, "The id of the vehicle that takes it. Empty: every vehicle."),
            Column("duration_min", _MINUTES, "How long it takes.", is_required=True),
            *_window("to start"),
            Column(
                "at_depot", flag, "yes: at the vehicle's depot, with nobody on board. Empty: at any stop."
            ),
        ),
        (RIDES,),
    ),
    Table("stations", "Optional. Where vehicles with a tank fill up.", (_ID, _NAME, *_WHERE), (RIDES,)),
    Table(
        "speed_levels",
        "Optional. One of these speeds is chosen for each leg.",
        (Column("speed_kmh", _POSITIVE, "A speed, the slowest first.", is_required=True),),
        _NOT_RIDES,
    ),
    Table(
        "speed_cap",
        "Optional. Points of a line that limits the speed level by the time of departure.",
        (
            Column("time", clock, "A time of day, the earliest first.", is_required=True),
            Column("speed_kmh", _POSITIVE, "The top speed at that time.", is_required=True),
        ),
        (FREIGHT,),
    ),
    SETTINGS,
)

_LAYOUT = "from the place in the first column to the place in the header."
_NO_ROAD = "Empty or inf: no road."
MATRICES = DISTANCES, DURATIONS, SLOPES = (
    Matrix(
        "distances_km", f"Optional. Instead of straight lines, the distance {_LAYOUT} {_NO_ROAD}", _AMOUNT
    ),
    Matrix("durations_min", f"Optional. Instead of a speed, the driving time {_LAYOUT} {_NO_ROAD}", _MINUTES),
    Matrix(
        "slopes_percent",
        f"Optional. Instead of heights, the climb {_LAYOUT}",
        Number(-100, 100, unit="percent"),
        _NOT_RIDES,
    ),
)
