"""The report: one HTML file, with its styles and its script inside."""

from importlib.resources import files
from pathlib import Path
from string import Template

from greenroute.instances.formats.output import write_text
from greenroute.reports import looks, summary
from greenroute.reports.markup import Child, Markup, cells, figure, joined, table, tag
from greenroute.reports.plan import Plan, Shift
from greenroute.reports.route_map import route_map
from greenroute.reports.sheets import hours, sheets, time_suffix
from greenroute.reports.timeline import timeline


def write(plan: Plan, path: Path) -> None:
    frame, style, script = (
        files(__package__).joinpath(f"page.{suffix}").read_text(encoding="utf-8")
        for suffix in ("html", "css", "js")
    )
    title = joined(plan.instance.name or "Route plan")
    write_text(path, Template(frame).substitute(title=title, style=style, script=script, body=_body(plan)))


def _body(plan: Plan) -> Markup:
    has_map, result = plan.instance.coordinates is not None, plan.result
    lists = tag(
        "div.lists",
        _section("Routes", *_routes(plan)) if plan.shifts else None,
        _section("Not served", _unserved(plan), id="unserved") if result.unserved else None,
    )
    overview = tag(
        "div.overview",
        _header(plan),
        _totals(plan),
        _section("Notes", tag("ul.notes", (tag("li", note) for note in plan.notes))) if plan.notes else None,
        tag("div.side-by-side", _section("Map", route_map(plan)) if has_map else None, lists),
        _section(f"Timeline{time_suffix(plan)}", timeline(plan)) if plan.has_times else None,
        tag("p.origin", summary.origin(plan)),
    )
    return joined(overview, tag("h2.screen", "Drivers' sheets") if plan.shifts else None, sheets(plan))


def _section(title: str, *content: Child, id: str | None = None) -> Markup:
    return tag("section", tag("h2", title), content, id=id)


def _header(plan: Plan) -> Markup:
    is_complete = plan.result.status in ("optimal", "feasible")
    return tag(
        "header.top",
        tag("h1", plan.instance.name or "Route plan"),
        tag("button", "Print all", type="button", data_print="all"),
        tag(
            "p.status" if is_complete else "p.status.warning",
            tag("strong", f"{summary.headline(plan)}."),
            f" {summary.explanation(plan)} ",
            tag("a.screen", "See why.", href="#unserved") if plan.result.unserved else None,
        ),
    )


def _totals(plan: Plan) -> Markup:
    entries = (
        tag("div", tag("dt", label), tag("dd", figure(value, decimals), " ", tag("small", unit)))
        for label, value, unit, decimals in summary.totals(plan)
    )
    return tag("dl.totals", entries)


def _routes(plan: Plan) -> list[Markup]:
    rows = [_route(plan, shift) for shift in plan.shifts]
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    body = (
        tag("tr", cells(columns, map(row.get, columns)), **looks.selectable(at, shift))
        for at, (shift, row) in enumerate(zip(plan.shifts, rows, strict=True))
    )
    hint = "Click a route to highlight it. Click it again, or press Esc, to see them all."
    return [table("table.routes", columns, body), tag("p.hint.screen", hint)]


def _route(plan: Plan, shift: Shift) -> dict[str, Child]:
    unit, distance = summary.distance_name(plan), summary.shown_distance(plan, shift.distance)
    return {
        "Vehicle": tag("span.vehicle", looks.swatch(), shift.title, **looks.as_button(shift)),
        ">Jobs": str(shift.jobs),
        f">Out and back{time_suffix(plan)}": hours(plan, shift),
        f">{'Driving ' * plan.has_only_times}{unit or 'Distance'}": distance,
        ">Litres": figure(shift.litres),
        ">kg CO₂": figure(shift.co2),
        "": tag("a.screen", "Sheet", href=f"#sheet-{shift.vehicle}"),
    }


def _unserved(plan: Plan) -> Markup:
    """Jobs with the same reason share a row."""
    jobs: dict[str, list[str]] = {}
    for job in plan.result.unserved:
        jobs.setdefault(job.reason, []).append(plan.label(job.id))
    rows = (
        tag("tr", tag("td", tag("b", ", ".join(names))), tag("td", f"{reason[:1].upper()}{reason[1:]}."))
        for reason, names in jobs.items()
    )
    return table("table.unserved", ["Job", "Reason"], rows)
