"""The drivers' sheets of the HTML report, one for each route. In print, each starts a page."""

import math

from greenroute.instances.instance import TOLERANCE
from greenroute.instances.units import own_time_unit, rounded, shown_time, speed_unit, worded_duration
from greenroute.plans.timetable import TimedStep
from greenroute.reports import looks
from greenroute.reports.markup import Child, Markup, cells, figure, table, tag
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
    drivers = {step.id: shift.title for shift in plan.shifts for step in shift.steps}
    return [_sheet(plan, at, shift, drivers) for at, shift in enumerate(plan.shifts)]


def hours(plan: Plan, shift: Shift) -> str:
    times = (shown_time(plan.instance, shift.steps[end].start) for end in (0, -1))
    return "\N{EN DASH}".join(filter(None, times))


def time_suffix(plan: Plan) -> str:
    """The unit of time in brackets, to end a heading. Times on the clock need none."""
    unit = own_time_unit(plan.instance)
    return f" ({unit})" if unit and not plan.instance.clock_times else ""


def _sheet(plan: Plan, at: int, shift: Shift, drivers: dict[str, str]) -> Markup:
    rows = [_row(plan, shift, number, drivers) for number in range(len(shift.steps))]
    columns = [name for name in rows[0] if name == "Done" or any(row[name] for row in rows)]
    facts = [plan.instance.name, hours(plan, shift), f"{shift.jobs} job{'s' * (shift.jobs != 1)}"]
    facts += [_length(plan, shift)]
    if not math.isnan(shift.litres):
        facts += [f"{figure(shift.litres)} litres, {figure(shift.co2)} kg CO₂"]
    header = tag(
        "header",
        tag("div", tag("h3", looks.swatch(), shift.title), tag("p", " · ".join(filter(None, facts)))),
        tag("span.signature", "Driver, date"),
        tag("button", "Print this sheet", type="button", data_print=str(shift.vehicle)),
    )
    is_broken = plan.result.status == "unknown"
    body = (
        tag(f"tr.{step.kind}", cells(columns, (row[name] for name in columns)))
        for step, row in zip(shift.steps, rows, strict=True)
    )
    return tag(
        "article.sheet.long" if len(rows) > _MOST_ROWS_IN_FULL_SIZE else "article.sheet",
        header,
        tag("p.warning", "This plan breaks a rule: see the notes.") if is_broken else None,
        table("table", columns, body),
        id=f"sheet-{shift.vehicle}",
        style=looks.colours(at),
    )


def _length(plan: Plan, shift: Shift) -> str:
    distance, unit = shown_distance(plan, shift.distance), distance_name(plan)
    if math.isinf(shift.distance):
        return "a leg has no road"
    return f"{distance} {unit}{' of driving' * plan.has_only_times}" if unit else f"distance {distance}"


def _row(plan: Plan, shift: Shift, number: int, drivers: dict[str, str]) -> dict[str, Child]:
    instance, step = plan.instance, shift.steps[number]
    is_last, has_load = number == len(shift.steps) - 1, any(each.load for each in shift.steps)
    start, window = shown_time(instance, step.start), _window(plan, step)
    speed = step.speed * speed_unit(instance).factor if instance._speeds else math.nan
    onward = shown_distance(plan, step.distance) if step.distance else ""
    note = _break_note(plan, shift, number) if step.kind == "break" else _partner_note(plan, step, drivers)
    return {
        ">No.": str(number) if 0 < number < len(shift.steps) - 1 else "",
        f">Time{time_suffix(plan)}": start and tag("b", start),
        "Do": tag("span.tight", _ACTIONS.get(step.kind, "Return" if number else "Leave")),
        "Stop": [tag("b", step.name), " ", tag("span.id", step.id)] if step.name else tag("b", step.id),
        "Note": "; ".join(filter(None, [note, _wait_note(plan, step)])),
        "Window": window and tag("span.tight", window),
        ">Leave": "" if is_last else shown_time(instance, step.departure),
        ">On board": rounded(step.load, 2) if has_load and not is_last else "",
        f">Next leg {distance_name(plan)}": onward,
        ">km/h": figure(speed, 0),
        "Done": None if step.kind == "depot" else tag("span.box"),
    }


def _break_note(plan: Plan, shift: Shift, number: int) -> str:
    """A break's length and place: the stop before it, the stop after it, or the depot."""
    rest, sides = shift.steps[number], (shift.steps[number::-1], shift.steps[number:])
    nearest = [next((step for step in side if step.kind != "break"), rest) for side in sides]
    where = next((step for step in nearest if step.place == rest.place), shift.steps[0])
    length = f"{worded_duration(plan.instance, rest.departure - rest.start)} " if plan.has_times else ""
    return f"{length}at {where.name or where.id}"


def _partner_note(plan: Plan, step: TimedStep, drivers: dict[str, str]) -> str:
    if (partner := plan.partners.get(step.id)) is None:
        return ""
    if step.kind == "visit":
        return f"start together with {drivers.get(partner, plan.label(partner))}"
    return f"{'to' if step.kind == 'pickup' else 'from'} {plan.sites[partner].name or partner}"


def _wait_note(plan: Plan, step: TimedStep) -> str:
    """The wait before service. None is shown under a minute or, off the clock, a tenth of a unit."""
    instance, wait = plan.instance, step.start - step.arrival
    least = 60 / (instance.seconds_per_unit or 1) if instance.clock_times else 0.1
    if wait >= least - TOLERANCE:
        return f"{worded_duration(instance, wait, 0 if instance.clock_times else 1)} to spare"
    return ""


def _window(plan: Plan, step: TimedStep) -> str:
    if step.kind == "depot":
        return ""
    early, late = (shown_time(plan.instance, time) for time in (step.early or None, step.late))
    if early and late:
        return f"{early}\N{EN DASH}{late}"
    return f"from {early}" if early else late and f"by {late}"
