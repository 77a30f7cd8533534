"""Numerical conditioning: the same problem in small numbers.

Unix times, and a road or a limit of 1e9, would give a model big-M values that no solver can be trusted with.
Each change here keeps the feasible plans and their costs, or is not made.

A route's times obey difference constraints, so it has a schedule unless their graph has a positive cycle.
A cycle adds the work (driving, service, breaks and fills) on the way from one time window's start to
another's end, and subtracts the time between those and the limits on ride times and route durations. So any
number may be changed that leaves the sign of every cycle as it is.
"""

import math
from collections.abc import Callable

import attrs
import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.fleet import Break
from greenroute.instances.networks.base import FOREVER, Fleet, Network
from greenroute.instances.networks.legs import Mask

_ORDINARY, _ALWAYS_FAR = 1e4, 1e6  # numbers up to the first are left alone: see `_far`


def conditioned(given: Network, dropped: Mask | None = None) -> Network:
    """A copy in small numbers, with the `dropped` legs closed, or `given` itself if it needs no change."""
    tanks = [fleet.kind.tank for fleet in given.fleets]
    if given.huge is None and _finite([*_window_edges(given), *_limits(given), *tanks]).max() <= _ORDINARY:
        return given
    network = given.twin()
    opening = min(network.early[fleet.origin] for fleet in network.fleets)
    _change_windows(network, lambda early, late: (np.clip(opening, early, late), late))
    if network.huge is not None:
        network.close(network.huge & _too_slow(network) | (False if dropped is None else dropped))
    _drop_redundant_limits(network)
    endless = _past_every_limit(network)
    work = _most_work(network, network.is_open & ~endless)
    _open_later(network, work)
    _close_gaps(network, work)
    if endless.any():
        network.duration = np.where(endless, _reach(network, work) + 1, network.duration)
        network.is_plane = False
    _shrink_tanks(network)
    return network


def without_dear_legs(network: Network, cost: float) -> Network:
    """The network without the huge legs that alone cost more than `cost`, that of a known plan."""
    if not network.has_huge_legs:
        return network
    given = network.given
    assert given.huge is not None
    legs, dear = (given.huge & network.is_open).nonzero(), np.zeros_like(given.huge)
    costs = np.min([given.least_costs(fleet, legs) for fleet in given.fleets], axis=0)
    dear[legs] = costs > cost * (1 + 1e-9)
    if not dear.any():
        return network
    lean = conditioned(given, dear)
    lean.holds_under = float(costs[dear[legs]].min())
    return lean


def _too_slow(network: Network) -> Mask:
    """The legs that break a time window or every route duration limit."""
    closing = max(network.late[fleet.destination] for fleet in network.fleets)
    longest = max(fleet.kind.max_duration for fleet in network.fleets)
    arrival, slack = (network.early + network.service)[:, None] + network.duration, network.given.tolerance
    slow: Mask = (arrival > np.minimum(network.late, closing) + slack) | (network.duration > longest + slack)
    return slow


def _drop_redundant_limits(network: Network) -> None:
    """Drop each time window's end, ride time limit or duration limit that is far beyond any route."""
    work = _most_work(network, network.is_open)
    earlies, lates = _windows(network)
    never = math.inf if network.is_open.all() else FOREVER
    longest = _far(work + max(0.0, earlies.max() - lates.min()))
    last = earlies.max() + _far(work)
    _change_windows(network, lambda early, late: (early, np.where(late > last, never, late)))
    network.max_ride = np.where(network.max_ride > longest, math.inf, network.max_ride)
    network.change_vehicles(lambda f: {"max_duration": math.inf} if f.kind.max_duration > longest else {})


def _past_every_limit(network: Network) -> Mask:
    """The slow huge legs, if each of them outlasts every time window and limit, or else no legs.

    They can be shortened to just that long, unless time costs money or speeds are chosen.
    """
    none = np.zeros(network.duration.shape, bool)
    is_priced = any(fleet.prices.wage or fleet.prices.work for fleet in network.fleets)
    if network.huge is None or is_priced or network.paces:
        return none
    slow = network.is_open & (network.duration > network.duration[network.is_ordinary()].max())
    reach = _reach(network, _most_work(network, network.is_open & ~slow))
    return slow if (network.duration[slow] > reach + 1).all() else none


