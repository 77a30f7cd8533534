"""A sheet for each driver. In print, each starts a page."""

import math

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.units import (
    own_time_unit,
    rounded,
    said_span,
    shown_time,
    speed_unit,
)
from greenroute.plans.timetable import Halt
from greenroute.reports import looks
from greenroute.reports.markup import Child, Markup, cells, figure, head_row, tag
from greenroute.reports.plan import Plan, Shift
from greenroute.reports.summary import distance_name, shown_distance

_ACTIONS = {
    "pickup": "Pick up",
    "delivery": "Drop off",
    "visit": "Visit",
    "station": "Fill up",
    "break": "Break",
}
_MOST_ROWS_IN_FULL_SIZE = 22  # more are printed smaller, to keep to one page


def sheets(plan: Plan) -> list[Markup]:
    drivers = {halt.id: shift.title for shift in plan.shifts for halt in shift.halts}
    return [_sheet(plan, at, shift, drivers) for at, shift in enumerate(plan.shifts)]


def hours(plan: Plan, shift: Shift) -> str:
    times = (shown_time(plan.instance, shift.halts[end].start) for end in (0, -1))
    return "\N{EN DASH}".join(filter(None, times))


def time_name(plan: Plan) -> str:
    """For a heading. Times on the clock need no unit."""
    unit = own_time_unit(plan.instance)
    return f" ({unit})" if unit and not plan.instance.clock_times else ""


def _sheet(plan: Plan, at: int, shift: Shift, drivers: dict[str, str]) -> Markup:
    rows = [_row(plan, shift, number, drivers) for number in range(len(shift.halts))]
    columns = [name for name in rows[0] if name == "Done" or any(row[name] for row in rows)]
    facts = [plan.instance.name, hours(plan, shift), f"{shift.jobs} job{'s' * (shift.jobs != 1)}"]
    facts += [_length(plan, shift)]
    facts += (
        [] if math.isnan(shift.litres) else [f"{figure(shift.litres)} litres, {figure(shift.co2)} kg CO₂"]
    )
    header = tag(
        "header",
        tag("div", tag("h3", looks.swatch(), shift.title), tag("p", " · ".join(filter(None, facts)))),
        tag("span.signature", "Driver, date"),
        tag("button", "Print this sheet", type="button", data_print=str(shift.vehicle)),
    )
    is_broken = plan.result.status == "unknown"
    body = (
        tag(f"tr.{halt.kind}", cells(columns, (row[name] for name in columns)))
        for halt, row in zip(shift.halts, rows, strict=True)
    )
    return tag(
        "article.sheet.long" if len(rows) > _MOST_ROWS_IN_FULL_SIZE else "article.sheet",
        header,
        tag("p.warning", "This plan breaks a rule: see the notes.") if is_broken else None,
        tag("div.scroll", tag("table", tag("thead", head_row(columns)), tag("tbody", body))),
        id=f"sheet-{shift.vehicle}",
        style=looks.colours(at),
    )


def _length(plan: Plan, shift: Shift) -> str:
    distance, unit = shown_distance(plan, shift.distance), distance_name(plan)
    if math.isinf(shift.distance):
        return "a leg has no road"
    return f"{distance} {unit}{' of driving' * plan.has_only_times}" if unit else f"distance {distance}"


def _row(plan: Plan, shift: Shift, number: int, drivers: dict[str, str]) -> dict[str, Child]:
    instance, halt = plan.instance, shift.halts[number]
    is_last, has_load = number == len(shift.halts) - 1, any(each.load for each in shift.halts)
    start, window = shown_time(instance, halt.start), _window(plan, halt)
    speed = halt.speed * speed_unit(instance).factor if instance._speeds else math.nan
    onward = shown_distance(plan, halt.distance) if halt.distance else ""
    remark = _rest(plan, shift, number) if halt.kind == "break" else _remark(plan, halt, drivers)
    return {
        ">No.": str(number) if 0 < number < len(shift.halts) - 1 else "",
        f">Time{time_name(plan)}": start and tag("b", start),
        "Do": tag("span.tight", _ACTIONS.get(halt.kind, "Return" if number else "Leave")),
        "Stop": [tag("b", halt.name), " ", tag("span.id", halt.id)] if halt.name else tag("b", halt.id),
        "Note": "; ".join(filter(None, [remark, _wait(plan, halt)])),
        "Window": window and tag("span.tight", window),
        ">Leave": "" if is_last else shown_time(instance, halt.departure),
        ">On board": rounded(halt.load, 2) if has_load and not is_last else "",
        f">Next leg {distance_name(plan)}": onward,
        ">km/h": figure(speed, 0),
        "Done": None if halt.kind == "depot" else tag("span.box"),
    }


def _rest(plan: Plan, shift: Shift, number: int) -> str:
    """A break is taken at the stop before it, at the stop after it, or at the depot."""
    rest, sides = shift.halts[number], (shift.halts[number::-1], shift.halts[number:])
    nearest = [next((halt for halt in side if halt.kind != "break"), rest) for side in sides]
    where = next((halt for halt in nearest if halt.place == rest.place), shift.halts[0])
    length = f"{said_span(plan.instance, rest.departure - rest.start)} " if plan.has_times else ""
    return f"{length}at {where.name or where.id}"


def _remark(plan: Plan, halt: Halt, drivers: dict[str, str]) -> str:
    if (partner := plan.partners.get(halt.id)) is None:
        return ""
    if halt.kind == "visit":
        return f"start together with {drivers.get(partner, plan.called(partner))}"
    return f"{'to' if halt.kind == 'pickup' else 'from'} {plan.sites[partner].name or partner}"


def _wait(plan: Plan, halt: Halt) -> str:
    """Less than a minute, or than a tenth of the instance's unit, is not worth a word."""
    instance, wait = plan.instance, halt.start - halt.arrival
    least = 60 / (instance.seconds_per_unit or 1) if instance.clock_times else 0.1
    if wait >= least - TOLERANCE:
        return f"{said_span(instance, wait, 0 if instance.clock_times else 1)} to spare"
    return ""


def _window(plan: Plan, halt: Halt) -> str:
    if halt.kind == "depot":
        return ""
    early, late = (shown_time(plan.instance, time) for time in (halt.early or None, halt.late))
    if early and late:
        return f"{early}\N{EN DASH}{late}"
    return f"from {early}" if early else late and f"by {late}"
