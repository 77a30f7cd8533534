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

_TRUTH = dict.fromkeys(("true", "on", "yes", "1"), True) | dict.fromkeys(("false", "off", "no", "0"), False)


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
        """Check a given value, and convert it to the default's type. The command line gives it as text."""
        kind, value = type(self.default), given
        if isinstance(given, str) and kind in (bool, int, float):
            try:
                value = _TRUTH[given.lower()] if kind is bool else kind(given)
            except (KeyError, ValueError):
                value = None
        if kind not in (bool, int, float, str):
            return given
        is_of_kind = isinstance(value, {int: Integral, float: Real}.get(kind, kind))
        fits = is_of_kind and isinstance(value, bool) == (kind is bool)  # True must not pass as a number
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
        """Every parameter's value. The defaults of `own_rule` and `partitioning` depend on the run."""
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
    """Import a method only when it runs: the MILP must not wait for numba, nor the search for Pyomo."""
    return partial(_call, module, function)


def _call(module: str, function: str, run: Run) -> None:
    with run.importing():
        method = getattr(import_module(f"greenroute.{module}"), function)
    method(run)


def _built_in(module: str, function: str, summary: str, parameters: dict[str, Parameter]) -> Method:
    return Method(_lazily(module, function), "greenroute", summary, parameters)


_SEARCH_PARAMS = {
    "partitioning": Parameter(
        False, "set partitioning over the routes that were seen; true with several threads"
    ),
    "neighbourhoods": Parameter(False, "solve a few related routes at a time by the MILP"),
}
_BOUND_PARAMS = {
    "columns": Parameter(True, "a bound by column generation"),
    "cuts": Parameter(True, "raise that bound by cuts"),
    "enumerate": Parameter(True, "list the routes within the gap, for a proof"),
    "milp": Parameter(True, "the MILP, where the instance is small enough"),
}
_BUILT_IN = {
    "auto": _built_in(
        "hybrid.auto", "auto", "The search and the bounds, as each can help", _SEARCH_PARAMS | _BOUND_PARAMS
    ),
    "search": _built_in("hybrid.improving", "search", "Ruin and recreate, with annealing", _SEARCH_PARAMS),
    "milp": _built_in("hybrid.milp", "milp", "A formulation, in a MILP solver", {}),
    "enumerate": _built_in(
        "models.columns.enumeration", "enumerate_routes", "List every feasible route, and choose", {}
    ),
    "bound": _built_in("hybrid.auto", "bound", "Only the bound", _BOUND_PARAMS),
}
_OWN_RULE = Parameter(
    False, "stop by the paper's rule, if that comes before the limit; true if no limit is given"
)
registered: dict[str, Method] = {}


def from_walk(function: Callable[..., None], source: str, meanings: Mapping[str, Any]) -> Method:
    """A method from a function over a working plan. The arguments that have defaults are its parameters."""
    arguments = list(inspect.signature(function).parameters.values())[1:]
    parameters = {
        a.name: Parameter(a.default, *meanings.get(a.name, ())) for a in arguments if a.default is not a.empty
    }
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    return Method(_lazily("hybrid.improving", "search"), source, summary, parameters, function)


@cache
def _papers_methods() -> dict[str, Method]:
    from greenroute.heuristics.papers.catalogue import PARAMETERS, SOURCES

    methods = {}
    for source, functions in SOURCES.items():
        for name, function in functions.items():
            method = from_walk(function, source, PARAMETERS)
            methods[name] = method._replace(parameters=method.parameters | {"own_rule": _OWN_RULE})
    return methods


def all_methods() -> dict[str, Method]:
    return _BUILT_IN | _papers_methods() | registered


def find(name: str) -> Method:
    if isinstance(name, str) and name in _BUILT_IN:
        return _BUILT_IN[name]
    require_one_of("method", name, all_methods())
    return all_methods()[name]