def _open_later(network: Network, work: float) -> None:
    """Open the depots later, and turn the wage for a long wait before the first window into a fixed cost."""
    start, opened = math.floor(network.early[network.stops].min(initial=FOREVER) - work), network.early.copy()
    for number, fleet in enumerate(network.fleets):
        opening, later = opened[fleet.origin], min(start, network.late[fleet.origin])
        if fleet.prices.wage and network.jobs and later - opening > _far(work):
            network.early[[fleet.origin, fleet.destination]] = later
            fixed = fleet.prices.fixed + fleet.prices.wage * (later - opening)
            network.fleets[number] = fleet._replace(prices=fleet.prices._replace(fixed=fixed))
    network.change_vehicles(lambda _: {})  # brings `fleet_of` up to date


def _close_gaps(network: Network, work: float) -> None:
    """Start the clock near 0, and shorten each long time in which no window opens or ends.

    Under a wage or a speed cap every minute counts, so the clock is only moved.
    """
    moments = np.unique(_finite(_window_edges(network)))
    enough = math.ceil(work + sum(_finite(_limits(network))) + 1)
    gaps, keeps_gaps = np.diff(moments), bool(network.cap) or any(f.prices.wage for f in network.fleets)
    saved = np.where((gaps > _far(enough)) & (not keeps_gaps), np.floor(gaps - enough), 0)
    zero = math.floor(moments[0]) if moments[0] > min(_ALWAYS_FAR, _far(work)) else 0
    shifts = np.cumsum([zero, *saved])

    def moved(times: Table) -> Table:
        shift = shifts[np.searchsorted(moments, times, "right") - 1]
        return np.where(times < FOREVER, times - shift, times)

    def rounding(times: Table) -> Table:
        """Slack for the rounding of large input times, so that a window met exactly stays feasible."""
        return np.where((times > _ALWAYS_FAR) & (times < FOREVER), 2 * np.spacing(times.clip(max=FOREVER)), 0)

    _change_windows(network, lambda early, late: (moved(early), moved(late) + rounding(late)))
    network.cap = tuple((time - zero, kmh) for time, kmh in network.cap)


def _shrink_tanks(network: Network) -> None:
    """Shrink each tank that is far larger than any route could empty."""
    legs, load = (len(network.stops) + 1) * network.most_legs, float(np.abs(network.weight).sum())

    def tank(fleet: Fleet) -> dict[str, float]:
        if not fleet.stations:
            return {}
        litres = fleet.burn.empty + fleet.burn.per_load * load * network.distance
        most = legs * float(litres[network.is_open].max()) + 1
        return {"tank": most} if fleet.kind.tank > _far(most) else {}

    network.change_vehicles(tank)


def _most_work(network: Network, legs: Mask) -> float:
    """An upper bound on the driving, service, breaks and fills in any cycle that uses only `legs`."""
    kinds, paces = [fleet.kind for fleet in network.fleets], network.paces or [1.0]
    hop = network.duration[legs].max() * paces[-1] / paces[0] + max(kind.fill_time for kind in kinds)
    rests = max(sum(rest.duration for rest in kind.breaks) for kind in kinds)
    count = 2 * len(network.stops) if network.instance.pairs else len(network.stops) + 1
    return float(count * network.most_legs * hop + network.service.sum() + rests)


def _reach(network: Network, work: float) -> float:
    """An upper bound on the negative terms of any cycle (windows and limits), plus `work`."""
    earlies, lates = _windows(network)
    span = _finite(lates).max(initial=earlies.min()) - earlies.min()
    return float(span + sum(_finite(_limits(network))) + work)


def _far(size: float) -> float:
    """The threshold above which a number is worth changing, where `size` would be enough."""
    return max(_ORDINARY, 2 * size, min(_ALWAYS_FAR, 100 * size))


def _limits(network: Network) -> list[float]:
    """The limits that one cycle can hold: each ride's once, and a route's for each route tied by pairs."""
    longest = float(_finite([fleet.kind.max_duration for fleet in network.fleets]).max(initial=0))
    return [*network.max_ride, longest * (1 + len(network.instance.pairs))]


def _windows(network: Network) -> tuple[Table, Table]:
    rests = [rest for fleet in network.fleets for rest in fleet.kind.breaks]
    early, late = [rest.early for rest in rests], [rest.late for rest in rests]
    return np.append(network.early, early), np.append(network.late, late)


def _window_edges(network: Network) -> Table:
    return np.concatenate(_windows(network))


def _change_windows(network: Network, change: Callable[[Table, Table], tuple[Table, Table]]) -> None:
    def changed(rest: Break) -> Break:
        early, late = change(np.array(rest.early), np.array(rest.late))
        return attrs.evolve(rest, early=float(early), late=float(late))

    network.early, network.late = change(network.early, network.late)
    network.change_vehicles(lambda fleet: {"breaks": list(map(changed, fleet.kind.breaks))})


def _finite(numbers: list[float] | Table) -> Table:
    return np.array(numbers)[np.array(numbers) < FOREVER]
