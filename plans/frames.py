"""Plans as pandas frames."""

import pandas as pd

from greenroute.instances.instance import Instance
from greenroute.instances.units import has_only_times, speed_unit
from greenroute.plans.solution import Solution
from greenroute.plans.timetable import TimedStep, timetable


def stops(solution: Solution, instance: Instance | None) -> pd.DataFrame:
    if instance is None:
        names = "kind", "id", "name", "start", "speed_kmh", "litres"
        rows = [
            (route.vehicle, *(getattr(step, name) for name in names))
            for route in solution.routes
            for step in route.stops
        ]
        return pd.DataFrame(rows, columns=["vehicle", *names])
    steps = [step for route in timetable(instance, solution).values() for step in route]
    frame, unit = pd.DataFrame(steps, columns=TimedStep._fields).drop(columns="place"), speed_unit(instance)
    if has_only_times(instance):
        return frame.drop(columns="speed").rename(columns={"distance": "driving"})
    return frame.assign(speed=frame["speed"] * unit.factor).rename(
        columns={"speed": "speed_kmh"} if unit.name == "km/h" else {}
    )


def routes(solution: Solution) -> pd.DataFrame:
    rows = [
        (
            r.vehicle,
            r.name,
            r.stops[0].id,
            r.stops[0].start,
            r.stops[-1].start,
            r.distance,
            r.litres,
            r.co2,
            " → ".join(s.id for s in r.stops[1:-1]),
        )
        for r in solution.routes
    ]
    return pd.DataFrame(
        rows, columns=["vehicle", "name", "depot", "leaves", "returns", "distance", "litres", "co2", "stops"]
    )
