"""The pictures of `compare` and `tune`: performance profile, convergence and main effects."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from greenroute.experiments.store import MOMENTS
from greenroute.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def profile(ratios: pd.DataFrame, ax: Axes | None) -> Axes:
    """Dolan and Moré's performance profile: how often each method is within x% of the best."""
    ax = style.new_axis(ax, 6.5, 4.2)
    if ratios.empty:
        return style.say(ax, "No instance was run by every method.")
    # A score of 10 or more stands for an incomplete run or an extra vehicle, and is never within reach.
    excess = 100 * (ratios.where(ratios < 10) - 1)
    widest = 1.05 * max(0.1, np.nan_to_num(excess.max().max()))
    for number, method in enumerate(excess):
        steps = np.sort(excess[method].dropna().to_numpy())
        shares = 100 * np.arange(len(steps) + 1) / len(excess)
        ax.step([0, *steps, widest], [*shares, shares[-1]], where="post", label=method, **_look(number))
    ax.set(xlabel="over the best method's mean (%)", ylabel="instances within that (%)", ylim=(-2, 102))
    return _with_legend(ax)


def convergence(runs: pd.DataFrame, ax: Axes | None) -> Axes:
    """Mean excess over the best plan, against time. A curve starts once each complete run has a plan."""
    from matplotlib.ticker import LogLocator

    ax, runs = style.new_axis(ax, 6.5, 4.2), runs[runs["complete"] & (runs["objective"] > 0)]
    if runs.empty:
        return style.say(ax, "No run has a complete plan.")
    best = runs.groupby("solved")["objective"].transform("min").to_numpy()
    excess = 100 * (np.frombuffer(b"".join(runs["curve"]), "<f4").reshape(len(runs), -1) / best[:, None] - 1)
    for number, (method, rows) in enumerate(runs.reset_index().groupby("method", sort=False).indices.items()):
        shown = np.searchsorted(MOMENTS, runs["seconds"].to_numpy()[rows].max()) + 1
        mean = excess[rows].mean(axis=0)[:shown].clip(min=0)
        ax.plot(MOMENTS[:shown], mean, marker=".", label=method, **_look(number))
    ax.set_xscale("log")
    is_short = ax.get_xlim()[1] < 100 * ax.get_xlim()[0]
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")
    ax.set_yscale("symlog", linthresh=1)
    ax.yaxis.set_major_formatter("{x:g}")
    ax.set(xlabel="time (s)", ylabel="over the best plan of any run (%)")
    ax.set_ylim(-0.05, 1.3 * ax.get_ylim()[1])
    return _with_legend(ax)


def main_effects(effects: pd.DataFrame, ax: Axes | None) -> Axes:
    """Each level's mean signal-to-noise ratio, with the parameters side by side on one scale."""
    ax = style.new_axis(ax, max(5, 0.75 * len(effects)), 3.6)
    names = list(dict.fromkeys(effects["parameter"]))
    places = np.arange(len(effects)) + effects["parameter"].map(names.index).to_numpy()
    middles = []
    for name in names:
        rows = (effects["parameter"] == name).to_numpy()
        ax.plot(places[rows], effects["signal_to_noise"][rows], "o-", color=style.BLUE)
        middles.append(places[rows].mean())
    ax.axhline(effects["signal_to_noise"].mean(), color=style.GREY, linestyle="--", linewidth=0.8)
    ax.set_xticks(places, effects["level"], fontsize="small", **style.AS_TYPED)
    below = ax.secondary_xaxis(-0.12)
    below.set_xticks(middles, names, **style.AS_TYPED)
    below.tick_params(length=0)
    below.spines["bottom"].set_visible(False)
    ax.set_ylabel("mean S/N (dB); higher is better")
    return ax


def _look(number: int) -> dict[str, Any]:
    return {"color": style.COLOURS[number % 7], "linestyle": style.DASHES[number % 4]}


def _with_legend(ax: Axes) -> Axes:
    longest = max(len(str(line.get_label())) for line in ax.lines)
    style.legend_below(ax, list(ax.lines), 4 if longest < 16 else 2)
    return ax
