"""Whether a route's times keep its windows and limits or, without times, whether any would.

Every rule says that one time exceeds another by at least some amount. As arcs of a graph, such rules can
all be kept unless they form a cycle of positive length, and the longest path between two times is the least
that they can be apart.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from greenroute.instances.instance import TOLERANCE
from greenroute.plans.checker.steps import ResolvedStep
from greenroute.plans.checker.verdict import Fault

_ROUNDING = 1e-10


class Span(NamedTuple):
    """A limit on the time from the end of service at one call to the start of service at a later one."""

    kind: str
    name: str
    first: int
    last: int
    limit: float


def tolerance(time: float) -> float:
    """A time as large as 1e10 cannot be written to six decimals."""
    return TOLERANCE + 4 * math.ulp(time)


def said(time: float) -> str:
    """Six digits would not tell two Unix times apart."""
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
            message = (
                f"{step.id} starts at {said(start)}, but the vehicle cannot be there before {said(arrival)}"
            )
            yield Fault("travel-time", step.id, arrival - start, message)
        yield from _window_faults(step, start, "starts at")
    for span in spans:
        taken = starts[span.last] - starts[span.first] - steps[span.first].service
        yield from _span_faults(steps, span, taken, "takes", tolerance(starts[span.last]))


def _faults_of_order(steps: list[ResolvedStep], drives: list[float], spans: list[Span]) -> Iterator[Fault]:
    """Take on the windows, then each limit in turn. One that cannot be kept is reported, and eased."""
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
    """Bellman and Ford's method, on a graph with no positive cycle."""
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
        window = f"{said(step.early)} to {said(step.late)}"
        message = f"{step.kind} {step.id} {verb} {said(start)}, and its window is {window}"
        yield Fault("window", step.id, miss, message)


def _span_faults(
    steps: list[ResolvedStep], span: Span, taken: float, verb: str, slack: float
) -> Iterator[Fault]:
    if taken > span.limit + slack:
        message = f"{span.name} {verb} {taken:g}, and its limit is {span.limit:g}"
        yield Fault(span.kind, steps[span.last].id, taken - span.limit, message)
