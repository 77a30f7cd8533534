"""`plot_routes`: the routes on a map."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.instances.instance import Instance
from greenroute.instances.units import distance_unit
from greenroute.plans.result import Result
from greenroute.plans.solution import Solution
from greenroute.plans.timetable import timetable
from greenroute.plots import style
from greenroute.plots.layout import JOB_KINDS, MapLayout, Point, arrows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = {
    "pickup": "^",
    "delivery": "v",
    "visit": "o",
    "pair": "D",
    "station": "P",
    "depot": "s",
    "unserved": "X",
}
_PLAIN = {"depot": ("black", 70), "station": ("white", 30), "unserved": ("white", 60)}  # colour, least size
_FEW_STOPS = 24  # up to this many, each stop is labelled
_PALE = {"color": "#CCCCCC", "linestyle": "-"}
_UNSHRUNK = {"shrinkA": 0, "shrinkB": 0}
_ARROWS = 60  # on the whole map


def plot_routes(
    instance: Instance,
    plan: Result | Solution | None = None,
    ax: Axes | None = None,
    *,
    vehicles: Iterable[int] | None = None,
) -> Axes:
    """Draw the routes on a map, with their direction, and the depots, stations and synchronised pairs.

    Args:
        instance: the problem. It must have coordinates.
        plan: a result or a solution. Without one, only the sites are drawn.
        ax: the matplotlib axes to draw on. By default those of a new figure.
        vehicles: those whose routes are in colour; the others are pale. By default all, or the first three
            if all would be a tangle.

    Returns:
        The axes.

    Example:
        >>> tiny = gr.sample("tiny")
        >>> ax = gr.plot_routes(tiny, gr.solve(tiny, method="milp"))
    """
    routes = timetable(instance, Solution(()) if plan is None else plan)
    if instance.coordinates is None:
        raise InputError("a map needs coordinates, and this instance has only a matrix: try plot_timeline")
    ax = style.new_axis(ax, 6.4, 6.4)
    layout, factor = MapLayout(instance, None if plan is None else routes), _label_axes(ax, instance)
    spots = {stop: factor * np.array(point) for stop, point in layout.points.items()}
    paths, jobs = {vehicle: factor * layout.path(steps) for vehicle, steps in routes.items()}, layout.jobs
    length = sum(math.dist(*leg) for path in paths.values() for leg in pairwise(path))
    is_a_tangle = length > 50 * np.ptp(list(spots.values()), axis=0).max() > 0
    default = list(routes)[: 3 if is_a_tangle else None]
    chosen = [vehicle for vehicle in (default if vehicles is None else vehicles) if vehicle in routes]
    looks = {vehicle: style.route_style(at) for at, vehicle in enumerate(chosen)}
    width, colours = 1.5 if min(len(jobs), 15 * len(looks)) <= 80 else 0.9, dict[str, str]()
    for vehicle, steps in routes.items():
        look = looks.get(vehicle, _PALE)
        count = max(2, min(12, _ARROWS // len(looks))) if vehicle in looks else 0
        _draw_route(ax, paths[vehicle], vehicle, look, width if count else 0.6, count)
        colours |= {step.id: look["color"] for step in steps if step.kind in JOB_KINDS}
    handles = _draw_sites(ax, spots, layout, colours, size=float(np.clip(1800 / max(len(jobs), 1), 9, 45)))
    if len(jobs) <= _FEW_STOPS:
        _name_stops(ax, {tuple(spots[ids[0]]): ids for ids in layout.labels(spots).values()}, paths.values())
    rides = [(r.pickup.id, r.delivery.id) for r in instance.requests if len(jobs) <= 2 * _FEW_STOPS]
    for one, other in (*rides, *instance.pairs):
        ax.plot(*np.transpose([spots[one], spots[other]]), ":", color="#AAAAAA", linewidth=0.8, zorder=1)
    ax.set_aspect(1 / layout.eastward, "datalim")
    _add_legend(ax, handles, looks, has_others=len(looks) < len(routes))
    ax.margins(0.1)
    return ax


def _draw_sites(
    ax: Axes, spots: dict[str, Table], layout: MapLayout, colours: dict[str, str], size: float
) -> list[Any]:
    """Draw the markers, and return their entries for the legend."""
    from matplotlib.lines import Line2D

    handles = []
    for kind, marker in _MARKERS.items():
        if names := layout.of_kind(kind):
            plain, least = _PLAIN.get(kind, (style.GREY, 0))
            edge = "black" if kind in (*_PLAIN, "pair") else "none"
            x, y = np.transpose([spots[name] for name in names])
            faces = [colours.get(name, plain) for name in names]
            ax.scatter(x, y, s=max(size, least), c=faces, marker=marker, zorder=4, edgecolors=edge, lw=0.7)
            handles.append(Line2D([], [], marker=marker, color=plain, mec=edge, linestyle="", label=kind))
    return handles


def _add_legend(ax: Axes, handles: list[Any], looks: dict[int, dict[str, Any]], *, has_others: bool) -> None:
    from matplotlib.lines import Line2D

    if len(looks) <= 12:
        handles += [Line2D([], [], label=f"vehicle {vehicle}", **look) for vehicle, look in looks.items()]
    if has_others:
        handles += [Line2D([], [], label="other routes", color=_PALE["color"])]
    style.legend_below(ax, handles, 5 if style.inches_wide(ax) > 4.5 else 3)


def _label_axes(ax: Axes, instance: Instance) -> float:
    """Name the axes, and return the factor from coordinates to the axes' unit."""
    if instance.geographic:
        ax.set(xlabel="longitude (°)", ylabel="latitude (°)")
        ax.ticklabel_format(useOffset=False)
        return 1.0
    name, factor = distance_unit(instance) if instance.distances is None else ("as in the file", 1.0)
    ax.set(xlabel=f"x ({name})", ylabel=f"y ({name})")
    return factor


