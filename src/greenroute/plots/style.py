"""The colours, line styles, legends and time axes that the pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from greenroute.instances.instance import Instance
from greenroute.instances.units import clock_step, time_unit
from greenroute.plots.layout import ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PINK, SKY, BLACK = "#CC79A7", "#56B4E9", "#222222"
GREY, PALE = "#777777", "#DDDDDD"
COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, BLACK)
DASHES = ("-", "--", "-.", ":")
AS_TYPED: dict[str, Any] = {"parse_math": False}  # for the user's text, in which $ is a dollar


def new_axis(ax: Axes | None, width: float, height: float) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(width, height), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def inches_wide(ax: Axes) -> float:
    return float(ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi)


def route_style(number: int) -> dict[str, Any]:
    """Once the colours run out, the dashes change."""
    rounds, at = divmod(number, len(COLOURS))
    return {"color": COLOURS[at], "linestyle": DASHES[rounds % len(DASHES)]}


def legend_below(ax: Axes, handles: list[Any], columns: int = 4) -> None:
    from matplotlib.transforms import offset_copy

    below = offset_copy(ax.transAxes, ax.figure, y=-34, units="points")  # type: ignore[arg-type]
    look: dict[str, Any] = {"frameon": False, "fontsize": "small", "columnspacing": 1.2, "handletextpad": 0.5}
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    legend = ax.legend(handles, [each.get_label() for each in handles], ncols=columns, **place, **look)
    for text in legend.get_texts():
        text.set(**AS_TYPED)


def time_axis(ax: Axes, instance: Instance) -> None:
    """Label the x axis with round times, once the data are drawn. The data stay in the instance's units."""
    unit = time_unit(instance)
    labels = ticks(instance, *ax.get_xlim(), unit.factor)
    ax.set_xticks(list(labels), list(labels.values()))
    ax.set_xlabel("time of day" if clock_step(instance, 1) else f"time ({unit.name})")


def say(ax: Axes, words: str) -> Axes:
    """Show a message in place of a picture that would be empty."""
    ax.text(0.5, 0.5, words, ha="center", va="center", color=GREY, transform=ax.transAxes)
    ax.set_axis_off()
    return ax
