"""Erdoğan and Miller-Hooks's green VRP (G-VRP) files, in miles and hours, and the constants they omit."""

import re

import numpy as np

from greenroute.instances.data import angles_between
from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats.text import Line, ends_early
from greenroute.instances.fuel import ConstantFuel
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Depot, Station, Visit

_SERVICE, _FILL_TIME = 0.5, 0.25  # the first fill, at the depot, counts against the tour limit
_EARTH_RADIUS = 4182.44949  # not the earth's, but the one behind every published value
_METRES_PER_MILE, _LITRES_PER_GALLON = 1609.344, 3.785411784

_SETTINGS = {
    "Q": "the tank",
    "R": "the fuel rate",
    "TL": "the tour limit",
    "V": "the speed",
    "M": "the fleet",
}
_VALUE = re.compile(r"/\s*([^/\s]+)\s*/\s*$")


def recognises(lines: list[Line]) -> bool:
    return any([word.lower() for word in line.words[1:2]] in (["type"], ["d"]) for line in lines[:2])


def read(lines: list[Line]) -> Instance:
    body = lines[1:] if lines[0].words[1:2] and lines[0].words[1].lower() == "type" else lines
    rows = [line for line in body if "/" not in line.text]
    tank, rate, limit, speed = _settings([line for line in body if "/" in line.text], lines)
    lines[-1].require_few_sites(len(rows))
    points = [_point(row) for row in rows]
    sites: dict[str, list[tuple[str, int]]] = {"d": [], "f": [], "c": []}
    seen = set()
    for place, row in enumerate(rows):
        name, kind = row.words[0], row.words[1].lower()
        if kind not in sites:
            raise row.error(1, f"expected d (depot), f (station) or c (customer), found {kind!r:.40}")
        if name in seen:
            raise row.error(0, f"the id {name!r} is used twice")
        if kind == "d" and sites["d"]:
            raise row.error(1, "this is a second depot, and the format has one")
        seen.add(name)
        sites[kind].append((name, place))
    if not sites["d"]:
        raise ends_early(lines, "it has no depot")
    vehicles = VehicleType(
        count=None,
        max_duration=max(0.0, limit - _FILL_TIME),
        fuel=ConstantFuel(rate * _LITRES_PER_GALLON),
        tank=tank * _LITRES_PER_GALLON,
        fill_time=_FILL_TIME,
    )
    return Instance(
        depots=[Depot(*site) for site in sites["d"]],
        vehicle_types=[vehicles],
        visits=[Visit(*site, service=_SERVICE) for site in sites["c"]],
        stations=[Station(*site) for site in sites["f"]],
        metres_per_unit=_METRES_PER_MILE,
        seconds_per_unit=3600,
        speed=speed,
        coordinates=points,
        geographic=True,
        distances=_EARTH_RADIUS * angles_between(np.array(points)),
    )


def _point(row: Line) -> tuple[float, float]:
    if len(row.words) != 4:
        cause = f"expected 4 values (id type longitude latitude), found {len(row.words)}"
        raise row.error(min(4, len(row.words)), cause)
    for word, name, most in (2, "longitude", 180), (3, "latitude", 90):
        if abs(row.number(word, name)) > most:
            raise row.error(word, f"a {name} lies between -{most} and {most}")
    return row.number(2, "longitude"), row.number(3, "latitude")


def _settings(settings: list[Line], lines: list[Line]) -> list[float]:
    """Q, r, TL and v, from lines like `TL TourLength /11/`. The published results ignore the fleet size m."""
    found = {}
    for line in settings:
        key, value = line.words[0].upper(), _VALUE.search(line.text)
        if key not in _SETTINGS or key in found:
            raise line.error(0, "expected each of the settings Q, r, TL, v and m once")
        if value is None:
            raise line.error(len(line.words) - 1, f"expected {_SETTINGS[key]} between two slashes")
        alone = line._replace(text=" " * value.start(1) + value[1], words=[value[1]])
        found[key] = alone.amount(0, _SETTINGS[key])
        if not 0 < found[key] <= 1e9 and key != "M":
            raise alone.error(0, f"{_SETTINGS[key]} must be above 0, and at most 1e9")
    wanted = [key for key in _SETTINGS if key != "M"]
    for key in wanted:
        if key not in found:
            raise ends_early(lines, f"it does not give {_SETTINGS[key]}")
    return [found[key] for key in wanted]
