"""The linearised, time-dependent TD-FSMGVRP model of Alinaghian et al. (2022), mended.

x[h, i, j, p] is 1 if truck h leaves i for j in period p, and z[h, i, j, p, r] if it does so at speed level r.
t[i] is the time of arrival at i. Routing and loads are in `common`.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.models.formulations.doubt import doubt
from greenroute.models.formulations.encoding import Model, new_model, set_objective
from greenroute.models.formulations.visits import common
from greenroute.models.limits import BuildLimit
from greenroute.models.preprocessing.visits import Pruning


class _Period(NamedTuple):
    begin: float
    end: float
    cap: float  # the speed cap at `begin`, in km/h
    slope: float


def build(network: FreightNetwork, limit: BuildLimit) -> Model:
    pruning = Pruning(network)
    periods = _periods(network, float((pruning.late + network.service).max()))

    def may_leave(i: int, period: _Period) -> bool:
        first = pruning.early[i] + network.service[i]
        last = pruning.late[i] + network.service[i] if i in network.stops else first
        return bool(period.begin <= last + TOLERANCE and first <= period.end + TOLERANCE)

    legs = common.legs_by_vehicle(pruning, limit, len(periods) * (3 + len(network.paces)))
    keys = [(*leg, p) for leg in legs for p, period in enumerate(periods) if may_leave(leg[1], period)]
    arcs = [common.new_arc(network, key) for key in keys]
    encoding = common.VisitsEncoding(network, [(h,) for h in range(len(network.fleet_of))], arcs)
    m = new_model(encoding)
    common.add_served_once(m, encoding)
    _add_times(m, network, pruning)
    _add_cap(m, network, pruning, periods)
    common.forbid_subtours(m, pruning, has_times=True)
    encoding.doubt = doubt(network, pruning.late)

    paces = network.paces
    rates = {h: [float(network.pace_cost(f).at(pace)) for pace in paces] for h, f in network.fleet_of.items()}
    speeds = pyo.quicksum(network.distance.item(key[1:3]) * rates[key[0]][key[4]] * m.z[key] for key in m.z)
    wages = network.fleets[0].prices.wage * (pyo.quicksum(m.driving.values()) + float(network.service.sum()))
    # 2022 (12): the objective is fuel, wages and fixed costs, the last on the arcs that leave a depot.
    cost = common.plain_costs(m, encoding) + common.add_loads(m, encoding) + speeds + wages
    set_objective(m, network, cost)
    return m


def _periods(network: FreightNetwork, horizon: float) -> list[_Period]:
    if not network.cap:
        return [_Period(0.0, horizon + 1, math.inf, 0.0)]
    times, kmh = zip(*network.cap, strict=True)
    end = min([horizon + 1, *(time for time in times if time > horizon)])
    edges = [0.0, *(time for time in times if 0 < time <= horizon), end]
    points = zip(edges, np.interp(edges, times, kmh).tolist(), strict=True)
    return [
        _Period(begin, end, first, (last - first) / (end - begin))
        for (begin, first), (end, last) in pairwise(points)
    ]


def _add_times(m: Model, network: FreightNetwork, pruning: Pruning) -> None:
    early, late, s = pruning.early.tolist(), pruning.late.tolist(), network.service.tolist()
    m.levels = pyo.Set(initialize=range(len(network.paces)))
    m.z = pyo.Var(m.A, m.levels, domain=pyo.Binary, doc="2022 (29): z is binary")
    # 2022 (19): trucks leave as their depot opens.
    m.t = pyo.Var(range(len(early)), bounds=lambda m, i: (early[i], late[i] if i in m.N else early[i]))

    @m.Constraint(m.A if network.paces else [])
    def one_level(m: Model, *arc: int) -> Any:
        """2022 (27), as an equality: a used arc has one speed level, and an unused arc none."""
        return sum(m.z[*arc, r] for r in m.levels) == m.x[arc]

    @m.Expression(m.A)
    def driving(m: Model, *arc: int) -> Any:
        if not network.paces:
            return network.duration.item(arc[1:3]) * m.x[arc]
        return network.distance.item(arc[1:3]) * sum(network.paces[r] * m.z[*arc, r] for r in m.levels)

    @m.Constraint([arc for arc in m.A if arc[2] in m.N], [-1, 1])
    def nobody_waits(m: Model, h: int, i: int, j: int, p: int, sign: int) -> Any:
        """2022 (20), 2022 (21): arrival is departure plus driving, also on the first arc from a depot."""
        big_m = max(0, late[i] + s[i] - early[j] if sign > 0 else late[j] - early[i] - s[i])
        return sign * (m.t[i] + s[i] + m.driving[h, i, j, p] - m.t[j]) <= big_m * (1 - m.x[h, i, j, p])

    @m.Constraint([arc for arc in m.A if arc[2] not in m.N])
    def back_in_time(m: Model, h: int, i: int, j: int, p: int) -> Any:
        """The paper has no limit on a route's duration."""
        closing = pruning.closing(network.fleet_of[h])
        big_m = max(0, late[i] + s[i] - closing)
        return m.t[i] + s[i] + m.driving[h, i, j, p] <= closing + big_m * (1 - m.x[h, i, j, p])


def _add_cap(m: Model, network: FreightNetwork, pruning: Pruning, periods: list[_Period]) -> None:
    """The time-dependent speed cap. tx stands for the product of x and the departure time."""
    if not network.paces:
        return
    late, s, kmh = pruning.late.tolist(), network.service.tolist(), network.instance.speed_levels_kmh[::-1]
    m.tx = pyo.Var(m.A, domain=pyo.NonNegativeReals)

    @m.Constraint(m.A, [-1, 1])
    def product(m: Model, h: int, i: int, j: int, p: int, sign: int) -> Any:
        """2022 (26): linearises tx. That tx is 0 on an unused arc follows from `leaves_in_the_period`."""
        slack = (late[i] + s[i]) * (1 - m.x[h, i, j, p]) if sign > 0 else 0
        return sign * (m.t[i] + s[i] - m.tx[h, i, j, p]) <= slack

    @m.Constraint(m.A, [-1, 1])
    def leaves_in_the_period(m: Model, h: int, i: int, j: int, p: int, sign: int) -> Any:
        """2022 (22), on tx, so that it does not bind an unused arc"""
        edge = periods[p].end if sign > 0 else periods[p].begin
        return sign * (m.tx[h, i, j, p] - edge * m.x[h, i, j, p]) <= 0

    @m.Constraint(m.A)
    def under_the_cap(m: Model, *arc: int) -> Any:
        """2022 (23): the cap is linear in a period. 2022 (24), 2022 (28): the speed level is within it."""
        begin, _, first, slope = periods[arc[3]]
        cap = first * m.x[arc] + slope * (m.tx[arc] - begin * m.x[arc])
        return sum(kmh[r] * m.z[*arc, r] for r in m.levels) <= cap
