"""The papers' methods as a user meets them, and the kit."""

import itertools
from functools import cache

import pytest

import greenroute as gr
from greenroute.cli import main
from greenroute.heuristics.engine import Budget
from greenroute.heuristics.papers.catalogue import new_walk
from greenroute.heuristics.papers.masmoudi_2020 import _Heat
from greenroute.heuristics.toolkit.acceptance import cooled
from greenroute.instances.networks import network_of
from greenroute.solving import methods
from tests.heuristics.walks import customers, walk_on

PAPERS = [name for name, method in methods.all_methods().items() if "own_rule" in method.parameters]


@cache
def instance_of(family):
    if family == "visits":
        return gr.generate("hf-vrps", set="A4", patients=20, windows="L", seed=1).replace(
            speed_levels_kmh=(),
            speed=50 / 3600,
            vehicle_types=[gr.VehicleType(count=6)],
            objective="distance",
        )
    points = [(x * 7 % 23, x * 11 % 19) for x in range(22)]
    freight = gr.Instance(
        depots=[gr.Depot("west", 20), gr.Depot("east", 21)],
        vehicle_types=[gr.VehicleType(count=None, capacity=12, depot=depot) for depot in ("west", "east")],
        visits=[gr.Visit(at, at, demand=1 + at % 4) for at in range(20)],
        coordinates=points,
    )
    return {"rides": gr.sample("town"), "freight": freight}[family]


@pytest.fixture(autouse=True)
def no_methods_left_behind():
    yield
    methods.registered.clear()


def test_there_are_eighteen():
    assert len(PAPERS) == 18


@pytest.mark.parametrize("family", ["rides", "visits", "freight"])
@pytest.mark.parametrize("method", PAPERS)
def test_every_method_on_every_family_is_checked_and_repeatable(method, family):
    instance = instance_of(family)
    first, second, other = (
        gr.solve(instance, method=method, iterations=600, seed=seed) for seed in (1, 1, 2)
    )
    assert (first.status, first.iterations, first.routes) == ("feasible", 600, second.routes)
    assert gr.check(instance, first.solution).feasible
    assert [entry.current for entry in first.history] != [entry.current for entry in other.history]
    assert first.objective < first.history[0].objective


@pytest.mark.parametrize("method", PAPERS)
def test_every_method_copes_with_jobs_that_cannot_be_served(tiny, method):
    hopeless = tiny.replace(vehicle_types=[gr.VehicleType(capacity=0)])
    assert len(gr.solve(hopeless, method=method, iterations=400).unserved) == 3
    one_too_large = tiny.replace(vehicle_types=[gr.VehicleType(capacity=1)])
    assert [job.id for job in gr.solve(one_too_large, method=method, iterations=400).unserved] == ["c"]


@pytest.mark.parametrize("method", PAPERS)
def test_the_moves_are_compiled_in_advance_for_the_methods_that_make_them(method):
    walk = new_walk(network_of(gr.sample("town")), 1, 0, methods.find(method).walk)
    is_compiled = "try_moves" in vars(walk.tools)
    walk.run(Budget(iterations=300), lambda _: True)
    assert is_compiled == walk.tools.tally.any()


def test_without_a_limit_a_method_stops_by_its_papers_rule(tiny):
    """One iteration builds the first plan."""
    assert gr.solve(tiny, method="ialns").iterations == 1 + 80 * 10 * 10
    assert gr.solve(tiny, method="ialns", iterations=900).iterations == 900
    assert (
        gr.solve(tiny, method="ialns", iterations=900, params={"own_rule": True, "steps": 5}).iterations == 51
    )


def test_vns_stops_after_so_many_fruitless_sweeps():
    """With one customer no shake can help. A sweep has five shakes, five times each."""
    assert gr.solve(customers(1), method="vns").iterations == 1 + 120 * 5 * 5
    assert gr.solve(customers(1), method="vns", iterations=6003).operators[0].calls == 3


def test_the_colony_of_2018_accepts_worse_plans_only_while_it_is_warm():
    warm, cold, colder = (
        gr.solve(instance_of("visits"), method="abc", iterations=3000, params={"temperature": heat}).history
        for heat in (100, 1e-30, 0)
    )
    warm, cold, colder = ([entry.current for entry in each] for each in (warm, cold, colder))
    assert warm != cold == colder


@pytest.mark.parametrize(
    ("reheats", "expected"),
    [(True, [0.25, 0.0625, 0.015625, 0.5]), (False, [0.25, 0.0625, 0.015625, 0.00390625])],
)
def test_the_temperature_of_2020_returns_to_twice_that_of_the_last_best(reheats, expected):
    heat, seen = _Heat(walk_on(customers(1)), 1.0, 0.25, reheats=reheats), []
    for found_best in False, True, False, False:
        heat.cool(found_best=found_best)
        seen.append(heat.now)
    assert seen == expected


def test_under_a_limit_the_temperature_lingers_near_the_cost_of_a_job():
    """The one job costs 20."""
    walk = walk_on(customers(10), "a")
    assert [cooled(walk, 100, 0.01, share) for share in (0, 0.5, 1)] == pytest.approx([100, 1, 0.01])
    walk.by_own_rule = False
    stretched = [cooled(walk, 100, 0.01, share) for share in (0, 0.05, 0.5, 0.95, 1)]
    assert stretched == pytest.approx([100, 10, 14**0.5, 1.4, 0.01])
    assert cooled(walk, 0, 0, 0.5) == 0


