"""Exact and heuristic methods that feed each other."""

import json
import math
import random

import pytest
from hypothesis import given, settings

import greenroute as gr
from greenroute.cli import main
from greenroute.experiments import validation
from greenroute.hybrid.neighbourhoods import related_routes
from greenroute.hybrid.pooling import recombine
from greenroute.hybrid.warm_start import share_fleet, sharing_graph
from greenroute.instances.networks import network_of
from greenroute.models import formulations
from greenroute.models.columns.routes import joined, of_plan
from greenroute.models.limits import BuildLimit
from greenroute.models.program import Program
from greenroute.models.solvers.matrix import Settings
from greenroute.plans import evaluation
from greenroute.plans.run import Options, Run
from tests.heuristics.test_methods import instance_of
from tests.heuristics.walks import customers
from tests.lines import on_a_line
from tests.public_data import DATA, needs_data
from tests.solving.test_visits import on_a_road
from tests.strategies import geometries, random_instance, seeds, with_features, with_visits

FAMILIES = ["rides", "visits", "freight"]


def run_on(instance, solver="highs"):
    return Run(network_of(instance), Options("tight", None, 1, 1, 1, solver, None, {}), 0, None)


def test_an_edge_joins_jobs_that_can_share_a_route():
    visits = (
        gr.Visit("a", 10, early=10, late=10),
        gr.Visit("b", 20, early=15, late=15),
        gr.Visit("c", 11, early=99),
    )
    assert sorted(sharing_graph(network_of(on_a_line(*visits))).edges) == [(0, 2), (1, 2)]


def test_the_fleet_is_shared_out_by_work_and_by_depot():
    fleet = [gr.VehicleType(count=1), gr.VehicleType(count=2, depot="far")]
    instance = customers(50, 51, 52, 53, 1, 2).replace(
        depots=[gr.Depot("depot", 0), gr.Depot("far", 1)], vehicle_types=fleet
    )
    assert share_fleet(network_of(instance), [[0, 1, 2, 3], [4, 5]]) == [[1, 2], [0]]


@pytest.mark.parametrize("method", ["search", "alns", "auto"])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_warm_start_gives_a_heuristic_its_first_plan(family, method):
    instance = instance_of(family)
    params = {"milp": False, "columns": False} if method == "auto" else {}
    warm, cold = (
        gr.solve(instance, method=method, iterations=1, warm_start=way, params=params)
        for way in ("milp", None)
    )
    assert (warm.status, warm.notes[0].startswith("The warm start placed")) == ("feasible", True)
    assert warm.objective < cold.objective


def test_an_initial_plan_is_kept_if_nothing_beats_it(tiny):
    best = gr.Solution.from_orders(tiny, {1: "abABcC"})
    for method in "search", "sa", "milp", "auto":
        result = gr.solve(tiny, method=method, initial=best, iterations=50)
        assert (result.objective, result.plan_source, result.notes) == (22, "the initial plan", ())


@pytest.mark.parametrize(
    ("orders", "note"),
    [
        (["aA"], "missing, split or out of order were taken as unserved: b, c."),
        (["AabBcC"], "out of order were taken as unserved: a."),
        (["abB", "AcC"], "out of order were taken as unserved: a."),
        (["abABzcC"], "were ignored: z."),
        (["bBcCaA"], "made a route infeasible were taken out: "),
        (["aA", "bB", "cC"], "were taken as unserved: c."),
    ],
)
def test_an_initial_plan_is_repaired_with_a_note(tiny, orders, note):
    result = gr.solve(tiny, method="search", initial=gr.Solution.from_orders(tiny, orders), iterations=1)
    assert (result.status, note in " ".join(result.notes)) == ("feasible", True)


