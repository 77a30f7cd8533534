"""Dial-a-ride files: Cordeau's DARP, and the heterogeneous HDARP. Pickup i is delivered at n + i."""

from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats import nodes
from greenroute.instances.formats.text import Line, Row, ends_early
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Depot, Request

_SEATS = ["q0", "q1", "q2", "q3"]


def read_cordeau(lines: list[Line]) -> Instance:
    header = Row(lines[0], "count requests max_duration capacity max_ride")
    rows = nodes.node_rows(lines[1:], "id x y service load early late")
    depot, pairs = _split_rows(lines, header, rows, ["load"])
    with header.blamed():
        vehicles = VehicleType(
            count=header.whole("count"),
            capacity=header.amount("capacity"),
            max_duration=header.amount("max_duration"),
        )
        return Instance(
            depots=[depot],
            vehicle_types=[vehicles],
            requests=[_request(*pair, ["load"], header.amount("max_ride")) for pair in pairs],
            coordinates=nodes.points(rows[: 2 * len(pairs) + 1]),
        )


def read_hdarp(lines: list[Line]) -> Instance:
    header = Row(lines[0], "vehicles requests")
    count = header.whole("vehicles")
    fleet = [Row(line, "max_duration q0 q1 q2 q3") for line in lines[1 : 1 + count]]
    rows = nodes.node_rows(lines[1 + count :], "id x y service max_ride q0 q1 q2 q3 early late")
    depot, pairs = _split_rows(lines, header, rows, _SEATS)
    with header.blamed():
        return Instance(
            depots=[depot],
            vehicle_types=[
                VehicleType(capacity=map(row.amount, _SEATS), max_duration=row.amount("max_duration"))
                for row in fleet
            ],
            requests=[_request(*pair, _SEATS, _ride_limit(*pair)) for pair in pairs],
            seat_upgrades=True,
            coordinates=nodes.points(rows[: 2 * len(pairs) + 1]),
        )


def _split_rows(
    lines: list[Line], header: Row, rows: list[Row], seats: list[str]
) -> tuple[Depot, list[tuple[Row, Row]]]:
    """The depot and each request's rows. A header counts requests or stops; a closing depot is optional."""
    stated = header.whole("requests")
    pickups = sum(any(row.number(seat) > 0 for seat in seats) for row in rows)
    counts_stops = stated % 2 == 0 and len(rows) <= stated + 2 and pickups <= stated // 2
    n = stated // 2 if counts_stops else stated
    if len(rows) > 2 * n + 2:
        cause = f"the header gives {n} requests, so the file should end before here"
        raise rows[2 * n + 2].error("id", cause)
    if len(rows) < 2 * n + 1:
        raise ends_early(lines, f"the header's {stated} needs more than these {len(rows)} nodes")
    closing = rows[-1] if len(rows) == 2 * n + 2 else rows[0]
    return nodes.depot(rows[0], closing), [(rows[i], rows[n + i]) for i in range(1, n + 1)]


def _ride_limit(pickup: Row, delivery: Row) -> float:
    limit, other = pickup.amount("max_ride"), delivery.amount("max_ride")
    if limit and other and limit != other:
        raise delivery.error("max_ride", f"the pickup gives another ride limit, {limit:g}")
    return limit or other


def _request(pickup: Row, delivery: Row, seats: list[str], max_ride: float) -> Request:
    load = nodes.load(pickup, delivery, seats)
    return Request(nodes.stop(pickup), nodes.stop(delivery), load=load, max_ride=max_ride)
