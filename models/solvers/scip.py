"""The bridges to SCIP, as a program and as the library pyscipopt. Both read and write the same files."""

import math
import re
from importlib import import_module
from pathlib import Path

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.solvers.claims import at_least, cannot_be_unbounded
from greenroute.models.solvers.job import Ending, Job
from greenroute.models.solvers.mps import write_mps

_SETTINGS, _START, _REPORT = Path("scip.set"), Path("start.sol"), Path("report.sol")
_PROGRAM_SAYS = {
    "optimal solution found": "optimal",
    "gap limit reached": "gaplimit",
    "infeasible or unbounded": "inforunbd",
}


def solve(program: str, job: Job) -> Ending:
    commands = [*(f"read {file}" for file in _inputs(job)), "optimize", f"write solution {_REPORT}", "quit"]
    log = job.execute(program, "-s", _SETTINGS, *(word for each in commands for word in ("-c", each)))
    status = _REPORT.read_text().partition("\n")[0].removeprefix("solution status: ")
    bounds = re.findall(r"^Dual Bound +: (\S+)", log, re.MULTILINE)
    bound = at_least(bounds[-1], digits=15) if bounds else -math.inf
    return _ending(job, _PROGRAM_SAYS.get(status, status), bound)


def solve_in_library(job: Job) -> Ending:
    scip = import_module("pyscipopt").Model()
    for file in _inputs(job):
        scip.readProblem(file) if file != _START.name else scip.readSol(file)
    scip.readParams(_SETTINGS.name)
    with job.interrupted_by(scip.interruptSolve):
        scip.optimizeNogil()
    if scip.getNSols():
        scip.writeBestSol(_REPORT.name)
    return _ending(job, scip.getStatus(), scip.getDualbound())


def _inputs(job: Job) -> list[str]:
    """Write the settings, the model and any start. Returns the file names of the last two."""
    model, settings = write_mps(job.matrix), job.settings
    parameters = {
        "limits/gap": settings.gap,
        "limits/absgap": 0,
        "limits/totalnodes": settings.nodes,
        "limits/time": job.seconds,
        "timing/clocktype": 2,  # wall clock
        "lp/threads": min(settings.threads, 64),
        "randomization/randomseedshift": settings.seed,
        "presolving/maxrounds": -1 if settings.presolve else 0,
    }
    _SETTINGS.write_text("".join(f"{name} = {value}\n" for name, value in parameters.items()))
    if job.start is None:
        return [model]
    _START.write_text("".join(f"x{column} {value}\n" for column, value in enumerate(job.start.tolist())))
    return [model, _START.name]


def _ending(job: Job, status: str, bound: float) -> Ending:
    if status == "infeasible" or (status == "inforunbd" and cannot_be_unbounded(job.matrix)):
        return Ending(True)
    values = _values(len(job.matrix.costs))
    return Ending(status in ("optimal", "gaplimit") and values is not None, values, bound)


def _values(count: int) -> Table | None:
    report = _REPORT.read_text() if _REPORT.exists() else ""
    values = np.zeros(count)
    for column, value in re.findall(r"^x(\d+) +(\S+)", report, re.MULTILINE):
        values[int(column)] = float(value)
    return values if "objective value:" in report else None