@pytest.mark.parametrize(
    "kind", ["", "breaks tank fuel", "windows pairs levels", "windows range", "levels cap", "wage"]
)
@pytest.mark.parametrize("formulation", ["tight", "paper"])
@settings(max_examples=settings().max_examples // 8)
@given(seed=seeds, geometry=geometries)
def test_highs_accepts_any_plan_as_its_start(kind, formulation, seed, geometry):
    """It is stopped before it can look for a plan of its own."""
    makers = {"": random_instance, "breaks tank fuel": lambda *both: with_features(*both, kind)}
    instance = makers.get(kind, lambda *both: with_visits(*both, kind))(seed, geometry)
    result, network = gr.solve(instance, method="search", iterations=1), network_of(instance)
    if result.unserved:
        return
    model = formulations.build(network, formulation, BuildLimit())
    program = Program(model)
    program.aim_at(model.travel_cost)
    start = program.complete(
        model._encoding.start(model, evaluation.tours_of(network, result.solution)), Settings(), math.inf
    )
    outcome = program.run(Settings(presolve=False), 0, start)
    assert outcome.objective == pytest.approx(
        result.objective, rel=0.05 if "range" in kind else 1e-5, abs=1e-5
    )


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_set_partitioning_takes_the_good_half_of_two_plans(solver):
    """Each plan has one cluster right. The other's round is crossed, or both are split."""
    run = run_on(customers(10, 11, -10, -11, trucks=3, capacity=2), solver)
    run.offer({0: [0, 1, 2, 5], 1: [0, 3, 5], 2: [0, 4, 5]}, "")
    other = {0: [0, 1, 5], 1: [0, 2, 5], 2: [0, 3, 4, 5]}
    recombine(run, joined(of_plan(run.network, other)), math.inf)
    assert (run.standing.cost, run.plan_source) == (44, "set partitioning")


def test_a_choice_of_routes_that_deadlocks_is_not_taken():
    """Each of the two cheap routes is feasible, but they meet the pairs in opposite orders."""
    distances = [[0, 1, 5, 5, 1], [5, 0, 9, 1, 9], [1, 9, 0, 9, 5], [1, 5, 9, 0, 9], [5, 9, 1, 9, 0]]
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(count=2)],
        visits=[gr.Visit(name, place) for place, name in enumerate("abcd", 1)],
        pairs=[("a", "b"), ("c", "d")],
        distances=distances,
    )
    run = run_on(instance)
    run.offer({0: [0, 1, 3, 5], 1: [0, 2, 4, 5]}, "")
    recombine(run, of_plan(run.network, {1: [0, 4, 2, 5]}), math.inf)
    assert run.standing.cost == gr.solve(instance, method="enumerate").objective == 3 + 15


def test_related_routes_keep_pairs_together():
    visits = [gr.Visit(name, place) for name, place in zip("abcd", (1, 2, 100, 50), strict=True)]
    network = network_of(on_a_road(*visits, cars=4, pairs=[("a", "c")]))
    tours = {k: [0, k + 1, 5] for k in range(4)}
    found = [set(related_routes(network, tours, 2, random.Random(seed))) for seed in range(20)]
    assert all(len(freed) >= 2 and len(freed & {0, 2}) != 1 for freed in found)
    assert {0, 1, 2} in found


@pytest.mark.parametrize("family", FAMILIES)
def test_milp_neighbourhoods_improve_a_poor_plan(family):
    plain, freed = (
        gr.solve(
            instance_of(family),
            method="search",
            iterations=1,
            params={"partitioning": False, "neighbourhoods": on},
        )
        for on in (False, True)
    )
    assert (freed.objective < plain.objective, freed.plan_source) == (True, "MILP neighbourhood")


def test_certify(tiny):
    def certified(*orders):
        return gr.certify(tiny, gr.Solution.from_orders(tiny, orders))

    best, worse, partial, broken = map(certified, ["abABcC", "aAbBcC", "aA", "AabBcC"])
    assert (best.status, best.gap, best.better) == ("optimal", pytest.approx(0), None)
    assert (worse.status, worse.objective, worse.bound) == ("feasible", 28, pytest.approx(22))
    assert (worse.gap, worse.better.objective) == (pytest.approx(6 / 28), 22)
    assert (partial.status, [job.id for job in partial.unserved], partial.gap) == (
        "partial",
        ["b", "c"],
        None,
    )
    assert (broken.status, broken.better.objective) == ("unknown", 22)
    assert any("before its pickup" in note for note in broken.notes)


def test_certify_bounds_a_plan_for_its_own_fleet():
    """One truck drives 200. Two, one from each depot, drive nothing."""
    fleet = [gr.VehicleType(), gr.VehicleType(depot="far")]
    instance = customers(0, 100, objective="vehicles").replace(
        depots=[gr.Depot("depot", 0), gr.Depot("far", 2)], vehicle_types=fleet
    )
    certificate = gr.certify(instance, gr.Solution.from_orders(instance, ["a", "b"]))
    assert (certificate.status, certificate.bound, certificate.better.objective) == ("feasible", 0, 200)


