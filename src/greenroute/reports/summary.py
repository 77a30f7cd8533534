"""A result's status and totals, in plain words."""

import math
from typing import NamedTuple

from greenroute.instances.units import distance_unit, own_time_unit
from greenroute.reports.plan import Plan

_OBJECTIVES = {
    "vehicles": "distance with this many vehicles",
    "fuel": "fuel use",
    "co2": "CO₂",
    "time": "working time",
}


class Total(NamedTuple):
    label: str
    value: float
    unit: str = ""
    decimals: int = 1


def distance_label(plan: Plan) -> str:
    return "Driving time" if plan.has_only_times else "Distance"


def distance_name(plan: Plan) -> str:
    """The name of the unit in which distances are shown. Empty if the instance states none."""
    if plan.has_only_times:
        return own_time_unit(plan.instance)
    return distance_unit(plan.instance).name if plan.instance.metres_per_unit else ""


def distance_decimals(plan: Plan) -> int:
    """Benchmark files state no unit, and their values are quoted to two places."""
    return 1 if distance_name(plan) else 2


def shown_distance(plan: Plan, distance: float) -> str:
    if math.isinf(distance):
        return "no road"
    return f"{distance * distance_unit(plan.instance).factor:,.{distance_decimals(plan)}f}"


def headline(plan: Plan) -> str:
    result = plan.result
    if result.status in ("optimal", "feasible"):
        return "Best possible plan" if result.status == "optimal" else "Complete plan"
    if result.status == "unknown" and result.routes:
        return "This plan breaks a rule"
    if not result.routes:
        return "No plan"
    return f"{len(result.unserved)} of {plan.jobs} jobs not served"


def explanation(plan: Plan) -> str:
    """What the status and the gap mean."""
    result, objective = plan.result, _objective(plan)
    measure = _OBJECTIVES.get(objective, objective).replace("distance", distance_label(plan).lower())
    if result.status == "optimal":
        fleet = "No plan needs fewer vehicles. " if objective == "vehicles" else ""
        return f"Every job is served. {fleet}It is proved that no plan has a lower {measure}."
    if result.status == "feasible":
        if result.gap is None:
            return "Every job is served. A better plan may exist: no bound on the best one was found."
        gap = f"{result.gap:.2%}" if result.gap >= 0.0001 else "0.01%"
        limit = f"none can lower the {measure} by over {gap}"
        return f"Every job is served. A better plan may exist, but {limit}."
    if result.status == "infeasible":
        rest = " The routes below are the best that were found for the others." if result.routes else ""
        return f"It is proved that no plan can serve every job.{rest}"
    if result.status == "partial":
        return "No plan was found that serves every job. Each job that is left out is listed with its reason."
    if result.routes:
        return "It must not be driven as it is. The notes say what is wrong."
    if result.method == "bound":
        return "Only a bound was asked for."
    return "No plan was found before the run ended. One may still exist."


def totals(plan: Plan) -> list[Total]:
    result, objective = plan.result, _objective(plan)
    distance = None if result.distance is None else result.distance * distance_unit(plan.instance).factor
    figures = [
        ("Jobs served", plan.jobs - len(result.unserved), f"of {plan.jobs}", 0),
        ("Vehicles", result.vehicles_used, "", 0),
        (distance_label(plan), distance, distance_name(plan), distance_decimals(plan)),
        ("Working time", result.objective if objective == "time" else None, own_time_unit(plan.instance), 1),
        ("Fuel", result.litres, "litres", 1),
        ("CO₂", result.co2, "kg", 1),
        ("Cost", result.objective if objective == "cost" else None, "", 2),
        ("Wages", result.wages, "", 2),
        ("Fixed costs", result.fixed_costs, "", 2),
        ("Gap", None if result.gap is None else 100 * result.gap, "%", 2),
        ("Bound", result.bound if result.objective is None else None, "", 2),
    ]
    return [
        Total(label, value, unit, decimals) for label, value, unit, decimals in figures if value is not None
    ]


def origin(plan: Plan) -> str:
    """The version, method, objective and seed that made the result."""
    result = plan.result
    program = f"greenroute {result.versions.get('greenroute', '')}".rstrip()
    run = f"method {result.method}, objective {_objective(plan)}, seed {result.seed}"
    return f"Made by {program} in {result.seconds:.1f} s: {run}."


def _objective(plan: Plan) -> str:
    return str(plan.result.parameters.get("objective", plan.instance.objective))
