"""Every exact method and bound on an odd tiny instance, and which of their claims brute force contradicts."""

import contextlib
import itertools
import math
import random
import sys
import time
import traceback
from functools import cache
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
import pytest

import greenroute as gr
from greenroute.backends import highs
from greenroute.models.columns import pricing
from greenroute.plans.run import Run
from greenroute.solving import conclusion
from tests import brute_force, brute_force_visits
from tests.oddities import HUGE, changed, jobs_of, odd_instance

TOLERANCE = 1e-6  # relative, with no floor: tiny costs count
METHODS = ("milp tight", "milp paper", "enumerate", "model", "bound", "auto", "certify")
_ROUNDING = 1e-14
_DAY = 86_400
_NO_CLAIM = ("no plan was found", "only a bound was asked for", "the plan leaves it out")
_version = cache(version)


class Contradiction(NamedTuple):
    method: str
    kind: str
    detail: str


class Findings(NamedTuple):
    seed: int
    oddities: tuple[str, ...]
    is_feasible: bool
    contradictions: list[Contradiction]
    asked: list[str]  # the exact methods and bounds that were not cut short
    silent: list[str]  # those of them that claimed nothing


def best_plan(instance):
    """(jobs left out, vehicles if they count, cost)"""
    return (brute_force if instance.family == "rides" else brute_force_visits).best_plan(instance)


def loosened(instance):
    """With a little more room than the checker's tolerance gives. No checked plan beats its optimum."""

    def wider(limit):
        return limit + 2e-5 + 64 * math.ulp(limit) if limit < 1e12 else limit

    widest = max((wider(depot.early) - depot.early for depot in instance.depots), default=0)
    spans = dict.fromkeys(("max_ride", "max_duration"), lambda limit: wider(limit) + widest)
    return changed(instance, late=wider, tank=wider, **spans)


def ordinary_cost(instance, solution):
    """What a plan costs without its huge legs, its huge fixed costs, and the wage for waits of over a day."""
    tables = {name: getattr(instance, name) for name in ("distances", "durations")}
    tables = {name: table for name, table in tables.items() if table is not None}
    huge = np.any([np.isin(table, HUGE) for table in tables.values()], axis=0)
    tame = instance.replace(wage=0, **{name: np.where(huge, 0, table) for name, table in tables.items()})
    cost = gr.check(changed(tame, fixed_cost=lambda cost: cost * (cost not in HUGE)), solution).objective
    for route in solution.routes if instance.objective == "cost" and instance.wage else ():
        opening = next(depot.early for depot in instance.depots if depot.id == route.stops[0].id)
        spans = np.diff([opening, *(step.start for step in route.stops)])
        cost += instance.wage * spans[spans * instance.seconds_per_unit < _DAY].sum()
    return cost


