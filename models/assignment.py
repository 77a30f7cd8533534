"""The assignment bound, which is weak but works at any size: every stop has one leg in and one leg out."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from greenroute.models.relaxation import fewest_vehicles, least_legs
from greenroute.plans.run import Run

_MOST_FOR_ASSIGNMENT = 800  # stops


def quick_bound(run: Run) -> None:
    network = run.network
    stops, n = slice(1, len(network.stops) + 1), len(network.stops)
    between, out, home = np.full((n, n), np.inf), np.full(n, np.inf), np.full(n, np.inf)
    for fleet in network.fleets:
        legs = least_legs(network, fleet)
        # The wage runs until the return, so it covers at least each leg's service and driving.
        work = legs.wage * (network.service[:, None] + network.duration) if legs.wage else 0.0
        cost = np.where(legs.usable, legs.cost + work, np.inf)
        np.minimum(between, cost[stops, stops], out=between)
        out = np.minimum(out, cost[fleet.origin, stops])
        home = np.minimum(home, cost[stops, fleet.destination])
    fewest, most = fewest_vehicles(network), min(n, len(network.fleet_of))
    run.raise_fleet_bound(fewest)
    bound = max(
        np.minimum(between.min(axis=0), out).sum() + fewest * home.min(),
        np.minimum(between.min(axis=1), home).sum() + fewest * out.min(),
    )
    if n <= _MOST_FOR_ASSIGNMENT and fewest <= most:
        # Each vehicle has a copy of the depot, which leads to itself if the vehicle stays at home.
        staying = np.where(np.eye(most) * np.arange(1, most + 1) > fewest, 0, np.inf)
        matrix = np.block([[between, np.tile(home[:, None], most)], [np.tile(out, (most, 1)), staying]])
        try:
            bound = max(bound, matrix[linear_sum_assignment(matrix)].sum())
        except ValueError:  # there is no assignment, and so no complete plan to bound
            return
    run.raise_bound(float(bound), "assignment")
