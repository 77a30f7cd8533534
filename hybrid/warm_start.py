"""`--warm-start milp`: cluster the jobs, solve each cluster by the MILP, and join the plans into a start."""

import contextlib
import math
from collections.abc import Iterator

import networkx as nx
import numpy as np

from greenroute.instances.networks.base import Network, Tours
from greenroute.instances.networks.parts import Part
from greenroute.models.limits import TooLarge
from greenroute.models.milp import Milp
from greenroute.plans.run import Run

_SHARE = 0.25  # of the time limit
_MOST_JOBS = {"rides": 16, "visits": 14, "freight": 12}  # in a part
_NEIGHBOURS = 10
_MOST_ARCS = 30_000
_MOST_NODES = 50  # in place of a clock, when the run stops by iterations


def warm_start(run: Run) -> None:
    """Offer the run the joined plan. The jobs of a part that gets no plan are left for the search."""
    network, deadline = run.network, run.after(_SHARE)
    clusters = list(_clusters(sharing_graph(network), _count_parts(network), run.options.seed))
    tours: Tours = {}
    for done, (jobs, vehicles) in enumerate(zip(clusters, share_fleet(network, clusters), strict=True)):
        if vehicles and run.is_wanted():
            tours |= _solve_part(run, jobs, vehicles, run.after(1 / (len(clusters) - done), deadline))
    run.offer(tours, "MILP warm start")
    placed = len(network.jobs) - len(network.left_out(tours))
    run.notes.append(
        f"The warm start placed {placed} of {len(network.jobs)} jobs, in {len(clusters)} part(s)."
    )


def sharing_graph(network: Network) -> nx.Graph:
    """A graph of the jobs: an edge joins two that are near and can share a route. A pair is one job."""
    ends = [[job[at] for job in network.jobs] for at in (0, -1)]
    apart = sum(network.distance[np.ix_(nodes, nodes)] for nodes in ends)
    follows = (network.early + network.service)[:, None] + network.duration <= network.late
    shares = np.logical_and.reduce([(follows | follows.T)[np.ix_(nodes, nodes)] for nodes in ends])
    if network.instance.family != "rides":
        demand = network.load[ends[0], 0]
        shares &= demand[:, None] + demand <= max(fleet.capacity[0] for fleet in network.fleets)
    np.fill_diagonal(shares, False)
    apart, graph = np.where(shares, apart, math.inf), nx.empty_graph(len(network.jobs))
    scale = np.median(apart[shares]) / 4 + 1e-9 if shares.any() else 1.0
    for job, nearest in enumerate(np.argsort(apart, axis=1, kind="stable")[:, :_NEIGHBOURS].tolist()):
        edges = [(job, k, 1 / (1 + apart[job, k] / scale)) for k in nearest if shares[job, k]]
        graph.add_weighted_edges_from(edges)
    return graph


def share_fleet(network: Network, clusters: list[list[int]]) -> list[list[int]]:
    """Each cluster's vehicles. The cluster with the most work per vehicle picks next.

    Of the fleets that can carry most of its jobs, it picks from the nearest.
    """
    free = [list(reversed(fleet.vehicles)) for fleet in network.fleets]
    firsts = [[network.jobs[job][0] for job in jobs] for jobs in clusters]
    work = [len(nodes) + network.load[nodes].sum() for nodes in firsts]
    shares: list[list[int]] = [[] for _ in clusters]

    def rank(cluster: int, number: int) -> tuple[float, ...]:
        fleet, nodes = network.fleets[number], firsts[cluster]
        taken = sum(vehicle in fleet.vehicles for vehicle in shares[cluster])
        carried = (network.load[nodes] <= fleet.capacity).all(axis=1).sum()
        return -carried, network.distance[fleet.origin, nodes].sum(), taken

    while any(free) and (
        wanting := [at for at, share in enumerate(shares) if len(share) < len(clusters[at])]
    ):
        cluster = max(wanting, key=lambda at: work[at] / (len(shares[at]) + 0.01))
        number = min((at for at, vehicles in enumerate(free) if vehicles), key=lambda at: rank(cluster, at))
        shares[cluster].append(free[number].pop())
    return shares


def _count_parts(network: Network) -> int:
    most = max(1, len(network.fleet_of) // (2 if network.instance.pairs else 1))
    return min(most, math.ceil(len(network.jobs) / _MOST_JOBS[network.instance.family]))


def _clusters(graph: nx.Graph, count: int, seed: int) -> Iterator[list[int]]:
    """Split the graph into `count` clusters of jobs, by recursive Kernighan-Lin bisection."""
    jobs = sorted(graph)
    if count == 1:
        yield jobs
        return
    order = np.random.default_rng(seed).permutation(jobs).tolist()
    cut = len(jobs) * (count // 2) // count
    halves = nx.community.kernighan_lin_bisection(graph, (set(order[:cut]), set(order[cut:])), seed=seed)
    for half, parts in zip(sorted(halves, key=len), (count // 2, count - count // 2), strict=True):
        yield from _clusters(nx.Graph(graph.subgraph(sorted(half))), parts, seed)


def _solve_part(run: Run, jobs: list[int], vehicles: list[int], deadline: float) -> Tours:
    """A part that is infeasible borrows copies of its first vehicle. Only one of those routes is kept."""
    nodes = _MOST_NODES if deadline == math.inf else None
    for borrowed in range(3):
        part = Part(run.network, jobs, vehicles + vehicles[:1] * borrowed)
        part_run = run.on_part(part.network)
        with contextlib.suppress(TooLarge):
            Milp(part_run, deadline, _MOST_ARCS).solve(deadline, nodes)
        if not part_run.infeasible:
            break
    tours = part_run.tours or {}
    copies = sorted((k for k in tours if part.vehicles[k] == vehicles[0]), key=lambda k: len(tours[k]))
    if borrowed and run.network.instance.pairs:  # a route cannot be given up without its partners
        return {}
    return part.outward({k: tour for k, tour in tours.items() if k not in copies[:-1]})
