"""A route's steps, joined with what the instance says about each."""

import math
from itertools import pairwise
from typing import NamedTuple

from greenroute.instances.instance import Instance, Request
from greenroute.instances.solution import Route


class Call(NamedTuple):
    kind: str
    id: str
    place: int
    early: float
    late: float
    service: float = 0.0
    request: Request | None = None
    start: float | None = None


class Atlas:
    """Looks up stops by their id, and the legs between them."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._calls = {d.id: Call("depot", d.id, d.place, d.early, d.late) for d in instance.depots}
        for request in instance.requests:
            for kind, s in ("pickup", request.pickup), ("delivery", request.delivery):
                self._calls[s.id] = Call(kind, s.id, s.place, s.early, s.late, s.service, request)

    def kind(self, stop: str) -> str | None:
        return self._calls[stop].kind if stop in self._calls else None

    def calls(self, route: Route) -> list[Call]:
        """The route's steps that the instance knows."""
        return [self._calls[step.id]._replace(start=step.start) for step in route.stops if self.kind(step.id)]

    def length(self, calls: list[Call]) -> float:
        return math.fsum(self._distance(here, there) for here, there in pairwise(calls))

    def drives(self, calls: list[Call]) -> list[float]:
        """The driving time from each call to the next."""
        return [self._duration(here, there) for here, there in pairwise(calls)]

    def _distance(self, here: Call, there: Call) -> float:
        if self._instance.distances is not None:
            return float(self._instance.distances[here.place, there.place])
        assert self._instance.coordinates is not None
        return math.dist(self._instance.coordinates[here.place], self._instance.coordinates[there.place])

    def _duration(self, here: Call, there: Call) -> float:
        if self._instance.durations is not None:
            return float(self._instance.durations[here.place, there.place])
        return self._distance(here, there) / self._instance.speed