def test_the_commands(tiny, tmp_path, capsys):
    file, plan, out = (str(tmp_path / name) for name in ("tiny.json", "plan.json", "out.json"))
    gr.write(tiny, file)
    gr.write(gr.Solution.from_orders(tiny, ["aAbBcC"]), plan)
    assert main(["certify", file, plan, "--json", "-o", out]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["status"], printed["objective"], printed["better"]["objective"]) == ("feasible", 28, 22)
    assert gr.read_result(out).better.objective == 22
    assert main(["certify", file, plan]) == main(["solve", file, "--initial", plan, "--solver", "cbc"]) == 0
    assert "A better plan" in capsys.readouterr().out
    assert (
        main(
            ["validate", "mf-hdarp", "--set", "A0", "--jobs", "3", "--instances", "1", "--iterations", "300"]
        )
        == 0
    )
    assert "1 instance(s) were proved" in capsys.readouterr().out


@pytest.mark.parametrize("family", FAMILIES)
def test_validate(family):
    outcome = gr.validate(
        instance_of(family), methods=["search", "vns"], jobs=5, instances=2, iterations=2000
    )
    assert (outcome.proved, outcome.disagreements, outcome.skipped) == (2, (), ())
    assert (outcome.scores[0].reached, outcome.scores[0].worst_gap) == (2, pytest.approx(0, abs=1e-9))
    assert min(outcome.plans_checked.values()) >= 2


def test_validate_skips_a_restriction_by_name():
    instance = on_a_road(
        gr.Visit("a", 80, late=60), gr.Visit("b", 30), objective="fuel", speed_range_kmh=(20, 90)
    )
    outcome = gr.validate(instance, instances=1, iterations=100)
    assert (outcome.disagreements, outcome.skipped[0].startswith("the formulation paper")) == ((), True)


@pytest.mark.parametrize(("cost", "words"), [(math.inf, "rejects"), (1.0, "gives 1.000000, not")])
def test_validate_fails_on_a_disagreement(tiny, monkeypatch, cost, words):
    monkeypatch.setattr(validation, "read_into", lambda *_: validation.Reading(cost))
    assert words in gr.validate(tiny, instances=1, iterations=100).disagreements[0]


PROBLEMS = {
    "breaks": lambda: with_features(3, "plane", "breaks"),
    "tanks": lambda: with_features(5, "plane", "tank"),
    "co2": lambda: gr.sample("tiny").replace(
        objective="co2", vehicle_types=[gr.VehicleType(count=2, capacity=2, fuel=gr.LinearFuel(1, 2))]
    ),
    "vehicles": lambda: gr.sample("tiny").replace(objective="vehicles"),
    "pairs": lambda: gr.generate("hf-vrps", set="A4", patients=5, windows="L", seed=2),
    "range": lambda: on_a_road(
        gr.Visit("a", 80, late=60), gr.Visit("b", 30), objective="fuel", speed_range_kmh=(20, 90)
    ),
    "day": lambda: gr.generate("td-fsmgvrp", customers((10, 5), (20, -9), (3, 30))),
    "infeasible": lambda: gr.sample("tiny").replace(vehicle_types=[gr.VehicleType(capacity=1)]),
}


@pytest.mark.parametrize("formulation", ["tight", "paper"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_cbc_and_highs_agree(problem, formulation):
    highs, cbc = (
        gr.solve(PROBLEMS[problem](), method="milp", formulation=formulation, solver=name)
        for name in ("highs", "cbc")
    )
    assert (cbc.status, cbc.objective) == (highs.status, pytest.approx(highs.objective))
    assert (highs.status == "infeasible") == (problem == "infeasible")


def test_an_edited_model_goes_to_cbc_too(tiny):
    assert gr.solve_model(gr.build_model(tiny), solver="cbc").verdict.objective == 22


@pytest.mark.parametrize(
    ("name", "message"), [("simplex9000", "knows no solver"), ("baron", "is not installed")]
)
def test_a_missing_solver_is_named(tiny, name, message):
    with pytest.raises(gr.InputError, match=message):
        gr.solve(tiny, solver=name)


@needs_data
def test_the_published_plan_for_lr101_is_optimal():
    instance = gr.read(DATA / "li-lim/100/lr101.txt")
    solution = gr.read_solution(min((DATA / "li-lim/solutions").rglob("lr101*")), instance)
    certificate = gr.certify(instance, solution, iterations=10_000)
    assert (certificate.status, certificate.fleet_bound, certificate.better) == ("optimal", 19, None)
