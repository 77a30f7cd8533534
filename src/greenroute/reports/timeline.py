"""The HTML report's Gantt chart, in SVG. Positions are percentages, so that the rows fit any width."""

from collections.abc import Callable

from greenroute.instances.units import shown_time
from greenroute.plans.timetable import Activity
from greenroute.plots.layout import HEIGHTS, TimelineLayout, ticks
from greenroute.reports import looks
from greenroute.reports.markup import Markup, tag
from greenroute.reports.plan import Plan

_ROW = 26  # pixels


def timeline(plan: Plan) -> Markup:
    layout = TimelineLayout(plan.instance, plan.routes)
    first, length = layout.first, layout.last - layout.first or 1.0

    def share(time: float) -> str:
        return f"{max(100 * time / length, 0.01):.2f}%"  # a bar of no width would lose its outline too

    labels = {share(t - first): label for t, label in ticks(plan.instance, first, first + length).items()}
    grid = [tag("line.grid", x1=x, x2=x, y2=_ROW) for x in labels]
    rows, seen = [], set()
    for at, shift in enumerate(plan.shifts):
        day = layout.rows[shift.vehicle]
        seen |= {activity.kind for activity in day}
        bars = tag("svg", grid, [_bar(plan, activity, first, share) for activity in day], height=_ROW)
        label = tag("span", shift.title, title=shift.title)
        rows.append(tag("div.day", label, bars, **looks.selectable(at, shift), **looks.as_button(shift)))
    axis = tag("svg", (tag("text", label, x=x, y=13) for x, label in labels.items()), height=18)
    marks = {
        name: tag(f"rect.{name.split()[0]}", x=-9, y=-0.4 * height, width=18, height=0.8 * height)
        for name, height in HEIGHTS.items()
        if name in seen
    }
    return tag("div.timeline", tag("div.axis", tag("span"), axis), rows, looks.legend(marks))


def _bar(plan: Plan, activity: Activity, first: float, share: Callable[[float], str]) -> Markup:
    height, stop = HEIGHTS[activity.kind], plan.label(activity.step.id)
    words = {"driving": "driving to", "waiting": "waiting for"}.get(activity.kind, activity.step.kind)
    start, end = (shown_time(plan.instance, time) for time in (activity.start, activity.end))
    hint, y = tag("title", f"{start} to {end}: {words} {stop}"), (_ROW - height) / 2
    x, width = share(activity.start - first), share(activity.end - activity.start)
    return tag(f"rect.{activity.kind.split()[0]}", hint, x=x, width=width, y=y, height=height)
