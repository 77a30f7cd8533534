"""Time-window tightening and arc elimination for visits and freight."""

import numpy as np
from numpy.typing import NDArray

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.freight import FreightNetwork
from greenroute.instances.networks.visits import VisitsNetwork
from greenroute.models.limits import BuildLimit


class Pruning:
    def __init__(self, network: VisitsNetwork) -> None:
        self.network = network
        self.leg = network.service[:, None] + network.duration  # from start to start, at top speed
        self.least = network.service[:, None] + network.least_duration  # likewise, by any path
        early, late = network.early.copy(), np.minimum(network.late, network.horizon)
        stops, fleets = network.stops, network.fleets
        reached = np.min([early[fleet.origin] + self.least[fleet.origin] for fleet in fleets], axis=0)
        left = np.max([self.closing(fleet) - self.least[:, fleet.destination] for fleet in fleets], axis=0)
        early[stops], late[stops] = np.maximum(early, reached)[stops], np.minimum(late, left)[stops]
        twin = np.where(network.partner > 0, network.partner, np.arange(len(early)))
        self.early, late = np.maximum(early, early[twin]), np.minimum(late, late[twin])
        self._possible = self.early <= late + network.tolerance
        self.early = np.where(self._possible, self.early, network.early)  # closed legs can make it huge
        self.late = np.maximum(late, self.early)
        self.instant = network.instant(self.early, self.late)

    def closing(self, fleet: Fleet) -> float:
        """When a vehicle of this fleet must be back at its depot."""
        network, end = self.network, fleet.destination
        last = network.closing(fleet) if isinstance(network, FreightNetwork) else network.late[end]
        return max(float(min(last, network.horizon)), float(network.early[fleet.origin]))

    def legs(self, fleet: Fleet, limit: BuildLimit, copies: int = 1) -> list[tuple[int, int]]:
        """The usable legs. Each counts as `copies` arcs towards the limit."""
        usable = self.usable(fleet)
        limit.spend(int(usable.sum()) * copies)
        return [(i, j) for i, j in np.argwhere(usable).tolist()]

    def usable(self, fleet: Fleet) -> NDArray[np.bool_]:
        network, origin, destination = self.network, fleet.origin, fleet.destination
        is_stop = np.isin(np.arange(len(self.early)), network.stops) & self._possible
        tails, heads = is_stop.copy(), is_stop.copy()
        tails[origin] = heads[destination] = True
        out, home = self.least[origin].copy(), self.least[:, destination].copy()
        early = np.maximum(self.early, self.early[origin] + out)
        late = np.minimum(self.late, self.closing(fleet) - home)
        usable = tails[:, None] & heads
        usable &= early[:, None] + self.leg <= late + network.tolerance
        usable &= out[:, None] + self.leg + home <= fleet.kind.max_duration + network.tolerance
        usable &= network.demand[:, None] + network.demand <= fleet.capacity[0] + TOLERANCE
        paired = np.flatnonzero(network.partner)
        usable[paired, network.partner[paired]] = usable[origin, destination] = False
        np.fill_diagonal(usable, False)
        return np.asarray(usable)
