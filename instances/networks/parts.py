"""A part of an instance, as an instance of its own: some of its jobs, on some of its vehicles."""

from collections.abc import Sequence

from greenroute.instances.networks import network_of
from greenroute.instances.networks.base import Network, Tours


class Part:
    def __init__(self, whole: Network, jobs: Sequence[int], vehicles: Sequence[int] | None = None) -> None:
        """A vehicle may be named twice, for a copy of it."""
        self.vehicles = list(range(len(whole.fleet_of)) if vehicles is None else vehicles)
        self.network = network_of(
            whole.with_only(sorted(jobs), [whole.instance.vehicles[k] for k in self.vehicles])
        )
        self._stops = [0, *sorted(node for job in jobs for node in whole.jobs[job])]
        self._shift = len(whole.stops) - len(self.network.stops)

    def outward(self, tours: Tours) -> Tours:
        stops = self._stops
        return {
            self.vehicles[vehicle]: [
                stops[node] if node < len(stops) else node + self._shift for node in tour
            ]
            for vehicle, tour in tours.items()
        }

    def inward(self, tours: Tours) -> Tours:
        """The tours of the part's vehicles."""
        number = {node: at for at, node in enumerate(self._stops)}
        return {
            at: [number.get(node, node - self._shift) for node in tours[vehicle]]
            for at, vehicle in enumerate(self.vehicles)
            if vehicle in tours
        }
