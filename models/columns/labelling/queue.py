"""A binary heap of the labels that are still to be settled."""

from greenroute.backends.jit import kernel
from greenroute.models.columns.labelling.state import Work


@kernel
def push(work: Work, label: int, key: float) -> None:
    queue, at = work.queue, work.tally[0].queued
    work.tally[0].queued += 1
    while at > 0 and queue[(at - 1) >> 1].key > key:
        above = queue[(at - 1) >> 1]
        queue[at].label, queue[at].key, at = above.label, above.key, (at - 1) >> 1
    queue[at].label, queue[at].key = label, key


@kernel
def pop(work: Work) -> int:
    queue, size, at = work.queue, work.tally[0].queued - 1, 0
    first, label, key = queue[0].label, queue[size].label, queue[size].key
    work.tally[0].queued = size
    while 2 * at + 1 < size:
        below = 2 * at + 1 + int(2 * at + 2 < size and queue[2 * at + 2].key < queue[2 * at + 1].key)
        if queue[below].key >= key:
            break
        queue[at].label, queue[at].key, at = queue[below].label, queue[below].key, below
    queue[at].label, queue[at].key = label, key
    return int(first)
