"""The rules of breaks, and the search for their places where a plan leaves those open."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE
from greenroute.plans.checker.steps import ResolvedStep, break_step
from greenroute.plans.checker.times import tolerance
from greenroute.plans.checker.verdict import Fault

Calls = list[ResolvedStep]
Judge = Callable[[Calls], float]  # the total size of the faults that breaks can cause; 0 if there are none


def break_faults(vehicle: VehicleType, steps: Calls) -> Iterator[Fault]:
    taken = Counter(step.id for step in steps if step.kind == "break")
    for rest in vehicle.breaks:
        if taken[rest.id] > 1:
            message = f"break {rest.id} is taken {taken[rest.id]} times"
            yield Fault("repeated", rest.id, taken[rest.id] - 1, message)
        elif not taken[rest.id]:
            why = "is not taken" if steps[0].start is not None else "is not listed, and fits nowhere"
            yield Fault("break", rest.id, 1, f"break {rest.id} {why}")
    for step in _strays(steps):
        message = f"break {step.id} is at {step.at}, which is neither the stop before it nor the next"
        yield Fault("break", step.id, 1, message)


def with_breaks_placed(vehicle: VehicleType, steps: Calls, judge: Judge, cost: Judge) -> Calls:
    """Give each break a site. To a route without times, add those that it lacks, as cheaply as can be.

    If no way is feasible, add what can be added, and leave the rest for `break_faults`.
    """
    listed = {step.id for step in steps}
    missing = [break_step(rest, vehicle) for rest in vehicle.breaks if rest.id not in listed]
    missing = missing if steps[0].start is None else []
    trips = _with_all(steps, [step for step in missing if not step.anywhere])
    rests = [step for step in missing if step.anywhere]
    for trip in sorted(trips, key=lambda trip: cost(_sited(trip))):
        if (placed := _settle(trip, rests, judge)) is not None:
            return placed
    while unsited := [at for at, step in enumerate(steps) if step.at is None]:
        steps = min(_at_each_site(steps, unsited[0]), key=lambda option: judge(_sited(option)))
    for step in missing:
        options = [way for way in _ways_to_add(steps, step) if judge(way) <= judge(steps) + TOLERANCE]
        steps = min(options, key=cost, default=steps)
    return steps


def _with_all(steps: Calls, missing: Calls) -> Iterator[Calls]:
    if not missing:
        yield steps
        return
    for way in _ways_to_add(steps, missing[0]):
        yield from _with_all(way, missing[1:])


def _settle(steps: Calls, missing: Calls, judge: Judge) -> Calls | None:
    """Breaks that do not move the vehicle only add rules, so a way that fails without some fails with all."""

    def is_feasible(way: Calls) -> bool:
        return not any(_strays(_sited(way))) and judge(_sited(way)) == 0

    if not is_feasible(steps):
        return None
    choices = [(_at_each_site(steps, at), missing) for at, step in enumerate(steps) if step.at is None]
    choices += [(_ways_to_add(steps, step), [c for c in missing if c is not step]) for step in missing]
    if not choices:
        return steps
    narrowed = [(list(filter(is_feasible, ways)), others) for ways, others in choices]
    ways, others = min(narrowed, key=lambda choice: len(choice[0]))
    return next((done for way in ways if (done := _settle(way, others, judge)) is not None), None)


def _ways_to_add(steps: Calls, step: ResolvedStep) -> Iterator[Calls]:
    for at in range(1, len(steps)):
        too_late = any(before.early > step.late + tolerance(before.early) for before in steps[:at])
        too_soon = any(
            after.late < step.early + step.service - 2 * tolerance(step.early) for after in steps[at:]
        )
        if not too_late and not too_soon:
            longer = [*steps[:at], step, *steps[at:]]
            yield from _at_each_site(longer, at) if step.anywhere else [longer]


def _at_each_site(steps: Calls, at: int) -> Iterator[Calls]:
    """The break at this position, at the site before it and at the one after."""
    sides = reversed(steps[:at]), steps[at + 1 :]
    sites = [next((step.at for step in side if not step.anywhere), None) for side in sides]
    for site in dict.fromkeys(filter(None, sites)):
        yield [*steps[:at], steps[at]._replace(at=site), *steps[at + 1 :]]


def _sited(steps: Calls) -> Calls:
    return [step for step in steps if step.at is not None]


def _strays(steps: Calls) -> Iterator[ResolvedStep]:
    """Breaks that would need the vehicle to go somewhere for their sake alone."""
    for _, group in groupby(steps, lambda step: step.at):
        stay = list(group)
        if all(step.anywhere for step in stay):
            yield from stay