@pytest.mark.parametrize("method", ["alns", "ialns"])
def test_a_limit_stretches_the_cooling(method):
    """However few the steps, it ends cold."""
    history = gr.solve(gr.sample("town"), method=method, iterations=3000).history
    early, late = (
        [e.current / e.objective for e in history if a < e.iterations < b and e.current]
        for a, b in ((50, 600), (2850, 3001))
    )
    assert max(late) < 1.02 < max(early)


@pytest.mark.parametrize(
    ("combination", "crossovers", "searches"),
    [
        ("C1", 0, False),
        ("C2", 0, True),
        ("C3", 1, False),
        ("C4", 3, False),
        ("C5", 1, True),
        ("C6", 2, True),
        ("C7", 2, True),
        ("C8", 3, True),
    ],
)
def test_the_combinations_of_2020(combination, crossovers, searches):
    result = gr.solve(
        gr.sample("town"),
        method="hybrid-alns",
        iterations=600,
        params={"combination": combination, "crossover_after": 0},
    )
    names = " ".join(operator.name for operator in result.operators)
    assert (names.count("crossover"), "descent" in names) == (crossovers, searches)


def test_the_operators_are_accounted_for(tmp_path):
    result = gr.solve(gr.sample("town"), method="ialns", iterations=301)
    insertions = [each for each in result.operators if each.name.endswith("insertion")]
    assert (len(insertions), sum(each.calls for each in insertions)) == (4, 300)
    assert all(
        each.new_bests <= each.accepted <= each.calls and each.seconds > 0 and each.weight > 0
        for each in insertions
    )
    gr.write(result, tmp_path / "result.json")
    assert gr.read_result(tmp_path / "result.json") == result


@pytest.mark.parametrize(
    ("method", "params", "message"),
    [
        ("alsn", {}, "did you mean 'alns'"),
        ("alns", {"coolin": 0.9}, r"not one of steps, temperature, cooling.*did you mean 'cooling'"),
        ("alns", {"cooling": 2}, "cooling: expected a number from 1e-06 to 1, found 2"),
        ("alns", {"steps": 1.5}, "steps: expected a whole number"),
        ("ialns", {"tabu": "perhaps"}, "tabu: expected true or false"),
        ("hybrid-alns", {"combination": "C9"}, "expected one of C1, C2"),
        ("milp", {"steps": 1}, "this method has none"),
    ],
)
def test_wrong_parameters_are_refused_with_the_right_ones(tiny, method, params, message):
    with pytest.raises(gr.InputError, match=message):
        gr.solve(tiny, method=method, params=params)


def test_the_command_line(capsys):
    assert main(["methods"]) == main(["methods", "oba"]) == 0
    listing = capsys.readouterr().out
    assert all(
        word in listing for word in [*PAPERS, "granularity=0.093", "the unit of the bachelor's threshold"]
    )
    assert main(["demo", "tiny", "--method", "alns", "--param", "steps=7", "--json"]) == 0
    assert '"iterations": 8' in capsys.readouterr().out


def test_your_own_operators_run_beside_ours():
    progress = []

    def shortest_route(plan, count):
        return min(plan.routes.values(), key=len)

    def dearest_first(plan):
        for job in sorted(plan.waiting, key=plan.price, reverse=True):
            before, price = plan.cost, plan.price(job)
            assert not plan.insert(job) or plan.cost == pytest.approx(before + price)

    def accept(candidate, current, best, spent, rng):
        progress.append(spent)
        return candidate < 1.05 * best

    gr.register_method(
        "mine", gr.adaptive(["random_removal", shortest_route], ["greedy_insertion", dearest_first], accept)
    )
    result = gr.solve(gr.sample("town"), method="mine", iterations=300)
    calls = {operator.name: operator.calls for operator in result.operators}
    assert (
        calls["shortest_route"] + calls["random_removal"]
        == calls["dearest_first"] + calls["greedy_insertion"]
        == 299
    )
    assert (result.status, progress == sorted(progress), progress[-1] > 0.9) == ("feasible", True, True)


def test_your_own_method(tiny):
    def one_each(plan, first=0):
        plan.remove(itertools.chain(*plan.routes.values()))
        assert (plan.routes, plan.waiting, plan.cost, plan.price("a")) == (
            {},
            ["a", "b", "c"],
            0,
            3 + 8 + 73**0.5,
        )
        plan.undo()
        assert (plan.waiting, first) == ([], 4)
        for _ in plan.iterations():
            plan.remove(plan.rng.choice(["a", "b", "c"], 2))
            for job in plan.waiting:
                plan.insert(job, 0) or plan.insert(job)

    gr.register_method("one-each", one_each)
    result = gr.solve(tiny, method="one-each", params={"first": "4"}, iterations=50)
    assert (result.objective, result.iterations, result.parameters["first"]) == (22, 50, 4)


def test_mistakes_with_the_kit_are_named(tiny):
    with pytest.raises(gr.InputError, match="not one of ours"):
        gr.register_method("alns", lambda plan: None)
    with pytest.raises(gr.InputError, match="did you mean 'random_removal'"):
        gr.adaptive(["random_remove"])
    gr.register_method("mine", gr.adaptive([lambda plan, count: ["z"]]))
    with pytest.raises(gr.InputError, match="there is no job 'z'"):
        gr.solve(tiny, method="mine", iterations=5)


def test_ialns_merges_the_routes_of_a_tiny_instance_into_a_larger_truck():
    """Two small trucks cost 2 * 10 and the large one 15. Neither fuel nor time has a price."""
    fleet = [gr.VehicleType(count=None, capacity=n, fixed_cost=cost) for n, cost in ((2, 10), (4, 15))]
    instance = customers(1, 2, 3, 4, fleet=fleet, objective="cost")
    assert gr.solve(instance, method="ialns", iterations=300).objective == 15
