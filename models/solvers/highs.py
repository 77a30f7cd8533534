"""HiGHS, in this process. Pyomo's and PuLP's interfaces can neither report progress nor be stopped."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from greenroute.backends.highs import Highs
from greenroute.instances.fields import Table
from greenroute.models.limits import TooLarge
from greenroute.models.solvers.claims import NOTHING, cannot_be_unbounded
from greenroute.models.solvers.matrix import Listener, Matrix, Outcome, Settings

# Options for quick nodes, in models that only branching can close, and whose plans are easy to find.
QUICK_NODES = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_MOST = 2**31 - 1
_Status = highspy.HighsModelStatus


class HighsSolver:
    takes_start = True

    def solve(
        self,
        matrix: Matrix,
        settings: Settings,
        deadline: float,
        start: Table | None = None,
        on_outcome: Listener = lambda _: None,
        keep_going: Callable[[], bool] = lambda: True,
    ) -> Outcome:
        highs, so_far = _loaded(matrix, settings), NOTHING
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

        def improved(values: Table) -> None:
            nonlocal so_far
            so_far = so_far._replace(values=values, objective=float(matrix.costs @ values))
            on_outcome(so_far)

        def bounded(bound: float) -> bool:
            nonlocal so_far
            if math.isfinite(bound) and bound != so_far.bound:
                so_far = so_far._replace(bound=bound)
                on_outcome(NOTHING._replace(bound=bound))
            return keep_going()

        return _outcome(highs, matrix) if highs.run_until(deadline, bounded, improved) else so_far


def _loaded(matrix: Matrix, settings: Settings) -> Highs:
    highs = Highs(
        TooLarge,
        threads=settings.threads,
        random_seed=settings.seed % (_MOST + 1),
        mip_rel_gap=settings.gap,
        mip_abs_gap=0.0,
        mip_max_nodes=_MOST if settings.nodes is None else min(settings.nodes, _MOST),
        presolve="choose" if settings.presolve else "off",
        objective_bound=settings.cutoff,
    )
    for name, value in settings.hints.items():
        highs.unchecked.setOptionValue(name, value)  # an older HiGHS can do without
    lp: Any = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(matrix.costs), len(matrix.row_lower)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = matrix.costs, matrix.lower, matrix.upper
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    lp.integrality_ = [kinds[is_integer] for is_integer in matrix.is_integer.tolist()]
    lp.row_lower_, lp.row_upper_ = matrix.row_lower, matrix.row_upper
    entries = lp.a_matrix_
    entries.format_ = highspy.MatrixFormat.kRowwise
    entries.start_, entries.index_, entries.value_ = matrix.starts, matrix.columns, matrix.weights
    highs.passModel(lp)
    return highs


def _outcome(highs: Highs, matrix: Matrix) -> Outcome:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Status.kInfeasible or (
        status == _Status.kUnboundedOrInfeasible and cannot_be_unbounded(matrix)
    ):
        return Outcome(True, None, None, None)
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit):
        return NOTHING
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    objective = info.objective_function_value if found else None
    finished = found and status == _Status.kOptimal
    if not matrix.is_integer.any():
        return Outcome(finished, values, objective, objective if finished else None)
    bound = info.mip_dual_bound
    return Outcome(finished, values, objective, bound if math.isfinite(bound) else None)
