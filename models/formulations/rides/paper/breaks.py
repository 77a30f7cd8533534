"""The coffee and lunch breaks of Masmoudi, Hosny, Braekers and Dammak (2016).

Vehicle k takes break b after node i if lam[k, b, i] is 1, and starts it at SB[k, b]. An arc has several
*stands*, where the vehicle is at rest: after service at its tail; before, at and after each step on its way;
and before service at its head. theta[k, b, s] picks one, and offset[k, b] is the time spent driving and
filling before that stand. The paper's μ is the x of an arc that goes by the depot.
"""

from collections.abc import Iterable
from itertools import combinations, pairwise
from typing import Any

import pyomo.environ as pyo

from greenroute.instances.fleet import Break
from greenroute.models.formulations.encoding import Arc, Model, Values, flow, group_by, row
from greenroute.models.formulations.rides.encoding import RidesEncoding
from greenroute.models.preprocessing.rides import Pruning


class EncodingWithBreaks(RidesEncoding):
    def offsets(self, arc: Arc) -> list[float]:
        """The time from leaving the tail to each stand. Step c on the way has stands 3c + 1 to 3c + 3."""
        fleet, via = self.fleet(arc), arc.passage.via
        path = self.network.path(fleet, [arc.tail.node, *via, arc.head.node])
        drives = [self.network.duration.item(leg) for leg in pairwise(path)]
        offsets = [0.0]
        for node, drive in zip(via, drives, strict=False):
            arrival = offsets[-1] + drive
            offsets += [arrival, arrival, arrival + fleet.kind.fill_time * (node in fleet.stations)]
        return [*offsets, offsets[-1] + drives[-1]]

    def choices(self, model: Model, value: Values, vehicle: int) -> list[Any]:
        placing = (model.lam, model.theta, model.precedes) if hasattr(model, "lam") else ()
        ours = [each[key] for each in placing for key in each if key[0] == vehicle]
        return super().choices(model, value, vehicle) + ours

    def _via(self, model: Model, value: Values, arc: Arc) -> Iterable[int]:
        k, last = arc.group, 3 * len(arc.passage.via) + 1
        steps = [(3 * at + 2, 0.0, 0.0, node) for at, node in enumerate(arc.passage.via)]
        for b, rest in enumerate(self.fleet(arc).kind.breaks):
            if not rest.at_depot and value(model.lam[k, b, arc.tail.node]) > 0.5:
                stand = min(last, max(model.stands, key=lambda s: value(model.theta[k, b, s])))
                node = self.network.break_node(b, before_service=stand % 3 == 1)
                steps.append((stand, value(model.SB[k, b]) + rest.duration / 2, rest.duration, node))
        return [step[-1] for step in sorted(steps)]


def add_breaks(m: Model, encoding: EncodingWithBreaks, pruning: Pruning) -> None:
    network = encoding.network
    breaks = {(k, b): rest for k, f in network.fleet_of.items() for b, rest in enumerate(f.kind.breaks)}
    if not breaks:
        return
    # Staying at home is the one arc without a stop, and an unused vehicle takes no break.
    arcs = [arc for arc in encoding.arcs if (arc.group, 0) in breaks and any(i in m.N for i in arc.nodes)]
    out = group_by(arcs, lambda arc: (arc.group, arc.tail.node))
    offsets = {arc.key: encoding.offsets(arc) for arc in arcs}
    longest = max((each[-1] for each in offsets.values()), default=0.0)
    horizon = max(float(pruning.late.max()), *(rest.early for rest in breaks.values()))
    big_m = horizon + float(network.service.max()) + longest + max(rest.duration for rest in breaks.values())

    m.stands = pyo.Set(initialize=range(max(map(len, offsets.values()), default=2)))
    m.breaks = pyo.Set(initialize=list(breaks))
    m.gaps = pyo.Set(
        dimen=3, initialize=[(k, b, i) for k, b in breaks for i in (network.fleet_of[k].origin, *m.N)]
    )
    m.lam = pyo.Var(m.gaps, domain=pyo.Binary)  # 2016 (30): λ is binary
    m.theta = pyo.Var(m.breaks, m.stands, domain=pyo.Binary)  # 2016 (31): θ is binary
    m.offset = pyo.Var(m.breaks, bounds=(0, longest))
    m.SB = pyo.Var(m.breaks, bounds=(0, horizon))
    _place_breaks(m, encoding, breaks, out)
    _keep_breaks_apart(m, breaks, big_m + longest)

    @m.Constraint(m.breaks)
    def break_window(m: Model, k: int, b: int) -> Any:
        """2016 (17), 2016 (19): each coffee break starts in its time window. 2016 (21): so does lunch."""
        return breaks[k, b].early, m.SB[k, b], min(breaks[k, b].late, horizon)

    @m.Constraint(m.gaps, m.stands, [-1, 1])
    def offset_of_stand(m: Model, k: int, b: int, i: int, s: int, sign: int) -> Any:
        """Linearises θ times the travel time in the starts of the coffee breaks, 2016 (18), 2016 (20)."""
        offset = flow(m, out[k, i], lambda arc: offsets[arc.key][min(s, len(offsets[arc.key]) - 1)])
        return sign * (m.offset[k, b] - offset) <= longest * (2 - m.lam[k, b, i] - m.theta[k, b, s])

    @m.Constraint(m.gaps)
    def break_follows_service(m: Model, k: int, b: int, i: int) -> Any:
        """2016 (18), 2016 (20), 2016 (21), as inequalities: the driver may wait for a break's window."""
        ready = m.B[k, i] + float(network.service[i]) + m.offset[k, b]
        return m.SB[k, b] >= ready - big_m * (1 - m.lam[k, b, i])

    @m.Constraint([(b, *arc.key) for arc in arcs for b in range(len(encoding.fleet(arc).kind.breaks))])
    def service_follows_break(m: Model, b: int, k: int, i: int, j: int, way: int) -> Any:
        """2016 (14) for coffee, 2016 (15) for lunch, both counted from the start of the break"""
        onward = breaks[k, b].duration + offsets[k, i, j, way][-1] - m.offset[k, b]
        return m.B[k, j] >= m.SB[k, b] + onward - big_m * (2 - m.lam[k, b, i] - m.x[k, i, j, way])


