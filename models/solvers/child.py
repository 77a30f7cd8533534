"""The process in which a bridge runs. It finds its job in the working folder, and leaves its answer there."""

import os
import pickle
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from attrs import evolve

from greenroute.models.solvers.claims import NOTHING, believed
from greenroute.models.solvers.job import ANSWER, JOB, Ending, Job
from greenroute.models.solvers.matrix import Matrix, Outcome

Bridge = Callable[[Job], Ending]


def serve(parent: int) -> None:
    signal.signal(signal.SIGINT, lambda *_: None)  # meant for the solver, which would inherit SIG_IGN
    if sys.platform != "win32":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    bridge, job = pickle.loads(JOB.read_bytes())
    answer: Outcome | str
    try:
        answer = _solve(bridge, job)
    except Exception as error:  # each library has its own, and a solver that is cut short leaves half a file
        answer = NOTHING if job.is_cut_short else " ".join(str(error).split()) or repr(error)
    draft = ANSWER.with_suffix(".draft")
    draft.write_bytes(pickle.dumps(answer))
    draft.replace(ANSWER)


def _end_with(parent: int) -> None:
    """Remove the folder and kill this process group once the parent is gone: a killed parent cannot."""
    while os.getppid() == parent:
        time.sleep(0.2)
    shutil.rmtree(Path.cwd(), ignore_errors=True)
    os.killpg(os.getpid(), signal.SIGKILL)


def _solve(bridge: Bridge, job: Job) -> Outcome:
    matrix = _with_whole_bounds(job.matrix)
    if _is_plainly_infeasible(matrix):  # which solvers take for a faulty file
        return Outcome(True, None, None, None)
    if job.is_cut_short:
        return NOTHING
    matrix, start = _padded(matrix), None if job.start is None else np.append(job.start, 0)
    if start is not None:
        start = np.where(matrix.is_integer, start.round(), start)
    ending = bridge(evolve(job, matrix=matrix, start=start))
    outcome = believed(ending, matrix, job.settings.gap, is_cut_short=job.is_cut_short)
    return outcome if outcome.values is None else outcome._replace(values=outcome.values[:-1])


def _with_whole_bounds(matrix: Matrix) -> Matrix:
    """GLPK refuses an integer column with fractional bounds."""
    return matrix._replace(
        lower=np.where(matrix.is_integer, np.ceil(matrix.lower - 1e-6), matrix.lower),
        upper=np.where(matrix.is_integer, np.floor(matrix.upper + 1e-6), matrix.upper),
    )


def _is_plainly_infeasible(matrix: Matrix) -> bool:
    excludes_zero = (matrix.row_lower > 1e-6) | (matrix.row_upper < -1e-6)
    is_empty = np.diff(matrix.starts) == 0
    return bool((matrix.lower > matrix.upper + 1e-6).any() or excludes_zero[is_empty].any())


def _padded(matrix: Matrix) -> Matrix:
    """Add a binary column, and a row that keeps it at 0: solvers report differently if a model has none."""
    wider = matrix._replace(
        costs=np.append(matrix.costs, 0.0),
        lower=np.append(np.minimum(matrix.lower, matrix.upper), 0.0),
        upper=np.append(matrix.upper, 1.0),
        is_integer=np.append(matrix.is_integer, True),
    )
    return wider.with_row(-np.inf, np.append(np.zeros(len(matrix.costs)), 1.0), 0.0)
