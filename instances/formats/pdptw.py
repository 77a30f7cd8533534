"""Pickup and delivery (PDPTW) files: Li and Lim's, and Sartori and Buriol's. Stops name their partners."""

import numpy as np

from greenroute.instances.fields import LARGEST, Table
from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats import nodes
from greenroute.instances.formats.text import Line, Row, ends_early
from greenroute.instances.fuel import LinearFuel
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Request

_GPDPTW_FUEL = LinearFuel(empty=0.296, full=0.390)  # Djebbar and Djebbar's, for the Li and Lim files


def read_li_lim(lines: list[Line]) -> Instance:
    header = Row(lines[0], "count capacity speed")  # the speed is 0 in some files, and means nothing
    rows = nodes.node_rows(lines[1:], "id x y demand early late service pickup delivery")
    if len(rows) < 2:
        raise ends_early(lines, "it has no stops")
    with header.blamed():
        count, capacity = header.whole("count"), header.amount("capacity")
        vehicles = VehicleType(count=count, capacity=capacity, fuel=_GPDPTW_FUEL)
        return Instance(
            objective="vehicles",
            depots=[nodes.depot(rows[0], rows[0])],
            vehicle_types=[vehicles],
            requests=_requests(rows),
            coordinates=nodes.points(rows),
        )


def read_sartori_buriol(lines: list[Line]) -> Instance:
    first, edges = _section(lines, "NODES"), _section(lines, "EDGES")
    head = lines[: first + 1]
    size = _setting(head, "SIZE").whole(1, "SIZE")
    # Latitude stands first in the file, and is the y of a map.
    rows = nodes.node_rows(lines[first + 1 : edges], "id y x demand early late service pickup delivery")
    if len(rows) != size or not rows:
        raise lines[edges].error(0, f"SIZE is {size}, but {len(rows)} nodes stand before here")
    capacity = _setting(head, "CAPACITY").amount(1, "CAPACITY")
    duration = _setting(head, "ROUTE-TIME").amount(1, "ROUTE-TIME")
    return Instance(
        objective="vehicles",
        depots=[nodes.depot(rows[0], rows[0])],
        vehicle_types=[VehicleType(count=None, capacity=capacity, max_duration=duration)],
        requests=_requests(rows),
        coordinates=nodes.points(rows),
        distances=_matrix(lines[edges:], size),
    )


def _requests(rows: list[Row]) -> list[Request]:
    requests = []
    for node, row in enumerate(rows[1:], 1):
        is_pickup = row.whole("pickup") == 0
        column, back = ("delivery", "pickup") if is_pickup else ("pickup", "delivery")
        partner = row.whole(column)
        if not is_pickup and row.whole("delivery"):
            raise row.error("delivery", "a stop names its pickup or its delivery, not both")
        if not 0 < partner < len(rows):
            raise row.error(column, f"there is no stop {partner}: stops run from 1 to {len(rows) - 1}")
        if rows[partner].whole(back) != node:
            raise row.error(column, f"stop {partner} does not name stop {node} as its {back}")
        if is_pickup:
            load = nodes.load(row, rows[partner], ["demand"])
            requests.append(Request(nodes.stop(row), nodes.stop(rows[partner]), load=load))
    return requests


def _section(lines: list[Line], title: str) -> int:
    for number, line in enumerate(lines):
        if line.text.strip().upper() == title:
            return number
    raise ends_early(lines, f"it has no {title} section")


def _setting(head: list[Line], key: str) -> Line:
    """The line `KEY: value`, with the value as its second word."""
    for line in head:
        text = line.text.replace(":", " ", 1)
        words = text.split()
        if words and words[0].upper() == key:
            line = line._replace(text=text, words=words)
            if len(words) != 2:
                raise line.error(min(2, len(words)), f"expected one value for {key}")
            return line
    raise head[-1].error(0, f"a line `{key}: value` must come before here")


def _matrix(section: list[Line], size: int) -> Table:
    lines = section[1:-1] if section[-1].text.strip().upper() == "EOF" else section[1:]
    for line in lines[:size]:
        if len(line.words) != size:
            raise line.error(min(size, len(line.words)), f"expected {size} minutes, found {len(line.words)}")
    if len(lines) > size:
        raise lines[size].error(0, f"expected EOF after {size} rows of minutes")
    if len(lines) < size:
        raise ends_early(section, f"EDGES has only {len(lines)} of its {size} rows")
    return np.array([_minutes(line) for line in lines])


def _minutes(line: Line) -> list[float]:
    # A fast path for whole minutes, of which a large file has millions.
    if "".join(line.words).isdecimal() and max(minutes := list(map(float, line.words))) <= LARGEST:
        return minutes
    return [line.amount(word, "the minutes") for word in range(len(line.words))]
