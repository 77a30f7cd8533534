"""What the benchmark formats share: one numbered row for each node, with the depot first."""

import attrs

from greenroute.instances.formats.text import Line, Row
from greenroute.instances.sites import Depot, Stop, Visit


def node_rows(lines: list[Line], columns: str) -> list[Row]:
    if lines:
        lines[-1].require_few_sites(len(lines) - 1)  # the last may be the depot again
    rows = [Row(line, columns) for line in lines]
    require_numbered(rows, 0)
    return rows


def require_numbered(rows: list[Row], first: int) -> None:
    for number, row in enumerate(rows, first):
        if row.whole("id") != number:
            raise row.error("id", f"expected node {number}, found node {row.whole('id')}")


def points(rows: list[Row]) -> list[tuple[float, float]]:
    return [(row.number("x"), row.number("y")) for row in rows]


def stop(row: Row) -> Stop:
    node = row.whole("id")
    with row.blamed():
        early, late, service = map(row.amount, ("early", "late", "service"))
        return Stop(node, node, early=early, late=late, service=service)


def visit(row: Row) -> Visit:
    return Visit(**attrs.asdict(stop(row)), demand=row.amount("demand"))


def depot(opening: Row, closing: Row) -> Depot:
    """The depot, from the row for leaving it and the row for returning, which may be the same."""
    first, last = stop(opening), stop(closing)
    if first.service:
        raise opening.error("service", "a service time at the depot is not supported")
    if closing is not opening and points([opening]) != points([closing]):
        raise closing.error("x", "the closing depot must be at the same place as the opening depot")
    if first.late < last.late:
        cause = f"a last departure before the depot closes, at {last.late:g}, is not supported"
        raise opening.error("late", cause)
    if last.early > first.early:
        cause = f"a first return after the depot opens, at {first.early:g}, is not supported"
        raise closing.error("early", cause)
    with closing.blamed():
        return Depot(first.id, first.place, early=first.early, late=last.late)


def load(pickup: Row, delivery: Row, columns: list[str]) -> list[float]:
    """What the pickup loads, which must be what the delivery unloads."""
    for name in columns:
        if delivery.number(name) != -pickup.amount(name):
            cause = f"this delivery's {name} must be minus that of its pickup, node {pickup.whole('id')}"
            raise delivery.error(name, f"{cause}, which has {pickup.number(name):g}")
    return [pickup.amount(name) for name in columns]
