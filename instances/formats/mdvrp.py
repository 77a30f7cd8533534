"""Cordeau's multi-depot (MDVRP) files: `2 m n t`, a line for each depot's trucks, n customers, t depots."""

import math

from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats import nodes
from greenroute.instances.formats.text import Line, Row, ends_early
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Depot, Visit

_MDVRP = 2


def recognises(lines: list[Line]) -> bool:
    return [len(line.words) for line in lines[:2]] in ([3, 2], [4, 2])


def read(lines: list[Line]) -> Instance:
    columns = "count customers depots" if len(lines[0].words) == 3 else "type count customers depots"
    header = Row(lines[0], columns)
    if len(lines[0].words) == 4 and header.whole("type") != _MDVRP:
        raise header.error("type", f"only type {_MDVRP}, several depots without windows, is supported")
    n, t = header.whole("customers"), header.whole("depots")
    for name in "count", "depots":
        if not header.whole(name):
            raise header.error(name, "there must be a depot, and a truck at each")
    header.line.require_few_sites(n + t)
    trucks = [Row(line, "max_duration capacity") for line in lines[1 : 1 + t]]
    body = lines[1 + t :]
    rows = [Row(line.only(range(5)), "id x y service demand") for line in body[:n]]
    rows += [Row(line.only(range(3)), "id x y") for line in body[n:]]
    nodes.require_numbered(rows, 1)
    stated = f"the header gives {n} customers and {t} depots"
    if len(rows) < n + t:
        raise ends_early(lines, stated)
    if len(rows) > n + t:
        raise body[n + t].error(0, f"{stated}, so the file should end before here")
    depots = [Depot(place + 1, place) for place in range(n, n + t)]
    with header.blamed():
        return Instance(
            depots=depots,
            vehicle_types=[
                VehicleType(
                    count=header.whole("count"),
                    depot=depot.id,
                    capacity=row.amount("capacity"),
                    max_duration=row.amount("max_duration") or math.inf,
                )
                for depot, row in zip(depots, trucks, strict=True)
            ],
            visits=[
                Visit(place + 1, place, service=row.amount("service"), demand=row.amount("demand"))
                for place, row in enumerate(rows[:n])
            ],
            coordinates=nodes.points(rows),
        )
