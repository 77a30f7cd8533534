"""Routes on a map."""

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
from greenroute.plans.timetable import Halt, schedule
from greenroute.plots import style
from greenroute.plots.projection import flattened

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
_FEW_STOPS = 24  # up to which each is named
_PALE = {"color": "#CCCCCC", "linestyle": "-"}
_ARROWS = 60  # on the whole map


def plot_routes(
    instance: Instance,
    plan: Result | Solution | None = None,
    ax: Axes | None = None,
    *,
    vehicles: Iterable[int] | None = None,
) -> Axes:
    """The routes on a map, with depots, pairs, stations and direction. Without a plan, the stops alone.

    The routes of `vehicles` are in colour, and the others pale. By default all are in colour, unless that
    would be a tangle: then the first three.
    """
    routes = schedule(instance, Solution(()) if plan is None else plan)
    if instance.coordinates is None:
        raise InputError("a map needs coordinates, and this instance has only a matrix: try plot_timeline")
    ax = style.new_axis(ax, 6.4, 6.4)
    points, kinds = _points(ax, instance), _kinds(instance)
    spots = {site.id: points[site.place] for _, site in instance._sites()}
    jobs = [name for name, kind in kinds.items() if kind not in _PLAIN]
    default = list(routes)[: 3 if _is_a_tangle(points, routes) else None]
    chosen = [vehicle for vehicle in (default if vehicles is None else vehicles) if vehicle in routes]
    looks = {vehicle: style.route_style(at) for at, vehicle in enumerate(chosen)}
    width, colours = 1.5 if min(len(jobs), 15 * len(looks)) <= 80 else 0.9, dict[str, str]()
    for vehicle, halts in routes.items():
        look = looks.get(vehicle, _PALE)
        arrows = max(2, min(12, _ARROWS // len(looks))) if vehicle in looks else 0
        _draw_route(ax, points, halts, vehicle, look, width if arrows else 0.6, arrows)
        colours |= {halt.id: look["color"] for halt in halts if halt.kind in ("pickup", "delivery", "visit")}
    kinds |= {name: "unserved" for name in jobs if plan is not None and name not in colours}
    handles = _draw_sites(ax, spots, kinds, colours, size=float(np.clip(1800 / max(len(jobs), 1), 9, 45)))
    if len(jobs) <= _FEW_STOPS:
        _name_stops(ax, spots, [points[[halt.place for halt in halts]] for halts in routes.values()])
    rides = [(r.pickup.id, r.delivery.id) for r in instance.requests if len(jobs) <= 2 * _FEW_STOPS]
    for one, other in (*rides, *instance.pairs):
        ax.plot(*np.transpose([spots[one], spots[other]]), ":", color="#AAAAAA", linewidth=0.8, zorder=1)
    _add_legend(ax, handles, looks, has_others=len(looks) < len(routes))
    ax.margins(0.1)
    return ax


def _draw_sites(
    ax: Axes, spots: dict[str, Table], kinds: dict[str, str], colours: dict[str, str], size: float
) -> list[Any]:
    """Returns the entries for the legend."""
    from matplotlib.lines import Line2D

    handles = []
    for kind, marker in _MARKERS.items():
        if names := [name for name in kinds if kinds[name] == kind]:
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


def _points(ax: Axes, instance: Instance) -> Table:
    assert instance.coordinates is not None
    if instance.geographic:
        ax.set(xlabel="longitude (°)", ylabel="latitude (°)")
        points, eastward = flattened(instance.coordinates)
        ax.set_aspect(1 / eastward, "datalim")
        ax.ticklabel_format(useOffset=False)
        return points
    unit = distance_unit(instance)
    name, factor = unit if instance.distances is None else ("as in the file", 1.0)
    ax.set(xlabel=f"x ({name})", ylabel=f"y ({name})")
    ax.set_aspect(1, "datalim")
    return instance.coordinates * factor


def _is_a_tangle(points: Table, routes: dict[int, list[Halt]]) -> bool:
    """Whether the lines would cross the map some fifty times."""
    length = sum(
        np.hypot(*np.diff(points[[halt.place for halt in halts]], axis=0).T).sum()
        for halts in routes.values()
    )
    return bool(length > 50 * np.ptp(points, axis=0).max() > 0)


def _kinds(instance: Instance) -> dict[str, str]:
    paired = {name for pair in instance.pairs for name in pair}
    kinds = {
        site.id: where[-1] if where[0] == "requests" else str(where[0])[:-1]
        for where, site in instance._sites()
    }
    return {name: "pair" if name in paired else str(kind) for name, kind in kinds.items()}


def _draw_route(
    ax: Axes, points: Table, halts: list[Halt], vehicle: int, look: dict[str, Any], width: float, arrows: int
) -> None:
    """The longest legs get an arrow."""
    path = points[[halt.place for halt in halts]]
    ax.plot(*path.T, linewidth=width, zorder=2 - (look is _PALE), gid=f"route-{vehicle}", **look)
    legs = np.diff(path, axis=0)
    lengths = np.hypot(*legs.T)
    for at in (at for at in np.argsort(-lengths)[:arrows] if lengths[at] > 0):
        head = {
            "arrowstyle": "-|>",
            "color": look["color"],
            "linewidth": 0,
            "mutation_scale": 7 + 5 * width,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        arrow = ax.annotate(
            "", path[at] + 0.6 * legs[at], path[at] + 0.59 * legs[at], arrowprops=head, zorder=3
        )
        arrow.arrow_patch.set_gid(f"route-{vehicle}-arrow-{at}")  # type: ignore[union-attr]


def _name_stops(ax: Axes, spots: dict[str, Table], paths: list[Table]) -> None:
    """Stops at one point share a label, which goes to the side that is farthest from all else."""
    from matplotlib.patheffects import withStroke

    names: dict[tuple[float, float], list[str]] = {}
    for name, spot in spots.items():
        names.setdefault(tuple(spot), []).append(name)
    reach = 0.04 * float(np.ptp(np.array(list(names)), axis=0).max() or 1)
    taken = list(map(np.array, names))
    taken += [point for path in paths for leg in pairwise(path) for point in np.linspace(leg[0], leg[1], 40)]
    for point, here in names.items():
        others = np.array(
            [each for each in taken if math.dist(each, point) > reach / 2] or [np.full(2, math.inf)]
        )
        x, y = max(
            [(1, 1), (-1, 1), (1, -1), (-1, -1)],
            key=lambda side: min(3 * reach, np.hypot(*(others - point - reach * np.array(side)).T).min()),
        )
        taken.append(point + reach * np.array((x, y)))
        halo = [withStroke(linewidth=2.5, foreground="white")]
        ax.annotate(
            ", ".join(here),
            point,
            (3 * x, 3 * y),
            textcoords="offset points",
            fontsize=8,
            zorder=5,
            path_effects=halo,
            ha="left" if x > 0 else "right",
            va="bottom" if y > 0 else "top",
            **style.AS_TYPED,
        )
