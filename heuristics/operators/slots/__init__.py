"""Each family's search for a job's cheapest slot (insertion position), with SISR's blinks."""

from importlib import import_module
from typing import Any

from greenroute.instances.networks.base import Network


def new_problem(network: Network) -> Any:
    """The family's arrays. Importing its modules registers its primitives, and no other family's."""
    family = network.instance.family
    import_module(f"{__name__}.{family}")
    import_module(f"greenroute.plans.kernels.{family}.routes")
    return import_module(f"greenroute.plans.kernels.{family}.problem").new_problem(network)
