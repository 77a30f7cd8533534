"""Zero, tiny and huge numbers, shifted clocks and closed legs, for any instance of `tests.strategies`."""

import contextlib
import math
import random

import attrs
import numpy as np

import greenroute as gr
from tests.strategies import FEATURES, GEOMETRIES, VISIT_FEATURES, random_instance, with_features, with_visits

HUGE = (99_999, 1e9, 2_147_483_647)  # what people write for "no road"
UNIX_SECONDS, UNIX_MILLISECONDS = 1_790_000_000, 990_000_000_000  # an instance takes no time over 1e12
KINDS = ("rides", *(f"rides {name}" for name in FEATURES), *VISIT_FEATURES)
_TINY, _LARGE = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3), (1e3, 1e4, 1e5, 1e6, 1e7)


def changed(instance, **changes):
    """Apply each function to the field of its name, wherever that is: in a site, a vehicle, a break..."""

    def change(thing):
        if isinstance(thing, tuple):
            return tuple(map(change, thing))
        if not attrs.has(type(thing)):
            return thing
        fields = {field.name: getattr(thing, field.name) for field in attrs.fields(type(thing)) if field.init}
        return attrs.evolve(
            thing, **{name: changes.get(name, change)(old) for name, old in fields.items() if old is not None}
        )

    return change(instance)


def _times(factor, *names):
    return dict.fromkeys(names, lambda old: np.multiply(old, factor).tolist())


def _set(value, *names, draw=None):
    """With `draw`, only about half of them."""
    return dict.fromkeys(
        names, lambda old: old if draw and draw.random() < 0.5 else np.full(np.shape(old), value).tolist()
    )


def shifted(instance, by, *, opening=True):
    """A window that opens at 0 stays so, as people leave it. A depot's moves with `opening`."""
    moved = changed(
        instance,
        early=lambda time: time and time + by,
        late=lambda time: time + by,
        speed_cap_kmh=lambda cap: [(time + by, kmh) for time, kmh in cap],
    )
    depots = zip(moved.depots, instance.depots, strict=True)
    return moved.replace(depots=[attrs.evolve(new, early=(old.early + by) * opening) for new, old in depots])


def scaled_distances(instance, factor):
    """Another unit of distance. Times and litres stay as they are."""
    return changed(
        instance,
        **_times(factor, "coordinates", "distances", "speed"),
        **_times(1 / factor, "metres_per_unit", "rate", "empty", "full"),
    )


def scaled_times(instance, factor):
    """Another unit of time. Litres and wages stay as they are."""
    spans = "service", "max_ride", "max_duration", "duration", "fill_time", "durations"
    return changed(
        instance,
        **_times(factor, "early", "late", *spans),
        **_times(1 / factor, "speed", "seconds_per_unit", "wage"),
        speed_cap_kmh=lambda cap: [(time * factor, kmh) for time, kmh in cap],
    )


def reordered(instance, draw):
    def shuffled(jobs):
        return draw.sample(jobs, len(jobs))

    return changed(instance, requests=shuffled, visits=shuffled)


def distances_of(instance):
    if instance.distances is not None:
        return instance.distances
    return np.array([[math.dist(a, b) for b in instance.coordinates] for a in instance.coordinates])


def with_legs(instance, legs, value, matrices):
    """Give the legs of a mask this value, in `distances`, `durations` or `both`.

    With chosen speeds there is no matrix of durations, so a leg's time follows from its distance.
    """
    tables = {"distances": distances_of(instance), "durations": instance.durations}
    if instance.speed_levels_kmh or instance.speed_range_kmh:
        matrices = "distances"
    elif instance.durations is None:
        tables["durations"] = tables["distances"] / instance.speed
    for name in tables if matrices == "both" else [matrices]:
        tables[name] = np.where(legs, value, tables[name])
    return instance.replace(coordinates=None, **tables)


def jobs_of(instance):
    """Each job's ids, as a result lists them if it is unserved."""
    paired = {name for pair in instance.pairs for name in pair}
    return [*instance.pairs, *((j.id,) for j in instance.requests or instance.visits if j.id not in paired)]


