"""The HTML report's map of the routes, in SVG."""

import math
from collections.abc import Iterable, Iterator
from itertools import starmap

import numpy as np

from greenroute.instances.data import EARTH_RADIUS
from greenroute.instances.fields import Table
from greenroute.instances.units import distance_unit, rounded, shown_time
from greenroute.plots.layout import JOB_KINDS, MapLayout, Point, arrows, round_step
from greenroute.reports import looks
from greenroute.reports.markup import Markup, tag
from greenroute.reports.plan import Plan, Shift
from greenroute.reports.summary import distance_name

_WIDTH, _TALLEST, _LOWEST, _MARGIN = 720, 560, 160, 36  # pixels
_FEW_STOPS = 30  # up to this many sites, all are labelled; past it, only the selected route's stops
_LONGEST_LABEL = 18
_SHAPES = {
    "depot": "M-7-7H7V7H-7Z",
    "pickup": "M0-7 6.5 5H-6.5Z",
    "delivery": "M0 7 6.5-5H-6.5Z",
    "visit": "M-5 0A5 5 0 1 0 5 0A5 5 0 1 0-5 0Z",
    "pair": "M0-7 7 0 0 7-7 0Z",
    "station": "M-2-7H2V-2H7V2H2V7H-2V2H-7V-2H-2Z",
    "unserved": "M-6-3-3-6 0-3 3-6 6-3 3 0 6 3 3 6 0 3-3 6-6 3-3 0Z",
}


def route_map(plan: Plan) -> Markup:
    return _Map(plan).drawn()


class _Map:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._layout = plan, MapLayout(plan.instance, plan.routes)
        points = np.array(list(self._layout.points.values()))
        wide, tall = (np.ptp(points, axis=0) * (self._layout.eastward, 1)).tolist()
        self._per_pixel = max(wide / (_WIDTH - 4 * _MARGIN), tall / (_TALLEST - 2 * _MARGIN)) or 1.0
        self._height = max(_LOWEST, tall / self._per_pixel + 2 * _MARGIN)
        self._middle = (points.min(axis=0) + points.max(axis=0)) / 2
        self._size = float(np.clip(math.sqrt(50 / len(plan.sites)), 0.55, 1))

    def drawn(self) -> Markup:
        plan = self._plan
        fixed = {kind: self._layout.of_kind(kind) for kind in ("unserved", "station", "depot")}
        picture = tag(
            "svg.map.sparse" if len(plan.sites) <= _FEW_STOPS else "svg.map",
            [self._route(at, shift) for at, shift in enumerate(plan.shifts)],
            [self._mark(stop) for stops in fixed.values() for stop in stops],
            tag("g.extra", self._labels([*fixed["unserved"], *fixed["station"]])),
            self._labels(fixed["depot"], below=True),
            self._scale_bar(),
            viewBox=f"0 0 {_WIDTH} {self._height:.0f}",
            role="group",
            aria_label="Map of the routes",
        )
        marks = {
            kind: tag(f"path.mark.{kind}", d=d) for kind, d in _SHAPES.items() if self._layout.of_kind(kind)
        }
        return tag("div", picture, looks.legend(marks))

    def _pixels(self, points: Table | Point) -> Table:
        scale = np.array([self._layout.eastward, -1]) / self._per_pixel
        return np.asarray((points - self._middle) * scale + (_WIDTH / 2, self._height / 2))

    def _route(self, at: int, shift: Shift) -> Markup:
        path = self._pixels(self._layout.path(shift.steps))
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in path)
        stops = [step for step in shift.steps if step.kind in JOB_KINDS]
        return tag(
            "g",
            tag("title", shift.title),
            tag("polyline.reach", points=line),
            tag("polyline.line", points=line),
            tag("g.extra", starmap(_arrow, arrows(path, 30)), self._labels(step.id for step in stops)),
            [self._mark(step.id, step.start) for step in stops],
            **looks.selectable(at, shift),
            **looks.as_button(shift),
        )

    def _mark(self, stop: str, start: float | None = None) -> Markup:
        plan, kind, (x, y) = self._plan, self._layout.kinds[stop], self._pixels(self._layout.points[stop])
        size = 1 if kind == "depot" else max(self._size, 0.8 * (kind == "unserved"))
        hint = tag("title", f"{shown_time(plan.instance, start)} {kind}: {plan.label(stop)}".lstrip())
        place = f"translate({x:.1f} {y:.1f}) scale({size:.2f})"
        return tag(f"path.mark.{kind}", hint, d=_SHAPES[kind], transform=place)

    def _labels(self, stops: Iterable[str], *, below: bool = False) -> Iterator[Markup]:
        """Stops at one point are labelled with their name if they share one, and otherwise by their ids."""
        for point, ids in self._layout.labels(stops).items():
            x, y = self._pixels(point).tolist()
            names = {self._plan.sites[stop].name for stop in ids}
            text = names.pop() if len(ids) > 1 and len(names) == 1 and any(names) else ", ".join(ids)
            text = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
            yield tag("text", text, x=x, y=y + (20 if below else -10))

    def _scale_bar(self) -> Markup | None:
        """None where the coordinates say nothing of distances."""
        instance = self._plan.instance
        if instance.geographic:
            name = distance_name(self._plan) or "km"
            per_coordinate = math.radians(EARTH_RADIUS) / (instance.metres_per_unit or 1000)
        elif instance.distances is None:
            name, per_coordinate = distance_name(self._plan), 1.0
        else:
            return None
        per_pixel = self._per_pixel * per_coordinate * distance_unit(instance).factor
        length, y = round_step(40 * per_pixel), self._height - 8
        pixels = length / per_pixel
        return tag(
            "g.scale",
            tag("path", d=f"M12 {y - 4:.0f}v4h{pixels:.1f}v-4"),
            tag("text", f"{rounded(length, 9)} {name}", x=12 + pixels / 2, y=y - 6),
        )


def _arrow(tip: Table, leg: Table) -> Markup:
    place = f"translate({tip[0]:.1f} {tip[1]:.1f}) rotate({math.degrees(math.atan2(leg[1], leg[0])):.0f})"
    return tag("path.arrow", d="M-4-4 2 0-4 4", transform=place)
