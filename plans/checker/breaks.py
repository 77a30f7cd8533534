"""The rules of breaks, and the search for where to take those that a plan leaves open."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE
from greenroute.plans.checker.steps import ResolvedStep, break_step
from greenroute.plans.checker.times import tolerance
from greenroute.plans.checker.verdict import Fault

Steps = list[ResolvedStep]
Measure = Callable[[Steps], float]


def break_faults(vehicle: VehicleType, steps: Steps) -> Iterator[Fault]:
    taken = Counter(step.id for step in steps if step.kind == "break")
    for rest in vehicle.breaks:
        if taken[rest.id] > 1:
            message = f"break {rest.id} is taken {taken[rest.id]} times"
            yield Fault("repeated", rest.id, taken[rest.id] - 1, message)
        elif not taken[rest.id]:
            why = "is not taken" if steps[0].start is not None else "is not listed, and fits nowhere"
            yield Fault("break", rest.id, 1, f"break {rest.id} {why}")
    for step in _misplaced(steps):
        message = f"break {step.id} is at {step.at}, which is neither the stop before it nor the next"
        yield Fault("break", step.id, 1, message)


def with_breaks_placed(vehicle: VehicleType, steps: Steps, fault_size: Measure, cost: Measure) -> Steps:
    """Give each break a site. To a route without times, add the missing breaks where they cost least.

    `fault_size` totals the faults that breaks can cause. If no placing brings it to 0, add the breaks that
    make it no worse, and leave the others for `break_faults` to report.
    """
    listed = {step.id for step in steps}
    missing = [break_step(rest, vehicle) for rest in vehicle.breaks if rest.id not in listed]
    missing = missing if steps[0].start is None else []
    candidates = _with_all(steps, [step for step in missing if not step.anywhere])
    anywhere = [step for step in missing if step.anywhere]
    for candidate in sorted(candidates, key=lambda candidate: cost(_sited(candidate))):
        if (placed := _backtrack(candidate, anywhere, fault_size)) is not None:
            return placed
    while unsited := [at for at, step in enumerate(steps) if step.at is None]:
        steps = min(_at_each_site(steps, unsited[0]), key=lambda option: fault_size(_sited(option)))
    for step in missing:
        ways = _ways_to_add(steps, step)
        options = [way for way in ways if fault_size(way) <= fault_size(steps) + TOLERANCE]
        steps = min(options, key=cost, default=steps)
    return steps


def _with_all(steps: Steps, missing: Steps) -> Iterator[Steps]:
    """Every way to insert all the `missing` breaks."""
    if not missing:
        yield steps
        return
    for way in _ways_to_add(steps, missing[0]):
        yield from _with_all(way, missing[1:])


def _backtrack(steps: Steps, missing: Steps, fault_size: Measure) -> Steps | None:
    """Place the breaks that may be taken anywhere, the most constrained first. None if that is infeasible.

    Such breaks only add constraints, so a route that is infeasible without some is infeasible with all.
    """

    def is_feasible(way: Steps) -> bool:
        return not any(_misplaced(_sited(way))) and fault_size(_sited(way)) == 0

    if not is_feasible(steps):
        return None
    choices = [(_at_each_site(steps, at), missing) for at, step in enumerate(steps) if step.at is None]
    choices += [(_ways_to_add(steps, step), [c for c in missing if c is not step]) for step in missing]
    if not choices:
        return steps
    narrowed = [(list(filter(is_feasible, ways)), others) for ways, others in choices]
    ways, others = min(narrowed, key=lambda choice: len(choice[0]))
    return next((done for way in ways if (done := _backtrack(way, others, fault_size)) is not None), None)


def _ways_to_add(steps: Steps, step: ResolvedStep) -> Iterator[Steps]:
    """Every insertion of a break that the time windows do not plainly rule out."""
    for at in range(1, len(steps)):
        too_late = any(before.early > step.late + tolerance(before.early) for before in steps[:at])
        too_soon = any(
            after.late < step.early + step.service - 2 * tolerance(step.early) for after in steps[at:]
        )
        if not too_late and not too_soon:
            longer = [*steps[:at], step, *steps[at:]]
            yield from _at_each_site(longer, at) if step.anywhere else [longer]


def _at_each_site(steps: Steps, at: int) -> Iterator[Steps]:
    """The route with the break at position `at` taken at the site before it, and at the site after it."""
    sides = reversed(steps[:at]), steps[at + 1 :]
    sites = [next((step.at for step in side if not step.anywhere), None) for side in sides]
    for site in dict.fromkeys(filter(None, sites)):
        yield [*steps[:at], steps[at]._replace(at=site), *steps[at + 1 :]]


def _sited(steps: Steps) -> Steps:
    return [step for step in steps if step.at is not None]


def _misplaced(steps: Steps) -> Iterator[ResolvedStep]:
    """Breaks that may be taken anywhere, but are at a site where the vehicle has nothing else to do."""
    for _, group in groupby(steps, lambda step: step.at):
        stay = list(group)
        if all(step.anywhere for step in stay):
            yield from stay