def _some_legs(instance, draw):
    places, share = len(distances_of(instance)), draw.choice([0.1, 0.2, 0.4])
    legs = np.array([[a != b and draw.random() < share for b in range(places)] for a in range(places)])
    return legs | legs.T if draw.random() < 0.3 else legs


def _island(instance, draw, value, matrices):
    """No way to one stop, or none from it, or neither. Mostly, no limit then keeps a vehicle from going."""
    stop = draw.choice(instance.visits or [end for r in instance.requests for end in (r.pickup, r.delivery)])
    there = np.arange(len(distances_of(instance))) == stop.place
    inward = ~there[:, None] & there
    if value < math.inf and draw.random() < 0.7:
        instance = changed(instance, **_set(math.inf, "late", "max_ride", "max_duration", "tank"))
    return with_legs(instance, draw.choice([inward, inward.T, inward | inward.T]), value, matrices)


def _crooked(instance, draw):
    """Neither symmetry nor the triangle inequality, and times that do not follow the distances."""
    distances = distances_of(instance)

    def bent():
        return distances * np.reshape(draw.choices([0.125, 0.5, 1, 1, 3], k=distances.size), distances.shape)

    is_timed = not (instance.speed_levels_kmh or instance.speed_range_kmh) and draw.random() < 0.5
    return instance.replace(coordinates=None, distances=bent(), durations=bent() if is_timed else None)


def _limited_pair(instance, draw):
    """One vehicle of the pair has further to go, so the other must leave late to keep its limit."""
    if len(instance.visits) < 2:
        return instance
    instance = changed(instance, **_set(math.inf, "late", draw=draw))
    legs, kind = distances_of(instance), instance.vehicle_types[0]
    home = next(depot.place for depot in instance.depots if depot.id == kind.depot)
    near, *others, far = sorted(instance.visits, key=lambda visit: legs[home, visit.place])

    def work(*visits):
        places = [home, *(visit.place for visit in visits), home]
        return legs[places[:-1], places[1:]].sum() + sum(visit.service for visit in visits)

    limit = math.ceil(max(work(far), work(near, *others))) + draw.choice([0, 0, 1, 4])
    if draw.random() < 0.6:  # then the pair must come first
        latest = max(near.early, far.early, math.ceil(legs[home, far.place]) + 4)
        near = attrs.evolve(near, late=latest)
    return instance.replace(
        visits=[near, *others, far],
        pairs=[(near.id, far.id)],
        vehicle_types=[attrs.evolve(kind, count=2, capacity=20, max_duration=limit)],
    )


def _mixed_tanks(instance, draw):
    """Only a vehicle with a tank may call at a station, which can be a short cut."""
    kind, places = instance.vehicle_types[0], len(distances_of(instance))
    kind = attrs.evolve(kind, count=1, fuel=kind.fuel or gr.ConstantFuel(0.5))
    tanks = draw.sample([draw.choice([1, 2, 5, 9]), draw.choice([30, math.inf, math.inf, math.inf])], 2)
    if instance.heights is not None or instance.slopes is not None:
        return instance
    legs = np.pad(distances_of(instance), (0, 1))  # the station has a place of its own
    legs[-1, :-1], legs[:-1, -1] = (draw.choices([0.25, 1, 8], k=places) for _ in range(2))
    return instance.replace(
        vehicle_types=[attrs.evolve(kind, tank=tank) for tank in tanks],
        stations=[gr.Station("pump", places)],
        coordinates=None,
        distances=legs,
        durations=None,
    )


def _zero(*names, objective=None):
    def oddity(instance, draw):
        zeroed = changed(instance, **_set(0, *names, draw=draw.choice([None, draw])))
        return zeroed.replace(objective=objective) if objective and zeroed != instance else zeroed

    return oddity


def _zero_co2(instance, draw):
    fleet = [attrs.evolve(kind, fuel=kind.fuel or gr.ConstantFuel(0.5)) for kind in instance.vehicle_types]
    at = draw.randrange(len(fleet))
    fleet[at] = attrs.evolve(fleet[at], co2_per_litre=0)
    if len(fleet) == 1 and draw.random() < 0.7:  # a diesel beside it
        fleet.insert(draw.randrange(2), attrs.evolve(fleet[0], count=1, co2_per_litre=2.61))
    return instance.replace(vehicle_types=fleet, objective="co2")


