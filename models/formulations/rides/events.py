"""The event graph of Gaul, Klamroth and Stiglmayr. An event is a stop, with who is on board on leaving it.

An event also records the breaks taken so far. Every path through the graph keeps capacity, pairing and
precedence, and takes each break once, so a model over it needs no rows for those.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import Fleet
from greenroute.models.formulations.encoding import State
from greenroute.models.limits import BuildLimit
from greenroute.models.preprocessing.passage import Passage
from greenroute.models.preprocessing.passages import Passages
from greenroute.models.preprocessing.rides import Pruning

Arrivals = dict[State, dict[tuple[State, Passage], float]]


class Move(NamedTuple):
    """An arc, with the latest start at its tail and the earliest start at its head if it is used."""

    tail: State
    head: State
    latest: float
    earliest: float
    passage: Passage


class _Label:
    """Bounds over all paths into an event: earliest start, each rider's least time and latest delivery."""

    __slots__ = ("deadline", "ridden", "time")

    def __init__(self, time: float, ridden: dict[int, float], deadline: dict[int, float]) -> None:
        self.time, self.ridden, self.deadline = time, ridden, deadline

    def merge(self, other: "_Label") -> bool:
        """Keep the looser of each bound, and say whether any changed."""
        changed = other.time < self.time - 1e-9
        self.time = min(self.time, other.time)
        for rider, ridden in other.ridden.items():
            changed |= (
                ridden < self.ridden[rider] - 1e-9 or other.deadline[rider] > self.deadline[rider] + 1e-9
            )
            self.ridden[rider] = min(self.ridden[rider], ridden)
            self.deadline[rider] = max(self.deadline[rider], other.deadline[rider])
        return changed


class EventGraph:
    """Unless `with_riders`, events leave out who is on board, and the model must keep loads and pairing."""

    def __init__(self, pruning: Pruning, fleet: Fleet, limit: BuildLimit, *, with_riders: bool) -> None:
        self._n, self._fleet, self._with_riders = pruning.network.n, fleet, with_riders
        # Lists, because Python reads them several times faster than arrays.
        self._least, self._weight = pruning.least.tolist(), pruning.network.weight.tolist()
        self._early, self._late = pruning.early.tolist(), pruning.late.tolist()
        self._span, self._load = pruning.span.tolist(), pruning.network.load.tolist()
        self._room = (fleet.capacity + TOLERANCE).tolist()
        self._tolerance = pruning.network.tolerance
        self._next = [set(np.flatnonzero(row).tolist()) for row in pruning.arcs(fleet)]
        self._companions = [set(np.flatnonzero(row).tolist()) for row in pruning.together]
        self._pickups = set(pruning.network.pickups)
        self._passages = Passages(pruning, fleet, limit)
        self._end = State(fleet.destination, (), (1 << len(fleet.kind.breaks)) - 1)
        self.moves = self._prune_backward(self._explore(limit))

    def _explore(self, limit: BuildLimit) -> Arrivals:
        """Every event that can be reached, with the arcs into it and the earliest start after each."""
        start = State(self._fleet.origin)
        labels = {start: _Label(self._early[start.node], {}, {})}
        arrivals: Arrivals = defaultdict(dict)
        queue, queued = [(0.0, start)], {start}
        while queue:
            _, event = heapq.heappop(queue)
            queued.remove(event)
            new = 0
            for head, passage in self._successors(event):
                label = self._extend(labels[event], passage, head)
                if label is None:
                    continue
                new += (event, passage) not in arrivals[head]
                arrivals[head][event, passage] = label.time
                best = labels.setdefault(head, label)
                if (best is label or best.merge(label)) and head not in queued:
                    queued.add(head)
                    heapq.heappush(queue, (best.time, head))
            limit.spend(new if self._with_riders else new * (1 + len(self._room)))
        return arrivals

    def _successors(self, event: State) -> Iterator[tuple[State, Passage]]:
        weight = sum(self._weight[rider] for rider in event.riders)
        for node, riders in self._next_stops(event.node, event.riders):
            for passage in self._passages.between(event.node, node):
                if passage.taken & event.taken or (passage.needs_empty and event.riders):
                    continue
                if weight <= passage.heaviest:
                    yield State(node, riders, event.taken | passage.taken), passage

    def _next_stops(self, node: int, riders: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...]]]:
        if not self._with_riders:
            yield from ((other, ()) for other in sorted(self._next[node]))
            return
        if not riders and self._end.node in self._next[node]:
            yield self._end.node, ()
        for rider in riders:
            if rider + self._n in self._next[node]:
                yield rider + self._n, tuple(other for other in riders if other != rider)
        room = [
            seats - sum(self._load[rider][kind] for rider in riders) for kind, seats in enumerate(self._room)
        ]
        companions = (self._companions[rider] for rider in riders)
        for pickup in sorted(self._next[node].intersection(self._pickups, *companions)):
            if all(map(float.__le__, self._load[pickup], room)):
                yield pickup, tuple(sorted((*riders, pickup)))

    def _extend(self, label: _Label, passage: Passage, head: State) -> _Label | None:
        """The label at `head`, or None if a delivery or a break could then not come in time."""
        node, least = head.node, self._least[head.node]
        time = max(label.time + passage.elapsed, passage.earliest)
        ridden = {rider: length + passage.elapsed for rider, length in label.ridden.items()}
        deadline, latest = dict(label.deadline), self._late[node]
        if node in head.riders:
            ridden[node], deadline[node] = 0.0, self._late[node + self._n]
        for number, rest in enumerate(self._fleet.kind.breaks):
            latest = latest if head.taken >> number & 1 else min(latest, rest.late)
        for rider, length in ridden.items():
            onward = 0.0 if node == rider + self._n else least[rider + self._n]
            latest = min(latest, deadline[rider] - onward)
            if length + onward > self._span[rider] + self._tolerance:
                return None
        if time > latest + self._tolerance or label.time > passage.latest + self._tolerance:
            return None
        for rider, length in ridden.items():  # a rider was picked up at least `length` before `latest`
            deadline[rider] = min(deadline[rider], latest - length + self._span[rider])
        ridden.pop(node - self._n, None)
        return _Label(time, ridden, deadline)

    def _prune_backward(self, arrivals: Arrivals) -> list[Move]:
        """Keep the arcs from which the depot can still be reached in time, with every break taken."""
        latest = {self._end: self._late[self._end.node]}
        queue, moves = [(-latest[self._end], self._end)], []
        while queue:
            key, head = heapq.heappop(queue)
            if -key < latest[head]:
                continue
            latest[head] = math.inf  # settled
            for (tail, passage), earliest in arrivals[head].items():
                if earliest > -key + self._tolerance:
                    continue
                leave = min(passage.latest, -key - passage.elapsed)
                moves.append(Move(tail, head, leave, earliest, passage))
                if leave > latest.get(tail, -math.inf):
                    latest[tail] = leave
                    heapq.heappush(queue, (-leave, tail))
        return moves
