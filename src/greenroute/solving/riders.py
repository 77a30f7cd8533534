"""Breaking ties for the riders: of orders of stops that cost the same, take one with less ride time."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans import evaluation
from greenroute.plans.evaluation.rides import best_times
from greenroute.plans.feasibility import is_feasible

_TRIES = 3  # for each stop


class _Timed(NamedTuple):
    tour: list[int]
    starts: list[float]
    riding: float  # the sum of the times from pickup to delivery
    legs_ridden: int  # the sum of the legs from pickup to delivery


def kindest_order(network: RidesNetwork, vehicle: int, tour: list[int]) -> list[int]:
    """Move deliveries earlier and pickups later where that is free. Such moves never need more seats."""
    network = network.given
    if network.instance.visits or not _free_moves(network, vehicle, tour):
        return tour
    cost, best = evaluation.cost(network, {vehicle: tour}), _timed(network, vehicle, tour)
    tried: set[tuple[int, int]] = set()
    highest = cost + network.cost_tie / len(network.fleet_of) + 4 * math.ulp(cost)
    while best and len(tried) < _TRIES * len(tour):
        untried = (each for each in _candidate_moves(network, vehicle, best) if each[0] not in tried)
        if (move := next(untried, None)) is None:
            break
        name, moved = move
        tried.add(name)
        is_no_dearer = evaluation.cost(network, {vehicle: moved}) <= highest
        other = _timed(network, vehicle, moved) if is_no_dearer else None
        if other and _is_kinder(other, best, network.tolerance) and _keeps_detours(network, vehicle, moved):
            best = other
    return best.tour if best else tour


def _free_moves(network: RidesNetwork, vehicle: int, tour: list[int]) -> list[tuple[int, int]]:
    """Moves that add no distance, as a stop's position and the leg that it moves to, furthest leg first."""
    path, distance = np.array(network.path(network.fleet(vehicle), tour)), network.distance
    position, tails, heads, moves = {node: at for at, node in enumerate(tour)}, path[:-1], path[1:], []
    tie = 1e-9 * network.typical_distance
    for at, node in enumerate(tour):
        if node not in network.stops:
            continue
        if node in network.pickups:
            legs = np.arange(position[node + network.n] - 1, at, -1)
        else:
            legs = np.arange(position[node - network.n], at - 1)
        before, after = path[at - 1], path[at + 1]
        saved = distance[before, node] + distance[node, after] - distance[before, after]
        added = distance[tails[legs], node] + distance[node, heads[legs]] - distance[tails[legs], heads[legs]]
        moves += [(at, leg) for leg in legs[added <= saved + tie].tolist()]
    return moves


def _candidate_moves(
    network: RidesNetwork, vehicle: int, current: _Timed
) -> Iterator[tuple[tuple[int, int], list[int]]]:
    """Each free move, named by its stop and the node that the stop will follow, with the tour it gives."""
    tour = current.tour
    for at, leg in _free_moves(network, vehicle, tour):
        first, last = (at, leg) if at < leg else (leg + 1, at)
        if not _is_a_queue(network, tour[first : last + 1], current.starts[last] - current.starts[first]):
            moved = tour[:at] + tour[at + 1 :]
            moved.insert(leg + (leg < at), tour[at])
            yield (tour[at], tour[leg]), moved


def _is_a_queue(network: RidesNetwork, nodes: list[int], span: float) -> bool:
    """Whether these riders all get on, or all get off, back to back. Their order then changes nothing."""
    if not any(all(node in kind for node in nodes) for kind in (network.pickups, network.deliveries)):
        return False
    service = network.service[nodes]
    return bool(service.min() == service.max() and span <= service[1:].sum() + TOLERANCE)


def _timed(network: RidesNetwork, vehicle: int, tour: list[int]) -> _Timed | None:
    if (starts := best_times(network, vehicle, tour)) is None:
        return None
    signs = [(node in network.deliveries) - (node in network.pickups) for node in tour]
    riding = math.fsum(sign * start for sign, start in zip(signs, starts, strict=True))
    return _Timed(tour, starts, riding, sum(sign * at for at, sign in enumerate(signs)))


def _is_kinder(new: _Timed, old: _Timed, tolerance: float) -> bool:
    if abs(new.riding - old.riding) > tolerance:
        return new.riding < old.riding
    return new.legs_ridden < old.legs_ridden


def _keeps_detours(network: RidesNetwork, vehicle: int, tour: list[int]) -> bool:
    """Whether the tour keeps the rules of breaks and tanks, which `best_times` does not test in full."""
    return not network.has_detours or is_feasible(network, {vehicle: tour})
