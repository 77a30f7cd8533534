"""The judge of every plan. It is plain Python over the data model, and shares no code with any solver."""

import math
from collections.abc import Iterator

from greenroute.instances.checker import rides
from greenroute.instances.checker.calls import Atlas, Call
from greenroute.instances.checker.driving import Bill, Driver
from greenroute.instances.checker.verdict import Fault, Verdict, Violation
from greenroute.instances.errors import InputError
from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import Instance
from greenroute.instances.solution import Route, Solution


def check(instance: Instance, solution: Solution) -> Verdict:
    """List what is wrong with a plan, and work out its cost.

    A route with times is held to them. For a route without, the checker decides whether any schedule exists,
    and adds the breaks that it does not list, where they cost least.
    """
    if not isinstance(instance, Instance) or not isinstance(solution, Solution):
        raise InputError("check takes an Instance and a Solution, such as result.solution")
    atlas, fleet = Atlas(instance), len(instance.vehicles)
    violations: list[Violation] = []
    driven: list[tuple[int, list[Call]]] = []
    bills: list[Bill] = []
    for route in solution.routes:
        vehicle = instance.vehicles[min(route.vehicle, fleet - 1)]
        faults = list(_naming_faults(atlas, route, vehicle))
        calls = [call for step in route.stops if (call := atlas.call(step, vehicle))]
        if any(call.kind not in ("depot", "break") for call in calls):
            if any(route.vehicle == other for other, _ in driven):
                faults.append(Fault("fleet", None, 1, "the vehicle has more than one route"))
            driver = Driver(atlas, vehicle)
            calls = driver.with_breaks(calls)
            if route.vehicle < fleet:
                faults += driver.faults(calls)
            else:
                faults.append(
                    Fault("fleet", None, route.vehicle + 1 - fleet, f"vehicles run from 0 to {fleet - 1}")
                )
            driven.append((route.vehicle, calls))
            bills.append(driver.bill(calls))
        violations += [fault.on(route.vehicle) for fault in faults]
    violations += rides.job_violations(instance, driven)
    has_fuel = any(kind.fuel for kind in instance.vehicles) and all(b.litres is not None for b in bills)
    return Verdict(
        feasible=not violations,
        objective=math.fsum(bill.cost for bill in bills),
        distance=math.fsum(bill.distance for bill in bills),
        litres=math.fsum(bill.litres or 0 for bill in bills) if has_fuel else None,
        co2=math.fsum(bill.co2 or 0 for bill in bills) if has_fuel else None,
        vehicles_used=len(driven),
        violations=tuple(violations),
    )


def _naming_faults(atlas: Atlas, route: Route, vehicle: VehicleType) -> Iterator[Fault]:
    for step in route.stops:
        call = atlas.call(step, vehicle)
        if call is None:
            lacks = "the vehicle has no break" if step.kind == "break" else "the instance has no stop"
            yield Fault("unknown-stop", step.id, 1, f"{lacks} {step.id}")
        elif call.kind != step.kind:
            yield Fault("wrong-kind", step.id, 1, f"{step.id} is a {call.kind}, not a {step.kind}")
        elif step.at not in (None, call.at):
            yield Fault("break", step.id, 1, f"{call.kind} {step.id} cannot be at {step.at}")
