"""One call of `solve`: its limits, and the best plan and bound that any method has found."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import attrs

from greenroute.instances.networks import network_of
from greenroute.instances.networks.base import Network, Standing, Tours
from greenroute.instances.result import OPTIMAL_GAP, OperatorRecord, Progress, relative_gap

_REPORT_EVERY = 0.1
_SAMPLE_GROWTH = 1.02


class Options(NamedTuple):
    formulation: str
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int
    params: dict[str, Any]
    walk: Callable[..., None] | None = None  # the heuristic, if it is not the default search


class Run:
    def __init__(
        self, network: Network, options: Options, started: float, listener: Callable[[Progress], None] | None
    ) -> None:
        self.network, self.options, self.started = network, options, started
        self.counts_vehicles = network.instance.objective == "vehicles"
        self.tours: Tours | None = None
        self.standing = Standing(len(network.jobs) + 1, 0, math.inf)
        self.bound: float | None = None  # under `vehicles`, it holds for plans with no more than ours
        self.least_fleet = min(1, len(network.jobs))
        self.infeasible = False
        self.stopped = False
        self.iterations = 0
        self.current: float | None = None
        self.operators: list[OperatorRecord] = []
        self.notes: list[str] = []
        self.history: list[Progress] = []
        self._listener, self._reported = listener, -math.inf
        self._sampled = 0
        self._lock = threading.RLock()

    @property
    def deadline(self) -> float:
        return self.started + (math.inf if self.options.time_limit is None else self.options.time_limit)

    def after(self, share: float) -> float:
        """The moment when this share of the time now left will have passed."""
        now = time.monotonic()
        return now + share * (self.deadline - now)

    @property
    def complete(self) -> bool:
        return self.standing.missing == 0

    @property
    def gap(self) -> float | None:
        return relative_gap(self.standing.cost if self.complete else None, self.bound)

    @property
    def proved(self) -> bool:
        return self.gap is not None and self.gap <= OPTIMAL_GAP and self.standing.fleet <= self.least_fleet

    def offer(self, tours: Tours) -> None:
        """Keep a feasible plan, complete or not, if it is the best so far."""
        network = self.network
        standing = Standing(
            len(network.left_out(tours)), len(tours) * self.counts_vehicles, network.cost(tours)
        )
        with self._lock:
            if standing < self.standing and standing.cost < math.inf:
                self.tours, self.standing = tours, standing
                self.report(changed=self.complete)

    def raise_bound(self, bound: float) -> None:
        if math.isfinite(bound) and (self.bound is None or bound > self.bound):
            self.bound = max(0.0, bound)
            self.report(changed=True)

    def on_part(self, jobs: list[int]) -> "Run":
        """A run on some of the jobs, with the same limits."""
        return Run(network_of(self.network.with_only(jobs)), self.options, self.started, self._listener)

    def take_over(self, part: "Run", jobs: list[int]) -> None:
        """Adopt the plan of a run from `on_part`. Its bound says nothing of the whole."""
        self.started, self.iterations = part.started, self.iterations + part.iterations
        ours = [0, *sorted(node for job in jobs for node in self.network.jobs[job])]
        shift = len(self.network.stops) - len(part.network.stops)
        self.offer(
            {
                vehicle: [ours[node] if node < len(ours) else node + shift for node in tour]
                for vehicle, tour in (part.tours or {}).items()
            }
        )

    def is_contradicted(self) -> bool:
        """Whether a plan in hand shows that something claimed as proved is false."""
        if not self.complete:
            return False
        too_few = self.counts_vehicles and self.standing.fleet < self.least_fleet
        return self.infeasible or too_few or (self.bound or 0) > self.standing.cost * (1 + OPTIMAL_GAP) + 1e-9

    def forget_proofs(self) -> None:
        self.bound, self.infeasible, self.least_fleet = None, False, min(1, len(self.network.jobs))
        self.history = [attrs.evolve(entry, bound=None) for entry in self.history]

    def progress(self) -> Progress:
        objective = self.standing.cost if self.complete else None
        bound = None if self.is_contradicted() else self.bound
        return Progress(
            seconds=time.monotonic() - self.started,
            iterations=self.iterations,
            objective=objective,
            bound=bound if bound is None or objective is None else min(bound, objective),
            vehicles_used=len(self.tours or ()) if self.complete else None,
            current=self.current,
        )

    def report(self, *, changed: bool = False) -> None:
        with self._lock:
            # Samples of the current cost get rarer, so that a long run has some hundreds.
            if changed or (self.current is not None and self.iterations > self._sampled * _SAMPLE_GROWTH):
                self._sampled = self.iterations
                self.history.append(self.progress())
            if self._listener and time.monotonic() > self._reported + _REPORT_EVERY:
                self._reported = time.monotonic()
                self._listener(self.progress())