def _place_breaks(
    m: Model, encoding: RidesEncoding, breaks: dict[tuple[int, int], Break], out: dict[Any, list[Arc]]
) -> None:
    network = encoding.network

    def used(k: int) -> Any:
        return flow(m, out[k, network.fleet_of[k].origin])

    @m.Constraint(m.breaks)
    def break_is_taken(m: Model, k: int, b: int) -> Any:
        """2016 (23), 2016 (24) for coffee, summed over i; 2016 (25) for lunch"""
        return sum(m.lam[k, b, i] for i in (network.fleet_of[k].origin, *m.N)) == used(k)

    @m.Constraint(m.gaps)
    def break_is_on_the_route(m: Model, k: int, b: int, i: int) -> Any:
        """2016 (26), and the same for coffee"""
        if not breaks[k, b].at_depot:
            return m.lam[k, b, i] <= flow(m, out[k, i])
        return m.lam[k, b, i] == flow(m, (arc for arc in out[k, i] if arc.passage.taken >> b & 1))

    @m.Constraint(m.breaks)
    def break_has_a_stand(m: Model, k: int, b: int) -> Any:
        """Replaces the binary choice in 2016 (31), of a break before or after the drive."""
        return sum(m.theta[k, b, s] for s in m.stands) == used(k)

    @m.Constraint(m.breaks, [s for s in m.stands if s % 3 == 2])
    def calls_keep_their_stands(m: Model, k: int, b: int, s: int) -> Any:
        arcs = (arc for i in (network.fleet_of[k].origin, *m.N) for arc in out[k, i])
        there = (arc for arc in arcs if arc.passage.via[s // 3 : s // 3 + 1] == (network.break_node(b),))
        return row(m.theta[k, b, s] == flow(m, there))


def _keep_breaks_apart(m: Model, breaks: dict[tuple[int, int], Break], big_m: float) -> None:
    """The paper lacks this: two breaks between the same two stops come one after the other."""
    pairs = [(k, b, c) for (k, b), (other, c) in combinations(breaks, 2) if k == other]
    m.break_pairs = pyo.Set(dimen=3, initialize=pairs + [(k, c, b) for k, b, c in pairs])
    m.precedes = pyo.Var(m.break_pairs, domain=pyo.Binary)

    @m.Constraint([(k, b, c, i) for k, b, c in pairs for other, d, i in m.gaps if (other, d) == (k, b)])
    def one_is_first(m: Model, k: int, b: int, c: int, i: int) -> Any:
        return m.precedes[k, b, c] + m.precedes[k, c, b] >= m.lam[k, b, i] + m.lam[k, c, i] - 1

    @m.Constraint(m.break_pairs)
    def stands_in_order(m: Model, k: int, b: int, c: int) -> Any:
        ahead = sum(s * (m.theta[k, b, s] - m.theta[k, c, s]) for s in m.stands)
        return ahead <= len(m.stands) * (1 - m.precedes[k, b, c])

    @m.Constraint(m.break_pairs)
    def starts_in_order(m: Model, k: int, b: int, c: int) -> Any:
        onward = breaks[k, b].duration + m.offset[k, c] - m.offset[k, b]
        return m.SB[k, c] >= m.SB[k, b] + onward - big_m * (1 - m.precedes[k, b, c])
