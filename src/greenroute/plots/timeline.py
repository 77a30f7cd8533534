"""What each vehicle does through the day, and one route in detail."""

from __future__ import annotations

import math
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.instance import Instance
from greenroute.instances.units import has_only_times, speed_unit
from greenroute.plans.result import Result
from greenroute.plans.solution import Solution
from greenroute.plans.timetable import Halt, schedule, spells
from greenroute.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each has its own height too, so that colour is not all that tells them apart.
_ACTIVITIES = {
    "driving": (style.SKY, 0.2),
    "waiting": (style.PALE, 0.1),
    "service": (style.BLUE, 0.44),
    "break": (style.ORANGE, 0.32),
    "filling up": (style.GREEN, 0.56),
}
_LINE: dict[str, Any] = {"color": style.BLUE, "linewidth": 1.8}
_FEW_STOPS = 40  # up to which each is named


def plot_timeline(instance: Instance, plan: Result | Solution, ax: Axes | None = None) -> Axes:
    """A row for each vehicle: driving, service, waiting, breaks, windows and synchronised pairs."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    routes = _timed(instance, plan)
    ax = style.new_axis(ax, 9, timeline_height(len(routes)))
    if not routes:
        return style.say(ax, "There are no routes.")
    halts = [(row, halt) for row, route in enumerate(routes.values()) for halt in route]
    first, last = min(halt.start for _, halt in halts), max(halt.departure for _, halt in halts)
    margin, handles = 0.02 * (last - first) or 1, dict[str, Any]()
    for row, (vehicle, route) in enumerate(routes.items()):
        for name, (colour, height) in _ACTIVITIES.items():
            if bars := _bars(route, name):
                ax.broken_barh(
                    bars,
                    (row - height / 2, height),
                    color=colour,
                    linewidth=0.3,
                    gid=f"route-{vehicle}-{name[:4]}",
                )
                handles[name] = Patch(color=colour, label=name)
        windows = [h for h in route if h.kind != "depot" and h.late - h.early < 0.6 * (last - first)]
        if windows:
            heights = [row + 0.3 + 0.05 * (at % 3) for at in range(len(windows))]
            ax.hlines(
                heights,
                [h.early for h in windows],
                [h.late for h in windows],
                style.GREY,
                linewidth=0.8,
                gid=f"route-{vehicle}-windows",
            )
            handles["window"] = Line2D([], [], color=style.GREY, linewidth=0.8, label="window")
        if len(halts) <= _FEW_STOPS + 2 * len(routes) and len(routes) <= 8:
            _name_stops(ax, route, row, (last - first) / (15 * style.inches_wide(ax)))
    rows = {halt.id: (row, halt.start) for row, halt in halts}
    for pair in (pair for pair in instance.pairs if set(pair) <= rows.keys()):
        (one, start), (other, _) = (rows[name] for name in pair)
        (handles["pair"],) = ax.plot(
            [start] * 2, [one, other], "D--", color=style.RED, markersize=4, linewidth=1, label="pair"
        )
    ax.set(xlim=(first - margin, last + margin), ylim=(len(routes) - 0.4, -0.7), ylabel="vehicle")
    every = math.ceil(len(routes) / 40)
    ax.set_yticks(range(0, len(routes), every), list(map(str, routes))[::every])
    style.time_axis(ax, instance)
    style.legend_below(ax, [handles[name] for name in (*_ACTIVITIES, "window", "pair") if name in handles], 7)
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
    """The `load`, `fuel` or `speed` along a vehicle's route, by default the first that is used."""
    require_one_of("what", what, ("load", "fuel", "speed"))
    routes = _timed(instance, plan)
    vehicle = next(iter(routes), None) if vehicle is None else vehicle
    if vehicle not in routes:
        raise InputError(f"expected one of the vehicles that are used, {list(routes)}", ("vehicle",))
    halts, kind = routes[vehicle], instance.vehicles[vehicle]
    if what == "fuel" and kind.fuel is None:
        raise InputError(f"vehicle {vehicle} has no fuel model", ("what",))
    if what == "speed" and has_only_times(instance):
        raise InputError("this instance has driving times but no distances, so it has no speeds", ("what",))
    ax = style.new_axis(ax, 7, 2.8)
    if what == "load":
        ax.step([halt.start for halt in halts], [halt.load for halt in halts], where="post", **_LINE)
        _limit(ax, sum(kind.capacity), "capacity")
        ax.set_ylabel("load on board")
    elif what == "fuel":
        ax.plot(*zip(*_fuel(halts, kind.tank), strict=True), **_LINE)
        ax.set_ylabel("in the tank (litres)" if kind.tank < math.inf else "burnt so far (litres)")
    else:
        unit, legs = speed_unit(instance), [(here, there) for here, there in pairwise(halts) if here.distance]
        ax.hlines(
            [here.speed * unit.factor for here, _ in legs],
            [here.departure for here, _ in legs],
            [there.arrival for _, there in legs],
            **_LINE,
        )
        if instance.speed_cap_kmh:
            ends = [
                (-1e12, instance.speed_cap_kmh[0][1]),
                *instance.speed_cap_kmh,
                (1e12, instance.speed_cap_kmh[-1][1]),
            ]
            ax.plot(
                *zip(*ends, strict=True),
                "--",
                color=style.RED,
                linewidth=1,
                label="cap on leaving",
                scalex=False,
            )
            ax.legend(frameon=False, fontsize="small", loc="lower right")
        ax.set_ylabel(f"speed ({unit.name})")
    margin = 0.02 * (halts[-1].start - halts[0].start) or 1
    ax.set(xlim=(halts[0].start - margin, halts[-1].start + margin), ylim=(0, 1.12 * ax.get_ylim()[1]))
    style.time_axis(ax, instance)
    return ax


