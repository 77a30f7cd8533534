"""The rules of breaks, and the search for their places where a plan leaves those open."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby

from greenroute.instances.fleet import VehicleType
from greenroute.instances.instance import TOLERANCE
from greenroute.plans.checker.calls import Call, break_call
from greenroute.plans.checker.times import tolerance
from greenroute.plans.checker.verdict import Fault

Calls = list[Call]
Judge = Callable[[Calls], float]  # the total size of the faults that breaks can cause; 0 if there are none


def break_faults(vehicle: VehicleType, calls: Calls) -> Iterator[Fault]:
    taken = Counter(call.id for call in calls if call.kind == "break")
    for rest in vehicle.breaks:
        if taken[rest.id] > 1:
            message = f"break {rest.id} is taken {taken[rest.id]} times"
            yield Fault("repeated", rest.id, taken[rest.id] - 1, message)
        elif not taken[rest.id]:
            why = "is not taken" if calls[0].start is not None else "is not listed, and fits nowhere"
            yield Fault("break", rest.id, 1, f"break {rest.id} {why}")
    for call in _strays(calls):
        message = f"break {call.id} is at {call.at}, which is neither the stop before it nor the next"
        yield Fault("break", call.id, 1, message)


def with_breaks_placed(vehicle: VehicleType, calls: Calls, judge: Judge, cost: Judge) -> Calls:
    """Give each break a site. To a route without times, add those that it lacks, as cheaply as can be.

    If no way is feasible, add what can be added, and leave the rest for `break_faults`.
    """
    listed = {call.id for call in calls}
    missing = [break_call(rest, vehicle) for rest in vehicle.breaks if rest.id not in listed]
    missing = missing if calls[0].start is None else []
    trips = _with_all(calls, [call for call in missing if not call.anywhere])
    rests = [call for call in missing if call.anywhere]
    for trip in sorted(trips, key=lambda trip: cost(_sited(trip))):
        if (placed := _settle(trip, rests, judge)) is not None:
            return placed
    while unsited := [at for at, call in enumerate(calls) if call.at is None]:
        calls = min(_at_each_site(calls, unsited[0]), key=lambda option: judge(_sited(option)))
    for call in missing:
        options = [way for way in _ways_to_add(calls, call) if judge(way) <= judge(calls) + TOLERANCE]
        calls = min(options, key=cost, default=calls)
    return calls


def _with_all(calls: Calls, missing: Calls) -> Iterator[Calls]:
    if not missing:
        yield calls
        return
    for way in _ways_to_add(calls, missing[0]):
        yield from _with_all(way, missing[1:])


def _settle(calls: Calls, missing: Calls, judge: Judge) -> Calls | None:
    """Breaks that do not move the vehicle only add rules, so a way that fails without some fails with all."""

    def is_feasible(way: Calls) -> bool:
        return not any(_strays(_sited(way))) and judge(_sited(way)) == 0

    if not is_feasible(calls):
        return None
    choices = [(_at_each_site(calls, at), missing) for at, call in enumerate(calls) if call.at is None]
    choices += [(_ways_to_add(calls, call), [c for c in missing if c is not call]) for call in missing]
    if not choices:
        return calls
    narrowed = [(list(filter(is_feasible, ways)), others) for ways, others in choices]
    ways, others = min(narrowed, key=lambda choice: len(choice[0]))
    return next((done for way in ways if (done := _settle(way, others, judge)) is not None), None)


def _ways_to_add(calls: Calls, call: Call) -> Iterator[Calls]:
    for at in range(1, len(calls)):
        too_late = any(before.early > call.late + tolerance(before.early) for before in calls[:at])
        too_soon = any(
            after.late < call.early + call.service - 2 * tolerance(call.early) for after in calls[at:]
        )
        if not too_late and not too_soon:
            longer = [*calls[:at], call, *calls[at:]]
            yield from _at_each_site(longer, at) if call.anywhere else [longer]


def _at_each_site(calls: Calls, at: int) -> Iterator[Calls]:
    """The break at this position, at the site before it and at the one after."""
    sides = reversed(calls[:at]), calls[at + 1 :]
    sites = [next((call.at for call in side if not call.anywhere), None) for side in sides]
    for site in dict.fromkeys(filter(None, sites)):
        yield [*calls[:at], calls[at]._replace(at=site), *calls[at + 1 :]]


def _sited(calls: Calls) -> Calls:
    return [call for call in calls if call.at is not None]


def _strays(calls: Calls) -> Iterator[Call]:
    """Breaks that would need the vehicle to go somewhere for their sake alone."""
    for _, group in groupby(calls, lambda call: call.at):
        stay = list(group)
        if all(call.anywhere for call in stay):
            yield from stay
