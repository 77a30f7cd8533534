"""What the checker reports."""

from collections.abc import Iterator
from typing import NamedTuple

from attrs import frozen


@frozen(kw_only=True)
class Violation:
    """One broken rule. `size` is by how much, in the instance's units; it is 1 for a rule without degrees."""

    kind: str
    vehicle: int | None
    stop: str | None
    size: float
    message: str


@frozen(kw_only=True)
class Verdict:
    """A plan's violations and its recomputed cost. Iterate over it for the violations.

    `litres` and `co2`, in kilograms, are None unless every vehicle in the plan has a fuel model. `wages` and
    `fixed_costs` are None unless the instance has them.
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
    """A violation, before it is known whose route it is on."""

    kind: str
    stop: str | None
    size: float
    message: str

    def on(self, vehicle: int | None) -> Violation:
        size = float(self.size)
        return Violation(kind=self.kind, vehicle=vehicle, stop=self.stop, size=size, message=self.message)
