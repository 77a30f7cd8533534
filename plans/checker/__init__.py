"""The independent checker of a plan's feasibility and cost, which shares no code with any solver."""

import math
from collections.abc import Iterator

from greenroute.instances.errors import InputError
from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import Instance
from greenroute.plans.checker import rides, visits
from greenroute.plans.checker.driving import Bill, Driver
from greenroute.plans.checker.steps import Lookup, Trip
from greenroute.plans.checker.verdict import Fault, Verdict, Violation
from greenroute.plans.solution import Route, Solution


def check(instance: Instance, solution: Solution) -> Verdict:
    """Check a plan against every rule of an instance, and evaluate its cost.

    A route with times is held to them. For a route without, the checker decides whether any schedule exists,
    and adds the breaks that the route does not list, where they cost least. Where speeds are chosen, a leg
    without one is driven at the highest speed allowed.

    Args:
        instance: The problem that the plan is for.
        solution: The plan, such as `result.solution` or one from `Solution.from_orders`.

    Returns:
        A `Verdict`. It is truthy when it HAS violations, since its `len` is their number. To ask whether
        the plan is feasible, test `.feasible`.

    Raises:
        InputError: If the arguments are not an `Instance` and a `Solution`.

    Example:
        >>> tiny = gr.sample("tiny")
        >>> verdict = gr.check(tiny, gr.Solution.from_orders(tiny, [["a", "b", "A", "B", "c", "C"]]))
        >>> verdict.feasible, len(verdict), verdict.objective
        (True, 0, 22.0)
    """
    if not isinstance(instance, Instance) or not isinstance(solution, Solution):
        raise InputError("check takes an Instance and a Solution, such as result.solution")
    lookup, fleet = Lookup(instance), len(instance.vehicles)
    violations: list[Violation] = []
    trips: list[Trip] = []
    for route in solution.routes:
        vehicle = instance.vehicles[min(route.vehicle, fleet - 1)]
        violations += [fault.on(route.vehicle) for fault in _naming_faults(lookup, route, vehicle)]
        steps = [step for given in route.stops if (step := lookup.resolve(given, vehicle))]
        if any(step.kind not in ("depot", "break") for step in steps):
            trips.append(Trip(route.vehicle, vehicle, Driver(lookup, vehicle).completed(steps)))

    trips, returns, pair_violations = visits.synchronised(lookup, trips)
    bills, seen = [], set()
    for trip, return_time in zip(trips, returns, strict=True):
        driver, faults = Driver(lookup, trip.vehicle), []
        if trip.number in seen:
            faults.append(Fault("fleet", None, 1, "the vehicle has more than one route"))
        if trip.number < fleet:
            faults += driver.faults(trip.steps)
        else:
            message = f"vehicles run from 0 to {fleet - 1}"
            faults.append(Fault("fleet", None, trip.number + 1 - fleet, message))
        violations += [fault.on(trip.number) for fault in faults]
        bills.append(driver.bill(trip.steps, return_time))
        seen.add(trip.number)
    violations += [*pair_violations, *rides.job_violations(instance, trips)]

    total = Bill(*(math.fsum(getattr(bill, name) for bill in bills) for name in Bill._fields))
    has_fuel = any(kind.fuel for kind in instance.vehicle_types) and all(trip.vehicle.fuel for trip in trips)
    return Verdict(
        feasible=not violations,
        objective=total.objective(instance),
        distance=total.distance,
        litres=total.fuel if has_fuel else None,
        co2=total.co2 if has_fuel else None,
        wages=total.wages if instance.wage else None,
        fixed_costs=total.fixed_costs if any(kind.fixed_cost for kind in instance.vehicle_types) else None,
        vehicles_used=len(trips),
        violations=tuple(violations),
    )


def _naming_faults(lookup: Lookup, route: Route, vehicle: VehicleType) -> Iterator[Fault]:
    """Steps whose id is unknown, or whose kind or site disagrees with the instance."""
    for given in route.stops:
        step = lookup.resolve(given, vehicle)
        if step is None:
            lacks = "the vehicle has no break" if given.kind == "break" else "the instance has no stop"
            yield Fault("unknown-stop", given.id, 1, f"{lacks} {given.id}")
        elif step.kind != given.kind:
            yield Fault("wrong-kind", given.id, 1, f"{given.id} is a {step.kind}, not a {given.kind}")
        elif given.at not in (None, step.at):
            yield Fault("break", given.id, 1, f"{step.kind} {given.id} cannot be at {given.at}")
