"""An instance as pandas frames, and frames as tables in a notebook."""

import html
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from greenroute.instances.data import InstanceData

_MOST_ROWS = 16


def stops(instance: InstanceData) -> pd.DataFrame:
    partner = {one: other for pair in instance.pairs for one, other in (pair, pair[::-1])}
    rows: list[tuple[Any, str, dict[str, Any]]] = [(site, "depot", {}) for site in instance.depots]
    rows += [(site, "station", {}) for site in instance.stations]
    for r in instance.requests:
        load = r.load[0] if len(r.load) == 1 else r.load
        rows.append((r.pickup, "pickup", {"load": load, "max_ride": r.max_ride, "partner": r.delivery.id}))
        rows.append((r.delivery, "delivery", {"partner": r.id}))
    rows += [(v, "visit", {"demand": v.demand, "partner": partner.get(v.id)}) for v in instance.visits]
    axes = ("longitude", "latitude") if instance.geographic else ("x", "y")

    def row(site: Any, kind: str, more: dict[str, Any]) -> dict[str, Any]:
        points, place = instance.coordinates, site.place
        where = {"place": place} if points is None else dict(zip(axes, points[place], strict=True))
        times = {name: getattr(site, name, None) for name in ("early", "late", "service")}
        return {"id": site.id, "name": site.name, "kind": kind, **where, **times, **more}

    return pd.DataFrame([row(*each) for each in rows])


def vehicles(instance: InstanceData) -> pd.DataFrame:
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


def as_html(facts: Mapping[str, str], notes: tuple[str, ...], *frames: pd.DataFrame) -> str:
    """A line of facts, the frames and the notes. Columns with only blank values are left out."""
    line = " · ".join(f"{name} <b>{html.escape(value)}</b>" for name, value in facts.items() if value)
    tables = []
    for frame in (frame for frame in frames if len(frame)):
        columns = [name for name in frame if name == "vehicle" or not all(map(_is_blank, frame[name]))]
        with pd.option_context("display.max_colwidth", None):
            shown = frame[columns].astype(object).map(_cell)
            tables.append(shown.to_html(index=False, max_rows=_MOST_ROWS, border=0))
    return f"<p>{line}</p>" + "".join(tables) + "".join(f"<p>{html.escape(note)}</p>" for note in notes)


def _is_blank(value: Any) -> bool:
    return bool(value != value or value in ("", 0, math.inf, None, ()))  # NaN differs from itself


def _cell(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_cell, value))
    if isinstance(value, float):
        return f"{round(value, 2):.10g}" if math.isfinite(value) else ""
    return "" if value is None else str(value)
