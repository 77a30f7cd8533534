"""The kit for a heuristic of your own: `WorkingPlan`, the ALNS loop `adaptive`, and `register_method`."""

from __future__ import annotations

import hashlib
import inspect
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.instance import Instance

if TYPE_CHECKING:
    from greenroute.backends.records import Numbers
    from greenroute.heuristics.toolkit.walk import Walk


class WorkingPlan:
    """A feasible plan that your heuristic is given, and changes in place.

    A job is known by the id of its first stop, and a vehicle by its number. The plan starts complete, if
    simple insertion can make it so. The best plan that is ever kept is the result.
    """

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._ids = [walk.network.sites[nodes[0]].id for nodes in walk.network.jobs]
        self._numbers = {name: job for job in range(len(self._ids)) for name in walk.network.names(job)}

    @property
    def instance(self) -> Instance:
        return self._walk.network.instance

    @cached_property
    def rng(self) -> np.random.Generator:
        """The run's random numbers. Draw from these alone, and the seed makes your method repeatable."""
        return np.random.default_rng(self._walk.random.getrandbits(64))

    @property
    def cost(self) -> float:
        """The cost of the routes as they stand. Waiting jobs add nothing."""
        return float(self._walk.tools.plan.totals["cost"].item())

    @property
    def routes(self) -> dict[int, list[str]]:
        """Each used vehicle's jobs, in the order of their first stops."""
        return {route: [self._ids[job] for job in self._walk.jobs_on(route)] for route in self._walk.routes}

    @property
    def waiting(self) -> list[str]:
        """The jobs that are on no route."""
        return [self._ids[job] for job in self._walk.waiting]

    def remove(self, jobs: Iterable[str]) -> None:
        """Take the jobs with these ids off their routes, so that they are `waiting`."""
        self._walk.tools.take_out(self._jobs(jobs))

    def price(self, job: str, vehicle: int | None = None) -> float:
        """What `insert(job, vehicle)` would add to the cost. Infinity unless the job is waiting and fits."""
        (number,) = self._jobs([job])
        is_waiting = self._walk.tools.routes_of_jobs()[number] < 0
        return self._walk.tools.quote(number, self._vehicle(vehicle)) if is_waiting else math.inf

    def insert(self, job: str, vehicle: int | None = None) -> bool:
        """Put a waiting `job` in its cheapest slot on `vehicle`, by default on any. False if none fits."""
        from greenroute.heuristics.toolkit.placing import ANYWHERE, HERE

        route = self._vehicle(vehicle)
        where = (ANYWHERE, -1) if route is None else (HERE, route)
        return bool(self._walk.tools.put_in(self._jobs([job]), *where))

    def iterations(self) -> Iterator[float]:
        """Your main loop. It yields the share of the run's limit that is spent, and stops at the limit.

        Each turn ends with `keep`, unless you have called `keep` or `undo`.
        """
        while True:
            before = self._walk.iterations
            yield self._walk.spent
            if self._walk.iterations == before:
                self.keep()

    def keep(self) -> None:
        """Accept the changes. This counts as an iteration."""
        self._walk.keep()

    def undo(self) -> None:
        """Go back to the plan as it was last kept. This counts as an iteration."""
        self._walk.undo()

    def _jobs(self, names: Iterable[str]) -> list[int]:
        try:
            return [self._numbers[str(name)] for name in ([names] if isinstance(names, str) else names)]
        except KeyError as name:
            raise InputError(f"there is no job {name}") from None
        except TypeError:
            raise InputError(f"expected ids of jobs, found {names!r:.40}") from None

    def _vehicle(self, vehicle: int | None) -> int | None:
        """The route to use. A fleet's first unused vehicle (depots only, size 2) stands for all of them."""
        if vehicle is None:
            return None
        if vehicle not in range(len(self._walk.network.fleet_of)):
            raise InputError(f"there is no vehicle {vehicle!r}")
        sizes, alike = self._walk.tools.plan.routes["size"], self._walk.network.fleet_of[vehicle].vehicles
        return int(vehicle) if sizes[vehicle] > 2 else next(other for other in alike if sizes[other] == 2)


Removal = Callable[[WorkingPlan, int], Iterable[str]]
Insertion = Callable[[WorkingPlan], object]
Acceptance = Callable[[float, float, float, float, np.random.Generator], bool]


def adaptive(
    removals: Sequence[str | Removal] = ("random_removal", "related_removal", "proximity_removal"),
    insertions: Sequence[str | Insertion] = ("regret_insertion", "best_route_insertion"),
    accept: Acceptance | None = None,
) -> Callable[..., None]:
    """Build an adaptive large neighbourhood search (ALNS) from built-in operators and your own.

    Args:
        removals: names of built-in operators, or functions `(plan, count)` that return ids of jobs to remove.
        insertions: names of built-in operators, or functions `(plan)` that insert the waiting jobs.
        accept: a function `(candidate, current, best, progress, rng)` of three costs and the share of the
            limit that is spent, which says whether to keep the candidate. By default simulated annealing.

    Returns:
        A method for `register_method`. Its one parameter, `most_removed`, caps `count`.

    Example:
        >>> def shortest_route(plan, count):
        ...     return min(plan.routes.values(), key=len)
        >>> method = gr.adaptive(["random_removal", shortest_route], ["regret_insertion"])
    """
    from greenroute.heuristics.papers import alinaghian_2022, masmoudi_2016

    our_removals = (*masmoudi_2016.REMOVALS, *alinaghian_2022.REMOVALS)
    our_insertions = (*masmoudi_2016.INSERTIONS, *alinaghian_2022.INSERTIONS)
    removing = _operators("removals", removals, our_removals, _removal)
    inserting = _operators("insertions", insertions, our_insertions, _insertion)
    loop = partial(_adaptive_loop, removing, inserting, accept or _anneal)
    loop.__doc__ = "Adaptive large neighbourhood search"
    return loop


