"""The event graph of Gaul, Klamroth and Stiglmayr. A node is a stop, with who is on board on leaving it.

Every path through it keeps capacity, pairing and precedence, so a model over it needs no rows for those.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.network import Fleet
from greenroute.models.limits import Allowance
from greenroute.models.rides.pruning import Pruning

Event = tuple[int, tuple[int, ...]]  # a node, and the pickups of those on board, in order


class Move(NamedTuple):
    """An arc, with the latest start at its tail and the earliest start at its head if it is used."""

    tail: Event
    head: Event
    latest: float
    earliest: float


class _Label:
    """The best over all paths into an event: the start there, and each ride's length and deadline."""

    __slots__ = ("deadline", "ridden", "time")

    def __init__(self, time: float, ridden: dict[int, float], deadline: dict[int, float]) -> None:
        self.time, self.ridden, self.deadline = time, ridden, deadline

    def absorb(self, other: "_Label") -> bool:
        """Keep the better of each figure, and say whether any changed."""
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
    def __init__(self, pruning: Pruning, fleet: Fleet, allowance: Allowance) -> None:
        self._n, self._fleet = pruning.network.n, fleet
        # Lists, because Python reads them several times faster than arrays.
        self._leg, self._least = pruning.leg.tolist(), pruning.least.tolist()
        self._early, self._late = pruning.early.tolist(), pruning.late.tolist()
        self._span, self._load = pruning.span.tolist(), pruning.network.load.tolist()
        self._room = (fleet.capacity + TOLERANCE).tolist()
        self._next = [set(np.flatnonzero(row).tolist()) for row in pruning.arcs(fleet)]
        self._companions = [set(np.flatnonzero(row).tolist()) for row in pruning.together]
        self._pickups = set(pruning.network.pickups)
        self.moves = self._prune_backward(self._explore(allowance))

    def _explore(self, allowance: Allowance) -> dict[Event, dict[Event, float]]:
        """Every event that can be reached, with its predecessors and the earliest start after each."""
        start: Event = (self._fleet.origin, ())
        labels = {start: _Label(self._early[start[0]], {}, {})}
        arrivals: dict[Event, dict[Event, float]] = defaultdict(dict)
        queue, queued = [(0.0, start)], {start}
        while queue:
            _, event = heapq.heappop(queue)
            queued.remove(event)
            known = 0
            for head in self._successors(event):
                label = self._extend(event, labels[event], head)
                if label is None:
                    continue
                known += event not in arrivals[head]
                arrivals[head][event] = label.time
                best = labels.setdefault(head, label)
                if (best is label or best.absorb(label)) and head not in queued:
                    queued.add(head)
                    heapq.heappush(queue, (best.time, head))
            allowance.spend(known)
        return arrivals

    def _successors(self, event: Event) -> Iterator[Event]:
        node, riders = event
        if not riders and self._fleet.destination in self._next[node]:
            yield self._fleet.destination, ()
        for rider in riders:
            if rider + self._n in self._next[node]:
                yield rider + self._n, tuple(other for other in riders if other != rider)
        room = [
            seats - sum(self._load[rider][kind] for rider in riders) for kind, seats in enumerate(self._room)
        ]
        for pickup in sorted(
            self._next[node].intersection(self._pickups, *(self._companions[r] for r in riders))
        ):
            if all(map(float.__le__, self._load[pickup], room)):
                yield pickup, tuple(sorted((*riders, pickup)))

    def _extend(self, tail: Event, label: _Label, head: Event) -> _Label | None:
        """The label at `head`, or None if someone on board could then not be delivered in time."""
        node, riders = head
        leg, least = self._leg[tail[0]][node], self._least[node]
        time = max(label.time + leg, self._early[node])
        ridden = {rider: length + leg for rider, length in label.ridden.items()}
        deadline, latest = dict(label.deadline), self._late[node]
        if node in riders:
            ridden[node], deadline[node] = 0.0, self._late[node + self._n]
        for rider, length in ridden.items():
            rest = 0.0 if node == rider + self._n else least[rider + self._n]
            latest = min(latest, deadline[rider] - rest)
            if length + rest > self._span[rider] + TOLERANCE:
                return None
        if time > latest + TOLERANCE:
            return None
        for rider, length in ridden.items():  # a rider was fetched at least `length` before `latest`
            deadline[rider] = min(deadline[rider], latest - length + self._span[rider])
        ridden.pop(node - self._n, None)
        return _Label(time, ridden, deadline)

    def _prune_backward(self, arrivals: dict[Event, dict[Event, float]]) -> list[Move]:
        """Keep the arcs from which the depot can still be reached in time."""
        end: Event = (self._fleet.destination, ())
        latest = {end: self._late[end[0]]}
        queue, moves = [(-latest[end], end)], []
        while queue:
            key, head = heapq.heappop(queue)
            if -key < latest[head]:
                continue
            latest[head] = math.inf  # settled
            for tail, earliest in arrivals[head].items():
                if earliest > -key + TOLERANCE:
                    continue
                leave = min(self._late[tail[0]], -key - self._leg[tail[0]][head[0]])
                moves.append(Move(tail, head, leave, earliest))
                if leave > latest.get(tail, -math.inf):
                    latest[tail] = leave
                    heapq.heappush(queue, (-leave, tail))
        return moves
