"""Time-window tightening and arc elimination for the rides family.

Both rest on lower bounds for travel times, so they hold without the triangle inequality too.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.magnitudes import rounding_error
from greenroute.instances.networks.rides import RidesNetwork

Mask = NDArray[np.bool_]


class Pruning:
    def __init__(self, network: RidesNetwork) -> None:
        self.network = network
        # The least time between two nodes' starts of service: with no stop between, and by any path.
        self.leg = network.service[:, None] + network.quickest_leg
        self.least = network.service[:, None] + network.least_duration
        self.span = network.service + network.max_ride  # the most from a pickup's start to its delivery's
        self.early, self.late = network.early.copy(), np.minimum(network.late, self._horizon())
        self.possible = self._narrow_windows()  # by pickup: whether the request's times can be kept
        self.together = np.zeros((network.n + 1, network.n + 1), dtype=bool)  # on board at once, by pickup
        self._between_stops = self._prune_pairs()

    def carries(self, fleet: Fleet) -> Mask:
        """Whether this fleet might serve each node."""
        network, least = self.network, self.least
        p, d = self._ends()
        out, home = least[fleet.origin, p], least[d, fleet.destination]
        fits = (
            self.possible[p]
            & (network.load[p] <= fleet.capacity + TOLERANCE).all(axis=1)
            & self._has_schedule([fleet.origin, p, d, fleet.destination], [(1, 2)])
            & (out + least[p, d] + home <= fleet.kind.max_duration + network.tolerance)
        )
        carried = np.zeros(len(network.sites), dtype=bool)
        carried[p] = carried[d] = fits
        return carried

    def arcs(self, fleet: Fleet) -> Mask:
        """By pair of nodes: whether this fleet might drive from the one straight to the other."""
        carried = self.carries(fleet)
        p, d = self._ends()
        arcs = self._between_stops & carried[:, None] & carried
        arcs[fleet.origin, p], arcs[d, fleet.destination] = carried[p], carried[d]
        # Djebbar (14): an arc is left out if it cannot reach its head within the time window.
        in_time: Mask = self.early[:, None] + self.leg <= self.late + self.network.tolerance
        return arcs & in_time

    def _ends(self) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
        pickups = np.arange(1, self.network.n + 1)
        return pickups, pickups + self.network.n

    def _horizon(self) -> float:
        """A time by which every route ends, if scheduled as early as it can be. It keeps big-Ms finite."""
        network, kinds = self.network, [fleet.kind for fleet in self.network.fleets]
        breaks = [rest for kind in kinds for rest in kind.breaks]
        last_opening = max([network.early.max(), *(rest.early for rest in breaks)])
        if network.has_detours:
            hop = network.duration[network.is_open].max() + max(kind.fill_time for kind in kinds)
            work = (2 * network.n + 1) * network.most_legs * hop + network.service.sum()
            work += max(sum(rest.duration for rest in kind.breaks) for kind in kinds)
        else:
            in_time = network.early[:, None] + self.leg <= network.late + network.tolerance
            work = np.where(in_time, self.leg, 0).max(axis=1).sum()
        horizon = float(last_opening + min(work, max(kind.max_duration for kind in kinds)))
        return horizon + rounding_error(horizon)

    def _narrow_windows(self) -> Mask:
        early, late, least = self.early, self.late, self.least
        p, d = self._ends()
        origins = np.array([fleet.origin for fleet in self.network.fleets])
        ends = np.array([fleet.destination for fleet in self.network.fleets])
        early[p] = np.maximum(early[p], (early[origins, None] + least[np.ix_(origins, p)]).min(axis=0))
        late[d] = np.minimum(late[d], (late[ends] - least[np.ix_(d, ends)]).max(axis=1))
        early[p] = np.maximum(early[p], early[d] - self.span[p])
        late[d] = np.minimum(late[d], late[p] + self.span[p])
        early[d] = np.maximum(early[d], early[p] + least[p, d])
        late[p] = np.minimum(late[p], late[d] - least[p, d])
        possible = np.zeros(len(early), dtype=bool)
        possible[p] = self._has_schedule([p, d], [(0, 1)])
        lost = p[~possible[p]]
        for nodes in (lost, lost + self.network.n):  # behind closed legs, their times would be huge
            early[nodes] = late[nodes] = self.network.early[nodes]
        np.maximum(late, early, out=late)
        return possible

    def _prune_pairs(self) -> Mask:
        """Try two requests in each order. An arc between them stays if some order with it is feasible."""
        network, n = self.network, self.network.n
        p, d = self._ends()
        i, j = p[:, None], p[None, :]
        fit = np.zeros((n, n), dtype=bool)
        for capacity in {tuple(fleet.capacity) for fleet in network.fleets}:
            fit |= (network.load[i] + network.load[j] <= np.array(capacity) + TOLERANCE).all(axis=2)
        fit &= i != j
        first_out = fit & self._has_schedule([i, j, n + i, n + j], [(0, 2), (1, 3)])
        last_out = fit & self._has_schedule([i, j, n + j, n + i], [(0, 3), (1, 2)])
        in_turn = (i != j) & self._has_schedule([i, n + i, j, n + j], [(0, 1), (2, 3)])
        self.together[1:, 1:] = first_out | last_out | first_out.T | last_out.T
        arcs = np.zeros(self.leg.shape, dtype=bool)
        arcs[i, j] = first_out | last_out
        arcs[i, n + j] = first_out.T
        arcs[n + i, n + j] = first_out | last_out.T
        arcs[n + i, j] = in_turn
        arcs[p, d] = self.leg[p, d] <= self.span[p] + network.tolerance
        return arcs

    def _has_schedule(self, order: list[Any], rides: list[tuple[int, int]]) -> Mask:
        """Whether time windows and ride limits allow this order of nodes, with or without others between.

        The nodes may be arrays. `rides` has the positions in `order` of each pickup and its delivery.
        """
        lags = [self.least[here, there] for here, there in pairwise(order)]
        times = [self.early[node] for node in order]
        feasible, tolerance = np.array(True), self.network.tolerance
        for first, last in rides:
            feasible = feasible & (sum(lags[first:last]) <= self.span[order[first]] + tolerance)
        for _ in range(len(rides) + 1):
            for at, lag in enumerate(lags):
                times[at + 1] = np.maximum(times[at + 1], times[at] + lag)
            for first, last in rides:
                times[first] = np.maximum(times[first], times[last] - self.span[order[first]])
        for node, time in zip(order, times, strict=True):
            feasible = feasible & (time <= self.late[node] + tolerance)
        return feasible
