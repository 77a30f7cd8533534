"""Label extension and dominance, for placing breaks and fills along a fixed order of stops.

A label has its cost, the fuel burnt since the last fill, the breaks taken, and the earliest time at which the
vehicle is free. For the shift and each ride under way, it has a limit: the latest time at which that can end,
and how much longer it can last. These resources are all that the past schedule means for the future, so a
label that is no worse in any of them dominates another.
"""

import math
from typing import Any, NamedTuple

from greenroute.backends.jit import kernel
from greenroute.backends.records import Records
from greenroute.instances.fields import Table
from greenroute.plans.kernels.rides.extras import Extras

_EQUAL = 1e-10


class Limits(NamedTuple):
    """The labels' limits. Each label has `held` records, starting at its number times `stride`."""

    records: Records
    stride: int
    held: int
    ending: int  # the limit that ends with the next move, or -1


@kernel
def extend(
    extras: Extras, distance: Table, route: int, here: Any, limits: Limits, parent: int, move: Any, child: int
) -> float:
    """Extend `parent` by a move into `child`. Returns the move's latest start, or -inf if it fails."""
    driver, old, new = extras.drivers[route], extras.labels[parent], extras.labels[child]
    site = old.site if move.site < 0 else move.site
    leg, drive = distance[old.site, site], extras.duration[old.site, site]
    litres = extras.litres[driver.model, old.site, site] + driver.litres_per_load * here.load * leg
    start, latest = max(old.time + drive, move.early), float(move.late)
    if limits.ending >= 0:
        latest = min(latest, limits.records[parent * limits.stride + limits.ending].due)
    fits = (start <= latest) & (old.burnt + litres <= driver.tank)
    for index in range(limits.held):
        was = limits.records[parent * limits.stride + index]
        limit = limits.records[child * limits.stride + index]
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
    """Carry a new label's limits to the end of its move. False if it is infeasible or is not kept."""
    for index in range(new * limits.stride, new * limits.stride + limits.held):
        limit = limits.records[index]
        limit.spare = min(limit.spare - duration, limit.due - extras.labels[new].time)
        if limit.spare < -_EQUAL:
            return False
    return _keep_undominated(extras, limits, new, extras.drivers[route].depot_breaks)


@kernel
def _keep_undominated(extras: Extras, limits: Limits, new: int, depot_breaks: int) -> bool:
    """Add a label to its site's list, unless it is dominated or the list is full. Drop those it dominates.

    Having taken more breaks is no worse, but labels that differ in their `depot_breaks` are not compared.
    """
    labels, heads, stride = extras.labels, extras.heads, limits.stride
    label, bucket = labels[new], 2 * labels[new].site + labels[new].waits
    other, last, width, tie = heads[bucket], -1, 0, extras.settings[0].tie
    while other >= 0:
        old = labels[other]
        alike = (old.taken ^ label.taken) & depot_breaks == 0
        is_dominated = alike & _is_no_worse(old, label, tie)
        dominates = alike & _is_no_worse(label, old, tie)
        for index in range(limits.held if is_dominated | dominates else 0):
            ours, theirs = limits.records[new * stride + index], limits.records[other * stride + index]
            is_dominated &= (theirs.spare >= ours.spare - _EQUAL) & (theirs.due >= ours.due - _EQUAL)
            dominates &= (ours.spare >= theirs.spare - _EQUAL) & (ours.due >= theirs.due - _EQUAL)
        if is_dominated:
            return False
        if not dominates:
            last, width = other, width + (old.taken == label.taken)
        elif last >= 0:
            old.alive, labels[last].next = False, old.next
        else:
            old.alive, heads[bucket] = False, old.next
        other = old.next
    if width >= extras.settings[0].most_labels:
        return False
    label.alive, label.next, heads[bucket] = True, heads[bucket], new
    return True


@kernel
def _is_no_worse(one: Any, other: Any, tie: float) -> bool:
    ahead: bool = (
        (one.cost <= other.cost + tie)
        & (one.burnt <= other.burnt + _EQUAL)
        & (one.time <= other.time + _EQUAL)
        & (other.taken & ~one.taken == 0)
    )
    return ahead
