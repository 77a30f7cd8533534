"""The bridge to GLPK's program, glpsol."""

import math
import re
from pathlib import Path

import numpy as np

from greenroute.models.solvers.claims import at_least
from greenroute.models.solvers.job import Ending, Job
from greenroute.models.solvers.mps import write_mps

_PRUNES_WITHIN = 1e-7  # times 1 + |objective|: GLPK's tol_obj, which glpsol has no option for
_MAGNIFIED = 128  # a factor on the costs, so that the 1 in that tolerance hardly counts
_MOST_SECONDS = 2_000_000  # GLPK counts milliseconds in 32 bits


def solve(program: str, job: Job) -> Ending:
    """glpsol overruns its time limit, and Ctrl-C kills it. So it is told to save each plan that it finds."""
    model = write_mps(job.matrix._replace(costs=_MAGNIFIED * job.matrix.costs))
    log = job.execute(
        program,
        *("--freemps", model, "--save", "plan*.txt", "--write", "last.txt"),
        *("--mipgap", job.settings.gap, "--seed", job.settings.seed),
        *(("--tmlim", max(1, int(job.seconds))) if job.seconds < _MOST_SECONDS else ()),
        *(() if job.settings.presolve else ("--nopresol", "--nointopt")),
    )
    files = [*sorted(Path().glob("plan*.txt"), key=lambda file: int(file.stem[4:])), *Path().glob("last.txt")]
    report = next((text for text in map(Path.read_text, reversed(files)) if text.endswith("e o f\n")), "")
    status = "".join(re.findall(r"^s mip \d+ \d+ (\w)", report, re.MULTILINE))
    bounds = re.findall(r"^\+.* >= +(\S+e[-+]\d+) ", log, re.MULTILINE)
    bound = at_least(bounds[-1], digits=10) / _MAGNIFIED if bounds else -math.inf
    if status not in ("o", "f"):  # optimal, feasible
        # Without presolve, an infeasible relaxation leaves the status undefined.
        is_infeasible = status == "n" or "HAS NO PRIMAL FEASIBLE SOLUTION" in log
        return Ending(is_infeasible, None, bound)
    values = np.array(re.findall(r"^j \d+ (\S+)", report, re.MULTILINE), float)
    objective = job.matrix.costs @ values
    unpruned = objective - _PRUNES_WITHIN * (1 / _MAGNIFIED + abs(objective))
    if status == "o":
        return Ending(True, values, unpruned)
    return Ending("MIP GAP TOLERANCE REACHED" in log, values, min(bound, unpruned))
