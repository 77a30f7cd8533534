"""`plot_timeline` and `plot_along`: a Gantt chart of the vehicles, and one route's load, fuel or speed."""

from __future__ import annotations

import math
from itertools import accumulate, groupby, pairwise
from typing import TYPE_CHECKING, Any

from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.instance import Instance
from greenroute.instances.units import has_only_times, speed_unit
from greenroute.plans.result import Result
from greenroute.plans.solution import Solution
from greenroute.plans.timetable import TimedStep, timetable
from greenroute.plots import style
from greenroute.plots.layout import HEIGHTS, TimelineLayout

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {
    "driving": style.SKY,
    "waiting": style.PALE,
    "service": style.BLUE,
    "break": style.ORANGE,
    "filling up": style.GREEN,
}
_ROW = 36  # pixels
_LINE: dict[str, Any] = {"color": style.BLUE, "linewidth": 1.8}
_FEW_STOPS = 40  # up to this many, the stops are labelled


def plot_timeline(instance: Instance, plan: Result | Solution, ax: Axes | None = None) -> Axes:
    """Draw a Gantt chart: each vehicle's driving, service, waiting, breaks and fills, with time windows.

    Args:
        instance: the problem. Its synchronised pairs are joined by lines.
        plan: a result, or a solution that has times.
        ax: the matplotlib axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Example:
        >>> tiny = gr.sample("tiny")
        >>> ax = gr.plot_timeline(tiny, gr.solve(tiny, method="milp"))
    """
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    routes = _timed(instance, plan)
    ax = style.new_axis(ax, 9, timeline_height(len(routes)))
    if not routes:
        return style.say(ax, "There are no routes.")
    steps = [(row, step) for row, route in enumerate(routes.values()) for step in route]
    layout = TimelineLayout(instance, routes)
    first, last = layout.first, layout.last
    margin, handles = 0.02 * (last - first) or 1, dict[str, Any]()
    for row, (vehicle, route) in enumerate(routes.items()):
        for kind, some in groupby(layout.rows[vehicle], key=lambda activity: activity.kind):
            name = "service" if kind == "pair" else kind  # a pair is shown by a line between its visits
            bars = [(a.start, max(a.end - a.start, 1e-5)) for a in some]  # instant work still gets a line
            band, gid = (row - HEIGHTS[name] / _ROW / 2, HEIGHTS[name] / _ROW), f"route-{vehicle}-{kind[:4]}"
            ax.broken_barh(bars, band, color=_COLOURS[name], linewidth=0.3, gid=gid)
            handles[name] = Patch(color=_COLOURS[name], label=name)
        narrow = [s for s in route if s.kind != "depot" and s.late - s.early < 0.6 * (last - first)]
        if narrow:
            heights = [row + 0.3 + 0.05 * (at % 3) for at in range(len(narrow))]
            early, late = [step.early for step in narrow], [step.late for step in narrow]
            ax.hlines(heights, early, late, style.GREY, linewidth=0.8, gid=f"route-{vehicle}-windows")
            handles["window"] = Line2D([], [], color=style.GREY, linewidth=0.8, label="window")
        if len(steps) <= _FEW_STOPS + 2 * len(routes) and len(routes) <= 8:
            _name_stops(ax, route, row, (last - first) / (15 * style.inches_wide(ax)))
    rows = {step.id: (row, step.start) for row, step in steps}
    for pair in (pair for pair in instance.pairs if set(pair) <= rows.keys()):
        (one, start), (other, _) = (rows[name] for name in pair)
        (handles["pair"],) = ax.plot(
            [start] * 2, [one, other], "D--", color=style.RED, markersize=4, linewidth=1, label="pair"
        )
    ax.set(xlim=(first - margin, last + margin), ylim=(len(routes) - 0.4, -0.7), ylabel="vehicle")
    every = math.ceil(len(routes) / 40)
    ax.set_yticks(range(0, len(routes), every), list(map(str, routes))[::every])
    style.time_axis(ax, instance)
    style.legend_below(ax, [handles[name] for name in (*_COLOURS, "window", "pair") if name in handles], 7)
    return ax


def timeline_height(routes: int) -> float:
    return min(13, 1.5 + routes * (0.6 if routes <= 8 else 0.3))


