"""What a solver returns: a checked plan, how good it is, and how it was found."""

import math
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from greenroute.instances import fields as f
from greenroute.instances.instance import Instance
from greenroute.plans.solution import Route, Solution

if TYPE_CHECKING:
    import pandas

STATUSES = ("optimal", "feasible", "partial", "infeasible", "unknown")
OPTIMAL_GAP = 1e-6

_number = f.optional(f.finite)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return (objective - bound) / abs(objective) if objective else abs(bound)


def fine_gap(objective: float, bound: float, yardstick: float) -> float:
    """The gap as a share of the yardstick, allowing for rounding. It is negative if the bound is too high."""
    rounding, gap = 16 * math.ulp(objective), objective - bound
    if not yardstick:
        return 0.0
    if rounding > 100 * OPTIMAL_GAP * yardstick:  # the yardstick is lost in the objective's last digits
        return max(gap, rounding) / yardstick
    return math.copysign(max(0.0, abs(gap) - rounding), gap) / yardstick


@frozen
class Unserved:
    """A job that the plan leaves out, and why."""

    id: str = field(converter=f.to_id, validator=f.identifier)
    reason: str = field(validator=f.text)


@frozen(kw_only=True)
class Progress:
    """The best complete plan and the best bound, `seconds` into a run. Each is None until there is one.

    `current` is the cost of a heuristic's current plan, by its own estimate, if that plan is complete.
    """

    seconds: float = field(converter=f.to_float, validator=f.finite)
    iterations: int = field(validator=f.index)
    objective: float | None = field(converter=f.to_float, validator=_number)
    bound: float | None = field(converter=f.to_float, validator=_number)
    vehicles_used: int | None = field(validator=f.optional(f.index))
    current: float | None = f.figure()

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


@frozen(kw_only=True)
class OperatorRecord:
    """What one operator of a heuristic did. `weight` is its final roulette-wheel weight, if it has one."""

    name: str = field(validator=f.text)
    calls: int = field(converter=f.to_int, validator=f.index)
    seconds: float = field(converter=f.to_float, validator=f.finite)
    accepted: int = field(converter=f.to_int, validator=f.index)
    new_bests: int = field(converter=f.to_int, validator=f.index)
    weight: float | None = f.figure()


@frozen(kw_only=True, repr=False)
class Result:
    """The outcome of `solve`.

    `status` is `optimal` (a gap of at most 1e-6), `feasible`, `partial` (some jobs are unserved),
    `infeasible` (proved: no plan serves all) or `unknown`. No complete plan costs less than `bound`, and
    `gap` is `(objective - bound) / objective`. Under the `vehicles` objective, `objective` is the distance,
    and `bound` holds for plans with `vehicles_used` vehicles. `litres` and `co2`, in kilograms, are None
    unless every vehicle in the plan has a fuel model. `wages` and `fixed_costs` are None unless the instance
    has them. `fleet_bound` is the fewest vehicles that any complete plan can have, under `vehicles`.
    `plan_source` and `bound_source` name the parts of the method that found the plan and the bound.
    `history` has the run's `Progress` over time, and `operators` a record of each heuristic operator.
    """

    status: str = field(validator=f.choice(STATUSES))
    objective: float | None = field(converter=f.to_float, validator=_number)
    bound: float | None = field(converter=f.to_float, validator=_number)
    gap: float | None = field(converter=f.to_float, validator=_number)
    seconds: float = field(converter=f.to_float, validator=f.finite)
    vehicles_used: int = field(validator=f.index)
    fleet_bound: int | None = field(default=None, validator=f.optional(f.index))
    plan_source: str | None = field(default=None, validator=f.optional(f.text))
    bound_source: str | None = field(default=None, validator=f.optional(f.text))
    distance: float | None = f.figure()
    litres: float | None = f.figure()
    co2: float | None = f.figure()
    wages: float | None = f.figure()
    fixed_costs: float | None = f.figure()
    unserved: tuple[Unserved, ...] = field(converter=f.to_tuple, validator=f.list_of(Unserved))
    routes: tuple[Route, ...] = field(converter=f.to_tuple, validator=f.list_of(Route))
    notes: tuple[str, ...] = field(converter=f.to_tuple, validator=f.list_of(str))
    instance_name: str = field(validator=f.text)
    method: str = field(validator=f.text)
    parameters: dict[str, Any] = field(validator=f.a(dict), hash=False)
    seed: int = field(validator=f.index)
    iterations: int = field(validator=f.index)
    versions: dict[str, str] = field(validator=f.a(dict), hash=False)
    history: tuple[Progress, ...] = field(converter=f.to_tuple, validator=f.list_of(Progress))
    operators: tuple[OperatorRecord, ...] = field(
        default=(), converter=f.to_tuple, validator=f.list_of(OperatorRecord)
    )

    @property
    def solution(self) -> Solution:
        return Solution(self.routes)

    def stops_frame(self, instance: Instance | None = None) -> "pandas.DataFrame":
        """A row for each step. With the instance, it also has time windows, arrivals, loads and legs."""
        from greenroute.plans import frames  # here, because pandas is slow to import

        return frames.stops(self.solution, instance)

    def routes_frame(self) -> "pandas.DataFrame":
        """A row for each route."""
        from greenroute.plans import frames

        return frames.routes(self.solution)

    def _repr_html_(self) -> str:
        import pandas as pd

        from greenroute.instances.frames import as_html

        figures = {name: getattr(self, name) for name in ("objective", "bound", "litres", "co2")}
        facts = {"status": self.status} | {name: f"{x:.2f}" for name, x in figures.items() if x is not None}
        facts |= {"gap": "" if self.gap is None else f"{self.gap:.2%}", "vehicles": str(self.vehicles_used)}
        rows = [(job.id, job.reason) for job in self.unserved]
        unserved = pd.DataFrame(rows, columns=["unserved", "reason"])
        return as_html(facts, self.notes, self.routes_frame(), unserved)

    def __repr__(self) -> str:
        shown = ("objective", "bound", "gap", "vehicles_used")
        figures = (f"{name}={value:g}" for name in shown if (value := getattr(self, name)) is not None)
        return f"<{type(self).__name__} {self.status}: {', '.join(figures)}>"


@frozen(kw_only=True, repr=False)
class Certificate(Result):
    """The outcome of `certify`. The status, objective and gap are those of the given plan.

    The status is `unknown` if that plan breaks a rule, and `notes` then say which. `better` is a better plan,
    if one was found.
    """

    better: Result | None = field(validator=f.optional(f.a(Result)))
