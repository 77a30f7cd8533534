"""Recipes: each turns a public benchmark file into an instance of a paper's problem."""

import attrs
import numpy as np

from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.instance import Instance

_CORNERS = [(-5, -5), (5, 5), (-5, 5), (5, -5)]


def multi_depot(instance: Instance) -> Instance:
    """Four depots with the hours of the old one. Vehicle k uses depot k mod 4."""
    if instance.coordinates is None or instance.distances is not None or instance.durations is not None:
        raise InputError("the multi-depot recipe adds places, so it needs coordinates and no matrix")
    if len(instance.depots) > 1:
        raise InputError(f"the multi-depot recipe starts from one depot, not {len(instance.depots)}")
    depots = [
        attrs.evolve(instance.depots[0], id=f"D{number}", place=len(instance.coordinates) + number)
        for number in range(len(_CORNERS))
    ]
    return instance.replace(
        name=f"{instance.name} multi-depot".strip(),
        coordinates=np.vstack([instance.coordinates, _CORNERS]),
        depots=depots,
        vehicle_types=[
            attrs.evolve(vehicle, depot=depots[number % len(depots)].id)
            for number, vehicle in enumerate(instance.vehicles)
        ],
    )


RECIPES = {"multi-depot": multi_depot}


def generate(recipe: str, source: Instance, *, seed: int = 1) -> Instance:
    """Apply a recipe to an instance. The same seed gives the same instance."""
    require_one_of("recipe", recipe, RECIPES)
    return RECIPES[recipe](source)
