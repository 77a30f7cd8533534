"""`build_model` and `solve_model`: a MILP formulation as a Pyomo model that the user can edit."""

import contextlib
import math
import time
from typing import TYPE_CHECKING, Any

from attrs import frozen

from greenroute.instances.choices import FORMULATIONS
from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.instance import Instance
from greenroute.instances.networks import network_of
from greenroute.instances.networks.base import Network
from greenroute.plans import evaluation
from greenroute.plans.checker import check
from greenroute.plans.checker.verdict import Verdict
from greenroute.plans.result import OPTIMAL_GAP, fine_gap, relative_gap
from greenroute.plans.solution import Route, Solution
from greenroute.solving import options

if TYPE_CHECKING:
    from greenroute.models.program import Program
    from greenroute.models.solvers.matrix import Outcome, Settings


@frozen(kw_only=True)
class ModelSize:
    """The size of a model, before HiGHS presolves it."""

    variables: int
    integers: int
    constraints: int
    nonzeros: int


@frozen(kw_only=True)
class ModelResult:
    """The outcome of `solve_model`.

    `status`, `objective` and `bound` are those of the model as edited. `verdict` is the checker's view of
    the routes, against the instance. It is None, and there are no routes, if there is no solution or the
    arc variables are fractional. A model with speed levels in place of a range has no bound, and is never
    `optimal`. Nor is one whose coefficients span too wide a range for the solver. `notes` then say so.
    """

    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    size: ModelSize
    routes: tuple[Route, ...]
    verdict: Verdict | None
    notes: tuple[str, ...] = ()

    @property
    def solution(self) -> Solution:
        return Solution(self.routes)


def build_model(instance: Instance, formulation: str = "tight", *, objective: str | None = None) -> Any:
    """Build the MILP of an instance, to read, edit or pass to `solve_model`.

    Huge legs, such as roads that were given 1e9, are left out if a short search shows that they cannot pay.

    Args:
        instance: the problem.
        formulation: `tight`, or `paper` for the one that follows the paper.
        objective: as in `solve`.

    Returns:
        A Pyomo `ConcreteModel`. Its arc variables are `x`.

    Raises:
        InputError: if the instance is too large for a MILP.

    Example:
        >>> model = gr.build_model(gr.sample("tiny"), "paper")
    """
    from greenroute.models.formulations import build
    from greenroute.models.limits import BuildLimit, TooLarge

    instance = options.with_objective(instance, objective)
    require_one_of("formulation", formulation, FORMULATIONS)
    try:
        return build(_lean_network(instance), formulation, BuildLimit())
    except TooLarge as reason:
        raise InputError(f"{instance.name or 'the instance'} is too large for a MILP: {reason}") from None


def solve_model(
    model: Any, *, time_limit: float | None = None, seed: int = 1, threads: int = 1, solver: str = "highs"
) -> ModelResult:
    """Solve a model, load the solution into its variables, and check the routes that they describe.

    Args:
        model: from `build_model`, edited or not.
        time_limit: seconds. By default 60.
        seed: for the solver.
        threads: for the solver.
        solver: as in `solve`.

    Returns:
        A `ModelResult`, with the solver's status, objective and bound, and the checker's verdict.

    Example:
        >>> result = gr.solve_model(gr.build_model(gr.sample("tiny")))
        >>> result.status, round(result.objective)
        ('optimal', 22)
    """
    started = time.monotonic()
    from greenroute.models.program import Program
    from greenroute.models.solvers.matrix import Settings

    encoding = getattr(model, "_encoding", None)
    if encoding is None:
        raise InputError("expected a model from build_model", ("model",))
    network = encoding.network
    settings = Settings(
        threads=whole("threads", threads, 1, options.MOST_THREADS),
        seed=whole("seed", seed, 0),
        gap=1e-9,  # under `vehicles`, the distance is a small part of the objective
        precision=OPTIMAL_GAP / 10 * network.typical_cost if network.is_lopsided else None,
    )
    deadline, program = started + (options.seconds(time_limit, None) or 0), Program(model, solver)
    finished, values, objective, bound = _solve_and_refine(model, program, settings, deadline)
    solution, verdict, yardstick = Solution(()), None, abs(objective or 0)
    if values is not None:
        for variable, value in zip(program.variables, values.tolist(), strict=True):
            variable.set_value(value if variable.is_continuous() else round(value), skip_validation=True)
        if all(abs(x.value - round(x.value)) < 1e-6 for x in model.x.values()):
            tours = encoding.tours(model, lambda variable: variable.value)
            solution, yardstick = evaluation.to_solution(network, tours), network.yardstick(tours, yardstick)
            verdict = check(network.instance, solution)
    if encoding.doubt and verdict is not None and not verdict.feasible:  # perhaps due to tolerances
        values, objective, solution, verdict = None, None, Solution(()), None
    notes = [encoding.caveat] if encoding.doubt or (encoding.restriction and values is not None) else []
    cost = math.inf if values is None else verdict.objective if verdict is not None else 0
    if finished and network.holds_under < cost:
        notes.append(
            f"Legs that cost {network.holds_under:.6g} or more were left out, and may now be needed."
        )
    if notes or encoding.restriction:
        finished, bound = finished and not notes, None
    if finished and objective is not None and bound is not None:
        error = abs(objective - bound)
        if network.has_huge_legs and verdict is not None and verdict.feasible:
            error += max(0, verdict.objective - (model.travel_cost(exception=False) or math.inf))
        if not (finished := fine_gap(objective, objective - error, yardstick) <= OPTIMAL_GAP):
            notes.append(f"The solver cannot tell costs apart that differ by {error:.3g}.")
    gap = relative_gap(objective, bound)
    return ModelResult(
        status=(("optimal", "infeasible") if finished else ("feasible", "unknown"))[values is None],
        objective=objective,
        bound=bound,
        gap=None if gap is None else abs(gap),
        seconds=time.monotonic() - started,
        size=ModelSize(**program.size),
        routes=solution.routes,
        verdict=verdict,
        notes=tuple(notes),
    )


def _lean_network(instance: Instance) -> Network:
    """The network without the huge legs that alone cost more than a plan from a short search."""
    network = network_of(instance)
    if not network.has_huge_legs or not network.jobs:
        return network
    from greenroute.heuristics.searchers import Searchers
    from greenroute.plans.run import Options, Run

    run = Run(network, Options("tight", None, 1, 1, 1, "highs", None, {}), time.monotonic(), None)
    Searchers(run, 1).briefly()
    return run.lean_network


def _solve_and_refine(model: Any, program: "Program", settings: "Settings", deadline: float) -> "Outcome":
    """Solve, and while the model understates its solution's cost, add tangent cuts and solve again."""
    from greenroute.models.limits import MOST_ROUNDS, TooLarge

    try:
        outcome = program.run(settings, deadline)
    except KeyboardInterrupt:
        return program.so_far
    except TooLarge as reason:
        raise InputError(f"the model cannot be solved: {reason}") from None
    for _ in range(MOST_ROUNDS):
        if not outcome.finished or outcome.values is None:
            break
        if not (rows := model._encoding.refinements(model, program.reader(outcome.values))):
            break
        for row in rows:
            program.add_row(0, row, None)
        outcome = outcome._replace(finished=False)
        with contextlib.suppress(KeyboardInterrupt):
            refined = program.run(settings, deadline)
            outcome = refined if refined.finished else outcome
    return outcome
