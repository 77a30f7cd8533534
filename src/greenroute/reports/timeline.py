"""Each vehicle's day on one axis of time. Positions are percentages, so the rows fit any width."""

import math
from collections.abc import Callable

from greenroute.instances.instance import Instance
from greenroute.instances.units import clock_step, rounded, shown_time
from greenroute.plans.timetable import Spell, spells
from greenroute.reports import looks
from greenroute.reports.markup import Markup, tag
from greenroute.reports.plan import Plan

_ROW = 26
# Each activity has its own height, so that colour is not all that tells them apart.
_HEIGHTS = {"driving": 6, "waiting": 2, "service": 16, "pair": 22, "break": 12, "filling up": 20}
_MOST_TICKS = 10


def timeline(plan: Plan) -> Markup:
    first = min(shift.halts[0].start for shift in plan.shifts)
    last = max(shift.halts[-1].departure for shift in plan.shifts)
    length = last - first or 1.0

    def share(time: float) -> str:
        return f"{max(100 * time / length, 0.01):.2f}%"  # a bar of no width would lose its outline too

    ticks = {share(time - first): label for time, label in _ticks(plan.instance, first, first + length)}
    grid = [tag("line.grid", x1=x, x2=x, y2=_ROW) for x in ticks]
    rows, seen = [], set()
    for at, shift in enumerate(plan.shifts):
        day = [_with_pairs(plan, spell) for spell in spells(shift.halts)]
        day.sort(key=lambda spell: _HEIGHTS[spell.activity])  # so that a drive does not cover a short stop
        seen |= {spell.activity for spell in day}
        bars = tag("svg", grid, [_bar(plan, spell, first, share) for spell in day], height=_ROW)
        label = tag("span", shift.title, title=shift.title)
        rows.append(tag("div.day", label, bars, **looks.selectable(at, shift), **looks.as_button(shift)))
    axis = tag("svg", (tag("text", label, x=x, y=13) for x, label in ticks.items()), height=18)
    marks = {
        name: tag(f"rect.{name.split()[0]}", x=-9, y=-0.4 * height, width=18, height=0.8 * height)
        for name, height in _HEIGHTS.items()
        if name in seen
    }
    return tag("div.timeline", tag("div.axis", tag("span"), axis), rows, looks.legend(marks))


def _with_pairs(plan: Plan, spell: Spell) -> Spell:
    is_paired = spell.activity == "service" and spell.halt.kind == "visit" and spell.halt.id in plan.partners
    return spell._replace(activity="pair") if is_paired else spell


def _bar(plan: Plan, spell: Spell, first: float, share: Callable[[float], str]) -> Markup:
    height, stop = _HEIGHTS[spell.activity], plan.called(spell.halt.id)
    words = {"driving": "driving to", "waiting": "waiting for"}.get(spell.activity, spell.halt.kind)
    start, end = (shown_time(plan.instance, time) for time in (spell.start, spell.end))
    return tag(
        f"rect.{spell.activity.split()[0]}",
        tag("title", f"{start} to {end}: {words} {stop}"),
        x=share(spell.start - first),
        width=share(spell.end - spell.start),
        y=(_ROW - height) / 2,
        height=height,
    )


def _ticks(instance: Instance, first: float, last: float) -> list[tuple[float, str]]:
    least = (last - first) / _MOST_TICKS
    step = clock_step(instance, least) or looks.round_step(least)
    times = [count * step for count in range(math.ceil(first / step), math.floor(last / step) + 1)]
    return [
        (time, shown_time(instance, time) if instance.clock_times else rounded(time, 6)) for time in times
    ]
