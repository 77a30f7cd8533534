"""When a leg is so short that start times cannot keep its two stops in order."""

from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Network


def instant(network: Network, early: Table, late: Table) -> float:
    """Within its tolerances, a solver could not tell a shorter time than this from none."""
    return 1e-5 * len(network.jobs) * max(1.0, float((late - early).max()))
