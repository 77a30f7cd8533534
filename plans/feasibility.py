"""The checker's verdict on a solver's tours."""

from greenroute.instances.networks.base import Network, Tours
from greenroute.plans import evaluation
from greenroute.plans.checker import check
from greenroute.plans.checker.verdict import Verdict


def verdict_on(network: Network, tours: Tours) -> Verdict:
    return check(network.instance, evaluation.to_solution(network, tours))


def is_feasible(network: Network, tours: Tours) -> bool:
    """Whether the tours break no rule. They need not serve every job."""
    return all(violation.kind == "unserved" for violation in verdict_on(network, tours))