class Judge:
    """Holds results against brute force. Its methods yield the kind and the details of what is false."""

    def __init__(self, instance):
        self.instance, self.jobs = instance, jobs_of(instance)
        self.missing, self.fleet, self.cost = self.best = best_plan(instance)
        self._can_serve = cache(self._can_serve)

    def of_result(self, result):
        yield from self.of_status(result.status)
        yield from self.of_bound(result.bound, result.fleet_bound)
        for entry in result.history:
            yield from self.of_bound(entry.bound, None, " in history")
        if result.objective is not None:
            yield from self.of_plan(result.solution, result.status, result.objective)
        for job in result.unserved:
            if not self._is_true(job.reason, next(ids for ids in self.jobs if job.id in ids)):
                yield "false reason", f"{job.id}: {job.reason}"
        if getattr(result, "better", None):
            yield from self.of_result(result.better)

    def of_model(self, result):
        yield from self.of_status(result.status)
        if self.instance.objective != "vehicles":  # there, the model's objective also weighs the fleet
            yield from self.of_bound(result.bound, None)
        if result.verdict is not None:
            yield from self.of_plan(result.solution, result.status, result.verdict.objective)
        elif result.status == "optimal":
            yield "false optimal", "there is no plan"

    def of_heard(self, heard):
        # These are not yet cut back to the plan's cost, so an optimum of 0 may be passed by rounding.
        for bound, fleet, source in heard:
            yield from self.of_bound(bound - 1e-12 * (self.cost == 0), fleet, f" from {source}")

    def of_status(self, status):
        if status == "infeasible" and not self.missing:
            yield "false infeasible", f"a plan costs {self.cost!r}"

    def of_bound(self, bound, fleet, where=""):
        if self.missing:
            return
        if bound is not None and not bound <= self.cost * (1 + TOLERANCE):
            yield f"false bound{where}", f"{bound!r} is over {self.cost!r}"
        if self.instance.objective == "vehicles" and (fleet or 0) > self.fleet:
            yield f"false fleet bound{where}", f"{fleet} is over {self.fleet}"

    def of_plan(self, solution, status, objective):
        instance, verdict = self.instance, gr.check(self.instance, solution)
        is_complete = status in ("optimal", "feasible")
        if faults := [each.message for each in verdict if is_complete or each.kind != "unserved"]:
            yield "rejected plan", faults[0]
            return
        if not math.isclose(objective, verdict.objective, rel_tol=1e-9):
            yield "false objective", f"{objective!r} for a plan of {verdict.objective!r}"
        served = {step.id for route in solution.routes for step in route.stops}
        fleet = verdict.vehicles_used * (instance.objective == "vehicles")
        standing = sum(ids[0] not in served for ids in self.jobs), fleet, verdict.objective
        raised = (*standing[:2], verdict.objective * (1 + TOLERANCE))
        fills = max((sum(s.kind == "station" for s in route.stops) for route in solution.routes), default=0)
        if raised < self.best and fills <= brute_force.MOST_FILLS and raised < best_plan(loosened(instance)):
            yield "beats brute force", f"{standing} is under {self.best}"
        if status == "optimal" and standing > self.best:
            allowed = TOLERANCE * ordinary_cost(instance, solution) + _ROUNDING * self.cost
            if standing > (self.missing, self.fleet, self.cost + allowed):
                yield "false optimal", f"{standing} is over {self.best}"

    def _is_true(self, reason, job):
        if reason in _NO_CLAIM:
            return True
        if reason == "no plan serves all the jobs together":
            return self.missing > 0
        if reason.startswith("it fits alone"):
            # Brute force allows no tolerance and few fills, so a checked plan also settles it.
            return (
                self._can_serve(job) or not gr.solve(self._only(job), method="search", iterations=9).unserved
            )
        if reason.startswith("no place was found"):
            return not self._can_serve(job)
        # The others say that no plan serves it. Without the triangle inequality, company can help.
        others = [each for each in self.jobs if each != job]
        companies = (c for size in range(len(others) + 1) for c in itertools.combinations(others, size))
        return not any(self._can_serve(job, *company) for company in companies)

    def _can_serve(self, *jobs):
        return (self.best if len(jobs) == len(self.jobs) else best_plan(self._only(*jobs)))[0] == 0

    def _only(self, *jobs):
        instance, ids = self.instance, {name for job in jobs for name in job}
        return instance.replace(
            requests=[request for request in instance.requests if request.id in ids],
            visits=[visit for visit in instance.visits if visit.id in ids],
            pairs=[pair for pair in instance.pairs if pair[0] in ids],
        )


@contextlib.contextmanager
def counted_time(tick):
    """A clock that moves by a `tick` whenever a solver reads it, so that a run is repeatable."""
    readings = 0

    def monotonic():
        nonlocal readings
        readings += sys._getframe(1).f_globals["__name__"].startswith("greenroute")
        return readings * tick

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "monotonic", monotonic)
        patch.setattr(Run, "extend_deadline", lambda *_: None)  # loading takes real time
        patch.setattr(highs, "_POLL", 60)  # waiting for HiGHS would read it by the real time
        yield


