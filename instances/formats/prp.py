"""Demir, Bektaş and Laporte's pollution-routing (PRP) files, in metres, seconds and kilograms."""

from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats import nodes
from greenroute.instances.formats.text import Line, Row, ends_early
from greenroute.instances.fuel import Cmem
from greenroute.instances.instance import Instance

_FUEL_PRICE, _WAGE = 1.4, 8 / 3600  # for a litre and for a second; the files give neither


def recognises(lines: list[Line]) -> bool:
    return [len(line.words) for line in lines[:3]] == [1, 2, 2]


def read(lines: list[Line]) -> Instance:
    n = Row(lines[0], "customers").whole("customers")
    lines[0].require_few_sites(n + 1)
    truck, speeds = Row(lines[1], "curb_weight capacity"), Row(lines[2], "slowest fastest")
    if not 0 < speeds.amount("slowest") < speeds.amount("fastest"):
        raise speeds.error("slowest", "expected two speeds above 0, the slower first")
    matrix, towns = lines[3 : n + 4], lines[n + 4 :]
    for line in matrix:
        if len(line.words) != n + 1:
            cause = f"expected {n + 1} distances, found {len(line.words)} values"
            raise line.error(min(n + 1, len(line.words)), cause)
    if len(towns) <= n:
        raise ends_early(lines, f"{n} customers need {n + 1} rows of distances and {n + 1} towns")
    if len(towns) > n + 1:
        raise towns[n + 1].error(0, f"the header gives {n} customers, so the file should end before here")
    rows = nodes.node_rows(list(map(_without_name, towns)), "id demand early late service")
    with truck.blamed():
        fuel = Cmem(curb_weight=truck.amount("curb_weight"), load_weight=1)
    return Instance(
        objective="cost",
        depots=[nodes.depot(rows[0], rows[0])],
        vehicle_types=[VehicleType(count=None, capacity=truck.amount("capacity"), fuel=fuel)],
        visits=list(map(nodes.visit, rows[1:])),
        metres_per_unit=1,
        seconds_per_unit=1,
        speed_range_kmh=(speeds.amount("slowest"), speeds.amount("fastest")),
        fuel_price=_FUEL_PRICE,
        wage=_WAGE,
        distances=[[line.amount(at, "a distance") for at in range(n + 1)] for line in matrix],
    )


def _without_name(line: Line) -> Line:
    """A town's name may have several words."""
    if len(line.words) < 6:
        raise line.error(len(line.words), "expected id, town, demand, early, late and service")
    return line.only([0, *range(len(line.words) - 4, len(line.words))])
