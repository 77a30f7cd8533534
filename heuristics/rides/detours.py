"""The cheapest feasible breaks and fills for a fixed order of stops, by extending labels along it."""

import math
from typing import Any

import numpy as np

from greenroute.heuristics.family import Nodes, Records
from greenroute.heuristics.jit import kernel
from greenroute.heuristics.rides.extras import Extras
from greenroute.heuristics.rides.labels import is_worth_keeping, pass_time, spend_time
from greenroute.heuristics.rides.moves import list_moves
from greenroute.instances.fields import Table

NO_WAY, OUT_OF_ROOM = -1, -2


@kernel
def direct_cost(extras: Extras, route: int, calls: Records, size: int) -> float:
    """The cost without detours. Notes each leg's load and litres, and the litres from there to the end."""
    driver = extras.drivers[route]
    load = cost = litres = 0.0
    for at in range(size - 1):
        call = calls[at]
        load += extras.weight[call.node]
        call.load = load
        call.litres = extras.litres[driver.model, call.node, calls[at + 1].node]
        call.litres += driver.litres_per_load * load * call.leg
        cost += driver.per_distance * call.leg + driver.per_litre * call.litres
    calls[size - 1].to_go = 0.0
    for at in range(size - 2, -1, -1):
        litres += calls[at].litres
        calls[at].to_go = litres
    return cost


@kernel
def goes_direct(extras: Extras, route: int, calls: Records) -> bool:
    driver = extras.drivers[route]
    return bool(extras.settings[0].detours_never_pay and not driver.breaks and calls[0].to_go <= driver.tank)


@kernel
def memo_key(fleet: int, stops: Nodes, size: int) -> int:
    key = np.uint64(fleet + 1)
    for at in range(size):
        key = (key + stops[at]) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(29)
    return int(key >> np.uint64(1))