@contextlib.contextmanager
def cheaply():
    """Clearing room for labels and reading the packages' versions take longer than a tiny solve."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pricing, "_MOST_LABELS", 50_000)
        patch.setattr(conclusion, "version", _version)
        yield


@contextlib.contextmanager
def listening(instance):
    """Every bound that a run takes, with its bound on the fleet and its source. A result hides most."""
    heard, raise_bound = [], Run.raise_bound

    def listen(run, *arguments, **keywords):
        raise_bound(run, *arguments, **keywords)
        if run.network.instance == instance and run.bound is not None:
            heard.append((run.bound, run.least_fleet, run.bound_source))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Run, "raise_bound", listen)
        yield heard


def _some_plan(instance, draw):
    """A checked plan that is likely to be poor, or None."""
    for _ in range(0 if instance.wage else 4):  # these have no times, which `ordinary_cost` needs for a wage
        orders = [[] for _ in instance.vehicles]
        for job in instance.requests or instance.visits:
            order, at = draw.choice(orders), 0
            for stop in (job.pickup, job.delivery) if instance.requests else (job,):
                order.insert(at := draw.randint(at, len(order)), stop.id)
                at += 1
        if gr.check(instance, plan := gr.Solution.from_orders(instance, orders)).feasible:
            return plan
    result = gr.solve(instance, method="search", iterations=1, seed=draw.randrange(100))
    return None if result.unserved else result.solution


def _run(instance, method, draw):
    """The result, if there is any, and whether the method had all the time and means that it needs."""
    is_cut, name, plan = draw.random() < 0.35, method.split()[0], None
    limits = {"time_limit": 600.0 if is_cut else 30.0, "seed": draw.randrange(100)}
    tick = limits["time_limit"] / (2 ** draw.uniform(1, 8) if is_cut else 100_000)
    if name in ("bound", "auto", "certify"):
        limits["iterations"] = draw.choice([1, 1, 5, 30])
        if not is_cut and draw.random() < 0.5:  # a run without a clock stops by other rules
            limits["time_limit"] = None
    elif is_cut and name != "model" and draw.random() < 0.2:
        limits |= {"time_limit": None, "iterations": 1}
    if name == "milp":
        limits["formulation"] = method.split()[1]
    elif name == "bound":  # the assignment bound always comes first, and is heard
        limits["params"] = {"milp": False, "enumerate": draw.random() < 0.5}
    elif name == "auto":
        limits["params"] = {"columns": draw.random() < 0.8}
    elif name == "certify" and (plan := _some_plan(instance, draw)) is None:
        return None, False
    formulation = draw.choice(["tight", "paper"]) if name == "model" else limits.get("formulation")
    with counted_time(tick):
        if name == "model":
            result = gr.solve_model(gr.build_model(instance, formulation), **limits)
        elif name == "certify":
            result = gr.certify(instance, plan, **limits)
        else:
            result = gr.solve(instance, method=name, **limits)
    has_levels_for_a_range = formulation == "paper" and instance.speed_range_kmh
    return result, not (is_cut or has_levels_for_a_range or name in ("auto", "certify"))


def examine(seed, methods=METHODS):
    """Each method draws its own limits, so one can be replayed without the others."""
    instance, oddities = odd_instance(seed)
    judge = Judge(instance)
    findings = Findings(seed, oddities, not judge.missing, [], [], [])
    for method in methods:
        try:
            with cheaply(), listening(instance) as heard:
                result, must_claim = _run(instance, method, random.Random(f"{seed} {method}"))
            if result is None:
                continue
            false = list(judge.of_model(result) if method == "model" else judge.of_result(result))
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            detail = f"{error!r:.200} in {where.name}, line {where.lineno}"
            findings.contradictions.append(Contradiction(method, "exception", detail))
            continue
        false += judge.of_heard(heard)
        findings.contradictions.extend(Contradiction(method, *each) for each in dict(false).items())
        if must_claim and not (method == "bound" and judge.missing):
            findings.asked.append(method)
            if result.status not in ("optimal", "infeasible") and (method != "bound" or result.bound is None):
                findings.silent.append(method)
    return findings


def contradictions(seed):
    return examine(seed).contradictions
