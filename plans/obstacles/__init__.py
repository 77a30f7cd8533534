"""Proofs that a job cannot be served, each with its reason in words."""

from collections.abc import Iterable
from types import ModuleType

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network
from greenroute.plans.obstacles import rides, visits


def obstacles(network: Network, jobs: Iterable[int], times: Table | None = None) -> dict[int, str]:
    """The jobs that no plan can serve, each with its reason, assuming that no trip is quicker than `times`.

    By default `times` are lower bounds on the travel time by any path, so each reason is a proof.
    """
    given, jobs = network.given, list(jobs)
    family: ModuleType = rides if network.instance.family == "rides" else visits
    return family.obstacles(given, jobs, given.least_duration if times is None else times) if jobs else {}
