"""A labelling algorithm that finds every non-dominated passage between two nodes.

A passage may visit any number of stations, so a model over passages puts no limit on fills.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import Fleet
from greenroute.models.limits import BuildLimit
from greenroute.models.preprocessing.passage import Passage, Stretch
from greenroute.models.preprocessing.rides import Pruning

_EQUAL = 1e-10


class _Step(NamedTuple):
    node: int
    site: int
    duration: float = 0.0
    early: float = 0.0
    late: float = math.inf
    bit: int = 0  # a break's bit in `Passage.taken`
    needs_empty: bool = False
    fills: bool = False
    waits: bool = False  # a break on arrival at a site, before the step that the vehicle came for


class Passages:
    def __init__(self, pruning: Pruning, fleet: Fleet, limit: BuildLimit) -> None:
        self._pruning, self._network, self._fleet = pruning, pruning.network, fleet
        self._limit = limit
        self._heaviest = float(self._network.weight[self._network.pickups].sum())
        self._known: dict[tuple[int, int], list[Passage]] = {}

    def between(self, i: int, j: int) -> list[Passage]:
        if (i, j) not in self._known:
            self._known[i, j] = self._search(i, j)
        return self._known[i, j]

    def detours(self, i: int, j: int) -> list[Passage]:
        """Like `between`, without the breaks that can be taken anywhere: the model places those itself."""
        found = {}
        for passage in self.between(i, j):
            via = tuple(node for node in passage.via if self._is_detour(node))
            label, site = self._start(i), i
            for step in [*map(self._step, via), self._arrival(j)]:
                label, site = self._extend(label, site, step), step.site
            found[via] = label._replace(via=via)
        return list(found.values())

    def _search(self, i: int, j: int) -> list[Passage]:
        """Extend labels, each a passage as far as some site, by one step at a time."""
        fronts: dict[tuple[int, bool, int, bool], list[tuple[list[float], Passage]]] = defaultdict(list)
        arrived: dict[tuple[int, bool], list[tuple[list[float], Passage]]] = defaultdict(list)
        queue = deque([(self._start(i), i, False)])
        may_be_empty = i not in self._network.pickups and j not in self._network.deliveries
        while queue:
            label, site, waits = queue.popleft()
            if not waits or site == j:
                done = self._extend(label, site, self._arrival(j))
                done = done._replace(via=label.via, elapsed=max(done.elapsed, done.earliest - done.latest))
                if self._is_feasible(done, i, j, j):
                    self._keep(arrived[done.taken, done.after is None], done)
            for step in self._next_steps(site, j):
                if label.taken & step.bit or (waits and (step.site != site or self._is_break_after(step))):
                    continue
                new = self._extend(label, site, step)
                in_time = new.earliest - step.duration <= step.late + self._network.tolerance
                load_allows = may_be_empty or not new.needs_empty
                if in_time and load_allows and self._is_feasible(new, i, step.site, j):
                    self._limit.spend(0)  # only checks the deadline
                    if self._keep(fronts[step.site, step.waits, new.taken, new.after is None], new):
                        queue.append((new, step.site, step.waits))
        return [passage for front in arrived.values() for _, passage in front]

    def _next_steps(self, site: int, j: int) -> Iterator[_Step]:
        fleet = self._fleet
        yield from map(self._step, fleet.stations)
        for number, rest in enumerate(fleet.kind.breaks):
            step = self._step(self._network.break_node(number))
            yield step if rest.at_depot else step._replace(site=site)
            for ahead in () if rest.at_depot else (*self._network.waypoints(fleet), j):
                yield step._replace(node=step.node + 1, site=ahead, waits=True)

    def _step(self, node: int) -> _Step:
        network, fleet = self._network, self._fleet
        if (rest := network.break_at(fleet, node)) is None:
            needs_empty = not network.refuel_with_riders
            return _Step(node, node, fleet.kind.fill_time, needs_empty=needs_empty, fills=True)
        bit = 1 << fleet.kind.breaks.index(rest)
        return _Step(node, fleet.origin, rest.duration, rest.early, rest.late, bit, rest.at_depot)

    def _is_detour(self, node: int) -> bool:
        rest = self._network.break_at(self._fleet, node)
        return rest is None or rest.at_depot

    def _is_break_after(self, step: _Step) -> bool:
        return not step.waits and not self._is_detour(step.node)

    def _start(self, i: int) -> Passage:
        service = float(self._network.service[i])
        early, late = float(self._pruning.early[i]), float(self._pruning.late[i])
        return Passage(service, late, early + service, Stretch(), Stretch())

    def _arrival(self, j: int) -> _Step:
        return _Step(j, j, 0.0, float(self._pruning.early[j]), float(self._pruning.late[j]))

    def _extend(self, label: Passage, site: int, step: _Step) -> Passage:
        fleet, leg = self._fleet, (site, step.site)
        drive, distance = self._network.duration.item(leg), self._network.distance.item(leg)
        litres = fleet.burn.empty.item(leg)

        def longer(stretch: Stretch) -> Stretch:
            return Stretch(stretch.distance + distance, stretch.litres + litres)

        before, after = (
            (longer(label.before), None) if label.after is None else (label.before, longer(label.after))
        )
        heaviest = label.heaviest
        if step.fills and after is not None:
            spare = fleet.kind.tank + TOLERANCE - after.litres
            per_load = fleet.burn.per_load * after.distance
            heaviest = min(heaviest, spare / per_load if per_load else math.copysign(math.inf, spare))
        return Passage(
            elapsed=label.elapsed + drive + step.duration,
            latest=min(label.latest, step.late - label.elapsed - drive),
            earliest=max(label.earliest + drive, step.early) + step.duration,
            whole=longer(label.whole),
            before=before,
            after=Stretch() if step.fills else after,
            via=(*label.via, step.node),
            taken=label.taken | step.bit,
            needs_empty=label.needs_empty or step.needs_empty,
            heaviest=heaviest,
        )

    def _is_feasible(self, label: Passage, i: int, site: int, j: int) -> bool:
        kind, pruning, onward = self._fleet.kind, self._pruning, self._network.quickest_leg.item(site, j)
        longest = pruning.span[i] if i in self._network.pickups else math.inf
        return bool(
            label.earliest + onward <= pruning.late[j] + self._network.tolerance
            and label.elapsed + onward <= min(longest, kind.max_duration) + self._network.tolerance
            and max(label.before.litres, (label.after or label.before).litres) <= kind.tank + TOLERANCE
            and label.heaviest >= 0
        )

    def _keep(self, front: list[tuple[list[float], Passage]], label: Passage) -> bool:
        """Add a label to a Pareto front, unless another dominates it both empty and at the heaviest load."""
        fleet = self._fleet
        figures = [label.elapsed, -label.latest, label.earliest, label.needs_empty]
        for per_distance in {0.0, fleet.burn.per_load * self._heaviest}:
            whole, before, after = (
                stretch.litres + per_distance * stretch.distance
                for stretch in (label.whole, label.before, label.after or label.before)
            )
            cost = fleet.prices.distance * label.whole.distance + fleet.prices.litre * whole
            figures.append(cost / min(1, self._network.typical_cost))  # or tiny costs would all be equal
            figures += [before, after, -min(label.heaviest, self._heaviest)] if fleet.stations else []
        if any(all(a <= b + _EQUAL for a, b in zip(old, figures, strict=True)) for old, _ in front):
            return False
        front[:] = [entry for entry in front if not all(map(float.__le__, map(float, figures), entry[0]))]
        front.append((list(map(float, figures)), label))
        return True
