"""Every passage between two nodes that no other beats.

A passage may call at any number of stations, so a model over passages puts no limit on fills.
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


class _Errand(NamedTuple):
    node: int
    site: int
    duration: float = 0.0
    early: float = 0.0
    late: float = math.inf
    bit: int = 0
    needs_empty: bool = False
    fills: bool = False
    waits: bool = False  # a break on arrival: the errand that the vehicle came for is still to do


class Passages:
    def __init__(self, pruning: Pruning, fleet: Fleet, allowance: BuildLimit) -> None:
        self._pruning, self._network, self._fleet = pruning, pruning.network, fleet
        self._allowance = allowance
        self._heaviest = float(self._network.weight[self._network.pickups].sum())
        self._known: dict[tuple[int, int], list[Passage]] = {}

    def between(self, i: int, j: int) -> list[Passage]:
        if (i, j) not in self._known:
            self._known[i, j] = self._search(i, j)
        return self._known[i, j]

    def detours(self, i: int, j: int) -> list[Passage]:
        """The same, without the breaks that can be taken anywhere, for a model that places those itself."""
        found = {}
        for passage in self.between(i, j):
            via = tuple(node for node in passage.via if self._is_detour(node))
            label, site = self._start(i), i
            for errand in [*map(self._errand, via), self._arrival(j)]:
                label, site = self._extend(label, site, errand), errand.site
            found[via] = label._replace(via=via)
        return list(found.values())

    def _search(self, i: int, j: int) -> list[Passage]:
        """Extend labels, each a passage as far as some site, by one errand at a time."""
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
            for errand in self._errands(site, j):
                if label.taken & errand.bit or (waits and (errand.site != site or self._is_after(errand))):
                    continue
                new = self._extend(label, site, errand)
                in_time = new.earliest - errand.duration <= errand.late + self._network.tolerance
                if (
                    in_time
                    and (may_be_empty or not new.needs_empty)
                    and self._is_feasible(new, i, errand.site, j)
                ):
                    self._allowance.spend(0)
                    if self._keep(fronts[errand.site, errand.waits, new.taken, new.after is None], new):
                        queue.append((new, errand.site, errand.waits))
        return [passage for front in arrived.values() for _, passage in front]

    def _errands(self, site: int, j: int) -> Iterator[_Errand]:
        fleet = self._fleet
        yield from map(self._errand, fleet.stations)
        for number, rest in enumerate(fleet.kind.breaks):
            errand = self._errand(self._network.break_node(number))
            yield errand if rest.at_depot else errand._replace(site=site)
            for ahead in () if rest.at_depot else (*self._network.waypoints(fleet), j):
                yield errand._replace(node=errand.node + 1, site=ahead, waits=True)

    def _errand(self, node: int) -> _Errand:
        network, fleet = self._network, self._fleet
        if (rest := network.break_at(fleet, node)) is None:
            return _Errand(
                node, node, fleet.kind.fill_time, needs_empty=not network.refuel_with_riders, fills=True
            )
        bit = 1 << fleet.kind.breaks.index(rest)
        return _Errand(node, fleet.origin, rest.duration, rest.early, rest.late, bit, rest.at_depot)

    def _is_detour(self, node: int) -> bool:
        rest = self._network.break_at(self._fleet, node)
        return rest is None or rest.at_depot

    def _is_after(self, errand: _Errand) -> bool:
        return not errand.waits and not self._is_detour(errand.node)

    def _start(self, i: int) -> Passage:
        service = float(self._network.service[i])
        early, late = float(self._pruning.early[i]), float(self._pruning.late[i])
        return Passage(service, late, early + service, Stretch(), Stretch())

    def _arrival(self, j: int) -> _Errand:
        return _Errand(j, j, 0.0, float(self._pruning.early[j]), float(self._pruning.late[j]))

    def _extend(self, label: Passage, site: int, errand: _Errand) -> Passage:
        fleet, leg = self._fleet, (site, errand.site)
        drive, distance = self._network.duration.item(leg), self._network.distance.item(leg)
        litres = fleet.burn.empty.item(leg)

        def longer(stretch: Stretch) -> Stretch:
            return Stretch(stretch.distance + distance, stretch.litres + litres)

        before, after = (
            (longer(label.before), None) if label.after is None else (label.before, longer(label.after))
        )
        heaviest = label.heaviest
        if errand.fills and after is not None:
            spare = fleet.kind.tank + TOLERANCE - after.litres
            per_load = fleet.burn.per_load * after.distance
            heaviest = min(heaviest, spare / per_load if per_load else math.copysign(math.inf, spare))
        return Passage(
            elapsed=label.elapsed + drive + errand.duration,
            latest=min(label.latest, errand.late - label.elapsed - drive),
            earliest=max(label.earliest + drive, errand.early) + errand.duration,
            whole=longer(label.whole),
            before=before,
            after=Stretch() if errand.fills else after,
            via=(*label.via, errand.node),
            taken=label.taken | errand.bit,
            needs_empty=label.needs_empty or errand.needs_empty,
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
        """Add a label to a front unless one there is as good, with no load and with any."""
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
