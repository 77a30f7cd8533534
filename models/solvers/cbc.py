"""The program CBC."""

import math
import re
import shutil
from pathlib import Path

import numpy as np

from greenroute.instances.fields import Table
from greenroute.models.solvers.claims import at_least, cannot_be_unbounded
from greenroute.models.solvers.job import MOST, Ending, Job
from greenroute.models.solvers.mps import write_mps

_START, _REPORT, _VALUES = Path("start.txt"), Path("report.txt"), Path("values.bin")


def find_cbc() -> str | None:
    """The one on the path, or else PuLP's."""
    from pulp.apis.coin_api import pulp_cbc_path

    return shutil.which("cbc") or shutil.which(pulp_cbc_path) or shutil.which(f"{pulp_cbc_path}.exe")


def solve(program: str, job: Job) -> Ending:
    model = write_mps(job.matrix)
    log = job.execute(
        program, model, *_options(job), "-solve", "-solution", _REPORT, "-saveSolution", _VALUES
    )
    status = _REPORT.read_text().partition(" - objective value")[0]
    if status in ("Infeasible", "Integer infeasible"):
        return Ending("or unbounded" not in log or cannot_be_unbounded(job.matrix))
    if status.startswith("Optimal"):
        values = _values()
        gaps = re.findall(r"Exiting as integer gap of (\S+)", log)
        return Ending(True, values, job.matrix.costs @ values - 1.0001 * max(map(float, gaps), default=0))
    if status.startswith("Stopped"):
        # A heuristic's own search may print such a line too, before the last.
        bounds = re.findall(r"Partial search - best objective \S+ \(best possible (\S+)\)", log)
        bound = at_least(bounds[-1], digits=8) if bounds else -math.inf
        return Ending(False, None if "no integer solution" in status else _values(), bound)
    return Ending()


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
    }
    if settings.threads > 1:
        options["threads"] = min(settings.threads, 99)  # the hundreds choose a mode
    if not settings.presolve:
        options |= {"presolve": "off", "preprocess": "off"}
    if job.start is not None:
        lines = (f"{column} x{column} {value}\n" for column, value in enumerate(job.start.tolist()))
        _START.write_text("".join(lines))
        options["mipStart"] = _START
    options["seconds"] = job.seconds
    return [word for name, value in options.items() for word in (f"-{name}", value)]


def _values() -> Table:
    """The report has only eight digits. This file has the counts of rows and columns, and then doubles:
    the objective, the rows' values and duals, and the columns' values and reduced costs.
    """
    rows, columns = np.fromfile(_VALUES, np.intc, count=2)
    return np.fromfile(_VALUES, offset=8)[1 + 2 * rows :][:columns]
