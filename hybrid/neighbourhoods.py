"""MILP neighbourhoods (fix-and-optimise): free a few related routes, solve that part, and keep any gain."""

import contextlib
import math
import random
import time

import numpy as np

from greenroute.instances.networks.base import Network, Tours
from greenroute.instances.networks.parts import Part
from greenroute.models.limits import TooLarge
from greenroute.models.milp import Milp
from greenroute.plans.run import Run

_SECONDS = 2.0  # for one part
_MOST_ARCS = 30_000
_TRIES, _MOST_NODES = 4, 50  # in place of a clock, when the run stops by iterations


def reoptimise(run: Run, deadline: float) -> None:
    """The parts grow while they are solved to optimality in time, and shrink while they are not."""
    rng, size, tries = random.Random(run.options.seed), 16.0, _TRIES if deadline == math.inf else math.inf
    while tries > 0 and run.tours and run.complete and run.is_wanted() and time.monotonic() < deadline:
        tours, tries = run.tours, tries - 1
        freed = related_routes(run.network, tours, size, rng)
        others = {vehicle: tour for vehicle, tour in tours.items() if vehicle not in freed}
        spare = [k for fleet in run.network.fleets for k in [k for k in fleet.vehicles if k not in tours][:1]]
        part = Part(run.network, run.network.left_out(others), freed + rng.sample(spare, min(2, len(spare))))
        part_run = run.on_part(part.network)
        limit = deadline if deadline == math.inf else min(deadline, time.monotonic() + _SECONDS)
        part_run.offer(part.inward(tours), "")
        with contextlib.suppress(TooLarge):
            Milp(part_run, limit, _MOST_ARCS).solve(limit, _MOST_NODES if deadline == math.inf else None)
        run.offer(others | part.outward(part_run.tours or {}), "MILP neighbourhood")
        if part_run.proved and not others:
            return
        size *= 1.15 if part_run.proved else 0.8


def related_routes(network: Network, tours: Tours, jobs: float, rng: random.Random) -> list[int]:
    """The vehicles of a random route and of the routes nearest it: two, and more up to `jobs` jobs.

    Routes that a pair ties together are taken together.
    """
    stops = {vehicle: network.only_stops(tour)[1:-1] for vehicle, tour in tours.items()}
    vehicle_of = {node: vehicle for vehicle, nodes in stops.items() for node in nodes}
    job_of = {node: job for job in network.jobs for node in job}
    seed = stops[rng.choice(sorted(stops))]
    apart = {
        k: network.distance[np.ix_(seed, nodes)].min(axis=1).mean() * rng.uniform(1, 2)
        for k, nodes in stops.items()
    }
    freed: list[int] = []
    for vehicle in sorted(apart, key=apart.__getitem__):
        more = list(dict.fromkeys([*freed, vehicle]))
        for each in more:
            more += sorted({vehicle_of[end] for node in stops[each] for end in job_of[node]} - set(more))
        if len(freed) >= 2 and len({job_of[node] for k in more for node in stops[k]}) > jobs:
            break
        freed = more
    return freed
