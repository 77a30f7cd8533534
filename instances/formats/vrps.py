"""Bredström and Rönnqvist's VRPS files of synchronised visits, in AMPL's data format.

Times stay in the file's units. The distance of a leg is its time in hours, which is the published cost.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from greenroute.instances.consistency import MOST_SITES
from greenroute.instances.fleet import VehicleType
from greenroute.instances.formats.text import Line, ends_early
from greenroute.instances.instance import Instance
from greenroute.instances.sites import Depot, Visit

HOURS_A_DAY = 9  # the length of a file's T_MAX
_FORBIDDEN = 10_000  # the travel time by which a file forbids a leg
_PUNCTUATION = (":=", ":", ";", "[", "]", ",", "=")


class _Word(NamedTuple):
    line: Line
    at: int

    @property
    def text(self) -> str:
        return self.line.words[self.at]

    def node(self, first: int, last: int) -> int:
        if not first <= (node := self.line.whole(self.at, "a node")) <= last:
            raise self.line.error(self.at, f"expected a node from {first} to {last}, found {node}")
        return node

    def amount(self, name: str) -> float:
        return self.line.amount(self.at, name)


def recognises(lines: list[Line]) -> bool:
    return any(line.words[0] in ("param", "set") for line in lines[:20])


def read(lines: list[Line]) -> Instance:
    statements = list(_statements(lines))

    def statement(name: str) -> list[list[_Word]]:
        found = [rows for rows in statements if [word.text for word in rows[0][1:2]] == [name]]
        if not found:
            raise ends_early(lines, f"it does not give {'the windows a and b' if name == 'a' else name}")
        if len(found) > 1:
            raise found[1][0][1].line.error(1, f"{name} is given twice")
        return found[0]

    def scalar(name: str, most: int) -> int:
        first, *words = (word for row in statement(name) for word in row)
        if len(words) != 2 or not 1 <= (value := words[1].line.whole(words[1].at, name)) <= most:
            raise first.line.error(2, f"expected one whole number from 1 to {most:,} for {name}")
        return value

    staff, n, day = scalar("NO_Staff", 100_000), scalar("NO_Visits", MOST_SITES - 1), scalar("T_MAX", 10**9)
    windows = _table(statement("a"), 0, n + 1, ["a", "b"])
    services = _table(statement("Duration"), 1, n, ["a duration"])
    for node, (a, b) in windows.items():
        if b.amount("b") < a.amount("a"):
            raise b.line.error(b.at, f"the window of node {node} ends before it starts")
    early, late = ({node: row[end].amount("a time") for node, row in windows.items()} for end in (0, 1))
    times = _matrix(statement("TimeMatrix"), n + 2)
    times[1 : n + 1, 0] = times[1 : n + 1, n + 1]  # node n + 1 is the depot again, for the return
    times = np.where(times == _FORBIDDEN, max(_FORBIDDEN, 10 * day), times)[: n + 1, : n + 1]
    np.fill_diagonal(times, 0)
    return Instance(
        depots=[Depot(0, 0, early=early[0], late=max(early[0], late[n + 1]))],
        vehicle_types=[VehicleType(count=staff)],
        visits=[
            Visit(i, i, early=early[i], late=late[i], service=services[i][0].amount("a duration"))
            for i in range(1, n + 1)
        ],
        pairs=_pairs(statements, n),
        seconds_per_unit=3600 * HOURS_A_DAY / day,
        distances=times * HOURS_A_DAY / day,
        durations=times,
    )


def _statements(lines: list[Line]) -> Iterator[list[list[_Word]]]:
    """The statements, each begun by `param` or `set`, as rows of words without punctuation or comments."""
    rows: list[list[_Word]] = []
    for line in lines:
        text = line.text.partition("#")[0]
        is_header = text.lstrip().startswith(":") and not text.lstrip().startswith(":=")
        for mark in _PUNCTUATION:
            text = text.replace(mark, " " * len(mark))
        if is_header:
            text = text.replace(" ", ":", 1) if text.startswith("  ") else ": " + text.lstrip()
        plain = line._replace(text=text, words=text.split())
        begins = plain.words[:1] in (["param"], ["set"])
        if begins and rows:
            yield rows
            rows = []
        if begins or (plain.words and rows and plain.words != ["end"]):
            rows.append([_Word(plain, at) for at in range(len(plain.words))])
    yield from [rows] if rows else []


def _table(rows: list[list[_Word]], first: int, last: int, columns: list[str]) -> dict[int, list[_Word]]:
    """Each node's values, for the nodes `first` to `last`. A line may hold several entries, in any order."""
    table, width = {}, 1 + len(columns)
    for row in rows[1:]:
        if len(row) % width:
            raise row[0].line.error(len(row), f"expected a node, then {' and '.join(columns)}")
        for at in range(0, len(row), width):
            if (node := row[at].node(first, last)) in table:
                raise row[0].line.error(at, f"node {node} is given twice")
            table[node] = row[at + 1 : at + width]
    if len(table) <= last - first:
        missing = next(node for node in range(first, last + 1) if node not in table)
        raise rows[0][0].line.error(0, f"this table lacks node {missing}")
    return table


def _matrix(rows: list[list[_Word]], size: int) -> np.ndarray[tuple[int, int], np.dtype[np.float64]]:
    """The travel times, which come in blocks of columns, each under a header that starts with a colon."""
    matrix, columns = np.full((size, size), math.nan), list[int]()
    for row in rows[1:]:
        if row[0].text == ":":
            columns = [word.node(0, size - 1) for word in row[1:]]
        elif len(row) != 1 + len(columns):
            cause = f"expected a node and {len(columns)} times, found {len(row)} values"
            raise row[0].line.error(min(len(row), 1 + len(columns)), cause)
        else:
            matrix[row[0].node(0, size - 1), columns] = [word.amount("a time") for word in row[1:]]
    if len(missing := np.argwhere(np.isnan(matrix))):
        start, end = missing[0]
        raise rows[0][0].line.error(1, f"TimeMatrix lacks the time from node {start} to node {end}")
    return matrix.T.copy() if rows[0][-1].text == "(tr)" else matrix


def _pairs(statements: list[list[list[_Word]]], n: int) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    for rows in statements:
        keyword, *words = (word for row in rows for word in row)
        if keyword.text != "set" or len(words) < 3 or words[0].text != "Visit_Demands":
            continue
        if len(words) > 3:
            raise words[3].line.error(words[3].at, "more than two visits in step are not supported")
        first, second = (str(word.node(1, n)) for word in words[1:])
        if (second, first) in pairs:
            continue
        if first == second or any(first in pair or second in pair for pair in pairs):
            raise words[2].line.error(words[2].at, "a visit can be in one pair, with one other visit")
        pairs.append((first, second))
    return pairs
