"""Published solutions. Their times are rounded, so only the order of the stops is read."""

import re

from greenroute.instances.formats.text import Line

_ROUTE = re.compile(r"\s*route\s*#?\s*\d+\s*:", re.IGNORECASE)
_TOTALS = re.compile(r"\s*total\b", re.IGNORECASE)


def read_orders(lines: list[Line]) -> list[list[int]]:
    """Each route's stops, without the depots."""
    if any(_ROUTE.match(line.text) for line in lines):
        return _listed_routes(lines)
    if len(lines[0].words) == 1 and any(" (" in line.text for line in lines[1:2]):
        return [_bracketed_route(line) for line in lines[1:] if not _TOTALS.match(line.text)]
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
