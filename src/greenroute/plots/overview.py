"""One figure of a result, for `solve --plot`."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from greenroute.instances.instance import Instance
from greenroute.instances.units import has_only_times, own_time_unit
from greenroute.plans.result import Result
from greenroute.plots import style
from greenroute.plots.map import plot_routes
from greenroute.plots.progress import plot_history
from greenroute.plots.saving import save
from greenroute.plots.timeline import plot_timeline, timeline_height


def save_overview(instance: Instance, result: Result, path: Path) -> None:
    """Save the map (if there are coordinates), the timeline and the run's history as one picture."""
    rows, has_map = timeline_height(len(result.routes)), instance.coordinates is not None
    figure = Figure((15 if has_map else 9, max(rows + 3.4, 7 * has_map)), layout="constrained")
    right: Any = figure
    if has_map:
        left, right = right.subfigures(1, 2, width_ratios=(6.5, 8.5))
        plot_routes(instance, result, left.subplots())
    timeline, history = right.subplots(2, height_ratios=(rows - 0.9, 2.2))
    plot_timeline(instance, result, timeline)
    plot_history(result, history)
    if has_only_times(instance) and history.get_ylabel().startswith("distance"):
        history.set_ylabel(f"driving time ({own_time_unit(instance)})")
    facts = [result.status, *([] if result.objective is None else [f"{result.objective:.2f}"])]
    facts += [] if result.gap is None else [f"gap {result.gap:.2%}"]
    figure.suptitle(f"{instance.name}: " * bool(instance.name) + ", ".join(facts), **style.AS_TYPED)
    save(figure, path)
