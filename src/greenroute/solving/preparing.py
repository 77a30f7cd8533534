"""Importing and compiling ahead of a run, so that neither is counted in its time."""

from importlib import import_module

from greenroute.heuristics.papers.catalogue import new_walk
from greenroute.heuristics.search import Search
from greenroute.instances.instance import Instance
from greenroute.instances.networks import network_of
from greenroute.models.columns.pricing import compile_pricing
from greenroute.solving.methods import Method

_MODULES = ("hybrid.auto", "hybrid.neighbourhoods", "hybrid.warm_start", "solving.conclusion")


def prepare(instance: Instance, method: Method) -> None:
    """Load all that the method needs. What is compiled depends on the instance's features, not its size."""
    for name in _MODULES:
        import_module(f"greenroute.{name}")
    network = network_of(instance)
    if not network.jobs:
        return
    if method.walk:
        new_walk(network, 0, 0, method.walk)
    elif method.parameters:
        Search(network, 0)
    if "columns" in method.parameters:
        compile_pricing(network)
