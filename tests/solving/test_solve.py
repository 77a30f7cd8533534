import threading
import time

import attrs
import pytest
from numba.core.compiler_lock import global_compiler_lock

import greenroute as gr
from greenroute.heuristics.search import Search
from greenroute.hybrid.proving import Prover
from greenroute.instances.networks import network_of
from greenroute.models.program import Program
from greenroute.models.solvers.matrix import Outcome
from greenroute.plans.run import Options, Run
from tests.public_data import DATA, needs_data, published

METHODS = ["auto", "search", "milp"]


def change_c(tiny, *, pickup=None, delivery=None, **changes):
    c = tiny.requests[2]
    ends = attrs.evolve(c.pickup, **pickup or {}), attrs.evolve(c.delivery, **delivery or {})
    return tiny.replace(
        requests=[*tiny.requests[:2], attrs.evolve(c, pickup=ends[0], delivery=ends[1], **changes)]
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_tiny_sample(tiny, method):
    result = gr.solve(tiny, method=method, iterations=500)
    proof = (
        ("feasible", None, None) if method == "search" else ("optimal", pytest.approx(22), pytest.approx(0))
    )
    assert (result.status, result.bound, result.gap) == proof
    assert (result.objective, result.vehicles_used, result.unserved) == (22, 1, ())
    assert [step.start for step in result.routes[0].stops] == [17, 20, 25, 30, 34, 40, 45, 50]
    assert result.history[-1].objective == 22


@pytest.mark.parametrize("name", ["tiny", "town", "clinic", "parcels"])
def test_every_sample_is_proved(name):
    assert gr.solve(gr.sample(name), iterations=1000).status == "optimal"


@pytest.mark.parametrize("name", ["town", "clinic", "parcels"])
def test_and_with_the_bound_in_a_thread_of_its_own(name):
    alone, result = (gr.solve(gr.sample(name), **way) for way in ({"iterations": 1000}, {"threads": 2}))
    assert (result.status, result.objective) == ("optimal", pytest.approx(alone.objective))


@pytest.mark.parametrize("columns", [False, True])
def test_a_thread_with_nothing_to_prove_searches(monkeypatch, columns):
    both, run, met = threading.Barrier(2, timeout=120), Search.run, []

    def meet(search, budget, report):
        return run(search, budget, report) if budget.iterations else met.append(both.wait())

    monkeypatch.setattr(Search, "run", meet)
    monkeypatch.setattr(Prover, "prove", lambda _: None)
    gr.solve(gr.sample("town"), threads=2, params={"columns": columns, "milp": False, "partitioning": False})
    assert sorted(met) == [0, 1]


@pytest.mark.parametrize("method", METHODS)
def test_no_requests(tiny, method):
    result = gr.solve(tiny.replace(requests=[]), method=method)
    assert (result.status, result.objective, result.gap, result.routes) == ("optimal", 0, 0, ())


@pytest.mark.parametrize("threads", [1, 2])
def test_the_same_seed_and_iterations_give_the_same_plan(threads):
    def plan(seed, **limits):
        options = {"method": "search", "iterations": 3, "threads": threads}
        return gr.solve(gr.sample("town"), seed=seed, **options | limits).routes

    assert plan(1) == plan(1) == plan(1, time_limit=1000)
    assert plan(1, iterations=2000) == plan(1, iterations=2000)
    assert len({plan(seed) for seed in range(5)}) > 1


@pytest.mark.parametrize("method", METHODS)
def test_fewer_vehicles_come_before_distance(method):
    """One vehicle must go east, west and east again: 10 + 20 + 20 + 10. Two drive 20 each."""
    stops = [("a", 1, 10), ("b", 2, 30), ("c", 1, 50)]
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(capacity=1, count=3)],
        requests=[
            gr.Request(gr.Stop(name, place, early=time, late=time), gr.Stop(name.upper(), place))
            for name, place, time in stops
        ],
        coordinates=[(0, 0), (10, 0), (-10, 0)],
    )
    for objective, expected in ("distance", (2, 40)), ("vehicles", (1, 60)):
        result = gr.solve(instance, method=method, objective=objective, iterations=1000)
        assert (result.vehicles_used, result.objective) == expected
        assert result.bound == (None if method == "search" else pytest.approx(expected[1]))


