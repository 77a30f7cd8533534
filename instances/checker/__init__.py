"""The judge of every plan. It is plain Python over the data model, and shares no code with any solver."""

import math
from collections.abc import Iterator

from greenroute.instances.checker import rides
from greenroute.instances.checker.calls import Atlas, Call
from greenroute.instances.checker.times import time_faults
from greenroute.instances.checker.verdict import Fault, Verdict, Violation
from greenroute.instances.errors import InputError
from greenroute.instances.instance import Instance
from greenroute.instances.solution import Route, Solution


def check(instance: Instance, solution: Solution) -> Verdict:
    """List what is wrong with a plan, and work out its cost.

    A route with times is held to them. For a route without, the checker decides whether any schedule exists.
    """
    if not isinstance(instance, Instance) or not isinstance(solution, Solution):
        raise InputError("check takes an Instance and a Solution, such as result.solution")
    atlas = Atlas(instance)
    violations: list[Violation] = []
    driven: list[tuple[int, list[Call]]] = []
    for route in solution.routes:
        faults = list(_naming_faults(atlas, route))
        calls = atlas.calls(route)
        if any(call.kind != "depot" for call in calls):
            if any(route.vehicle == vehicle for vehicle, _ in driven):
                faults.append(Fault("fleet", None, 1, "the vehicle has more than one route"))
            faults += _driving_faults(instance, atlas, route, calls)
            driven.append((route.vehicle, calls))
        violations += [fault.on(route.vehicle) for fault in faults]
    violations += rides.pairing_violations(instance, driven)
    distance = math.fsum(atlas.length(calls) for _, calls in driven)
    return Verdict(
        feasible=not violations,
        objective=distance,
        distance=distance,
        vehicles_used=len(driven),
        violations=tuple(violations),
    )


def _naming_faults(atlas: Atlas, route: Route) -> Iterator[Fault]:
    for step in route.stops:
        kind = atlas.kind(step.id)
        if kind is None:
            yield Fault("unknown-stop", step.id, 1, f"the instance has no stop {step.id}")
        elif kind != step.kind:
            yield Fault("wrong-kind", step.id, 1, f"{step.id} is a {kind}, not a {step.kind}")


def _driving_faults(instance: Instance, atlas: Atlas, route: Route, calls: list[Call]) -> Iterator[Fault]:
    fleet = len(instance.vehicles)
    if route.vehicle >= fleet:
        yield Fault("fleet", None, route.vehicle + 1 - fleet, f"vehicles run from 0 to {fleet - 1}")
        return
    vehicle = instance.vehicles[route.vehicle]
    for call, verb in (calls[0], "starts"), (calls[-1], "ends"):
        if call.id != vehicle.depot:
            yield Fault("depot", call.id, 1, f"the route {verb} at {call.id}, not at depot {vehicle.depot}")
    for call in calls[1:-1]:
        if call.kind == "depot":
            yield Fault("depot", call.id, 1, f"the route calls at depot {call.id} on its way")
    yield from rides.capacity_faults(instance, vehicle, calls)
    yield from time_faults(calls, atlas.drives(calls), rides.spans(vehicle, calls))