def plot_along(
    instance: Instance,
    plan: Result | Solution,
    vehicle: int | None = None,
    what: str = "load",
    ax: Axes | None = None,
) -> Axes:
    """Draw the load, fuel or speed along one vehicle's route, against time.

    Args:
        instance: the problem.
        plan: a result, or a solution that has times.
        vehicle: the vehicle's number. By default the first that is used.
        what: `load`, `speed`, or `fuel`: in the tank if there is one, or else burnt so far.
        ax: the matplotlib axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: if the vehicle is unused, or there is no fuel model for `fuel` or no distance for `speed`.

    Example:
        >>> tiny = gr.sample("tiny")
        >>> ax = gr.plot_along(tiny, gr.solve(tiny, method="milp"), what="load")
    """
    require_one_of("what", what, ("load", "fuel", "speed"))
    routes = _timed(instance, plan)
    vehicle = next(iter(routes), None) if vehicle is None else vehicle
    if vehicle not in routes:
        raise InputError(f"expected one of the vehicles that are used, {list(routes)}", ("vehicle",))
    steps, kind = routes[vehicle], instance.vehicles[vehicle]
    if what == "fuel" and kind.fuel is None:
        raise InputError(f"vehicle {vehicle} has no fuel model", ("what",))
    if what == "speed" and has_only_times(instance):
        raise InputError("this instance has driving times but no distances, so it has no speeds", ("what",))
    ax = style.new_axis(ax, 7, 2.8)
    if what == "load":
        ax.step([step.start for step in steps], [step.load for step in steps], where="post", **_LINE)
        _draw_capacity(ax, sum(kind.capacity))
        ax.set_ylabel("load on board")
    elif what == "fuel":
        ax.plot(*zip(*_fuel(steps, kind.tank), strict=True), **_LINE)
        ax.set_ylabel("in the tank (litres)" if kind.tank < math.inf else "burnt so far (litres)")
    else:
        unit, legs = speed_unit(instance), [(here, there) for here, there in pairwise(steps) if here.distance]
        starts, ends = [here.departure for here, _ in legs], [there.arrival for _, there in legs]
        ax.hlines([here.speed * unit.factor for here, _ in legs], starts, ends, **_LINE)
        if cap := instance.speed_cap_kmh:
            times, speeds = zip((-1e12, cap[0][1]), *cap, (1e12, cap[-1][1]), strict=True)
            ax.plot(times, speeds, "--", color=style.RED, linewidth=1, label="cap on leaving", scalex=False)
            ax.legend(frameon=False, fontsize="small", loc="lower right")
        ax.set_ylabel(f"speed ({unit.name})")
    margin = 0.02 * (steps[-1].start - steps[0].start) or 1
    ax.set(xlim=(steps[0].start - margin, steps[-1].start + margin), ylim=(0, 1.12 * ax.get_ylim()[1]))
    style.time_axis(ax, instance)
    return ax


def _timed(instance: Instance, plan: Result | Solution) -> dict[int, list[TimedStep]]:
    routes = timetable(instance, plan)
    if any(math.isnan(steps[0].start) for steps in routes.values()):
        raise InputError("this plan has no times: solve(instance, initial=plan, iterations=1) gives it some")
    return routes


def _name_stops(ax: Axes, route: list[TimedStep], row: int, letter: float) -> None:
    """Label the stops, but for any that would overlap the last label. `letter` is one character's width."""
    free = -math.inf
    for step in route[1:-1]:
        middle, half = (step.start + step.departure) / 2, letter * (len(step.id) + 0.6) / 2
        if middle - half >= free:
            ax.text(middle, row - 0.29, step.id, ha="center", va="bottom", fontsize=7, **style.AS_TYPED)
            free = middle + half


def _fuel(steps: list[TimedStep], tank: float) -> list[tuple[float, float]]:
    """Points of time and litres: those in the tank or, without a tank, those burnt."""

    def burn(burnt: float, step: TimedStep) -> float:
        return step.litres + (0 if step.kind == "station" else burnt)

    points = []
    for step, burnt in zip(steps, accumulate(steps, burn, initial=0.0), strict=False):
        on_leaving = 0 if step.kind == "station" else burnt
        points += [(step.arrival, burnt), (step.start, burnt), (step.departure, on_leaving)]
    return [(time, tank - burnt if tank < math.inf else burnt) for time, burnt in points]


def _draw_capacity(ax: Axes, height: float) -> None:
    if height < math.inf:
        ax.axhline(height, linestyle="--", color=style.RED, linewidth=1)
        look: dict[str, Any] = {"ha": "right", "va": "bottom", "color": style.RED, "fontsize": "small"}
        ax.text(1, height, "capacity", transform=ax.get_yaxis_transform(), **look)
