"""The geometry of a map and of a timeline, which both the plots and the HTML report draw."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.instance import Instance
from greenroute.instances.units import clock_step, rounded, shown_time
from greenroute.plans.timetable import Activity, TimedStep, activities

Point = tuple[float, float]
Routes = dict[int, list[TimedStep]]  # by vehicle

JOB_KINDS = ("pickup", "delivery", "visit")
# Each activity has its own height, in pixels, so that colour is not all that tells them apart.
HEIGHTS = {"driving": 6, "waiting": 2, "service": 16, "pair": 22, "break": 12, "filling up": 20}
_MOST_TICKS = 10


class MapLayout:
    """Each site's point and kind of marker, by its id.

    One unit of x is as long as `eastward` units of y: the cosine of the latitude, if geographic.
    """

    def __init__(self, instance: Instance, routes: Routes | None) -> None:
        assert instance.coordinates is not None
        sites = list(instance._sites())
        (x, y), self.eastward = instance.coordinates[[site.place for _, site in sites]].T, 1.0
        if instance.geographic:  # longitudes from 0 to 360 keep points together across the date line
            x = min(x, x % 360, key=lambda each: round(np.ptp(each), 9))
            self.eastward = max(0.05, math.cos(math.radians(y.mean())))
        points = zip(x.tolist(), y.tolist(), strict=True)
        self._places = {site.place: point for (_, site), point in zip(sites, points, strict=True)}
        self.points: dict[str, Point] = {site.id: self._places[site.place] for _, site in sites}
        # `at` is a path in the instance, such as ("requests", 0, "pickup") or ("depots", 0).
        self.kinds = {site.id: str(at[-1] if at[0] == "requests" else str(at[0])[:-1]) for at, site in sites}
        self.jobs = [stop for stop, kind in self.kinds.items() if kind in JOB_KINDS]
        self.kinds |= {stop: "pair" for pair in instance.pairs for stop in pair}
        if routes is not None:
            served = {step.id for steps in routes.values() for step in steps if step.kind in JOB_KINDS}
            self.kinds |= {stop: "unserved" for stop in self.jobs if stop not in served}

    def of_kind(self, kind: str) -> list[str]:
        return [stop for stop in self.kinds if self.kinds[stop] == kind]

    def path(self, steps: list[TimedStep]) -> Table:
        return np.array([self._places[step.place] for step in steps])

    def labels(self, stops: Iterable[str]) -> dict[Point, list[str]]:
        """The ids at each point, since stops at one point share a label."""
        shared: dict[Point, list[str]] = {}
        for stop in dict.fromkeys(stops):
            shared.setdefault(self.points[stop], []).append(stop)
        return shared


def arrows(path: Table, shortest: float = 0.0) -> list[tuple[Table, Table]]:
    """For each leg that is longer than `shortest`: where its arrow goes, and the leg as a vector."""
    return [(0.4 * a + 0.6 * b, b - a) for a, b in pairwise(path) if math.dist(a, b) > shortest]


class TimelineLayout:
    """`rows` has each vehicle's activities, thinnest first so that a drive does not cover a short stop."""

    def __init__(self, instance: Instance, routes: Routes) -> None:
        self.first = min(steps[0].start for steps in routes.values())
        self.last = max(steps[-1].departure for steps in routes.values())
        paired = {("service", "visit", stop) for pair in instance.pairs for stop in pair}
        self.rows: dict[int, list[Activity]] = {}
        for vehicle, steps in routes.items():
            day = (
                a._replace(kind="pair") if (a.kind, a.step.kind, a.step.id) in paired else a
                for a in activities(steps)
            )
            self.rows[vehicle] = sorted(day, key=lambda activity: HEIGHTS[activity.kind])


def ticks(instance: Instance, first: float, last: float, factor: float = 1.0) -> dict[float, str]:
    """Round times, with their labels: on the clock, or in the instance's unit times `factor`."""
    least = (last - first) / _MOST_TICKS
    on_the_clock = clock_step(instance, least)
    step = on_the_clock or round_step(least * factor) / factor
    times = (count * step for count in range(math.ceil(first / step), math.floor(last / step) + 1))
    return {t: shown_time(instance, max(0, t)) if on_the_clock else rounded(t * factor, 6) for t in times}


def round_step(least: float) -> float:
    """The smallest number that is 1, 2 or 5 times a power of ten, and at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
