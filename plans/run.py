"""The state of one call of `solve`: its limits, and the best plan and bound that any method has found."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple

import attrs

from greenroute.instances.networks.base import Network, Standing, Tours
from greenroute.instances.networks.conditioning import without_dear_legs
from greenroute.plans import evaluation
from greenroute.plans.result import OPTIMAL_GAP, OperatorRecord, Progress, fine_gap

_REPORT_EVERY = 0.1  # seconds
_SAMPLE_GROWTH = 1.02


class Options(NamedTuple):
    formulation: str
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int
    solver: str
    warm_start: str | None
    params: dict[str, Any]
    walk: Callable[..., None] | None = None  # the heuristic, if it is not the default search


class Run:
    def __init__(
        self,
        network: Network,
        options: Options,
        started: float,
        listener: Callable[[Progress], None] | None,
        stop: threading.Event | None = None,
    ) -> None:
        self.network, self.options, self.started = network, options, started
        self.counts_vehicles = network.instance.objective == "vehicles"
        self.tours: Tours | None = None
        self.standing = Standing(len(network.jobs) + 1, 0, math.inf)
        self.yardstick = math.inf  # of the plan
        self.bound: float | None = None  # under `vehicles`, for plans with no more vehicles than `tours`
        self.least_fleet = min(1, len(network.jobs))  # a lower bound on the vehicles
        self.infeasible = False
        self.stop = stop or threading.Event()
        self.plan_source = self.bound_source = ""
        self.iterations = 0
        self.current: float | None = None  # the cost of a heuristic's current plan
        self.operators: list[OperatorRecord] = []
        self.notes: list[str] = []
        self.caveats: list[str] = []  # notes that are needless if there is a proof in the end
        self.history: list[Progress] = []
        self._listener, self._reported = listener, -math.inf
        self._sampled = 0
        self._lock = threading.RLock()

    @property
    def deadline(self) -> float:
        return self.started + (math.inf if self.options.time_limit is None else self.options.time_limit)

    def extend_deadline(self, seconds: float) -> None:
        """Move the deadline back by seconds that went into loading or compiling code."""
        self.started += seconds

    @contextmanager
    def importing(self) -> Iterator[None]:
        before = time.perf_counter()
        yield
        self.extend_deadline(time.perf_counter() - before)

    def compiling(self, what: str = "search") -> AbstractContextManager[None]:
        """Compiling, and loading compiled code, are outside the time limit."""
        from greenroute.backends.compiling import announced

        return announced(what, self.extend_deadline)

    def on_part(self, network: Network) -> "Run":
        """A run on a part of the instance, with the same limits and no progress reports."""
        return Run(network, self.options, self.started, None, self.stop)

    def after(self, share: float, deadline: float | None = None) -> float:
        """The moment when this share of the time now left will have passed."""
        now = time.monotonic()
        return now + share * ((deadline or self.deadline) - now)

    @property
    def complete(self) -> bool:
        return self.standing.missing == 0

    @property
    def gap(self) -> float | None:
        """The gap as a share of the yardstick, so that a huge constant in the cost does not hide it."""
        with self._lock:
            if not self.complete or self.bound is None:
                return None
            return fine_gap(self.standing.cost, self.bound, self.yardstick)

    @property
    def proved(self) -> bool:
        gap = self.gap
        return gap is not None and gap <= OPTIMAL_GAP and self.has_fewest and not self.is_contradicted()

    @property
    def has_fewest(self) -> bool:
        """Whether the plan is complete and, if vehicles count, proved to use the fewest."""
        return self.complete and self.standing.fleet <= self.least_fleet

    @property
    def precision(self) -> float | None:
        """The absolute gap that a solver must reach if costs may be mostly a huge constant, or else None."""
        if not self.network.is_lopsided:
            return None
        return OPTIMAL_GAP / 10 * (self.yardstick if self.complete else self.network.typical_cost)

    @property
    def lean_network(self) -> Network:
        """The network without the huge legs that no better plan can have."""
        return without_dear_legs(self.network, self.standing.cost) if self.has_fewest else self.network

    def offer(self, tours: Tours, source: str) -> None:
        """Keep a feasible plan, complete or not, if it is the best so far."""
        network = self.network
        missing, vehicles = len(network.left_out(tours)), len(tours) * self.counts_vehicles
        standing = Standing(missing, vehicles, evaluation.cost(network, tours))
        with self._lock:
            if standing < self.standing and standing.cost < math.inf:
                yardstick = network.yardstick(tours, standing.cost)
                is_new = (*standing[:2], standing.cost + 1e-9 * yardstick) < self.standing
                self.tours, self.standing, self.yardstick = tours, standing, yardstick
                self.plan_source = source if is_new else self.plan_source
                self.report(changed=self.complete)

    def raise_bound(self, bound: float, source: str) -> None:
        with self._lock:
            if math.isfinite(bound) and (self.bound is None or bound > self.bound):
                self.bound, self.bound_source = max(0.0, bound), source
                self.report(changed=True)

    def raise_fleet_bound(self, bound: float) -> None:
        self.least_fleet = max(self.least_fleet, math.ceil(bound - 1e-4))

    def take_over(self, part: "Run", tours: Tours) -> None:
        """Adopt the plan of a run on a part of the instance. Its bound says nothing of the whole."""
        self.started, self.iterations = part.started, self.iterations + part.iterations
        self.offer(tours, part.plan_source)

    def is_wanted(self) -> bool:
        """Whether the run should go on: it is not stopped, proved or out of time. Also reports progress."""
        self.report()
        return not (self.stop.is_set() or self.proved) and time.monotonic() < self.deadline

    @contextmanager
    def stopping_on_error(self) -> Iterator[None]:
        """On an error or an interrupt, tell the other threads to stop too."""
        try:
            yield
        except BaseException:
            self.stop.set()
            raise

    def is_contradicted(self) -> bool:
        """Whether the plan refutes a claim: of infeasibility, of the fewest vehicles, or the bound."""
        if not self.complete:
            return False
        too_few = self.counts_vehicles and self.standing.fleet < self.least_fleet
        rounding = 1e-9 * self.network.typical_cost + 16 * math.ulp(self.standing.cost)
        highest = self.standing.cost + OPTIMAL_GAP * self.yardstick + rounding
        return self.infeasible or too_few or (self.bound or 0) > highest

    def forget_proofs(self) -> None:
        self.bound, self.infeasible, self.least_fleet = None, False, min(1, len(self.network.jobs))
        self.history = [attrs.evolve(entry, bound=None) for entry in self.history]

    def forget_plan(self) -> None:
        """Keep only the bound, and only if the plan does not refute it."""
        if self.is_contradicted():
            self.forget_proofs()
        if self.complete and self.bound is not None:
            self.bound = min(self.bound, self.standing.cost)
        self.tours = None
        self.standing = Standing(len(self.network.jobs) + 1, 0, math.inf)
        self.plan_source = ""
        self.history = [
            attrs.evolve(e, objective=None, vehicles_used=None, current=None) for e in self.history
        ]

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
