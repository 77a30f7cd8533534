"""Finding a solver and its bridge, by any name that Pyomo has for the solver."""

import re
import shutil
import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import pyomo.environ as pyo

from greenroute.instances.errors import InputError
from greenroute.models.solvers import cbc, glpk, libraries, scip, through_pyomo
from greenroute.models.solvers.apart import Solver
from greenroute.models.solvers.child import Bridge
from greenroute.models.solvers.highs import HighsSolver
from greenroute.models.solvers.job import Ending, Job
from greenroute.models.solvers.matrix import Solves
from greenroute.models.solvers.quiet import quietly

_HINT = "highs and cbc need nothing more installed"
# Solvers of other kinds of problem, methods that need a solver themselves, and Pyomo's own plumbing.
_NOT_FOR_A_MILP = {
    *("conopt", "cyipopt", "ipopt", "path", "scipy"),
    *("gdpopt", "mindtpy", "mpec", "multistart", "trustregion"),
    *("asl", "contrib", "mock", "neos", "py"),
}
_LIBRARIES: dict[str, tuple[str, Bridge]] = {
    "cplex": ("cplex", libraries.cplex),
    "gurobi": ("gurobipy", libraries.gurobi),
    "scip": ("pyscipopt", scip.solve_in_library),
    "xpress": ("xpress", libraries.xpress),
}
_PROGRAMS: dict[str, tuple[Callable[[], str | None], Callable[[str, Job], Ending]]] = {
    "cbc": (cbc.find_cbc, cbc.solve),
    "glpk": (lambda: shutil.which("glpsol"), glpk.solve),
    "scip": (lambda: shutil.which("scip"), scip.solve),
}


def find_solver(name: str) -> Solves:
    if not isinstance(name, str) or name not in pyo.SolverFactory:
        raise InputError(f"Pyomo knows no solver {name!r}: {_HINT}", ("solver",))
    family = re.split(r"[._]", name.removeprefix("appsi").removeprefix("_"))[0]
    if family in _NOT_FOR_A_MILP:
        raise InputError(f"{name} is not a solver for linear integer models: {_HINT}", ("solver",))
    if family == "highs":
        return HighsSolver()
    ways = [_as_library, _as_program, _through_pyomo]
    if name == "scip":  # these names are the programs', and the library is only the next best
        ways = [_as_program, _as_library, _through_pyomo]
    elif name in ("cplex", "_cplex_shell"):
        ways = [_through_pyomo, _as_library]
    for way in ways:
        if solver := way(name, family):
            return solver
    raise InputError(f"{name} is not installed, or not on the path: {_HINT}", ("solver",))


def _as_library(name: str, family: str) -> Solver | None:
    if family not in _LIBRARIES:
        return None
    module, bridge = _LIBRARIES[family]
    spec = find_spec(module)
    return Solver(name, bridge) if spec and spec.origin else None  # a mere folder of that name has no origin


def _as_program(name: str, family: str) -> Solver | None:
    if family not in _PROGRAMS:
        return None
    find, bridge = _PROGRAMS[family]
    program = find()
    return Solver(name, partial(bridge, str(Path(program).absolute())), family != "glpk") if program else None


def _through_pyomo(name: str, family: str) -> Solver | None:
    with quietly(), warnings.catch_warnings(action="ignore"):
        try:
            solver = pyo.SolverFactory(name)
            if not solver.available(exception_flag=False):
                return None
            takes_start = bool(getattr(solver, "warm_start_capable", bool)())
        except Exception:  # each interface has its own way to say that its solver is missing
            return None
    plugin = pyo.SolverFactory.get_class(name).__module__
    return Solver(name, partial(through_pyomo.solve, name, family, plugin), takes_start)
