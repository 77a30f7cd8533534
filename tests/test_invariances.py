"""Changes that move the optimum in an obvious way, for brute force and for the exact methods alike."""

import itertools
import math
import random
from functools import cache

import numpy as np
import pytest

import greenroute as gr
from tests import oddities
from tests.claims import best_plan, cheaply
from tests.oddities import KINDS, UNIX_MILLISECONDS, UNIX_SECONDS

_METHODS = (
    {"method": "milp"},
    {"method": "enumerate"},
    {"method": "auto", "iterations": 200},
    {"method": "milp", "formulation": "paper"},
)


@cache
def solved(kind, number):
    """An instance that has a complete plan, with its optimum."""
    seeds = itertools.count(1_000 * (len(KINDS) * number + KINDS.index(kind)))
    while True:
        instance = oddities.plain_instance(kind, next(seeds))
        has_choice = len(instance.requests or instance.visits) > 1
        if has_choice and (best := best_plan(instance))[0] == 0 and best[2] > 0:
            return instance, best


def shift_to_unix_seconds(instance, _):
    return oddities.shifted(instance, UNIX_SECONDS), 1


def shift_to_unix_milliseconds(instance, _):
    instance = oddities.shifted(oddities.scaled_times(instance, 60_000), UNIX_MILLISECONDS)
    return instance, 60_000 if instance.objective == "time" else 1


def scale_distances(instance, draw):
    factor = draw.choice([1e-7, 1e-4, 1e4, 1e7])
    is_by_distance = instance.objective in ("distance", "vehicles")
    return oddities.scaled_distances(instance, factor), factor if is_by_distance else 1


def reorder_jobs(instance, draw):
    while (reordered := oddities.reordered(instance, draw)) == instance:
        pass
    return reordered, 1


def _unused_legs(instance, draw):
    places = {site.id: site.place for _, site in instance._sites()}
    legs = np.eye(len(oddities.distances_of(instance))) == 0
    for route in gr.solve(instance, method="enumerate").routes:
        path = [places[step.at or step.id] for step in route.stops]
        legs[path[:-1], path[1:]] = False
    return legs & np.reshape(draw.choices([True, False], k=legs.size), legs.shape)


def close_unused_legs(instance, draw):
    matrices = draw.choice(["distances", "durations", "both"])
    return oddities.with_legs(instance, _unused_legs(instance, draw), math.inf, matrices), 1


def lengthen_unused_legs(instance, draw):
    return oddities.with_legs(
        instance, _unused_legs(instance, draw), draw.choice([1e9, 2**31 - 1]), "both"
    ), 1


CHANGES = (
    shift_to_unix_seconds,
    shift_to_unix_milliseconds,
    scale_distances,
    reorder_jobs,
    close_unused_legs,
    lengthen_unused_legs,
)


def cases(kind, change):
    """Two changed instances, each with the optimum that it must have."""
    for number in range(2):
        instance, (missing, fleet, cost) = solved(kind, number)
        with cheaply():
            instance, factor = change(instance, random.Random(f"{kind} {number}"))
        yield instance, (missing, fleet, cost * factor)


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("kind", KINDS)
def test_brute_force(kind, change):
    for instance, best in cases(kind, change):
        assert best_plan(instance) == pytest.approx(best, rel=1e-6, abs=0)


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("kind", KINDS)
def test_exact_methods(kind, change):
    for number, (instance, best) in enumerate(cases(kind, change)):
        for options in _METHODS[number::2]:
            if instance.speed_range_kmh and "formulation" in options:  # it has levels, and so no proof
                continue
            with cheaply():
                result = gr.solve(instance, **options)
            fleet = result.vehicles_used * (instance.objective == "vehicles")
            # A huge leg might save a vehicle, so it stays in the model.
            keeps_huge_legs = change is lengthen_unused_legs and instance.objective == "vehicles"
            is_excused = keeps_huge_legs and any("span too much" in note for note in result.notes)
            assert result.status == "optimal" or is_excused, (options, result.notes)
            assert (0, fleet, result.objective) == pytest.approx(best, rel=2e-6, abs=0), options
