"""The checker's word on some routes of a plan."""

from greenroute.instances.checker import check
from greenroute.instances.networks.base import Network, Tours


def is_feasible(network: Network, tours: Tours) -> bool:
    """They need not serve every job."""
    verdict = check(network.instance, network.to_solution(tours))
    return all(violation.kind == "unserved" for violation in verdict)
