"""Labels: the ways in which a vehicle can have come some of the way along a fixed order of stops.

A label has the earliest time at which the vehicle is free. For the shift and each ride under way, it has the
latest time at which that can end, and how much longer it can last. Those figures say all that the past
schedule means for the future, so a label that is no worse in any of them can take another's place.
"""

import math
from typing import Any, NamedTuple

from greenroute.backends.jit import kernel
from greenroute.backends.records import Records
from greenroute.instances.fields import Table
from greenroute.plans.kernels.rides.extras import Extras

_EQUAL = 1e-10


class Limits(NamedTuple):
    """Each label has `held` of the records, from its number times `stride`."""

    records: Records
    stride: int
    held: int
    ending: int  # the one that ends with the next move, or -1


@kernel
def extend(
    extras: Extras, distance: Table, route: int, here: Any, limits: Limits, parent: int, move: Any, child: int
) -> float:
    """Write the label that a move leads to. Returns the move's latest start: minus infinity if it fails."""
    driver, old, new = extras.drivers[route], extras.labels[parent], extras.labels[child]
    site = old.site if move.site < 0 else move.site
    leg, drive = distance[old.site, site], extras.duration[old.site, site]
    litres = extras.litres[driver.model, old.site, site] + driver.litres_per_load * here.load * leg
    start, latest = max(old.time + drive, move.early), float(move.late)
    if limits.ending >= 0:
        latest = min(latest, limits.records[parent * limits.stride + limits.ending].due)
    fits = (start <= latest) & (old.burnt + litres <= driver.tank)
    for slot in range(limits.held):
        was = limits.records[parent * limits.stride + slot]
        limit = limits.records[child * limits.stride + slot]
        limit.spare = was.spare - drive
        limit.due = min(was.due, latest + limit.spare)
        fits &= limit.spare >= 0
    new.parent, new.node, new.site, new.waits = parent, move.node, site, move.waits
    new.taken, new.time = old.taken | move.bit, start + move.duration
    new.cost = old.cost + driver.per_distance * leg + driver.per_litre * litres
    new.burnt = 0.0 if move.fills or not driver.stations else old.burnt + litres
    return latest if fits else -math.inf


@kernel
def settle(extras: Extras, route: int, limits: Limits, new: int, duration: float) -> bool:
    """Carry a new label's limits to the end of its move. False if it is infeasible or not worth keeping."""
    for slot in range(new * limits.stride, new * limits.stride + limits.held):
        limit = limits.records[slot]
        limit.spare = min(limit.spare - duration, limit.due - extras.labels[new].time)
        if limit.spare < -_EQUAL:
            return False
    return _file(extras, limits, new, extras.drivers[route].depot_breaks)


@kernel
def _file(extras: Extras, limits: Limits, new: int, trips: int) -> bool:
    """File a new label with those at its site, unless one is as good. Drop those that it is as good as.

    A break that is behind a label is no burden, unless it is one of the `trips` to the depot.
    """
    labels, heads, stride = extras.labels, extras.heads, limits.stride
    label, bucket = labels[new], 2 * labels[new].site + labels[new].waits
    other, last, width, tie = heads[bucket], -1, 0, extras.settings[0].tie
    while other >= 0:
        old = labels[other]
        alike = (old.taken ^ label.taken) & trips == 0
        keeps = alike & _is_ahead(old, label, tie)
        drops = alike & _is_ahead(label, old, tie)
        for slot in range(limits.held if keeps | drops else 0):
            ours, theirs = limits.records[new * stride + slot], limits.records[other * stride + slot]
            keeps &= (theirs.spare >= ours.spare - _EQUAL) & (theirs.due >= ours.due - _EQUAL)
            drops &= (ours.spare >= theirs.spare - _EQUAL) & (ours.due >= theirs.due - _EQUAL)
        if keeps:
            return False
        if not drops:
            last, width = other, width + (old.taken == label.taken)
        elif last >= 0:
            old.alive, labels[last].next = False, old.next
        else:
            old.alive, heads[bucket] = False, old.next
        other = old.next
    if width >= extras.settings[0].widest:
        return False
    label.alive, label.next, heads[bucket] = True, heads[bucket], new
    return True


@kernel
def _is_ahead(one: Any, other: Any, tie: float) -> bool:
    ahead: bool = (
        (one.cost <= other.cost + tie)
        & (one.burnt <= other.burnt + _EQUAL)
        & (one.time <= other.time + _EQUAL)
        & (other.taken & ~one.taken == 0)
    )
    return ahead
