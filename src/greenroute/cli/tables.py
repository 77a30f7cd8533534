"""Results, verdicts, validations and methods as tables on the terminal."""

import sys
from collections import Counter
from typing import TYPE_CHECKING

import attrs
from rich import box
from rich.console import Console
from rich.table import Table

from greenroute.api.validating import Validation
from greenroute.instances.formats.output import printable
from greenroute.instances.instance import Instance
from greenroute.instances.units import has_only_times, shown_time
from greenroute.plans.checker.verdict import Verdict
from greenroute.plans.result import Certificate, Result
from greenroute.plans.solution import Route

if TYPE_CHECKING:
    from greenroute.solving.methods import Method

_MARKS = {"pickup": "+", "delivery": "-", "station": "^", "break": "~"}


def figure(value: float | None) -> str:
    return "none" if value is None else f"{value:.2f}"


def percent(value: float | None) -> str:
    return "none" if value is None else f"{value:.2%}"


def show_result(result: Result, instance: Instance) -> None:
    if result.routes:
        shown = ["distance", *(["litres", "co2"] if any(r.litres is not None for r in result.routes) else [])]
        kinds = {step.kind for route in result.routes for step in route.stops}
        legend = ", ".join([*(f"{mark} {kind}" for kind, mark in _MARKS.items() if kind in kinds), "@ start"])
        legend += ", >km/h>" if result.routes[0].stops[0].speed_kmh else ""
        heads = ["driving" if has_only_times(instance) else "distance", *shown[1:]]
        routes = _table("vehicle", *heads, "leaves", "returns", last=f"stops: {legend}")
        for route in result.routes:
            times = (shown_time(instance, route.stops[end].start) for end in (0, -1))
            figures = (figure(getattr(route, name)) for name in shown)
            routes.add_row(str(route.vehicle), *figures, *times, _stops(route, instance))
        show(routes)
    if result.unserved:
        _show_unserved(result)
    _show_facts(
        status=result.status,
        objective=figure(result.objective),
        bound=figure(result.bound),
        gap=percent(result.gap),
        vehicles=str(result.vehicles_used),
        **_cost_parts(result),
        seconds=f"{result.seconds:.1f}",
    )
    sources = [("The plan is from", result.plan_source), ("The bound is from", result.bound_source)]
    if result.method != "milp" and result.bound_source:
        show(" ".join(f"{words} {source}." for words, source in sources if source))
    for note in result.notes:
        show(note)
    if isinstance(result, Certificate):
        show("\nA better plan:\n" if result.better else "No better plan was found.")
        if result.better:
            show_result(attrs.evolve(result.better, notes=()), instance)


def _show_unserved(result: Result) -> None:
    """Without a plan, every job is unserved, most for the same reason. Such jobs share one row."""
    table, counts = _table("unserved", last="reason"), Counter(job.reason for job in result.unserved)
    shared = [reason for reason, count in counts.items() if count > 2 and result.objective is None]
    for job in result.unserved:
        if job.reason not in shared:
            table.add_row(printable(job.id), printable(job.reason))
    for reason in shared:
        table.add_row(f"{counts[reason]} jobs", printable(reason))
    show(table)


def show_validation(outcome: Validation) -> None:
    table = _table("method", "runs", "complete", "optimum reached", "mean gap", last="worst gap")
    for each in outcome.scores:
        counts = map(str, (each.runs, each.complete, each.reached))
        table.add_row(each.method, *counts, percent(each.mean_gap), percent(each.worst_gap))
    show(table)
    checked = ", ".join(f"{count} into {name}" for name, count in outcome.plans_checked.items())
    show(f"{outcome.proved} instance(s) were proved. Plans put into formulations: {checked}.")
    for reason in outcome.skipped:
        show(f"Skipped {reason}.")
    for fault in outcome.disagreements:
        show(f"DISAGREEMENT in {fault}.")


def show_verdict(verdict: Verdict) -> None:
    if verdict.violations:
        table = _table("violation", "vehicle", "stop", "size", last="cause")
        for each in verdict:
            vehicle = "" if each.vehicle is None else str(each.vehicle)
            stop, message = printable(each.stop or ""), printable(each.message)
            table.add_row(each.kind, vehicle, stop, f"{each.size:.6g}", message)
        show(table)
    _show_facts(
        verdict="feasible" if verdict.feasible else f"{len(verdict)} violation(s)",
        objective=figure(verdict.objective),
        vehicles=str(verdict.vehicles_used),
        **_cost_parts(verdict),
    )


def show_methods(methods: "dict[str, Method]") -> None:
    table = _table("method", "source", last="what it is, and its parameters")
    for name, method in methods.items():
        defaults = " ".join(f"{key}={_plain(each.default)}" for key, each in method.parameters.items())
        about = f"{method.summary}\n{defaults}\n" if defaults else f"{method.summary}\n"
        table.add_row(name, method.source, about)
    show(table)
    show("`greenroute methods NAME` explains a method's parameters.")


def show_method(name: str, method: "Method") -> None:
    show(f"{name}: {method.summary}. Source: {method.source}.\n")
    table = _table("parameter", "default", last="meaning")
    for key, each in method.parameters.items():
        table.add_row(key, _plain(each.default), f"{each.meaning} ({each.range})")
    show(table if method.parameters else "It has no parameters.")


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def _cost_parts(plan: Result | Verdict) -> dict[str, str]:
    parts = {} if plan.litres is None else {"litres": figure(plan.litres), "co2": f"{plan.co2:.2f} kg"}
    money = {"wages": plan.wages, "fixed": plan.fixed_costs}
    parts |= {name: figure(amount) for name, amount in money.items() if amount is not None}
    return ({"distance": figure(plan.distance)} if parts or plan.distance != plan.objective else {}) | parts


def _stops(route: Route, instance: Instance) -> str:
    words = []
    for step in route.stops:
        start = "" if step.start is None else f"@{shown_time(instance, step.start)}"
        words += [step.id if step.kind == "depot" else f"{_MARKS.get(step.kind, '')}{step.id}{start}"]
        words += [] if step.speed_kmh is None else [f">{step.speed_kmh:.0f}>"]
    return printable(" ".join(words))


def _table(*columns: str, last: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for column in columns:
        table.add_column(column, justify="right", no_wrap=True)
    table.add_column(last, overflow="fold")
    return table


def _show_facts(**facts: str) -> None:
    show("\n".join(f"{name:10}{value}" for name, value in facts.items()))


def show(item: Table | str) -> None:
    # Ids are the user's text: they are neither markup nor emoji codes, and any terminal must take them.
    console = Console(markup=False, emoji=False, highlight=False)
    with console.capture() as capture:
        console.print(*([item, ""] if isinstance(item, Table) else [printable(item)]))
    text = "\n".join(line.rstrip() for line in capture.get().split("\n"))
    sys.stdout.write(text.encode(console.encoding, "backslashreplace").decode(console.encoding))