@kernel
def best_label(extras: Extras, distance: Table, route: int, calls: Records, size: int) -> int:
    """The last label of the cheapest way. The calls are a feasible route, as if detours took no time."""
    driver, settings = extras.drivers[route], extras.settings[0]
    labels, limits, heads, moves = extras.labels, extras.limits, extras.heads, extras.moves
    stride = _note_ends(calls, size)
    most = min(len(labels), len(limits) // stride) - 1
    origin, slots = calls[0].node, _set_out(labels[0], limits[0], extras.under_way, calls, size)
    first, count, budget = 0, 1, settings.excess
    heads[2 * origin] = 0
    for at in range(size - 1):
        here, there = calls[at], calls[at + 1]
        choices = list_moves(extras, distance, route, origin, here, there)
        for move in moves[:choices]:
            if move.site >= 0:
                heads[2 * move.site] = heads[2 * move.site + 1] = -1
        overdue = _overdue(extras.breaks[route], driver.breaks, there, at + 2 == size)
        ending = _slot_of(extras.under_way, slots, at + 1)
        budget += driver.per_distance * here.leg + driver.per_litre * here.litres
        # First every detour, also from the labels that detours make. Then on to the next stop.
        for serves in (False, True):
            parent, end = first, count
            while parent < (end if serves else count):
                old = labels[parent]
                needs_fill = old.taken != driver.all_breaks or not _can_finish(settings, driver, old, here)
                for move in moves[choices - 1 : choices] if serves else moves[: choices - 1]:
                    site = old.site if move.site < 0 else move.site
                    if not old.alive or old.taken & move.bit or (old.waits and move.site != old.site):
                        continue
                    if (serves and overdue & ~old.taken) or (move.fills and not needs_fill):
                        continue
                    if count >= most:
                        return OUT_OF_ROOM
                    new, leg = labels[count], distance[old.site, site]
                    litres = (
                        extras.litres[driver.model, old.site, site] + driver.litres_per_load * here.load * leg
                    )
                    drive = extras.duration[old.site, site]
                    start, latest = max(old.time + drive, move.early), move.late
                    if serves and ending >= 0:
                        latest = min(latest, limits[parent * stride + ending].due)
                    new.cost = old.cost + driver.per_distance * leg + driver.per_litre * litres
                    if (start > latest) | (old.burnt + litres > driver.tank):
                        continue
                    if not pass_time(limits, parent * stride, count * stride, slots, drive, latest):
                        continue
                    new.parent, new.node, new.site, new.waits = parent, move.node, site, move.waits
                    new.taken, new.time = old.taken | move.bit, start + move.duration
                    new.burnt = 0.0 if move.fills or not driver.stations else old.burnt + litres
                    held = slots
                    if serves:
                        held = _board(limits, count * stride, slots, ending, calls, at + 1, latest)
                        if settings.detours_never_pay and new.cost > budget:
                            continue
                        if settings.detours_never_pay and driver.stations and new.taken == driver.all_breaks:
                            new.burnt = max(new.burnt, driver.tank - there.to_go - 1e-9)  # more is of no use
                    else:
                        new.cost += settings.fuss * (move.fills + here.riders)
                    if spend_time(limits, count * stride, held, move.duration, new.time) and is_worth_keeping(
                        labels, limits, heads, count, stride, held, driver.depot_breaks, settings.widest
                    ):
                        count += 1
                parent += 1
        first = end
        if first == count:
            return NO_WAY
        slots = _relist(extras.under_way, slots, ending, there)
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
def _note_ends(calls: Records, size: int) -> int:
    """Mark where each limited ride ends. Returns a bound on how many limits are under way at once."""
    most = 0
    for at in range(size):
        calls[at].ends = -1
        most = max(most, calls[at].riders)
        if calls[at].boarded >= 0 and calls[at].span < math.inf:
            calls[calls[at].boarded].ends = at
    return most + 1


@kernel
def _set_out(label: Any, shift: Any, under_way: Nodes, calls: Records, size: int) -> int:
    """Make the first label. Returns how many limits it has: the shift's, unless that cannot bind."""
    start, end = calls[0], calls[size - 1]
    label.parent, label.node, label.site, label.waits, label.next = -1, start.node, start.node, False, -1
    label.alive, label.taken, label.cost, label.burnt, label.time = True, 0, 0.0, 0.0, start.earliest
    shift.spare, shift.due, under_way[0] = end.span, min(end.latest, start.latest + end.span), size - 1
    return int(end.span < end.latest - start.earliest)


@kernel
def _overdue(breaks: Records, count: int, call: Any, is_last: bool) -> int:
    """The breaks that cannot be left until after this call."""
    overdue = 0
    for number in range(count):
        overdue |= int(is_last or breaks[number].late < call.earliest + call.service) << number
    return overdue


@kernel
def _can_finish(settings: Any, driver: Any, label: Any, here: Any) -> bool:
    """Whether a label that has had all its breaks can gain nothing from a fill."""
    return bool(
        settings.detours_never_pay and label.site == here.node and label.burnt + here.to_go <= driver.tank
    )


@kernel
def _slot_of(under_way: Nodes, slots: int, position: int) -> int:
    for slot in range(slots):
        if under_way[slot] == position:
            return slot
    return -1


@kernel
def _board(
    limits: Records, first: int, slots: int, ending: int, calls: Records, at: int, latest: float
) -> int:
    """Drop the limit that ends at this call, or add the one that begins. Returns how many there are."""
    if ending >= 0:
        done, last = limits[first + ending], limits[first + slots - 1]
        done.spare, done.due = last.spare, last.due
        return slots - 1
    if calls[at].ends < 0:
        return slots
    ride, end = limits[first + slots], calls[calls[at].ends]
    ride.spare, ride.due = end.span, min(end.latest, latest + end.span)
    return slots + 1


@kernel
def _relist(under_way: Nodes, slots: int, ending: int, call: Any) -> int:
    """Keep the list of limits in step with `_board`."""
    if ending >= 0:
        under_way[ending] = under_way[slots - 1]
        return slots - 1
    under_way[slots] = call.ends
    return slots + int(call.ends >= 0)
