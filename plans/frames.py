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
    frame = frame.assign(speed=frame["speed"] * unit.factor)
    return frame.rename(columns={"speed": "speed_kmh"} if unit.name == "km/h" else {})


def routes(solution: Solution) -> pd.DataFrame:
    rows = []
    for route in solution.routes:
        first, last = route.stops[0], route.stops[-1]
        totals = route.distance, route.litres, route.co2
        order = " → ".join(step.id for step in route.stops[1:-1])
        rows.append((route.vehicle, route.name, first.id, first.start, last.start, *totals, order))
    columns = ["vehicle", "name", "depot", "leaves", "returns", "distance", "litres", "co2", "stops"]
    return pd.DataFrame(rows, columns=columns)
