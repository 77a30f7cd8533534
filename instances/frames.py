"""Instances and results as pandas frames, and as tables in a notebook."""

import html
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from greenroute.instances.instance import Instance
from greenroute.instances.result import Result
from greenroute.instances.schedule import Halt, schedule
from greenroute.instances.units import has_only_times, speed_unit

_MOST_ROWS = 16
_BLANK = ("", 0, math.inf, None, ())


def instance_stops(instance: Instance) -> pd.DataFrame:
    partner = {one: other for pair in instance.pairs for one, other in (pair, pair[::-1])}
    rows: list[tuple[Any, str, dict[str, Any]]] = [(site, "depot", {}) for site in instance.depots]
    rows += [(site, "station", {}) for site in instance.stations]
    for r in instance.requests:
        ride = {"load": r.load[0] if len(r.load) == 1 else r.load, "max_ride": r.max_ride}
        rows += [
            (r.pickup, "pickup", ride | {"partner": r.delivery.id}),
            (r.delivery, "delivery", {"partner": r.id}),
        ]
    rows += [(v, "visit", {"demand": v.demand, "partner": partner.get(v.id)}) for v in instance.visits]
    axes = ("longitude", "latitude") if instance.geographic else ("x", "y")

    def row(site: Any, kind: str, more: dict[str, Any]) -> dict[str, Any]:
        where = (
            {"place": site.place}
            if instance.coordinates is None
            else dict(zip(axes, instance.coordinates[site.place], strict=True))
        )
        times = {name: getattr(site, name, None) for name in ("early", "late", "service")}
        return {"id": site.id, "name": site.name, "kind": kind, **where, **times, **more}

    return pd.DataFrame([row(*each) for each in rows])


def instance_vehicles(instance: Instance) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": kind.name,
            "count": "any" if kind.count is None else kind.count,
            "depot": kind.depot or instance.depots[0].id,
            "capacity": kind.capacity[0] if len(kind.capacity) == 1 else kind.capacity,
            "max_duration": kind.max_duration,
            "breaks": ", ".join(rest.id for rest in kind.breaks),
            "fuel": type(kind.fuel).__name__ if kind.fuel else "",
            "tank": kind.tank,
            "fixed_cost": kind.fixed_cost,
        }
        for kind in instance.vehicle_types
    )


def result_stops(result: Result, instance: Instance | None) -> pd.DataFrame:
    if instance is None:
        names = "kind", "id", "name", "start", "speed_kmh", "litres"
        rows = [
            (route.vehicle, *(getattr(step, name) for name in names))
            for route in result.routes
            for step in route.stops
        ]
        return pd.DataFrame(rows, columns=["vehicle", *names])
    halts = [halt for route in schedule(instance, result).values() for halt in route]
    frame, unit = pd.DataFrame(halts, columns=Halt._fields).drop(columns="place"), speed_unit(instance)
    if has_only_times(instance):
        return frame.drop(columns="speed").rename(columns={"distance": "driving"})
    return frame.assign(speed=frame["speed"] * unit.factor).rename(
        columns={"speed": "speed_kmh"} if unit.name == "km/h" else {}
    )


def result_routes(result: Result) -> pd.DataFrame:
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
        for r in result.routes
    ]
    return pd.DataFrame(
        rows, columns=["vehicle", "name", "depot", "leaves", "returns", "distance", "litres", "co2", "stops"]
    )


def instance_html(instance: Instance) -> str:
    facts = {"instance": instance.name, "family": instance.family, "objective": instance.objective}
    facts |= {"jobs": str(len(instance.requests) + len(instance.visits))}
    return _page(facts, instance_vehicles(instance), instance_stops(instance)) + _paragraphs(instance._notes)


def result_html(result: Result) -> str:
    figures = {name: getattr(result, name) for name in ("objective", "bound", "litres", "co2")}
    facts = {"status": result.status} | {
        name: f"{value:.2f}" for name, value in figures.items() if value is not None
    }
    facts |= {"gap": "" if result.gap is None else f"{result.gap:.2%}", "vehicles": str(result.vehicles_used)}
    unserved = pd.DataFrame(
        [(each.id, each.reason) for each in result.unserved], columns=["unserved", "reason"]
    )
    return _page(facts, result_routes(result), unserved) + _paragraphs(result.notes)


def _paragraphs(notes: tuple[str, ...]) -> str:
    return "".join(f"<p>{html.escape(note)}</p>" for note in notes)


def _page(facts: Mapping[str, str], *frames: pd.DataFrame) -> str:
    """Columns that say nothing are left out."""
    line = " · ".join(f"{name} <b>{html.escape(value)}</b>" for name, value in facts.items() if value)
    tables = []
    for frame in (frame for frame in frames if len(frame)):
        said = [
            name
            for name in frame
            if name == "vehicle" or any(v == v and v not in _BLANK for v in frame[name])
        ]
        with pd.option_context("display.max_colwidth", None):
            shown = frame[said].astype(object).map(_cell)
            tables.append(shown.to_html(index=False, max_rows=_MOST_ROWS, border=0))
    return f"<p>{line}</p>" + "".join(tables)


def _cell(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{round(value, 2):.10g}" if math.isfinite(value) else ""
    return "" if value is None else str(value)
