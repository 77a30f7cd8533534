"""Taguchi's method: an orthogonal array of trials stands for all combinations of the parameters' levels."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

MOST_LEVELS = 5


def orthogonal_array(levels: Sequence[int]) -> np.ndarray:
    """A row for each trial and a column for each factor, by the Rao-Hamming construction (L4, L8, L9, ...).

    In any two columns, each pair of levels occurs in proportion. A factor with fewer levels than the array's
    prime repeats its first ones.
    """
    prime = next(prime for prime in (2, 3, 5) if prime >= max(levels))
    width = next(width for width in itertools.count(1) if (prime**width - 1) // (prime - 1) >= len(levels))
    rows = np.array(list(itertools.product(range(prime), repeat=width)))
    columns = sorted((row for row in rows.tolist() if next(filter(None, row), 0) == 1), key=np.count_nonzero)
    return np.asarray(rows @ np.array(columns[: len(levels)]).T % prime % levels)


def signal_to_noise(responses: pd.Series) -> float:
    """The smaller-the-better signal-to-noise ratio, in decibels."""
    return float(-10 * np.log10((responses**2).mean()))


def responses(runs: pd.DataFrame) -> pd.Series:
    """Each run's cost divided by its instance's best. An incomplete run counts as twice the worst ratio."""
    cost = runs["objective"].where(runs["complete"])
    # Where vehicles count, each one weighs as much as the longest plan.
    cost += runs["counts"] * runs["vehicles_used"] * cost.groupby(runs["row"]).transform("max")
    ratio = (cost + 1e-12) / (cost.groupby(runs["row"]).transform("min") + 1e-12)
    return ratio.fillna(2 * np.nan_to_num(ratio.max(), nan=1))


def main_effects(design: pd.DataFrame, factors: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    rows = [
        (name, str(level), design["signal_to_noise"][design[name] == level].mean())
        for name, levels in factors.items()
        for level in levels
    ]
    return pd.DataFrame(rows, columns=["parameter", "level", "signal_to_noise"])
