"""Detours: the cheapest feasible breaks and fills for a fixed order of stops, by a labelling algorithm."""

import math
from typing import Any

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes, Records
from greenroute.instances.fields import Table
from greenroute.plans.kernels.rides.extras import Extras
from greenroute.plans.kernels.rides.labels import Limits, extend, settle
from greenroute.plans.kernels.rides.options import list_moves

NO_WAY, OUT_OF_ROOM = -1, -2


@kernel
def direct_cost(extras: Extras, route: int, steps: Records, size: int) -> float:
    """The cost without detours. Notes each leg's load and litres, and the litres from there to the end."""
    driver = extras.drivers[route]
    load = cost = litres = 0.0
    for at in range(size - 1):
        step = steps[at]
        load += extras.weight[step.node]
        step.load = load
        step.litres = extras.litres[driver.model, step.node, steps[at + 1].node]
        step.litres += driver.litres_per_load * load * step.leg
        cost += driver.per_distance * step.leg + driver.per_litre * step.litres
    steps[size - 1].to_go = 0.0
    for at in range(size - 2, -1, -1):
        litres += steps[at].litres
        steps[at].to_go = litres
    return cost


@kernel
def goes_direct(extras: Extras, route: int, steps: Records) -> bool:
    driver = extras.drivers[route]
    return bool(extras.settings[0].detours_never_pay and not driver.breaks and steps[0].to_go <= driver.tank)


@kernel
def best_label(extras: Extras, distance: Table, route: int, steps: Records, size: int) -> int:
    """The last label of the cheapest way, or `NO_WAY` or `OUT_OF_ROOM`. `drive` must have passed the steps.

    With many stations, a quick pass tries one for each leg. Its cost prunes most others in the full pass.
    """
    settings = extras.settings[0]
    quick, excess = extras.drivers[route].stations > settings.few_stations, settings.excess
    label = _sweep(extras, distance, route, steps, size, quick)
    if quick and label < 0:
        label = _sweep(extras, distance, route, steps, size, not quick)
    elif quick and settings.detours_never_pay and not settings.takes_nearest:
        settings.excess = extras.labels[label].cost * (1 + 1e-9) - direct_cost(extras, route, steps, size)
        label = _sweep(extras, distance, route, steps, size, not quick)
        settings.excess = excess
        if label < 0:  # there was no room for its labels
            label = _sweep(extras, distance, route, steps, size, quick)
    return label


