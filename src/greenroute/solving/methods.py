"""The methods behind `solve`, by name, with their parameters."""

import inspect
import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from importlib import import_module
from numbers import Integral, Real
from typing import Any, NamedTuple

from greenroute.instances.errors import InputError, one_of, require_one_of
from greenroute.plans.run import Run

_TRUTH = {
    "true": True,
    "on": True,
    "yes": True,
    "1": True,
    "false": False,
    "off": False,
    "no": False,
    "0": False,
}


class Parameter(NamedTuple):
    default: Any
    meaning: str = ""
    allowed: tuple[Any, ...] | None = None  # the least and greatest number, or the choices

    @property
    def range(self) -> str:
        if isinstance(self.default, bool):
            return "true or false"
        if self.allowed is None:
            return {int: "a whole number", float: "a number"}.get(type(self.default), "text")
        if isinstance(self.default, str):
            return f"one of {', '.join(self.allowed)}"
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{kind} from {self.allowed[0]:g} to {self.allowed[1]:g}"

    def read(self, name: str, given: Any) -> Any:
        """A value may come as text, from the command line."""
        kind, value = type(self.default), given
        if isinstance(given, str) and kind in (bool, int, float):
            try:
                value = _TRUTH[given.lower()] if kind is bool else kind(given)
            except (KeyError, ValueError):
                value = None
        if kind not in (bool, int, float, str):
            return given
        fits = isinstance(value, {int: Integral, float: Real}.get(kind, kind)) and isinstance(
            value, bool
        ) == (kind is bool)
        if fits and self.allowed:
            fits = value in self.allowed if kind is str else self.allowed[0] <= value <= self.allowed[1]
        if not fits or (kind is float and not math.isfinite(value)):
            raise InputError(f"expected {self.range}, found {given!r:.40}", (name,))
        return kind(value)


class Method(NamedTuple):
    run: Callable[[Run], None]
    source: str
    summary: str
    parameters: dict[str, Parameter]
    walk: Callable[..., None] | None = None  # for a method that is written over a working plan
    version: str = ""  # for a user's method: it changes with the code, so that a store tells their runs apart

    def settle(
        self, given: Mapping[str, Any], *, is_unlimited: bool = False, threads: int = 1
    ) -> dict[str, Any]:
        """Every parameter's value. Two defaults depend on the run."""
        switched_on = {"own_rule": is_unlimited, "partitioning": threads > 1}
        defaults = {name: True for name, on in switched_on.items() if on and name in self.parameters}
        given = {**defaults, **given}
        for name in given:
            if name not in self.parameters:
                known = one_of(name, self.parameters) if self.parameters else "this method has none"
                raise InputError(known, ("params",))
        return {
            name: each.read(name, given[name]) if name in given else each.default
            for name, each in self.parameters.items()
        }


def _lazily(module: str, function: str) -> Callable[[Run], None]:
    """The MILP does not wait for numba to be imported, nor the search for Pyomo."""
    return partial(_call, module, function)


def _call(module: str, function: str, run: Run) -> None:
    with run.importing():
        method = getattr(import_module(f"greenroute.{module}"), function)
    method(run)


_OF_PLANS = {
    "partitioning": Parameter(
        False, "set partitioning over the routes that were seen; true with several threads"
    ),
    "neighbourhoods": Parameter(False, "solve a few related routes at a time by the MILP"),
}
_OF_BOUNDS = {
    "columns": Parameter(True, "a bound by column generation"),
    "cuts": Parameter(True, "raise that bound by cuts"),
    "enumerate": Parameter(True, "list the routes within the gap, for a proof"),
    "milp": Parameter(True, "the MILP, where the instance is small enough"),
}
_OWN = {
    name: Method(_lazily(module, function), "greenroute", summary, parameters)
    for name, module, function, summary, parameters in [
        (
            "auto",
            "hybrid.auto",
            "auto",
            "The search and the bounds, as each can help",
            _OF_PLANS | _OF_BOUNDS,
        ),
        ("search", "hybrid.improving", "search", "Ruin and recreate, with annealing", _OF_PLANS),
        ("milp", "hybrid.milp", "milp", "A formulation, in a MILP solver", {}),
        (
            "enumerate",
            "models.columns.enumeration",
            "enumerate_routes",
            "List every feasible route, and choose",
            {},
        ),
        ("bound", "hybrid.auto", "bound", "Only the bound", _OF_BOUNDS),
    ]
}
_OWN_RULE = Parameter(
    False, "stop by the paper's rule, if that comes before the limit; true if no limit is given"
)
registered: dict[str, Method] = {}


def from_walk(function: Callable[..., None], source: str, meanings: Mapping[str, Any]) -> Method:
    """Its keywords that have defaults are its parameters."""
    arguments = list(inspect.signature(function).parameters.values())[1:]
    parameters = {
        a.name: Parameter(a.default, *meanings.get(a.name, ())) for a in arguments if a.default is not a.empty
    }
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    return Method(_lazily("hybrid.improving", "search"), source, summary, parameters, function)


@cache
def _of_papers() -> dict[str, Method]:
    from greenroute.heuristics.papers.catalogue import PARAMETERS, SOURCES

    methods = {
        name: from_walk(each, source, PARAMETERS)
        for source, some in SOURCES.items()
        for name, each in some.items()
    }
    return {
        name: each._replace(parameters=each.parameters | {"own_rule": _OWN_RULE})
        for name, each in methods.items()
    }


def all_methods() -> dict[str, Method]:
    return _OWN | _of_papers() | registered


def find(name: str) -> Method:
    if isinstance(name, str) and name in _OWN:
        return _OWN[name]
    require_one_of("method", name, all_methods())
    return all_methods()[name]
