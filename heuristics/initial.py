"""Starting from the user's initial plan, which is repaired if need be, with notes on what changed."""

from collections.abc import Iterable

from greenroute.heuristics.engine import Budget
from greenroute.heuristics.search import Search
from greenroute.instances.networks.base import Network, Tours
from greenroute.plans.run import Run
from greenroute.plans.solution import Solution

_MOST_NAMED = 8


def start_from(run: Run, solution: Solution) -> None:
    network = run.network
    with run.compiling():
        search = Search(network, run.options.seed)
    given = _whole_jobs(network, solution)
    kept = _feasible_part(search, given)
    search.offer(kept)
    run.offer(search.itineraries, "the initial plan")
    absent, lacking = network.left_out(given), network.left_out(kept)
    if lacking:
        search.run(Budget(iterations=1), lambda _: True)
        run.offer(search.itineraries, "the initial plan, repaired")
    known = {site.id for site in network.sites} | {b.id for f in network.fleets for b in f.kind.breaks}
    unknown = [step.id for route in solution.routes for step in route.stops if step.id not in known]
    still = network.left_out(run.tours or {})
    for what, names in (
        ("stops that the instance does not have were ignored", unknown),
        ("jobs that were missing, split or out of order were taken as unserved", _names(network, absent)),
        ("jobs that made a route infeasible were taken out", _names(network, set(lacking) - set(absent))),
        ("jobs were then put in where they fit best", _names(network, set(lacking) - set(still))),
    ):
        if names:
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            run.notes.append(f"In the initial plan, {what}: {', '.join(names[:_MOST_NAMED])}{more}.")


def _names(network: Network, jobs: Iterable[int]) -> list[str]:
    return [name for job in sorted(jobs) for name in network.names(job)]


def _whole_jobs(network: Network, solution: Solution) -> Tours:
    """Tours of the jobs that are served whole. Only a stop's first step and a vehicle's first route count."""
    nodes: dict[str, list[int]] = {}
    for node in network.stops:
        nodes.setdefault(network.sites[node].id, []).append(node)
    orders: Tours = {}
    for route in solution.routes:
        if route.vehicle in network.fleet_of and route.vehicle not in orders:
            orders[route.vehicle] = [node for step in route.stops for node in nodes.pop(step.id, [])]
    spot = {node: (vehicle, at) for vehicle, order in orders.items() for at, node in enumerate(order)}

    def is_whole(job: tuple[int, ...]) -> bool:
        if not all(node in spot for node in job) or len(job) == 1:
            return job[0] in spot and len(job) == 1
        (one, first), (other, second) = spot[job[0]], spot[job[1]]
        return one == other and first < second if network.instance.family == "rides" else one != other

    return _tours_through(network, orders, {node for job in filter(is_whole, network.jobs) for node in job})


def _tours_through(network: Network, orders: Tours, nodes: set[int]) -> Tours:
    kept = {vehicle: [node for node in order if node in nodes] for vehicle, order in orders.items()}
    fleets = network.fleet_of
    return {k: [fleets[k].origin, *order, fleets[k].destination] for k, order in kept.items() if order}


def _feasible_part(search: Search, tours: Tours) -> Tours:
    """Drop jobs until the tours are feasible, and then put back each one that still fits where it was."""
    network, kept = search.network, search.feasible_part(tours)
    for job in sorted(set(network.left_out(kept)) - set(network.left_out(tours))):
        stops = {node for tour in kept.values() for node in tour[1:-1]}
        trial = _tours_through(network, tours, stops | set(network.jobs[job]))
        kept = trial if search.feasible_part(trial) == trial else kept
    return kept
