"""`Instance`, one problem to solve: depots, jobs, vehicles and the distances between their places."""

import copy
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import attrs
from attrs import frozen

from greenroute.instances import consistency
from greenroute.instances.data import InstanceData

if TYPE_CHECKING:
    import pandas

TOLERANCE = 1e-6  # by how much a plan may break a limit and still count as feasible


@frozen(kw_only=True, repr=False)
class Instance(InstanceData):
    """A routing problem. It cannot be changed: `replace` makes a changed copy.

    Give `coordinates` (one x, y a place), a matrix of `distances`, or both. Without the matrix, distances
    are straight lines. Without `durations`, a leg takes its distance divided by `speed`. A matrix row is
    where a leg starts, and infinity in either matrix closes that leg. `seat_upgrades` applies to four kinds
    of seat (staff, patient, stretcher, wheelchair): staff may take a patient's seat, and both may take a
    stretcher. Without `refuel_with_riders`, a vehicle fills its tank only when nobody is on board.

    The jobs are `requests` or `visits`. Each of the `pairs` has the ids of two synchronised visits, which
    start together on different vehicles. Units are your own, but speeds in km/h and the fuel models that
    depend on speed need to know them: `metres_per_unit` of distance and `seconds_per_unit` of time.

    With `geographic`, coordinates are longitude and latitude, and distances are great circles. With
    `clock_times`, times count from midnight, and tables and pictures show them on the clock.

    A speed is chosen for each leg if there are `speed_levels_kmh` or a `speed_range_kmh`. `speed_cap_kmh`
    makes speeds time-dependent: its points (time, km/h) give a piecewise linear limit on a leg's level, by
    the time of departure, and no vehicle may wait. CMEM takes slopes from `heights`, in metres for each
    place, or from a matrix of `slopes` in radians. The objective `cost` adds fixed costs, a `fuel_price` a
    litre, and a `wage` for each unit of time until a vehicle is back.
    """

    def __attrs_post_init__(self) -> None:
        consistency.require_consistent(self)

    def __repr__(self) -> str:
        jobs = f"{len(self.visits)} visits" if self.visits else f"{len(self.requests)} requests"
        counts = f"{jobs}, {len(self.vehicles)} vehicles, {len(self.depots)} depots"
        return f"<Instance {self.name!r}: {counts}>"

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        changed = attrs.evolve(self, **changes)
        object.__setattr__(changed, "_notes", self._notes)
        return changed

    def stops_frame(self) -> "pandas.DataFrame":
        """A row for each depot, station and stop."""
        from greenroute.instances import frames  # here, because pandas is slow to import

        return frames.stops(self)

    def vehicles_frame(self) -> "pandas.DataFrame":
        """A row for each type of vehicle."""
        from greenroute.instances import frames

        return frames.vehicles(self)

    def _repr_html_(self) -> str:
        from greenroute.instances.frames import as_html

        jobs = len(self.requests) + len(self.visits)
        facts = {"instance": self.name, "family": self.family, "objective": self.objective, "jobs": str(jobs)}
        return as_html(facts, self._notes, self.vehicles_frame(), self.stops_frame())

    @cached_property
    def family(self) -> str:
        """`rides`, `visits` or `freight`: which search and which formulations solve it."""
        return consistency.family(self)

    def _noting(self, notes: Iterable[str]) -> Self:
        noted = copy.copy(self)
        object.__setattr__(noted, "_notes", (*self._notes, *notes))
        return noted
