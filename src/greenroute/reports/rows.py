"""The tables of a schedule, for the workbook and the CSV file. A column's name ends in its unit."""

import math
from datetime import timedelta
from typing import NamedTuple

from greenroute.instances.units import distance_unit, own_time_unit, speed_unit
from greenroute.plans.timetable import TimedStep
from greenroute.reports.plan import Plan, Shift
from greenroute.reports.summary import distance_name

Cell = str | float | timedelta | None  # a timedelta is a time on the clock
Row = dict[str, Cell]


class Table(NamedTuple):
    columns: list[str]
    rows: list[Row]


def stops(plan: Plan) -> Table:
    """A row for each step. `load` is on departure. The distance, litres and speed are of the next leg."""
    rows = [_stop(plan, shift, at, step) for shift in plan.shifts for at, step in enumerate(shift.steps)]
    return Table(list(rows[0]) if rows else ["vehicle", "vehicle_name", "stop", "kind", "id", "name"], rows)


def routes(plan: Plan) -> Table:
    rows = [_route(plan, shift) for shift in plan.shifts]
    return Table(list(rows[0]) if rows else ["vehicle", "vehicle_name"], rows)


def unserved(plan: Plan) -> Table:
    rows: list[Row] = [
        {"id": job.id, "name": plan.sites[job.id].name, "reason": job.reason} for job in plan.result.unserved
    ]
    return Table(["id", "name", "reason"], rows)


def _stop(plan: Plan, shift: Shift, at: int, step: TimedStep) -> Row:
    row: Row = {"vehicle": shift.vehicle, "vehicle_name": shift.name, "stop": at}
    row |= {"kind": step.kind, "id": step.id, "name": step.name}
    if plan.partners:
        row["partner"] = plan.partners.get(step.id)
    row |= _times(plan, arrival=step.arrival, start=step.start, departure=step.departure)
    row |= _times(plan, earliest=step.early or math.nan, latest=step.late)
    row |= {"load": _number(step.load), **_distance(plan, step.distance)}
    if plan.has_fuel:
        row["litres"] = _number(step.litres)
    if plan.instance._speeds:
        row["speed_kmh"] = _number(step.speed * speed_unit(plan.instance).factor)
    return row


def _route(plan: Plan, shift: Shift) -> Row:
    first, last = shift.steps[0], shift.steps[-1]
    row: Row = {"vehicle": shift.vehicle, "vehicle_name": shift.name, "depot": first.id, "jobs": shift.jobs}
    row |= _times(plan, leaves=first.start, returns=last.start) | _distance(plan, shift.distance)
    if plan.has_fuel:
        row |= {"litres": _number(shift.litres), "co2_kg": _number(shift.co2)}
    return row


def _times(plan: Plan, **times: float) -> Row:
    instance = plan.instance
    if not instance.clock_times or not instance.seconds_per_unit:
        return {_with_unit(name, own_time_unit(instance)): _number(time) for name, time in times.items()}
    return {
        name: timedelta(seconds=round(time * instance.seconds_per_unit)) if math.isfinite(time) else None
        for name, time in times.items()
    }


def _distance(plan: Plan, distance: float) -> Row:
    column = _with_unit("driving" if plan.has_only_times else "distance", distance_name(plan))
    return {column: _number(distance * distance_unit(plan.instance).factor)}


def _with_unit(name: str, unit: str) -> str:
    return f"{name}_{unit}" if unit else name


def _number(value: float) -> float | None:
    return round(value, 4) + 0.0 if math.isfinite(value) else None  # adding 0.0 turns -0.0 into 0.0
