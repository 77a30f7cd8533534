"""Reading published solution files. Their times are rounded, so only the order of the stops is read."""

import re

from greenroute.instances.formats.text import Line
from greenroute.instances.instance import Instance

_ROUTE = re.compile(r"\s*route\s*#?\s*\d+\s*:", re.IGNORECASE)
_TOTALS = re.compile(r"\s*total\b", re.IGNORECASE)


def read_orders(lines: list[Line], instance: Instance) -> list[list[int]] | dict[int, list[int]]:
    """Each route's stops, without the depots."""
    if any(_ROUTE.match(line.text) for line in lines):
        return _listed_routes(lines)
    if len(lines[0].words) == 1 and any(" (" in line.text for line in lines[1:2]):
        return [_bracketed_route(line) for line in lines[1:] if not _TOTALS.match(line.text)]
    if len(lines[0].words) == 1 and len(lines) > 1 and instance.visits:
        return _routes_by_depot(lines[1:], instance)
    raise lines[0].error(0, "expected a result in JSON, lines like `Route 1 : 4 7 ...`, or a .res file")


def _listed_routes(lines: list[Line]) -> list[list[int]]:
    """SINTEF's layout: some lines of credit, then `Route 1 : 81 78 104`."""
    orders = []
    for line in lines:
        if label := _ROUTE.match(line.text):
            text = " " * label.end() + line.text[label.end() :]
            stops = line._replace(text=text, words=text.split())
            orders.append([stops.whole(word, "a stop") for word in range(len(stops.words))])
        elif orders and not line.text.lstrip().lower().startswith("cost"):
            raise line.error(0, "expected a line like `Route 1 : 4 7 ...`")
    return orders


def _bracketed_route(line: Line) -> list[int]:
    """Cordeau's layout: the cost, then routes in which a node is a number before an opening bracket."""
    before_brackets = [word - 1 for word in range(1, len(line.words)) if line.words[word].startswith("(")]
    order = [line.whole(word, "a stop") for word in before_brackets]
    if len(order) < 2 or order[0] != 0 or order[-1] != 0:
        raise line.error(0, "expected a route that starts and ends at node 0")
    return order[1:-1]


def _routes_by_depot(lines: list[Line], instance: Instance) -> dict[int, list[int]]:
    """Cordeau's layout for several depots: `depot vehicle duration load`, then the route with its ends."""
    orders: dict[int, list[int]] = {}
    for line in lines:
        if len(line.words) < 6:
            raise line.error(len(line.words), "expected a depot, a vehicle, a duration, a load and a route")
        if not 1 <= (number := line.whole(0, "a depot")) <= len(instance.depots):
            raise line.error(0, f"expected a depot from 1 to {len(instance.depots)}, found {number}")
        depot = instance.depots[number - 1].id
        route = [line.whole(word, "a stop") for word in range(4, len(line.words))]
        if {str(route[0]), str(route[-1])} - {"0", depot}:
            raise line.error(4, f"expected a route that starts and ends at 0, or at depot {depot}")
        free = (k for k, kind in enumerate(instance.vehicles) if kind.depot == depot and k not in orders)
        if (vehicle := next(free, None)) is None:
            raise line.error(1, f"depot {number} has no vehicle left for this route")
        orders[vehicle] = route[1:-1]
    return orders
