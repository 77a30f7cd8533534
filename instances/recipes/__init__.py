"""Recipes: each makes an instance of a paper's problem, mostly from a public benchmark file."""

from collections.abc import Callable
from inspect import signature
from typing import Any

import numpy as np

from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.instance import Instance
from greenroute.instances.recipes import hf_vrps, md_mt_hdarp, mf_hdarp, td_fsmgvrp

# Each takes the source and a random generator. Its further, named arguments are its options.
RECIPES: dict[str, Callable[..., Instance]] = {
    "multi-depot": md_mt_hdarp.multi_depot,
    "md-mt-hdarp": md_mt_hdarp.md_mt_hdarp,
    "heterogeneous": md_mt_hdarp.heterogeneous,
    "mf-hdarp": mf_hdarp.mf_hdarp,
    "hf-vrps": hf_vrps.hf_vrps,
    "td-fsmgvrp": td_fsmgvrp.td_fsmgvrp,
}


def generate(recipe: str, source: Instance | None = None, *, seed: int = 1, **options: Any) -> Instance:
    """Make an instance of a paper's problem by a recipe.

    Args:
        recipe: `multi-depot`, `heterogeneous`, `md-mt-hdarp`, `mf-hdarp`, `hf-vrps` or `td-fsmgvrp`.
        source: The instance to start from. The sets A0, A1, A2 (`mf-hdarp`) and A4 (`hf-vrps`) take none.
        seed: The same seed gives the same instance.
        **options: The recipe's options, as in `greenroute generate`, such as `set="E"`.

    Returns:
        The new instance, named after the source, the recipe and the set.

    Raises:
        InputError: The recipe or an option is unknown, or the source does not suit the recipe.

    Example:
        >>> gr.generate("multi-depot", gr.sample("tiny"))
        <Instance 'tiny multi-depot': 3 requests, 2 vehicles, 4 depots>
    """
    require_one_of("recipe", recipe, RECIPES)
    if not isinstance(source, Instance | None):
        cause = f"expected an Instance, such as read(path) returns, found {source!r:.40}"
        raise InputError(cause, ("source",))
    known = list(signature(RECIPES[recipe]).parameters)[2:]
    for name in options:
        if name not in known:
            raise InputError(f"the recipe {recipe} has no such option, only {', '.join(known)}", (name,))
    instance = RECIPES[recipe](source, np.random.default_rng(whole("seed", seed, 0)), **options)
    parts = source.name if source else None, recipe, options.get("set")
    return instance.replace(name=" ".join(filter(None, parts)))
