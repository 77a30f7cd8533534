"""Non-parametric tests on scores, a row for each instance and a column for each method. Lower is better."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats


def mean_ranks(scores: pd.DataFrame) -> pd.Series:
    return scores.rank(axis=1).mean()


def friedman(scores: pd.DataFrame) -> tuple[float, float] | None:
    """Friedman's statistic and its p-value. None without three methods, two instances and a difference."""
    if scores.shape[1] < 3 or len(scores) < 2 or (scores.nunique(axis=1) == 1).all():
        return None
    outcome = stats.friedmanchisquare(*scores.to_numpy().T)
    return float(outcome.statistic), float(outcome.pvalue)


def pairwise_tests(scores: pd.DataFrame) -> pd.DataFrame:
    """Wilcoxon's signed-rank test for each two methods. Ties are dropped."""
    rows = []
    for one, other in combinations(scores, 2):
        excess = (scores[one] - scores[other]).to_numpy()
        p = stats.wilcoxon(excess[excess != 0]).pvalue if excess.any() else 1.0
        wins, ties, losses = (int(each.sum()) for each in (excess < 0, excess == 0, excess > 0))
        rows.append((one, other, wins, ties, losses, p))
    tests = pd.DataFrame(rows, columns=["method", "against", "wins", "ties", "losses", "p"])
    return tests.assign(p_holm=holm(tests["p"].to_numpy(float)))


def holm(p: np.ndarray) -> np.ndarray:
    """The p-values after Holm's step-down correction for multiple comparisons."""
    order, adjusted = np.argsort(p, kind="stable"), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted
