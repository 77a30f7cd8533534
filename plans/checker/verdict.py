"""What the checker reports: a verdict and its violations."""

from collections.abc import Iterator
from typing import NamedTuple

from attrs import frozen


@frozen(kw_only=True)
class Violation:
    """One broken rule.

    Attributes:
        kind: The rule, such as `window`, `capacity` or `ride-time`. docs/checker.md lists them all.
        vehicle: The vehicle's number, from 0. None for a job that is not served.
        stop: The id of the step at fault. None for the kind `fleet`.
        size: By how much the rule is broken, in the instance's units; 1 for a rule without degrees.
        message: The violation in words.
    """

    kind: str
    vehicle: int | None
    stop: str | None
    size: float
    message: str


@frozen(kw_only=True)
class Verdict:
    """A plan's violations and its recomputed cost. Iterate over it for the violations.

    A verdict is truthy when it HAS violations, since its `len` is their number. To ask whether the plan is
    feasible, test `.feasible`, not the verdict itself.

    `objective` is the distance where the instance's objective is `vehicles`. `litres` and `co2`, in
    kilograms, are None unless every vehicle in the plan has a fuel model. `wages` and `fixed_costs` are None
    unless the instance has them.
    """

    feasible: bool
    objective: float
    distance: float
    litres: float | None = None
    co2: float | None = None
    wages: float | None = None
    fixed_costs: float | None = None
    vehicles_used: int
    violations: tuple[Violation, ...]

    def __iter__(self) -> Iterator[Violation]:
        return iter(self.violations)

    def __len__(self) -> int:
        return len(self.violations)


class Fault(NamedTuple):
    """A violation that has not yet been put down to a vehicle."""

    kind: str
    stop: str | None
    size: float
    message: str

    def on(self, vehicle: int | None) -> Violation:
        size = float(self.size)
        return Violation(kind=self.kind, vehicle=vehicle, stop=self.stop, size=size, message=self.message)
