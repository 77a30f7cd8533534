"""A subproblem: some of an instance's jobs, on some of its vehicles, as an instance of its own."""

from collections.abc import Sequence

from greenroute.instances.networks import network_of
from greenroute.instances.networks.base import Network, Tours


class Part:
    def __init__(self, whole: Network, jobs: Sequence[int], vehicles: Sequence[int] | None = None) -> None:
        """A vehicle may be named twice, for a copy of it."""
        self.vehicles = list(range(len(whole.fleet_of)) if vehicles is None else vehicles)
        kinds = [whole.instance.vehicles[k] for k in self.vehicles]
        self.network = network_of(whole.with_only(sorted(jobs), kinds))
        self._stops = [0, *sorted(node for job in jobs for node in whole.jobs[job])]
        self._shift = len(whole.stops) - len(self.network.stops)

    def outward(self, tours: Tours) -> Tours:
        """The part's tours, in the whole network's numbers for vehicles and nodes."""
        stops, shift = self._stops, self._shift
        return {
            self.vehicles[vehicle]: [stops[node] if node < len(stops) else node + shift for node in tour]
            for vehicle, tour in tours.items()
        }

    def inward(self, tours: Tours) -> Tours:
        """The whole network's tours on the part's vehicles, in the part's numbers."""
        number = {node: at for at, node in enumerate(self._stops)}
        return {
            at: [number.get(node, node - self._shift) for node in tours[vehicle]]
            for at, vehicle in enumerate(self.vehicles)
            if vehicle in tours
        }