def _zero_fuel(instance, draw):
    def model(old):
        return draw.choice([old, gr.ConstantFuel(0), gr.LinearFuel(0, 0), gr.LinearFuel(0, 1)])

    return changed(instance, fuel=model)


def _scaled_litres(instance, factor):
    # A tank is kept to 1e-6 litres, which must not decide what is feasible.
    if factor < 1 and any(kind.tank < math.inf for kind in instance.vehicle_types):
        return instance
    litres = _times(factor, "rate", "empty", "full", "tank")
    return changed(instance, **litres, **_times(1 / factor, "heating_value"))


def _scaled_prices(instance, factor):
    if instance.objective not in ("co2", "cost"):
        return instance
    return changed(instance, **_times(factor, "co2_per_litre", "fuel_price", "wage", "fixed_cost"))


def _scaled_loads(instance, factor):
    return changed(
        instance, **_times(factor, "load", "demand", "capacity"), **_times(1 / factor, "load_weight")
    )


def _huge_demand(instance, draw):
    """Whether the others fit beside it is decided in the tenth digit."""
    if not instance.visits:
        return instance
    (first, *others), more = instance.visits, draw.choice(HUGE)
    instance = changed(instance, capacity=lambda room: np.add(room, more).tolist())
    return instance.replace(visits=[attrs.evolve(first, demand=first.demand + more), *others])


def _huge_fixed_costs(instance, draw):
    cost = draw.choice(HUGE)
    return changed(instance, fixed_cost=lambda _: cost * draw.choice([1, 1, 1, 0])).replace(objective="cost")


def _no_limit(*names):
    def oddity(instance, draw):
        value = draw.choice([1e9, 1e9, 2_147_483_647])

        def lifted(old):
            is_lifted = np.min(old) == math.inf or (np.max(old) < value and draw.random() < 0.5)
            return np.full(np.shape(old), value).tolist() if is_lifted else old

        return changed(instance, **dict.fromkeys(names, lifted))

    return oddity


def _huge_legs(matrices):
    return lambda instance, draw: with_legs(instance, _some_legs(instance, draw), draw.choice(HUGE), matrices)


def _matrices(draw):
    return draw.choice(["distances", "durations", "both"])


