"""The bridge to the program CBC."""

import math
import re
import shutil
from pathlib import Path

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.solvers.claims import at_least
from greenroute.models.solvers.job import MOST, Ending, Job
from greenroute.models.solvers.mps import write_mps

_START, _VALUES = Path("start.txt"), Path("values.bin")
_INFEASIBLE = r"^(Problem is infeasible|Result - (Problem proven|Linear relaxation) infeasible)"
_BOUNDS = {  # the lines of the log that give a bound, and its significant digits
    r"Continuous objective value is (\S+) - (\S+) seconds": 6,
    r"best possible ([-+.\de]+).* \((\S+) seconds\)": 8,
}
_TICK = 0.01  # seconds: the resolution of times in the log
_LONG = 5  # seconds: a run that someone may want to break off


def find_cbc() -> str | None:
    """The CBC on the path, or else PuLP's."""
    from pulp.apis.coin_api import pulp_cbc_path

    return shutil.which("cbc") or shutil.which(pulp_cbc_path) or shutil.which(f"{pulp_cbc_path}.exe")


def solve(program: str, job: Job) -> Ending:
    """CBC ignores Ctrl-C in its first heuristics, and a kill loses its plan. So a short run saves one."""
    model = write_mps(job.matrix)
    if job.start is not None or job.seconds < _LONG:
        return _run(job, program, model)
    first = _run(job, program, model, "-maxSolutions", 1, "-maxNodes", 0, "-cuts", "off")
    if first.is_proved or job.is_cut_short:
        return first
    last, costs = _run(job, program, model), job.matrix.costs
    if last.values is None and first.values is not None:
        return first
    plans = [each.values for each in (last, first) if each.values is not None]
    return Ending(last.is_proved, min(plans, key=costs.dot, default=None), max(first.bound, last.bound))


def _run(job: Job, program: str, model: str, *options: object) -> Ending:
    seconds = job.seconds
    # Not the option -solution, which has eight digits, and crashes if the bounds alone prove infeasibility.
    log = job.execute(
        program, model, *_options(job), *options, "-seconds", seconds, "-solve", "-saveSolution", _VALUES
    )
    clocks = re.search(r"^Total time \(CPU seconds\): +(\S+) +\(Wallclock seconds\): +(\S+)", log, re.M)
    values = _values() if clocks and "\nObjective value:" in log else None
    # Once the limit has passed, in CPU time too, CBC breaks off every relaxation and trusts the result.
    # Only what it printed before then counts.
    if not clocks or max(map(float, clocks.groups())) + _TICK >= seconds or job.is_cut_short:
        return Ending(False, values, _bound(log, before=seconds / job.settings.threads))
    if re.search(_INFEASIBLE, log, re.M):
        return Ending(True)
    if "\nResult - Optimal solution found" in log and values is not None:
        gaps = re.findall(r"Exiting as integer gap of (\d\S*)", log)
        shortfall = min((at_least(f"-{gap}", digits=8) for gap in gaps), default=0)
        return Ending(True, values, float(job.matrix.costs @ values) + shortfall)
    return Ending(False, values, _bound(log, before=seconds))


def _bound(log: str, before: float) -> float:
    """The last bound that CBC printed `before` so many seconds."""
    bounds = [
        at_least(bound, digits)
        for pattern, digits in _BOUNDS.items()
        for bound, moment in re.findall(pattern, log)
        if float(moment) + _TICK < before
    ]
    return bounds[-1] if bounds else -math.inf


def _options(job: Job) -> list[object]:
    settings = job.settings
    seed = settings.seed or MOST  # 0 would take the time of day
    options: dict[str, object] = {
        "ratioGap": settings.gap,
        "allowableGap": 0,
        "increment": 0,  # by which a plan must be better than the last
        "randomSeed": seed,
        "randomCbcSeed": seed,
        "maxNodes": settings.nodes,
        "timeMode": "elapsed",
        "preprocess": "off",  # it cuts off the optimum of some models, and crashes on others
    }
    if settings.threads > 1:
        options["threads"] = min(settings.threads, 99)  # the hundreds choose a mode
    if not settings.presolve:
        options["presolve"] = "off"
    if job.start is not None:
        lines = (f"{column} x{column} {value}\n" for column, value in enumerate(job.start.tolist()))
        _START.write_text("".join(lines))
        options["mipStart"] = _START
    return [word for name, value in options.items() for word in (f"-{name}", value)]


def _values() -> Table:
    """After the counts of rows and columns come the objective, the rows' values and duals, and the values."""
    rows, columns = np.fromfile(_VALUES, np.intc, count=2)
    return np.fromfile(_VALUES, offset=8)[1 + 2 * rows :][:columns]