@kernel
def _sweep(extras: Extras, distance: Table, route: int, steps: Records, size: int, quick: bool) -> int:
    driver, settings, labels, heads = extras.drivers[route], extras.settings[0], extras.labels, extras.heads
    stride = _note_ends(steps, size)
    most = min(len(labels), len(extras.limits) // stride)
    origin, held = steps[0].node, _first_label(labels[0], extras.limits[0], extras.under_way, steps, size)
    first, count, budget = 0, 1, settings.excess if settings.detours_never_pay else math.inf
    heads[2 * origin], full = 0, driver.tank * (1 - 1e-12) - 1e-9  # with room for rounding
    for at in range(size - 1):
        here, there = steps[at], steps[at + 1]
        serve = list_moves(extras, distance, route, origin, here, there, quick) - 1
        for choice in range(serve + 1):
            if extras.moves[choice].site >= 0:
                heads[2 * extras.moves[choice].site] = heads[2 * extras.moves[choice].site + 1] = -1
        limits = Limits(extras.limits, stride, held, -1)

        parent = first  # extend by every break and fill, also the labels that this makes
        while serve and parent < count:
            if count + serve >= most:
                return OUT_OF_ROOM
            for choice in range(serve * labels[parent].alive):
                move = extras.moves[choice]
                if not _is_pointless(extras, route, here, labels[parent], move) and (
                    extend(extras, distance, route, here, limits, parent, move, count) > -math.inf
                ):
                    labels[count].cost += settings.tie_break * (move.fills + here.riders)
                    count += settle(extras, route, limits, count, move.duration)
            parent += 1

        end, move = count, extras.moves[serve]  # then extend them all to the next stop
        if count + end - first >= most:
            return OUT_OF_ROOM
        overdue = _overdue(extras.breaks[route], driver.breaks, there, at + 2 == size)
        limits = Limits(extras.limits, stride, held, _index_of(extras.under_way, held, at + 1))
        budget += driver.per_distance * here.leg + driver.per_litre * here.litres
        held = _update_under_way(extras.under_way, held, limits.ending, there)
        for parent in range(first, end):
            old, new = labels[parent], labels[count]
            if not old.alive or overdue & ~old.taken or (old.waits and old.site != move.site):
                continue
            latest = extend(extras, distance, route, here, limits, parent, move, count)
            if latest == -math.inf or new.cost > budget:
                continue
            _update_limits(limits, count, steps, there, latest)
            if settings.detours_never_pay and driver.stations and new.taken == driver.all_breaks:
                new.burnt = max(new.burnt, full - there.to_go)  # more fuel is of no use
            count += settle(extras, route, Limits(extras.limits, stride, held, -1), count, move.duration)
        first = end
        if first == count:
            return NO_WAY
    best = first
    for label in range(first, count):
        if labels[label].alive and (not labels[best].alive or labels[label].cost < labels[best].cost):
            best = label
    return best


@kernel
def write_tour(labels: Records, last: int, tour: Nodes) -> int:
    """The nodes on the way to a label, last first. Returns their number."""
    size = 0
    while last >= 0:
        tour[size] = labels[last].node
        size, last = size + 1, labels[last].parent
    return size


@kernel
def _note_ends(steps: Records, size: int) -> int:
    """Mark where each limited ride ends. Returns a bound on how many limits are under way at once."""
    most = 0
    for at in range(size):
        steps[at].ends = -1
        most = max(most, steps[at].riders)
        if steps[at].boarded >= 0 and steps[at].span < math.inf:
            steps[steps[at].boarded].ends = at
    return most + 1


@kernel
def _first_label(label: Any, shift: Any, under_way: Nodes, steps: Records, size: int) -> int:
    """Make the first label. Returns how many limits it has: the shift's, unless that cannot bind."""
    start, end = steps[0], steps[size - 1]
    label.parent, label.node, label.site, label.waits, label.next = -1, start.node, start.node, False, -1
    label.alive, label.taken, label.cost, label.burnt, label.time = True, 0, 0.0, 0.0, start.earliest
    shift.spare, shift.due, under_way[0] = end.span, min(end.latest, start.latest + end.span), size - 1
    return int(end.span < end.latest - start.earliest)


@kernel
def _overdue(breaks: Records, count: int, step: Any, is_last: bool) -> int:
    """A bit mask of the breaks that cannot be left until after this step."""
    overdue = 0
    for number in range(count):
        overdue |= int(is_last or breaks[number].late < step.earliest + step.service) << number
    return overdue


@kernel
def _is_pointless(extras: Extras, route: int, here: Any, label: Any, move: Any) -> bool:
    if label.taken & move.bit or (label.waits and move.site != label.site):
        return True
    if not move.fills or label.waits or not extras.settings[0].detours_never_pay:
        return False
    driver = extras.drivers[route]
    if label.site == here.node:  # a fill, with enough fuel to get home
        return bool(label.taken == driver.all_breaks and label.burnt + here.to_go <= driver.tank)
    before = extras.labels[label.parent]  # a second fill in a row, at a station that was in reach anyway
    litres = extras.litres[driver.model, before.site, move.site]
    is_second = label.node == label.site and not before.waits and here.load * driver.litres_per_load == 0
    return bool(is_second and before.burnt + litres <= driver.tank)


@kernel
def _index_of(under_way: Nodes, held: int, position: int) -> int:
    for index in range(held):
        if under_way[index] == position:
            return index
    return -1


@kernel
def _update_limits(limits: Limits, label: int, steps: Records, step: Any, latest: float) -> None:
    """Drop a label's limit that ends at this step, or add the one that begins."""
    first = label * limits.stride
    if limits.ending >= 0:
        done, last = limits.records[first + limits.ending], limits.records[first + limits.held - 1]
        done.spare, done.due = last.spare, last.due
    elif step.ends >= 0:
        ride, end = limits.records[first + limits.held], steps[step.ends]
        ride.spare, ride.due = end.span, min(end.latest, latest + end.span)


@kernel
def _update_under_way(under_way: Nodes, held: int, ending: int, step: Any) -> int:
    """Change `under_way` as `_update_limits` changes the labels. Returns how many limits are then held."""
    if ending >= 0:
        under_way[ending] = under_way[held - 1]
        return held - 1
    under_way[held] = step.ends
    return held + int(step.ends >= 0)