# They are applied in this order: first the shape, then the units, and last the numbers that stand for "none".
ODDITIES = {
    "crooked matrix": _crooked,
    "limited pair": _limited_pair,
    "mixed tanks": _mixed_tanks,
    "zero co2": _zero_co2,
    "zero prices": _zero("fuel_price", "fixed_cost", objective="cost"),
    "zero wage": _zero("wage", objective="cost"),
    "zero fuel rates": _zero_fuel,
    "zero service": _zero("service", "duration", "fill_time"),
    "zero loads": _zero("load", "demand"),
    "zero capacities": _zero("capacity", "load", "demand"),
    "zero tanks": lambda i, draw: changed(
        i, tank=lambda old: draw.choice([0, old]) if old < math.inf else old
    ),
    "zero limits": lambda i, draw: changed(
        i, **_set(0, draw.choice(["max_ride", "max_duration"]), draw=draw)
    ),
    "tiny distances": lambda i, draw: scaled_distances(i, draw.choice(_TINY)),
    "huge distances": lambda i, draw: scaled_distances(i, draw.choice(_LARGE)),
    "tiny times": lambda i, draw: scaled_times(i, draw.choice([1 / 60, 2**-10])),  # far above the tolerance
    "huge times": lambda i, draw: scaled_times(i, draw.choice(_LARGE)),
    "huge distances and times": lambda i, draw: scaled_times(
        scaled_distances(i, f := draw.choice(_LARGE)), f
    ),
    "tiny litres": lambda i, draw: _scaled_litres(i, draw.choice(_TINY)),
    "huge litres": lambda i, draw: _scaled_litres(i, draw.choice(_LARGE)),
    "tiny prices": lambda i, draw: _scaled_prices(i, draw.choice(_TINY)),
    "huge prices": lambda i, draw: _scaled_prices(i, draw.choice(_LARGE)),
    "tiny loads": lambda i, _: _scaled_loads(i, 2**-10),
    "huge loads": lambda i, draw: _scaled_loads(i, draw.choice([*_LARGE, 1e9])),
    "huge demand": _huge_demand,
    "huge wage": lambda i, draw: i.replace(objective="cost", wage=draw.choice(_LARGE)),
    "huge fixed costs": _huge_fixed_costs,
    "unix seconds": lambda i, draw: shifted(scaled_times(i, draw.choice([1, 60])), UNIX_SECONDS),
    "unix seconds, depot at 0": lambda i, draw: shifted(
        scaled_times(i, draw.choice([1, 60])), UNIX_SECONDS, opening=False
    ),
    "unix milliseconds": lambda i, draw: shifted(
        scaled_times(i, draw.choice([1000, 60_000])), UNIX_MILLISECONDS, opening=draw.random() < 0.6
    ),
    "huge legs in distances": _huge_legs("distances"),
    "huge legs in durations": _huge_legs("durations"),
    "huge legs in both": _huge_legs("both"),
    "huge diagonal": lambda i, draw: with_legs(i, np.eye(len(distances_of(i))), HUGE[0], _matrices(draw)),
    "island": lambda i, draw: _island(i, draw, draw.choice(HUGE), _matrices(draw)),
    "closed legs": lambda i, draw: with_legs(i, _some_legs(i, draw), math.inf, _matrices(draw)),
    "closed island": lambda i, draw: _island(i, draw, math.inf, _matrices(draw)),
    "1e9 for windows": _no_limit("late"),
    "1e9 for capacities": _no_limit("capacity"),
    "1e9 for durations and rides": _no_limit("max_duration", "max_ride"),
    "1e9 for tanks": _no_limit("tank"),
}
# More often drawn: those that matter most, and those that few instances can take.
_WEIGHTS = dict.fromkeys(["island", "closed legs", "mixed tanks", "huge fixed costs", "tiny prices"], 2)
_WEIGHTS |= dict.fromkeys(["limited pair", "zero wage", "zero prices", "zero tanks", "1e9 for tanks"], 3)


def made_odd(instance, seed, names):
    """The instance with these oddities, and the names of those that it could take."""
    taken = []
    for name in (name for name in ODDITIES if name in names):
        with contextlib.suppress(gr.InputError):  # its family lacks the rule, or a number gets too large
            odd = ODDITIES[name](instance, random.Random(f"{seed} {name}"))
            if odd != instance:
                instance, taken = odd, [*taken, name]
    return instance, tuple(taken)


def plain_instance(kind, seed):
    """Small enough to solve in every way at once. Most get easier limits, or few would have a plan."""
    draw = random.Random(f"{seed} plain")
    geometry = draw.choices(GEOMETRIES, [3, 1, 2, 2])[0]
    if kind == "rides":
        instance = random_instance(seed, geometry, draw.choice([2, 2, 3]))
    elif kind.startswith("rides"):
        instance = with_features(
            seed, geometry, kind[6:], draw.choice([1, 2]) if "breaks tank" in kind else 2
        )
    else:
        instance = with_visits(seed, geometry, kind, draw.choice([2, 3]) if "levels" in kind else 3)
    if draw.random() < 0.6:
        instance = changed(
            instance,
            capacity=lambda room: np.maximum(room, 2).tolist(),
            **_set(math.inf, "late", "max_ride", "max_duration", draw=draw),
        )
    return instance


def odd_instance(seed, kind=None):
    """A tiny instance with one to four oddities, and their names."""
    draw = random.Random(f"{seed} odd")
    kind = draw.choice(("rides", "rides", *KINDS)) if kind is None else kind
    instance, weights = plain_instance(kind, seed), [_WEIGHTS.get(name, 1) for name in ODDITIES]
    while True:
        names = draw.choices(list(ODDITIES), weights, k=draw.choice([1, 1, 2, 2, 3, 4]))
        if (odd := made_odd(instance, seed, names))[1]:
            return odd
