"""The reason, in words, why a plan leaves a job out."""

from collections.abc import Callable
from functools import partial

from greenroute.instances.networks.base import Network, Tours
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.instances.units import worded_duration
from greenroute.plans import evaluation
from greenroute.plans.obstacles import obstacles
from greenroute.plans.run import Run
from greenroute.plans.solution import Route

AddDetours = Callable[[Tours], Tours]  # adds breaks and fills, and drops a tour that has no way to take them


def explain(run: Run, jobs: list[int]) -> dict[int, str]:
    """Reasons for jobs that `obstacles` cannot rule out: whether each would fit if it were the only job."""
    if not jobs:
        return {}
    network, add_detours = run.network, _detour_adder(run)
    on_direct_legs = obstacles(network, jobs, network.given.duration)
    reasons = {}
    for job in jobs:
        if routes := _alone(network, job, add_detours):
            reasons[job] = _fits_alone(network, routes)
        elif job in on_direct_legs:
            reasons[job] = f"no place was found for it, and on a route of its own {on_direct_legs[job]}"
        else:
            reasons[job] = f"no place was found for it, nor a route of its own{_untested_rules(network)}"
    return reasons


def _detour_adder(run: Run) -> AddDetours:
    if not isinstance(run.network, RidesNetwork) or not run.network.has_detours:
        return dict
    # Imported late: a MILP run needs numba for nothing else.
    from greenroute.plans.kernels.rides.itinerary import with_detours
    from greenroute.plans.kernels.rides.problem import new_problem

    with run.compiling():
        add_detours = partial(with_detours, new_problem(run.network))
        add_detours({})
    return add_detours


def _alone(network: Network, job: int, add_detours: AddDetours) -> tuple[Route, ...]:
    """Feasible routes that serve only this job, or none."""
    for tours in network.lone_tours(job):
        routes = evaluation.to_solution(network, add_detours(tours)).routes
        if len(routes) == len(tours) and all(route.stops[0].start is not None for route in routes):
            return routes
    return ()


def _fits_alone(network: Network, routes: tuple[Route, ...]) -> str:
    longest = max((route.stops[-1].start or 0) - (route.stops[0].start or 0) for route in routes)
    on = "on a route of" if len(routes) == 1 else "on two routes of up to"
    fleet = len(network.fleet_of)
    vehicles = "the only vehicle" if fleet == 1 else f"any of the {fleet} vehicles"
    takes = worded_duration(network.instance, longest)
    return f"it fits alone, {on} {takes}, but no place was found for it on {vehicles}"


def _untested_rules(network: Network) -> str:
    """A phrase that lists the instance's rules that `obstacles` does not test in full."""
    instance, kinds = network.instance, [fleet.kind for fleet in network.fleets]
    rules = []
    if rests := [sum(rest.duration for rest in kind.breaks) for kind in kinds if kind.breaks]:
        rules.append(f"breaks of {worded_duration(instance, min(rests))}")
    if tanks := [fleet.kind.tank for fleet in network.fleets if fleet.stations]:
        rules.append(f"a tank of {max(tanks):g} litres")
    if instance.speed_cap_kmh:
        rules.append(f"a speed cap that falls to {min(kmh for _, kmh in instance.speed_cap_kmh):g} km/h")
    if instance.pairs:
        rules.append("one start for both visits of a pair")
    return f" with {' and '.join(rules)}" if rules else ""
