"""Random tiny instances. Whole numbers make ties and limits that are met exactly, where faults hide."""

import math

import attrs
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


FEATURES = (
    "breaks",
    "tank",
    "fuel",
    "breaks tank",
    "tank fuel",
    "breaks tank fuel",
    "visits breaks tank fuel",
)


def with_features(seed, geometry, features, most_requests=None):
    """A random instance with breaks, tanks, a fuel objective or visits."""
    most_requests = most_requests or (2 if "tank" in features and "visits" not in features else 3)
    instance, rng = random_instance(seed, geometry, most_requests), np.random.default_rng([seed, 1])
    places = len(instance.distances if instance.coordinates is None else instance.coordinates)

    def pick(*values):
        return values[rng.integers(len(values))]

    def rest(name):
        early = rng.integers(0, 40)
        window = pick(
            {"early": early, "late": early + pick(0, 3, 10, 20)}, {"early": early, "late": early + 8}, {}
        )
        return gr.Break(name, pick(0, 2, 5), at_depot=pick(False, False, True), **window)

    def equip(kind):
        changes = {"max_duration": kind.max_duration + 10}
        if "breaks" in features:
            changes["breaks"] = [rest(f"break{number}") for number in range(pick(0, 1, 1, 2, 2))]
        if "tank" in features or "fuel" in features:
            cmem = gr.Cmem(curb_weight=3000, load_weight=pick(0, 900))
            models = gr.ConstantFuel(pick(1, 0.5)), gr.LinearFuel(0.5, pick(1, 2)), cmem
            changes["fuel"] = pick(*models[: 2 if timeless else 3])
            changes["co2_per_litre"] = pick(2.61, 1)
        if "tank" in features:
            changes |= {"tank": pick(5, 7, 9, 12, 16, math.inf), "fill_time": pick(0, 1, 3)}
        return attrs.evolve(kind, **changes)

    timeless = instance.durations is not None and ((instance.durations == 0) & (instance.distances > 0)).any()
    changes = {"vehicle_types": list(map(equip, instance.vehicle_types))}
    if "tank" in features:
        changes["stations"] = [
            gr.Station(f"pump{number}", rng.integers(places)) for number in range(pick(0, 1, 2, 2))
        ]
        changes["refuel_with_riders"] = pick(True, True, False)
    if "fuel" in features:
        changes["objective"] = pick("fuel", "co2")
    if "visits" in features:
        visits = [gr.Visit(**attrs.asdict(request.pickup)) for request in instance.requests]
        changes |= {"requests": (), "visits": visits}
    return instance.replace(metres_per_unit=5000, seconds_per_unit=400, **changes)


seeds = st.integers(0, 2**32)
geometries = st.sampled_from(GEOMETRIES)


VISIT_FEATURES = (
    "windows pairs",
    "windows pairs wage",
    "windows pairs levels",
    "windows range",
    "windows pairs range",
    "",
    "wage",
    "levels cap",
)


def with_visits(seed, geometry, features, most_visits=None):
    """A random instance of visits or freight. A unit is 1 km or a minute, so 60 km/h is a speed of 1."""
    rng, chooses = np.random.default_rng([seed, 2]), "levels" in features or "range" in features

    def pick(*values):
        return values[rng.integers(len(values))]

    most_visits = most_visits or (3 if chooses else 4)
    n = int(min(most_visits, rng.integers(1, most_visits + 3)))
    places = pick(1, 2, 3) if geometry == "one place" else n + 2
    tables = {"coordinates": rng.integers(0, 8, (places, 2))}
    if geometry == "asymmetric":
        tables = {"distances": rng.integers(3, 7, (places, places)) * (1 - np.eye(places))}
    elif geometry == "shortcuts":
        tables = {"distances": rng.choice([0, 1, 2, 5, 12, 30], (places, places))}
    free_spots = iter(rng.permutation(n + 2) % places)

    def visit(number):
        early = rng.integers(0, 20)
        window = pick(
            {}, {"early": early}, *({"early": early, "late": early + width} for width in (3, 8, 20))
        )
        service = 0 if geometry == "one place" else pick(0, 1, 3)
        times = window if "windows" in features else {}
        return gr.Visit(f"v{number}", next(free_spots), service=service, demand=pick(0, 1, 2, 3), **times)

    def vehicle_type():
        cmem = gr.Cmem(curb_weight=pick(3000, 6000), load_weight=pick(0, 900), drag=pick(0.7, 1.2))
        return gr.VehicleType(
            count=pick(1, 1, 2),
            depot=pick(*depots).id,
            capacity=pick(3, 5, 20),
            max_duration=pick(20, 30, math.inf),
            fixed_cost=pick(0, 2),
            co2_per_litre=pick(2.61, 1),
            fuel=pick(cmem, cmem, cmem, gr.ConstantFuel(0.2), gr.LinearFuel(0.1, 0.5)),
        )

    depots = [
        gr.Depot(f"depot{number}", next(free_spots), early=pick(0, 0, 4), late=pick(45, 100, math.inf))
        for number in range(pick(1, 2))
    ]
    visits = [visit(number) for number in range(n)]
    if "pairs" in features:
        tables["pairs"] = [("v0", "v1"), ("v2", "v3")][: min(n // 2, pick(0, 1, 2, 2))]
    if "levels" in features:
        tables["speed_levels_kmh"] = pick((30, 60, 90), (45, 75, 120), (40, 80))
    if "range" in features:
        tables["speed_range_kmh"] = pick((20, 90), (60, 120))
    if "cap" in features:
        times = np.cumsum(rng.integers(1, 10, pick(1, 3, 4)))
        tables["speed_cap_kmh"] = [(time, pick(45, 60, 85, 130)) for time in times]
    tables |= pick(
        {},
        {},
        {"heights": rng.integers(0, 90, places)},
        {"slopes": rng.uniform(-0.03, 0.03, (places, places))},
    )
    objectives = ["cost"] if "wage" in features else ["distance", "vehicles", "fuel", "co2", "time"]
    return gr.Instance(
        objective=pick(*objectives, *["cost"] * 5 * chooses),
        depots=depots,
        vehicle_types=[vehicle_type() for _ in range(pick(1, 2, 2))],
        visits=visits,
        metres_per_unit=1000,
        seconds_per_unit=60,
        fuel_price=pick(1.4, 1.4, 0),
        wage=pick(0.13, 0.5, 0),
        **tables,
    )