@pytest.mark.parametrize(("method", "status"), [("auto", "infeasible"), ("search", "partial")])
@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"load": 3}, "its load of 3 is over every vehicle's capacity, at best 2"),
        ({"max_ride": 3}, "the quickest trip takes 4, and its ride limit is 3"),
        (
            {"pickup": {"early": 0, "late": 7}},
            "its pickup cannot be reached before 8, and the window ends at 7",
        ),
        ({"delivery": {"late": 44}}, "its delivery cannot be reached before 45, and the window ends at 44"),
        ({"delivery": {"early": 70}}, "its windows force a ride of 19, and its ride limit is 12"),
        ({"pickup": {"early": 95, "late": 99}}, "the vehicle is back at 105, and the depot closes at 100"),
        ({"delivery": {"service": 44}}, "serving it takes 61, and the limit on a route is 60"),
    ],
)
def test_what_cannot_be_served_is_listed_and_the_rest_is_planned(tiny, method, status, changes, reason):
    result = gr.solve(change_c(tiny, **changes), method=method, iterations=500)
    assert (result.status, result.objective, result.bound) == (status, 22, None)
    assert result.unserved == (gr.Unserved("c", reason),)


def test_a_fleet_that_is_too_small(tiny):
    """c's window now clashes with A's, 3 away, and there is one vehicle."""
    a = attrs.evolve(tiny.requests[0], delivery=attrs.evolve(tiny.requests[0].delivery, late=20))
    clash = change_c(tiny, pickup={"early": 20, "late": 20})
    instance = clash.replace(requests=[a, *clash.requests[1:]], vehicle_types=[gr.VehicleType(capacity=2)])
    result = gr.solve(instance, iterations=500)
    assert (result.status, len(result.unserved), result.vehicles_used) == ("infeasible", 1, 1)


def test_a_plan_that_fails_the_checker_is_never_returned(tiny, monkeypatch):
    monkeypatch.setattr(Search, "tours", property(lambda _: {0: [0, 1, 2, 5, 4, 3, 6, 7]}))
    monkeypatch.setattr(Search, "run", lambda *_: None)
    with pytest.raises(RuntimeError, match="the checker rejects"):
        gr.solve(tiny, method="search", iterations=1)


@pytest.mark.parametrize("lie", [Outcome(True, None, None, None), Outcome(False, None, None, 23.0)])
@pytest.mark.parametrize("always", [False, True])
def test_a_claim_that_a_plan_refutes_is_never_reported(tiny, monkeypatch, lie, always):
    honest = Program.run

    def run(self, settings, *arguments):
        return lie if always or settings.presolve else honest(self, settings, *arguments)

    monkeypatch.setattr(Program, "run", run)
    result = gr.solve(tiny, method="milp", initial=gr.Solution.from_orders(tiny, ["abABcC"]))
    assert (result.status, result.bound) == (("feasible", None) if always else ("optimal", pytest.approx(22)))
    assert all(entry.bound is None for entry in result.history) == always
    assert "refutes" in result.notes[0]


def test_an_interrupt_returns_the_best_plan_so_far(tiny):
    def interrupt(progress):
        if progress.objective is not None:
            raise KeyboardInterrupt

    result = gr.solve(tiny, method="search", iterations=10**12, on_progress=interrupt)
    assert (result.status, result.notes) == ("feasible", ("The run was interrupted.",))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "serch"}, "did you mean 'search'"),
        ({"formulation": "loose"}, "formulation: 'loose' is not one of tight, paper"),
        ({"time_limit": 0}, "time_limit: expected a number of seconds above 0"),
        ({"iterations": 1.5}, "iterations: expected a whole number"),
        ({"seed": -1}, "seed: expected a whole number of 0 or more"),
        ({"threads": 0}, "threads: expected a whole number from 1"),
    ],
)
def test_bad_options(tiny, options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.solve(tiny, **options)


@needs_data
@pytest.mark.parametrize(
    ("file", "vehicles"), [("darp-ab/b3-24", 3), ("darp-pr/pr01", 3), ("li-lim/100/lr101.txt", 19)]
)
def test_the_search_reaches_published_values(file, vehicles):
    result = gr.solve(gr.read(DATA / file), method="search", iterations=100_000)
    assert result.vehicles_used == vehicles
    assert result.objective == pytest.approx(published(file), abs=0.01)


def test_loading_compiled_code_is_outside_the_limit(tiny):
    run = Run(network_of(tiny), Options("tight", 1.0, None, 1, 1, "highs", None, {}), 0.0, None)
    with run.compiling():
        time.sleep(0.01)
    assert run.deadline == 1
    with run.compiling(), global_compiler_lock:  # as numba holds it while it loads
        time.sleep(0.01)
    assert run.deadline > 1.009