def register_method(name: str, method: Callable[..., None]) -> None:
    """Give your heuristic a name, by which `solve`, `bench` and the other functions can run it.

    Args:
        name: any but that of a built-in method. Registering a name again replaces your method.
        method: a function of a `WorkingPlan`. Its further arguments that have defaults are its `params`.

    Example:
        >>> gr.register_method("example", gr.adaptive())
        >>> result = gr.solve(gr.sample("tiny"), method="example", iterations=100)
    """
    from greenroute.solving import methods

    built_in = methods.all_methods().keys() - methods.registered.keys()
    if not isinstance(name, str) or not name or name in built_in:
        raise InputError(f"expected a name that is not one of ours, found {name!r:.40}", ("name",))
    if not callable(method) or not inspect.signature(method).parameters:
        raise InputError("expected a function that takes a working plan", ("method",))
    methods.registered[name] = methods.from_walk(method, "your own", {})._replace(
        walk=partial(_run_on_working_plan, method), version=_version(method)
    )


def _version(thing: Any) -> str:
    """A digest of a function's own code, without what it calls or the globals that it reads.

    It is part of a stored run's key. Our own functions enter by name, so renaming one changes those keys.
    """
    if isinstance(thing, partial):
        parts = [thing.func, *thing.args, *thing.keywords.values()]
    elif isinstance(thing, list | tuple):
        parts = list(thing)
    elif inspect.isfunction(thing) and thing.__module__.startswith("greenroute."):
        parts = [thing.__name__]
    elif inspect.isfunction(thing):
        held = [cell.cell_contents for cell in thing.__closure__ or ()]
        parts = [thing.__code__, thing.__defaults__, [each for each in held if not callable(each)]]
    elif inspect.iscode(thing):
        parts = [thing.co_code, thing.co_names, thing.co_consts]
    else:
        return repr(thing) if isinstance(thing, str | bytes | int | float | None) else type(thing).__name__
    return hashlib.sha256(" ".join(map(_version, parts)).encode()).hexdigest()[:12]


def _run_on_working_plan(method: Callable[..., None], walk: Walk, **parameters: Any) -> None:
    from greenroute.heuristics.toolkit.constructions import in_random_order

    walk.construct(in_random_order)
    walk.view = WorkingPlan(walk)
    method(walk.view, **parameters)
    walk.keep()


def _operators(field: str, given: Sequence[Any], ours: Sequence[Any], adapter: Any) -> list[Any]:
    """Look up the names in `ours`, and wrap the user's functions in `adapter`, which gives them the plan."""
    known = {operator.__name__: operator for operator in ours}
    if isinstance(given, str) or not given:
        raise InputError("expected a list of at least one operator", (field,))
    operators = []
    for each in given:
        if callable(each):
            operators.append(partial(adapter, each))
            operators[-1].__name__ = getattr(each, "__name__", type(each).__name__)  # type: ignore[attr-defined]
        else:
            require_one_of(field, each, known)
            operators.append(known[each])
    return operators


def _removal(theirs: Removal, walk: Walk, _: Numbers, count: int) -> list[int]:
    return list(walk.view._jobs(theirs(walk.view, count)))


def _insertion(theirs: Insertion, walk: Walk) -> None:
    theirs(walk.view)


def _anneal(candidate: float, current: float, best: float, progress: float, rng: np.random.Generator) -> bool:
    """Simulated annealing. The temperature falls geometrically from 1% of the best cost to 0.02%."""
    return bool(candidate - current <= best * 0.01 * 0.02**progress * rng.exponential())


def _adaptive_loop(
    removals: list[Any],
    insertions: list[Any],
    accept: Acceptance,
    plan: WorkingPlan,
    *,
    most_removed: int = 15,
) -> None:
    from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove

    walk, learning = plan._walk, Learning(15, 10, 2, 0.3, 100)
    removal, insertion = Wheel(walk, removals, 1.0, learning), Wheel(walk, insertions, 1.0, learning)
    if not removal.operators:
        raise InputError("these removals need coordinates, and the instance has none", ("removals",))
    while True:
        remove(walk, removal.spin(), walk.random.randint(1, max(1, most_removed)))
        walk.apply(insertion.spin())
        outcome = walk.decide(
            lambda new, old: bool(accept(new, old, walk.standing.cost, walk.spent, plan.rng))
        )
        removal.learn(outcome)
        insertion.learn(outcome)