def _timed(instance: Instance, plan: Result | Solution) -> dict[int, list[Halt]]:
    routes = schedule(instance, plan)
    if any(math.isnan(halts[0].start) for halts in routes.values()):
        raise InputError("this plan has no times: solve(instance, initial=plan, iterations=1) gives it some")
    return routes


def _bars(route: list[Halt], activity: str) -> list[tuple[float, float]]:
    """Starts and widths. Work that takes no time still gets a line."""
    return [(s.start, max(s.end - s.start, 1e-5)) for s in spells(route) if s.activity == activity]


def _name_stops(ax: Axes, route: list[Halt], row: int, letter: float) -> None:
    """A name that would run into the one before it is left out."""
    free = -math.inf
    for halt in route[1:-1]:
        middle, half = (halt.start + halt.departure) / 2, letter * (len(halt.id) + 0.6) / 2
        if middle - half >= free:
            ax.text(middle, row - 0.29, halt.id, ha="center", va="bottom", fontsize=7, **style.AS_TYPED)
            free = middle + half


def _fuel(halts: list[Halt], tank: float) -> list[tuple[float, float]]:
    def burn(burnt: float, halt: Halt) -> float:
        return halt.litres + (0 if halt.kind == "station" else burnt)

    points = []
    for halt, burnt in zip(halts, accumulate(halts, burn, initial=0.0), strict=False):
        points += [
            (halt.arrival, burnt),
            (halt.start, burnt),
            (halt.departure, 0 if halt.kind == "station" else burnt),
        ]
    return [(time, tank - burnt if tank < math.inf else burnt) for time, burnt in points]


def _limit(ax: Axes, height: float, name: str) -> None:
    if height < math.inf:
        ax.axhline(height, linestyle="--", color=style.RED, linewidth=1)
        ax.annotate(
            name,
            (1, height),
            (0, 2),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            ha="right",
            va="bottom",
            color=style.RED,
            fontsize="small",
        )
