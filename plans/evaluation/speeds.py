"""Exact speed optimisation and scheduling, for fixed tours of visits that pairs may tie together.

Speed levels make a small MILP. For a range of speeds the cost is convex, and an LP gains tangents to it until
they meet it at the solution (outer approximation).
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.magnitudes import rounding_error, unit_for
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.plans.evaluation.timing import TimingLp

Group = tuple[tuple[int, tuple[int, ...]], ...]  # vehicles, each with its tour

_MOST_ROUNDS = 100
_LONGEST_LEG = 1e11  # in units of time. With far longer legs, HiGHS hangs or crashes


class Drive(NamedTuple):
    """How a tour is driven: the start of each step, and the pace of each leg."""

    starts: list[float]
    paces: Table | None  # None unless speeds are chosen
    is_best: bool = True  # False if the paces are only known to be feasible


class _Leg(NamedTuple):
    fleet: Fleet
    first: int  # the LP column of the start at its tail; the next column is its head's
    tail: int
    head: int


def best_drives(network: VisitsNetwork, group: Group) -> list[Drive] | None:
    """The cheapest way to drive each tour of the group, or None if the tours have no schedule."""
    legs = list(_legs(network, group))
    choices = [network.useful_paces(leg.fleet) for leg in legs] if network.paces else []
    fastest = np.array([each[0] for each in choices]) if choices else None
    if any(len(each) > 1 for each in choices):
        if drives := _cruising(network, group, legs):
            return drives
        slowest = max(network.distance[leg[2:]] for leg in legs) * network.paces[-1]
        best = _best_paces(network, group, legs, choices) if slowest < _LONGEST_LEG else None
        drives = None if best is None else timed(network, group, best)
        # The solver's tolerance on a huge leg is more than the other legs could save.
        has_huge_leg = network.huge is not None and any(network.huge[leg[2:]] for leg in legs)
        is_best = bool(drives) and not has_huge_leg
        return [d._replace(is_best=is_best) for d in drives or timed(network, group, fastest) or []] or None
    return timed(network, group, fastest)


def _legs(network: VisitsNetwork, group: Group) -> Iterator[_Leg]:
    first = 0
    for vehicle, tour in group:
        for at in range(len(tour) - 1):
            yield _Leg(network.fleet_of[vehicle], first + at, tour[at], tour[at + 1])
        first += len(tour)


def _new_lp(
    network: VisitsNetwork, group: Group, cost_unit: float = 1.0
) -> tuple[TimingLp, list[tuple[int, int]]]:
    """An LP with the time windows, route durations and pairs, and each tour's first and last column."""
    nodes = [node for _, tour in group for node in tour]
    lp, ends, first = TimingLp(network.early[nodes], network.late[nodes], cost_unit), [], 0
    for vehicle, tour in group:
        ends.append((first, first + len(tour) - 1))
        lp.add_lag(*ends[-1], most=network.fleet_of[vehicle].kind.max_duration)
        first += len(tour)
    column = {node: at for at, node in enumerate(nodes) if node in network.stops}
    for node, at in column.items():
        if (partner := int(network.partner[node])) > node and partner in column:
            lp.add_lag(at, column[partner], most=0, is_strict=True)
    return lp, ends


def timed(network: VisitsNetwork, group: Group, paces: Table | None) -> list[Drive] | None:
    """The earliest schedule at these paces. Without a wage, short shifts come before early times."""
    lp, ends = _new_lp(network, group)
    for at, leg in enumerate(_legs(network, group)):
        drive = network.duration[leg[2:]] if paces is None else network.distance[leg[2:]] * paces[at]
        lp.add_lag(leg.first, leg.first + 1, least=network.service[leg.tail] + drive)
    weights = np.ones(ends[-1][1] + 1)
    for first, last in () if network.instance.wage else ends:
        weights[[first, last]] += -len(weights) - 1, len(weights) + 1
    if (times := lp.times(weights)) is None:
        return None
    return [
        Drive(times[first : last + 1], None if paces is None else paces[first - tour : last - tour])
        for tour, (first, last) in enumerate(ends)
    ]


def _cruising(network: VisitsNetwork, group: Group, legs: list[_Leg]) -> list[Drive] | None:
    """Each leg at its cheapest pace. None if that breaks a time window, or a driver is paid to wait."""
    drives = timed(network, group, np.array([network.cruise(leg.fleet) for leg in legs]))
    for (vehicle, tour), drive in zip(group, drives or [], strict=False):
        fleet = network.fleet_of[vehicle]
        driving = network.distance[tour[:-1], tour[1:]].sum() * network.cruise(fleet)
        waiting = drive.starts[-1] - network.early[tour[0]] - network.service[list(tour)].sum() - driving
        if fleet.prices.wage and waiting > 1e-9 + rounding_error(drive.starts[-1]):
            return None
    return drives


def _best_paces(
    network: VisitsNetwork, group: Group, legs: list[_Leg], choices: list[list[float]]
) -> Table | None:
    rate = max(float(network.pace_choice(leg.fleet).at(network.paces[0])) for leg in legs)
    lp, ends = _new_lp(network, group, unit_for(rate * network.typical_distance, 0.1, 1e4))
    weights = np.zeros(ends[-1][1] + 1)
    weights[[last for _, last in ends]] = [network.fleet_of[vehicle].prices.wage for vehicle, _ in group]
    add = _add_range if network.instance.speed_range_kmh else _add_level
    readers = [add(network, lp, leg, paces) for leg, paces in zip(legs, choices, strict=True)]
    for _ in range(_MOST_ROUNDS):
        if (values := lp.solve(weights)) is None:
            return None
        paces, exact = zip(*(read(values) for read in readers), strict=True)
        if all(exact):
            break
    return np.array(paces)


# From a solution: a leg's pace, and whether its cost is exact. If it is not, the reader has added a tangent.
Reader = Callable[[Any], tuple[float, bool]]


def _add_level(network: VisitsNetwork, lp: TimingLp, leg: _Leg, paces: list[float]) -> Reader:
    distance, cost = network.distance.item(leg[2:]), network.pace_choice(leg.fleet)
    levels = {lp.column(0, 1, distance * float(cost.at(pace)), whole=True): pace for pace in paces}
    lp.row(1, dict.fromkeys(levels, 1), 1)
    drive = {column: -distance * pace for column, pace in levels.items()}
    lp.row(network.service[leg.tail], {leg.first: -1, leg.first + 1: 1} | drive)
    return lambda values: (levels[max(levels, key=values.__getitem__)], True)


def _add_range(network: VisitsNetwork, lp: TimingLp, leg: _Leg, paces: list[float]) -> Reader:
    """Add a leg's columns: `stretch` is its pace over the fastest, and `drag` stretch**-2, by tangents."""
    distance, cost, fastest = network.distance.item(leg[2:]), network.pace_choice(leg.fleet), paces[0]
    most = paces[-1] / fastest
    stretch = lp.column(1, most, distance * cost.slow * fastest)
    drag = lp.column(most**-2, np.inf, distance * cost.fast / fastest**2)
    lp.row(network.service[leg.tail], {leg.first: -1, leg.first + 1: 1, stretch: -distance * fastest})

    def read(values: Any) -> tuple[float, bool]:
        at = min(max(values[stretch], 1), most)
        exact = at**-2 - values[drag] < 3e-10 or distance * cost.fast == 0
        if not exact:
            lp.row(3 / at**2, {drag: 1, stretch: 2 / at**3})
        return at * fastest, exact

    return read
