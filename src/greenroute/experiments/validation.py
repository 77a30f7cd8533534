"""For `validate`: drawing small instances from a large one, and fixing a plan in a formulation."""

import math
import random
from typing import NamedTuple

from greenroute.instances.instance import Instance
from greenroute.instances.networks import network_of
from greenroute.instances.networks.conditioning import without_dear_legs
from greenroute.instances.networks.parts import Part
from greenroute.models import formulations
from greenroute.models.limits import BuildLimit, TooLarge
from greenroute.models.program import Program
from greenroute.models.solvers.matrix import Settings
from greenroute.plans import evaluation
from greenroute.plans.checker import check
from greenroute.plans.solution import Solution


class Reading(NamedTuple):
    """A plan's cost according to a formulation."""

    cost: float = math.inf  # infinity if the model finds the plan infeasible
    is_relaxed: bool = False  # the model's tangents understate the cost, which may be below the plan's
    skipped: str = ""  # why the formulation does not apply


def cut(instance: Instance, jobs: int, rng: random.Random) -> Instance:
    """A small instance: some random jobs, with their share of the vehicles and up to two more."""
    whole = network_of(instance)
    chosen = rng.sample(range(len(whole.jobs)), min(jobs, len(whole.jobs)))
    count = min(len(chosen) + 1, 2 + math.ceil(len(whole.fleet_of) * len(chosen) / len(whole.jobs)))
    vehicles = rng.sample(range(len(whole.fleet_of)), min(count, len(whole.fleet_of)))
    return Part(whole, chosen, sorted(vehicles)).network.instance


def read_into(formulation: str, instance: Instance, solution: Solution, deadline: float) -> Reading:
    """Fix the plan's order of stops, and let the model choose the rest."""
    whole = network_of(instance)
    tours = evaluation.tours_of(whole, solution)
    network = without_dear_legs(whole, check(instance, solution).objective)
    try:
        model = formulations.build(network, formulation, BuildLimit(deadline))
    except TooLarge as reason:
        return Reading(skipped=str(reason))
    encoding = model._encoding
    if encoding.caveat:
        return Reading(skipped=encoding.doubt or encoding.restriction)
    for variable, value in encoding.start(model, tours):
        variable.fix(value)
    program = Program(model)
    program.aim_at(model.travel_cost)
    outcome = program.run(Settings(), deadline)
    if not outcome.finished:
        return Reading(skipped="it was not solved in time")
    if outcome.values is None or outcome.objective is None:
        return Reading()
    return Reading(outcome.objective, bool(encoding.refinements(model, program.reader(outcome.values))))
