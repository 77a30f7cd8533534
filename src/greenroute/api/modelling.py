"""A formulation in the user's hands: build it, edit it, solve it."""

import contextlib
import time
from typing import Any

from attrs import frozen

from greenroute.hybrid import options
from greenroute.instances.checker import check
from greenroute.instances.checker.verdict import Verdict
from greenroute.instances.choices import FORMULATIONS
from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.instance import Instance
from greenroute.instances.networks import network_of
from greenroute.instances.result import relative_gap
from greenroute.instances.solution import Route, Solution


@frozen(kw_only=True)
class ModelSize:
    """The size of a model, before HiGHS presolves it."""

    variables: int
    integers: int
    constraints: int
    nonzeros: int


@frozen(kw_only=True)
class ModelResult:
    """What the solver made of a model.

    `status`, `objective` and `bound` speak of the model as it was edited. `verdict` is the checker's view of
    the routes, against the instance. It is None, and there are no routes, if there is no solution or the
    arcs' values are fractions. A model with speed levels in place of a range has no bound, and is never
    `optimal`.
    """

    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    size: ModelSize
    routes: tuple[Route, ...]
    verdict: Verdict | None

    @property
    def solution(self) -> Solution:
        return Solution(self.routes)


def build_model(instance: Instance, formulation: str = "tight", *, objective: str | None = None) -> Any:
    """The Pyomo `ConcreteModel` of a formulation, `tight` or `paper`."""
    from greenroute.models.formulations import build
    from greenroute.models.limits import Allowance, TooLarge

    instance = options.with_objective(instance, objective)
    require_one_of("formulation", formulation, FORMULATIONS)
    try:
        return build(network_of(instance), formulation, Allowance())
    except TooLarge as reason:
        raise InputError(f"{instance.name or 'the instance'} is too large for a MILP: {reason}") from None


def solve_model(
    model: Any, *, time_limit: float | None = None, seed: int = 1, threads: int = 1, solver: str = "highs"
) -> ModelResult:
    """Solve a model from `build_model`, edited or not, and load the values of its variables."""
    started = time.monotonic()
    from greenroute.models.limits import MOST_ROUNDS
    from greenroute.models.other_solvers import new_program

    encoding = getattr(model, "_encoding", None)
    if encoding is None:
        raise InputError("expected a model from build_model", ("model",))
    settings = {
        "threads": whole("threads", threads, 1, options.MOST_THREADS),
        "random_seed": whole("seed", seed, 0) % 2**31,
        "mip_rel_gap": 1e-9,  # under `vehicles`, the distance is a small part of the objective
    }
    deadline = started + (options.seconds(time_limit, None) or 0)
    program = new_program(model, solver)
    try:
        outcome = program.run(settings, deadline)
    except KeyboardInterrupt:
        outcome = program.so_far
    for _ in range(MOST_ROUNDS):
        if not outcome.finished or outcome.values is None:
            break
        if not (rows := encoding.refinements(model, program.reader(outcome.values))):
            break
        for row in rows:
            program.add_row(0, row, None)
        outcome = outcome._replace(finished=False)
        with contextlib.suppress(KeyboardInterrupt):
            refined = program.run(settings, deadline)
            outcome = refined if refined.finished else outcome
    if encoding.restriction:
        outcome = outcome._replace(finished=outcome.finished and outcome.values is None, bound=None)
    solution, verdict = Solution(()), None
    if outcome.values is not None:
        for variable, value in zip(program.variables, outcome.values.tolist(), strict=True):
            variable.set_value(value if variable.is_continuous() else round(value), skip_validation=True)
        if all(abs(x.value - round(x.value)) < 1e-6 for x in model.x.values()):
            solution = encoding.network.to_solution(encoding.tours(model, lambda variable: variable.value))
            verdict = check(encoding.network.instance, solution)
    gap = relative_gap(outcome.objective, outcome.bound)
    statuses = ("optimal", "infeasible") if outcome.finished else ("feasible", "unknown")
    return ModelResult(
        status=statuses[outcome.values is None],
        objective=outcome.objective,
        bound=outcome.bound,
        gap=None if gap is None else abs(gap),
        seconds=time.monotonic() - started,
        size=ModelSize(**program.size),
        routes=solution.routes,
        verdict=verdict,
    )
