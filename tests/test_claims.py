"""No claim is false on odd numbers. `benchmarks/claims.py` tries many more, and replays a seed."""

import math
import random
from collections import Counter

import attrs
import pytest

import greenroute as gr
from tests.claims import METHODS, Judge, counted_time, examine
from tests.oddities import ODDITIES, odd_instance, with_legs

_BATCH, _BATCHES = 40, 10


@pytest.mark.parametrize("first", range(0, _BATCH * _BATCHES, _BATCH))
def test_brute_force_contradicts_no_claim(first):
    everything = [examine(seed) for seed in range(first, first + _BATCH)]
    assert not [(f.seed, f.oddities, f.contradictions) for f in everything if f.contradictions]
    # Claiming nothing is allowed where numbers span too much, but it must stay the exception.
    silent = [(f.seed, f.oddities, method) for f in everything for method in f.silent]
    assert len(silent) <= 0.2 * sum(len(f.asked) for f in everything), silent


def test_those_seeds_have_every_oddity_and_family():
    cases = [odd_instance(seed) for seed in range(_BATCH * _BATCHES)]
    counts = Counter(name for _, names in cases for name in names)
    assert min(counts[name] for name in ODDITIES) >= 3
    assert {instance.family for instance, _ in cases} == {"rides", "visits", "freight"}


def test_a_run_that_is_cut_short_ends_at_the_same_point_again(tiny):
    def ends():
        for readings in 2, 20, 60, 200:
            with counted_time(600 / readings):
                result = gr.solve(tiny, method="milp", formulation="paper", time_limit=600)
            yield result.status, result.objective, result.bound, result.seconds

    first = list(ends())
    assert first == list(ends())
    assert first[0][0] == "unknown"


@pytest.mark.parametrize(
    ("lie", "kind"),
    [
        ({"status": "infeasible"}, "false infeasible"),
        ({"bound": 22.001}, "false bound"),
        ({"objective": 21}, "false objective"),
        ({"routes": ()}, "rejected plan"),
        ({"unserved": [gr.Unserved("a", "its pickup cannot be reached")]}, "false reason"),
    ],
)
def test_a_lie_is_found_out(tiny, lie, kind):
    judge, result = Judge(tiny), gr.solve(tiny, method="milp")
    assert not list(judge.of_result(result))
    assert [found for found, _ in judge.of_result(attrs.evolve(result, **lie))] == [kind]


def test_a_huge_leg_does_not_hide_a_worse_plan():
    draw = random.Random(1)
    instance = gr.Instance(
        coordinates=[(0, 0), *((draw.random(), draw.random()) for _ in range(3))],
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType()],
        visits=[gr.Visit(name, place) for place, name in enumerate("abc", 1)],
    )
    instance = with_legs(instance, [[False, True, True, True], *[[False] * 4] * 3], 1e9, "distances")
    judge, verdicts = Judge(instance), set()
    for order in "abc", "acb", "bac", "bca", "cab", "cba":
        plan = gr.Solution.from_orders(instance, [order])
        cost = gr.check(instance, plan).objective
        verdicts.add(
            (math.isclose(cost, judge.cost, rel_tol=1e-14), not list(judge.of_plan(plan, "optimal", cost)))
        )
    assert verdicts == {(True, True), (False, False)}


def test_a_method_draws_the_same_limits_without_the_others():
    assert examine(0).asked == [method for method in METHODS if examine(0, [method]).asked]


@pytest.mark.parametrize(
    "seed",
    [
        625,  # a fleet whose litres are free, and depend on its load
        1390,  # closed legs, and 1e9 for the end of every window
        2384,  # a tank of 1e9, nearly emptied
        2839,  # as 1390, with legs that only the windows close
        3116,  # no leg costs anything, and the wage runs from 1970
        7556,  # a choice of speeds on a leg that takes 1e16
        7636,  # one route has times near 0, and in Unix milliseconds
        7976,  # the solver's tolerance lets a demand of 2 in beside one of 2e9
        8856,  # a range of speeds on a leg of 1e9
        11113,  # a tank of 1e9 that is 6 litres short
        15455,  # HiGHS misses the optimum if its objective is 3e9
        18730,  # speed levels on a leg that takes 1e10
        19902,  # a small tank, and a leg of 2e9 that burns next to nothing
    ],
)
def test_rare_mixes(seed):
    assert examine(seed).contradictions == []
