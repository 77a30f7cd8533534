"""Whether a route's times keep its time windows, ride times and duration or, without times, whether any can.

Each rule is a difference constraint: one time exceeds another by at least some amount. As arcs of a graph (a
simple temporal network), such rules can all be kept unless they form a cycle of positive length, and the
longest path between two times is the least that they can be apart.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from greenroute.instances.instance import TOLERANCE
from greenroute.plans.checker.steps import ResolvedStep
from greenroute.plans.checker.verdict import Fault

_ROUNDING = 1e-10


class Span(NamedTuple):
    """A maximum time lag, from the end of service at step `first` to the start of service at step `last`."""

    kind: str
    name: str
    first: int
    last: int
    limit: float


def tolerance(time: float) -> float:
    """The tolerance plus the rounding error of `time`: a float as large as 1e10 has no sixth decimal."""
    return TOLERANCE + 4 * math.ulp(time)


def format_time(time: float) -> str:
    """For a message. Large times get more digits, since six would not tell two Unix times apart."""
    return f"{time:g}" if abs(time) < 1e5 else f"{round(time, 2):.15g}"


def time_faults(steps: list[ResolvedStep], drives: list[float], spans: list[Span]) -> Iterator[Fault]:
    starts = [step.start for step in steps if step.start is not None]
    if starts:
        return _faults_of_schedule(steps, drives, spans, starts)
    return _faults_of_order(steps, drives, spans)


def _faults_of_schedule(
    steps: list[ResolvedStep], drives: list[float], spans: list[Span], starts: list[float]
) -> Iterator[Fault]:
    for at, (step, start) in enumerate(zip(steps, starts, strict=True)):
        arrival = starts[at - 1] + steps[at - 1].service + drives[at - 1] if at else start
        if start < arrival - tolerance(start):
            too_soon = f"{step.id} starts at {format_time(start)}"
            message = f"{too_soon}, but the vehicle cannot be there before {format_time(arrival)}"
            yield Fault("travel-time", step.id, arrival - start, message)
        yield from _window_faults(step, start, "starts at")
    for span in spans:
        taken = starts[span.last] - starts[span.first] - steps[span.first].service
        yield from _span_faults(steps, span, taken, "takes", tolerance(starts[span.last]))


def _faults_of_order(steps: list[ResolvedStep], drives: list[float], spans: list[Span]) -> Iterator[Fault]:
    """Add each time window, then each span, to the graph. One that cannot be kept is reported and relaxed."""
    zero, shift = len(steps), max(step.early for step in steps)  # times near 0 keep their digits
    arcs = [(zero, at, step.early - shift) for at, step in enumerate(steps)]
    arcs += [(at, at + 1, steps[at].service + drive) for at, drive in enumerate(drives)]
    for at, earliest in enumerate(_longest_paths(arcs, zero, zero + 1)[:zero]):
        yield from _window_faults(steps[at], shift + earliest, "cannot start before")
        arcs.append((at, zero, -max(steps[at].late - shift, earliest)))
    for span in spans:
        service = steps[span.first].service
        least = _longest_paths(arcs, span.first, zero + 1)[span.last] - service
        yield from _span_faults(steps, span, least, "takes at least", tolerance(shift))
        arcs.append((span.last, span.first, -max(span.limit, least) - service))


def _longest_paths(arcs: list[tuple[int, int, float]], source: int, nodes: int) -> list[float]:
    """The Bellman-Ford algorithm, on a graph with no positive cycle."""
    lengths = [-math.inf] * nodes
    lengths[source] = 0.0
    for _ in range(nodes):
        settled = True
        for tail, head, length in arcs:
            if lengths[tail] + length > lengths[head] + _ROUNDING:
                lengths[head] = lengths[tail] + length
                settled = False
        if settled:
            break
    return lengths


def _window_faults(step: ResolvedStep, start: float, verb: str) -> Iterator[Fault]:
    miss = max(step.early - start, start - step.late)
    if miss > tolerance(start):
        window = f"{format_time(step.early)} to {format_time(step.late)}"
        message = f"{step.kind} {step.id} {verb} {format_time(start)}, and its window is {window}"
        yield Fault("window", step.id, miss, message)


def _span_faults(
    steps: list[ResolvedStep], span: Span, taken: float, verb: str, slack: float
) -> Iterator[Fault]:
    if taken > span.limit + slack:
        message = f"{span.name} {verb} {taken:g}, and its limit is {span.limit:g}"
        yield Fault(span.kind, steps[span.last].id, taken - span.limit, message)