def _draw_route(ax: Axes, path: Table, vehicle: int, look: dict[str, Any], width: float, count: int) -> None:
    """The `count` longest legs get an arrow."""
    ax.plot(*path.T, linewidth=width, zorder=2 - (look is _PALE), gid=f"route-{vehicle}", **look)
    head = {"arrowstyle": "-|>", "color": look["color"], "lw": 0, "mutation_scale": 7 + 5 * width}
    for at, (tip, leg) in enumerate(sorted(arrows(path), key=lambda arrow: -np.hypot(*arrow[1]))[:count]):
        arrow = ax.annotate("", tuple(tip), tuple(tip - 0.01 * leg), arrowprops=head | _UNSHRUNK, zorder=3)
        arrow.arrow_patch.set_gid(f"route-{vehicle}-arrow-{at}")  # type: ignore[union-attr]


def _name_stops(ax: Axes, names: dict[Point, list[str]], paths: Iterable[Table]) -> None:
    """Label each point, on the diagonal that is farthest from other points, routes and labels."""
    from matplotlib.patheffects import withStroke

    reach = 0.04 * float(np.ptp(np.array(list(names)), axis=0).max() or 1)
    taken = list(map(np.array, names))
    taken += [point for path in paths for leg in pairwise(path) for point in np.linspace(leg[0], leg[1], 40)]
    for point, here in names.items():
        apart = [each for each in taken if math.dist(each, point) > reach / 2]
        others = np.array(apart or [np.full(2, math.inf)])
        x, y = max(
            [(1, 1), (-1, 1), (1, -1), (-1, -1)],
            key=lambda side: min(3 * reach, np.hypot(*(others - point - reach * np.array(side)).T).min()),
        )
        taken.append(point + reach * np.array((x, y)))
        text = ax.annotate(", ".join(here), point, (3 * x, 3 * y), textcoords="offset points")
        text.set(ha="left" if x > 0 else "right", va="bottom" if y > 0 else "top", **style.AS_TYPED)
        text.set(size=8, zorder=5, path_effects=[withStroke(linewidth=2.5, foreground="white")])
