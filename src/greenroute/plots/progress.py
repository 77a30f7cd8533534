"""`plot_history` and `plot_weights`: a run's convergence, and the weights of its ALNS operators."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from greenroute.instances.errors import InputError
from greenroute.plans.result import Result
from greenroute.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AXIS_LABELS = {
    "vehicles": "distance (the instance's units)",
    "distance": "distance (the instance's units)",
    "time": "driving and service (the instance's units)",
    "cost": "cost (the instance's currency)",
    "fuel": "fuel (litres)",
    "co2": "CO₂ (kg)",
}


def plot_history(result: Result, ax: Axes | None = None) -> Axes:
    """Draw a run's convergence: the best plan, the best bound and the heuristic's current plan over time.

    Args:
        result: from `solve`.
        ax: the matplotlib axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> ax = gr.plot_history(gr.solve(gr.sample("tiny"), method="search", iterations=100))
    """
    history, ax = _checked(result).history, style.new_axis(ax, 7, 3.6)
    stairs = {"linewidth": 2, "drawstyle": "steps-post"}
    looks: dict[str, tuple[str, dict[str, Any]]] = {
        "current": ("current plan", {"color": "#BBBBBB", "linewidth": 0.8}),
        "objective": ("best plan", {"color": style.BLUE, **stairs}),
        "bound": ("bound", {"color": style.RED, **stairs, "linestyle": "--"}),
    }
    handles = []
    for field, (label, look) in looks.items():
        values = np.array([getattr(entry, field) for entry in history], float)  # None leaves a gap
        if known := np.isfinite(values).sum():
            seconds = [entry.seconds for entry in history]
            handles += ax.plot(seconds, values, label=label, marker="." if known < 3 else "", **look)
    if not handles:
        return style.say(ax, "There was no complete plan, and no bound.")
    ends = [value for value in (history[-1].objective, history[-1].bound) if value is not None]
    if ends and max(ends) > 0:  # the first plans and bounds are far off, and would flatten the rest
        low, high = ax.get_ylim()
        ax.set_ylim(max(low, 0.9 * min(ends)), min(high, 1.15 * max(ends)))
    objective = str(result.parameters.get("objective", "objective"))
    ax.set(xlabel="time (s)", ylabel=_AXIS_LABELS.get(objective, objective))
    ax.set_xlim(left=0)
    style.legend_below(ax, handles)
    return ax


def plot_weights(result: Result, ax: Axes | None = None) -> Axes:
    """Draw each operator's final roulette-wheel weight, and how many new best plans it helped to find.

    Args:
        result: from an adaptive method, such as `alns`. Other methods have no weights to draw.
        ax: the matplotlib axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> ax = gr.plot_weights(gr.solve(gr.sample("tiny"), method="ialns", iterations=50))
    """
    operators = [each for each in _checked(result).operators if each.weight is not None]
    operators.sort(key=lambda each: each.weight or 0)
    ax = style.new_axis(ax, 7, 1 + 0.28 * max(3, len(operators)))
    if not operators:
        return style.say(ax, "This method does not weigh its operators.")
    bars = ax.barh(range(len(operators)), [each.weight or 0 for each in operators], color=style.BLUE)
    ax.set_yticks(range(len(operators)), [each.name for each in operators], **style.AS_TYPED)
    labels = [f"{each.new_bests} new best" for each in operators]
    ax.bar_label(bars, labels, padding=3, fontsize="small", color=style.GREY)
    ax.margins(x=0.2, y=0.02)
    ax.set_xlabel("weight at the end (score for each use)")
    return ax


def _checked(result: Result) -> Result:
    if not isinstance(result, Result):
        raise InputError(f"expected a Result, found {result!r:.40}", ("result",))
    return result
