"""Labels: the ways in which a vehicle can have come some of the way along a fixed order of stops.

A label has the earliest time at which the vehicle is free. For the shift and each ride under way, it has the
latest time at which that can end, and how much longer it can last. Those figures say all that the past
schedule means for the future, so a label that is no worse in any of them can take another's place.
"""

from typing import Any

from greenroute.heuristics.family import Records
from greenroute.heuristics.jit import kernel

_EQUAL = 1e-10


@kernel
def pass_time(limits: Records, source: int, target: int, count: int, before: float, latest: float) -> bool:
    """Copy a label's limits to the start of its next errand: `before` from now, and by `latest`."""
    fits = True
    for slot in range(count):
        old, new = limits[source + slot], limits[target + slot]
        new.spare = old.spare - before
        new.due = min(old.due, latest + new.spare)
        fits &= new.spare >= 0
    return fits


@kernel
def spend_time(limits: Records, first: int, count: int, duration: float, free: float) -> bool:
    """Carry the limits through an errand that ends at `free`, at the earliest."""
    fits = True
    for slot in range(first, first + count):
        limit = limits[slot]
        limit.spare = min(limit.spare - duration, limit.due - free)
        fits &= limit.spare >= -_EQUAL
    return fits


@kernel
def is_worth_keeping(
    labels: Records, limits: Records, heads: Any, new: int, stride: int, count: int, trips: int, widest: int
) -> bool:
    """File a new label with those at its site, unless one is as good. Drop those that it is as good as.

    A break that is behind a label is no burden, unless it is one of the `trips` to the depot.
    """
    label, bucket = labels[new], 2 * labels[new].site + labels[new].waits
    other, last, width = heads[bucket], -1, 0
    while other >= 0:
        old = labels[other]
        alike = (old.taken ^ label.taken) & trips == 0
        keeps = alike & _is_ahead(old, label)
        drops = alike & _is_ahead(label, old)
        for slot in range(count if keeps | drops else 0):
            ours, theirs = limits[new * stride + slot], limits[other * stride + slot]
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
    if width >= widest:
        return False
    label.alive, label.next, heads[bucket] = True, heads[bucket], new
    return True


@kernel
def _is_ahead(one: Any, other: Any) -> bool:
    ahead: bool = (
        (one.cost <= other.cost + _EQUAL)
        & (one.burnt <= other.burnt + _EQUAL)
        & (one.time <= other.time + _EQUAL)
        & (other.taken & ~one.taken == 0)
    )
    return ahead
