"""The limits that can keep a fleet from serving a job, and how to word them in the instance's units."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from greenroute.instances.instance import TOLERANCE, Instance
from greenroute.instances.networks.base import FOREVER, Network
from greenroute.instances.units import rounded

Wording = Callable[[Instance, float, int], str]  # words a number, to so many decimals

BACK_TOO_LATE = "the vehicle is back at {}, and the depot closes at {}"
ROUTE_TOO_LONG = "serving it takes {}, and the limit on a route is {}"


def plain(_: Instance, number: float, decimals: int) -> str:
    return rounded(number, decimals)


class Limit(NamedTuple):
    needed: float
    allowed: float
    reason: str  # a template, with a {} for `needed` and one for `allowed`
    wording: Wording = plain


class Failure(NamedTuple):
    """The first limit that a fleet breaks. Of two failures, the greater came nearer to success."""

    passed: int  # how many limits were kept before this one
    margin: float
    reason: str


def over_capacity(what: str, load: Sequence[float], capacity: Sequence[float], excess: float) -> Limit:
    def listed(amounts: Sequence[float]) -> str:
        numbers = ", ".join(rounded(amount, 6) for amount in amounts)
        return numbers if len(amounts) == 1 else f"({numbers})"

    reason = f"its {what} of {listed(load)} is over every vehicle's capacity, at best {listed(capacity)}"
    return Limit(excess, 0, reason)


def by_open_roads(*times: float) -> Limit:
    return Limit(max(times), FOREVER, "every way to it, or on from it, has a closed leg")


def first_failure(network: Network, limits: Iterable[Limit]) -> Failure | None:
    instance = network.instance
    for passed, (needed, allowed, reason, wording) in enumerate(limits):
        if needed > allowed + (TOLERANCE if wording is plain else network.tolerance):
            for decimals in 1, 2, 4, 6:  # as few as tell the two apart
                numbers = wording(instance, needed, decimals), wording(instance, allowed, decimals)
                if numbers[0] != numbers[1]:
                    break
            return Failure(passed, allowed - needed, reason.format(*numbers))
    return None


def nearest_miss(failures: Sequence[Failure | None]) -> str | None:
    """The reason of the fleet that came nearest to serving a job, or None if some fleet has no failure."""
    failed = [failure for failure in failures if failure]
    if len(failed) < len(failures):
        return None
    nearest = max(failed)
    is_general = all(failure.passed == nearest.passed for failure in failed)
    return nearest.reason if is_general else f"with the vehicle that suits it best, {nearest.reason}"
