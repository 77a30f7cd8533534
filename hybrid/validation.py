"""Small instances cut from a large one, and plans put into the formulations."""

import math
import random
from typing import NamedTuple

from greenroute.hybrid.parts import Part
from greenroute.instances.instance import Instance
from greenroute.instances.networks import network_of
from greenroute.instances.networks.base import Network, Tours
from greenroute.instances.solution import Solution
from greenroute.models import formulations
from greenroute.models.highs import Program
from greenroute.models.limits import Allowance, TooLarge


class Reading(NamedTuple):
    """What a formulation makes of a plan."""

    cost: float = math.inf  # infinity if it finds the plan infeasible
    is_relaxed: bool = False  # it may cost less than the plan does
    skipped: str = ""  # why the formulation does not apply


def cut(instance: Instance, jobs: int, rng: random.Random) -> Instance:
    """Some random jobs, with their share of the vehicles and two more."""
    whole = network_of(instance)
    chosen = rng.sample(range(len(whole.jobs)), min(jobs, len(whole.jobs)))
    count = min(len(chosen) + 1, 2 + math.ceil(len(whole.fleet_of) * len(chosen) / len(whole.jobs)))
    vehicles = rng.sample(range(len(whole.fleet_of)), min(count, len(whole.fleet_of)))
    return Part(whole, chosen, sorted(vehicles)).network.instance


def read_into(formulation: str, instance: Instance, solution: Solution, deadline: float) -> Reading:
    """Fix the plan's order of stops, and let the model choose the rest."""
    network = network_of(instance)
    try:
        model = formulations.build(network, formulation, Allowance(deadline))
    except TooLarge as reason:
        return Reading(skipped=str(reason))
    if (encoding := model._encoding).restriction:
        return Reading(skipped=encoding.restriction)
    for variable, value in encoding.start(model, _tours(network, solution)):
        variable.fix(value)
    program = Program(model)
    program.aim_at(model.travel_cost)
    outcome = program.run({"threads": 1}, deadline)
    if not outcome.finished:
        return Reading(skipped="it was not solved in time")
    if outcome.values is None or outcome.objective is None:
        return Reading()
    return Reading(outcome.objective, bool(encoding.refinements(model, program.reader(outcome.values))))


def _tours(network: Network, solution: Solution) -> Tours:
    nodes: dict[str, list[int]] = {}
    for node in network.stops:
        nodes.setdefault(network.sites[node].id, []).append(node)
    fleets = ((route, network.fleet_of[route.vehicle]) for route in solution.routes)
    return {
        r.vehicle: [f.origin, *(n for step in r.stops for n in nodes.get(step.id, [])), f.destination]
        for r, f in fleets
    }
