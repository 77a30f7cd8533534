"""The linear program that schedules the steps of fixed tours, in HiGHS."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from greenroute.backends.highs import Highs
from greenroute.instances.fields import Table
from greenroute.instances.instance import TOLERANCE
from greenroute.instances.networks.base import FOREVER

_COARSE = 2.0**31  # from here on, the last digit of a time is near the tolerance
_OPTIONS = {
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "mip_feasibility_tolerance": 1e-9,
    "mip_rel_gap": 1e-12,
    "mip_abs_gap": 0.0,
    "large_matrix_value": FOREVER,
}


class TimingLp:
    """An LP whose first columns are start times, each in its time window.

    If it is infeasible as it stands, windows and limits are loosened by just under the checker's tolerance.
    """

    def __init__(self, early: Table, late: Table, cost_unit: float = 1.0, zeros: Table | None = None) -> None:
        self._lp, self._cost_unit, self._windows = Highs(**_OPTIONS), cost_unit, (early, late)
        # Each time is measured from its entry in `zeros`, to keep its digits even if the day starts at 1e9.
        self._zeros = np.full(len(early), early.max()) if zeros is None else zeros
        self._early, self._late = early - self._zeros, np.where(late < FOREVER, late - self._zeros, np.inf)
        self._rounding = 2 * np.spacing(np.where(late < FOREVER, late, 0))  # in the times that were given
        self._lp.addVars(len(early), self._early, self._late)
        self._limits: list[tuple[int, float, float]] = []
        self._lags: list[tuple[int, int, dict[str, Any]]] = []
        self._has_closed_leg = False

    def column(self, lower: float, upper: float, cost: float, *, whole: bool = False) -> int:
        self._lp.addCol(cost / self._cost_unit, lower, upper, 0, np.zeros(0, np.int32), np.zeros(0))
        number: int = self._lp.getNumCol() - 1
        if whole:
            self._lp.changeColsIntegrality(1, np.array([number], np.int32), np.ones(1, np.uint8))
        return number

    def row(self, least: float, terms: dict[int, float], most: float = np.inf) -> None:
        columns, coefficients = np.array(list(terms), np.int32), np.array([*terms.values()], float)
        self._lp.addRow(least, most, len(terms), columns, coefficients)

    def add_lag(
        self, first: int, last: int, *, least: float = 0.0, most: float = np.inf, is_strict: bool = False
    ) -> None:
        """Keep the time from `first` to `last` in a range. Unless `is_strict`, `most` may be loosened."""
        if least >= FOREVER:
            self._has_closed_leg = True
            return
        self._lags.append((first, last, {"least": least, "most": most, "is_strict": is_strict}))
        shift = float(self._zeros[last] - self._zeros[first])
        if most < np.inf and not is_strict:
            self._limits.append((self._lp.getNumRow(), least - shift, most - shift))
        self.row(least - shift, {first: -1, last: 1}, most - shift)

    def solve(self, weights: Sequence[float] | Table) -> Any:
        """The values of all columns, or None if there is no solution. `weights` are the times' costs."""
        times = np.arange(len(self._early), dtype=np.int32)
        self._lp.changeColsCost(len(times), times, np.array(weights, float) / self._cost_unit)
        for slack in () if self._has_closed_leg else (0.0, 0.99 * TOLERANCE):
            if slack:
                self._lp.changeColsBounds(len(times), times, self._early, self._late + slack + self._rounding)
                for row, least, most in self._limits:
                    self._lp.changeRowBounds(row, least, most + slack)
            if self._lp.solves():
                return self._lp.getSolution().col_value
        return None

    def times(self, weights: Sequence[float] | Table) -> list[float] | None:
        """The best start times, or None. Only for an LP that has no other columns, and no rows but lags."""
        if (times := self._times(weights)) and self._zeros[0] > max(_COARSE, 2 * min(times)):
            # The small times have lost digits to the large ones. So each gets a zero of its own.
            finer = TimingLp(*self._windows, zeros=np.array(times))
            for first, last, rule in self._lags:
                finer.add_lag(first, last, **rule)
            return finer._times(weights) or times
        return times

    def _times(self, weights: Sequence[float] | Table) -> list[float] | None:
        values = self.solve(weights)
        return values and [round(time, 9) + 0.0 for time in (self._zeros + values).tolist()]
