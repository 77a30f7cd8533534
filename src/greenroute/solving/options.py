"""Checking the options of `solve`, and their defaults."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.instance import Instance

DEFAULT_SECONDS = 60.0
MOST_THREADS = 256


def with_objective(instance: Instance, objective: str | None) -> Instance:
    if not isinstance(instance, Instance):
        cause = f"expected an Instance, such as read(path) returns, found {instance!r:.40}"
        raise InputError(cause, ("instance",))
    return instance if objective is None else instance.replace(objective=objective)


def seconds(time_limit: float | None, iterations: int | None) -> float | None:
    """The time limit in force: none if the run stops by iterations alone."""
    if time_limit is None:
        return DEFAULT_SECONDS if iterations is None else None
    if not isinstance(time_limit, Real) or not 0 < time_limit < math.inf:
        raise InputError(f"expected a number of seconds above 0, found {time_limit!r}", ("time_limit",))
    return float(time_limit)


def solver(name: str) -> str:
    if name != "highs":
        from greenroute.models.solvers.others import find_solver

        find_solver(name)
    return name


def warm_start(kind: str | None, method: str) -> str | None:
    if kind is not None:
        require_one_of("warm_start", kind, ("milp", "search"))
        if method == "enumerate" or (kind == "search") != (method == "milp"):
            raise InputError("milp is for the heuristics, and search for the method milp", ("warm_start",))
    return kind


def parameters(params: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(params, Mapping | None):
        raise InputError(f"expected a dict of names and values, found {params!r:.40}", ("params",))
    return dict(params or {})
