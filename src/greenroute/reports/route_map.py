"""The routes on a map, in SVG."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from greenroute.instances.data import EARTH_RADIUS
from greenroute.instances.units import distance_unit, rounded, shown_time
from greenroute.plots.projection import flattened
from greenroute.reports import looks
from greenroute.reports.markup import Markup, tag
from greenroute.reports.plan import JOB_KINDS, Plan, Shift
from greenroute.reports.summary import distance_name

Point = tuple[float, float]

_WIDTH, _TALLEST, _LOWEST, _MARGIN = 720, 560, 160, 36
_FEW_STOPS = 30  # up to which all are labelled; past it, those of the selected route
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
        self._plan, instance = plan, plan.instance
        assert instance.coordinates is not None
        places = sorted({site.place for site in plan.sites.values()})
        points = instance.coordinates[places]
        points, eastward = flattened(points) if instance.geographic else (points, 1.0)
        points = points * (eastward, -1)
        wide, tall = np.ptp(points, axis=0).tolist()
        self._per_pixel = max(wide / (_WIDTH - 4 * _MARGIN), tall / (_TALLEST - 2 * _MARGIN)) or 1.0
        self._height = max(_LOWEST, tall / self._per_pixel + 2 * _MARGIN)
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        pixels = (points - middle) / self._per_pixel + (_WIDTH / 2, self._height / 2)
        self._points: dict[int, Point] = {
            p: (x, y) for p, (x, y) in zip(places, pixels.tolist(), strict=True)
        }
        self._size = float(np.clip(math.sqrt(50 / len(plan.sites)), 0.55, 1))
        self._kinds: set[str] = set()  # those that are drawn

    def drawn(self) -> Markup:
        plan, instance = self._plan, self._plan.instance
        left_out = [job.id for job in plan.result.unserved]
        fixed = {
            "unserved": left_out,
            "station": [station.id for station in instance.stations],
            "depot": [depot.id for depot in instance.depots],
        }
        picture = tag(
            "svg.map.sparse" if len(plan.sites) <= _FEW_STOPS else "svg.map",
            [self._route(at, shift) for at, shift in enumerate(plan.shifts)],
            [self._mark(kind, stop) for kind, stops in fixed.items() for stop in stops],
            tag("g.extra", self._labels([*left_out, *fixed["station"]])),
            self._labels(fixed["depot"], below=True),
            self._scale_bar(),
            viewBox=f"0 0 {_WIDTH} {self._height:.0f}",
            role="group",
            aria_label="Map of the routes",
        )
        marks = {kind: tag(f"path.mark.{kind}", d=d) for kind, d in _SHAPES.items() if kind in self._kinds}
        return tag("div", picture, looks.legend(marks))

    def _route(self, at: int, shift: Shift) -> Markup:
        path = [self._points[halt.place] for halt in shift.halts]
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in path)
        stops = [halt for halt in shift.halts if halt.kind in JOB_KINDS]
        return tag(
            "g",
            tag("title", shift.title),
            tag("polyline.reach", points=line),
            tag("polyline.line", points=line),
            tag("g.extra", _arrows(path), self._labels(halt.id for halt in stops)),
            [self._mark(halt.kind, halt.id, halt.start) for halt in stops],
            **looks.selectable(at, shift),
            **looks.as_button(shift),
        )

    def _mark(self, kind: str, stop: str, start: float | None = None) -> Markup:
        plan = self._plan
        kind = "pair" if kind == "visit" and stop in plan.partners else kind
        self._kinds.add(kind)
        x, y = self._points[plan.sites[stop].place]
        size = 1 if kind == "depot" else max(self._size, 0.8 * (kind == "unserved"))
        hint = tag("title", f"{shown_time(plan.instance, start)} {kind}: {plan.called(stop)}".lstrip())
        place = f"translate({x:.1f} {y:.1f}) scale({size:.2f})"
        return tag(f"path.mark.{kind}", hint, d=_SHAPES[kind], transform=place)

    def _labels(self, stops: Iterable[str], *, below: bool = False) -> Iterator[Markup]:
        """Stops at one point share a label: their name, if they have the same."""
        shared: dict[Point, list[str]] = {}
        for stop in dict.fromkeys(stops):
            shared.setdefault(self._points[self._plan.sites[stop].place], []).append(stop)
        for (x, y), ids in shared.items():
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
        length, y = looks.round_step(40 * per_pixel), self._height - 8
        pixels = length / per_pixel
        return tag(
            "g.scale",
            tag("path", d=f"M12 {y - 4:.0f}v4h{pixels:.1f}v-4"),
            tag("text", f"{rounded(length, 9)} {name}", x=12 + pixels / 2, y=y - 6),
        )


def _arrows(path: list[Point]) -> Iterator[Markup]:
    for (x, y), (to_x, to_y) in pairwise(path):
        if math.hypot(to_x - x, to_y - y) > 30:
            angle = math.degrees(math.atan2(to_y - y, to_x - x))
            place = f"translate({0.4 * x + 0.6 * to_x:.1f} {0.4 * y + 0.6 * to_y:.1f}) rotate({angle:.0f})"
            yield tag("path.arrow", d="M-4-4 2 0-4 4", transform=place)
