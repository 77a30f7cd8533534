"""Random tiny instances. Whole numbers make ties and limits that are met exactly, where faults hide."""

import math

import numpy as np
from hypothesis import strategies as st

import greenroute as gr

GEOMETRIES = ("plane", "one place", "asymmetric", "shortcuts")


def random_instance(seed, geometry, most_requests=3):
    rng = np.random.default_rng(seed)

    def pick(*values):
        return values[rng.integers(len(values))]

    n, seats = int(min(most_requests, rng.integers(1, most_requests + 3))), pick(1, 1, 2, 4)
    places = pick(1, 2, 3) if geometry == "one place" else 2 * n + 2
    tables = {"coordinates": rng.integers(0, 8, (places, 2)), "speed": pick(1, 1, 2)}
    if geometry == "asymmetric":
        tables = {"distances": rng.integers(3, 7, (places, places)) * (1 - np.eye(places))}
    elif geometry == "shortcuts":
        tables = {"distances": rng.choice([0, 1, 2, 5, 12, 30], (places, places))}
        tables["durations"] = pick(None, rng.choice([0, 1, 2, 5, 12, 30], (places, places)))
    free_spots = iter(rng.permutation(2 * n + 2) % places)

    def stop(name, opens):
        early = opens + rng.integers(0, 15)
        window = pick({}, {}, {"early": early}, {"early": early, "late": early + pick(0, 5, 15, 30)})
        service = 0 if geometry == "one place" else pick(0, 0, 1, 3)
        return gr.Stop(name, next(free_spots), service=service, **window)

    def request(number):
        opens = rng.integers(4, 30)
        ends = stop(f"p{number}", opens), stop(f"d{number}", opens + 8)
        return gr.Request(*ends, load=rng.choice([0, 1, 1, 2], seats), max_ride=pick(8, 12, 20, math.inf))

    depots = [
        gr.Depot(f"depot{number}", next(free_spots), early=pick(0, 0, 4), late=pick(60, 100, math.inf))
        for number in range(pick(1, 2))
    ]
    vehicle_types = [
        gr.VehicleType(
            capacity=rng.choice([1, 2, 2, 3, 4], seats),
            count=pick(1, 1, 2),
            depot=pick(*depots).id,
            max_duration=pick(25, 40, math.inf),
        )
        for _ in range(pick(1, 2))
    ]
    return gr.Instance(
        depots=depots,
        vehicle_types=vehicle_types,
        requests=[request(number) for number in range(n)],
        objective=pick("distance", "distance", "vehicles"),
        seat_upgrades=seats == 4 and pick(True, True, False),
        **tables,
    )


seeds = st.integers(0, 2**32)
geometries = st.sampled_from(GEOMETRIES)
