"""The checker's word on some routes of a plan."""

from greenroute.instances.networks.base import Network, Tours
from greenroute.plans import evaluation
from greenroute.plans.checker import check


def is_feasible(network: Network, tours: Tours) -> bool:
    """They need not serve every job."""
    verdict = check(network.instance, evaluation.to_solution(network, tours))
    return all(violation.kind == "unserved" for violation in verdict)
