"""What makes each operator that operator, and that each keeps the plan's books right."""

import math
import random

import numpy as np
import pytest
from hypothesis import given, settings

import greenroute as gr
from greenroute.heuristics.papers import alinaghian_2022, masmoudi_2016, masmoudi_2018
from greenroute.heuristics.toolkit import (
    acceptance,
    constructions,
    crossovers,
    insertions,
    penalties,
    placing,
    removals,
)
from greenroute.heuristics.toolkit.adaptive import Learning, Wheel, remove
from greenroute.heuristics.toolkit.moves import Move
from greenroute.heuristics.toolkit.trying import Outcome
from tests.heuristics.walks import audit, customers, named, shares, shown, walk_on
from tests.lines import on_a_line, stop
from tests.strategies import geometries, random_instance, seeds, with_visits

TWO_CLUSTERS = customers((10, 0), (11, 0), (0, 10), (0, 11))
SQUARE = customers((0, 10), (10, 10), (10, 0), trucks=1)


def ride(name, start, end, at=None, **limits):
    return gr.Request(stop(name, start, at), stop(name.upper(), end), **limits)


def chosen(removal, instance, routes, count):
    """What the removal takes, over many seeds."""
    walks = (walk_on(instance, *routes, seed=seed) for seed in range(30))
    return {named(walk, remove(walk, removal, count)) for walk in walks}


def outcomes(move, instance, *routes, view=shares):
    found = set()
    for seed in range(40):
        walk = walk_on(instance, *routes, seed=seed)
        if walk.try_move(move, math.inf) >= Outcome.ACCEPTED if isinstance(move, Move) else move(walk):
            found.add(" ".join(view(walk)))
    return found


@pytest.mark.parametrize(
    ("removal", "count", "expected"),
    [
        (removals.random_removal, 2, {"ab", "ac", "ad", "bc", "bd", "cd"}),
        (removals.proximity_removal, 2, {"ab", "cd"}),
        (removals.node_neighbourhood_removal, 2, {"ab", "cd"}),
        (removals.zone_removal, 2, {"ab", "cd"}),
        (removals.tour_removal, 2, {"ac", "bd"}),
        (removals.zone_worst_distance_removal, 2, {"bd"}),
        (removals.worst_distance_removal, 2, {"bd"}),
    ],
)
def test_removals_from_routes_that_each_visit_both_clusters(removal, count, expected):
    assert chosen(removal, TWO_CLUSTERS, ["ac", "bd"], count) == expected


def test_shaw_removal_weighs_the_route_against_the_distance():
    """From a, b is nearer, but c shares its route: 0.57 * 2 / 30 - 0.43 against 0.57 / 30."""
    found = chosen(removals.shaw_removal, customers(10, 11, 12, 40), ["ac", "b", "d"], 2)
    assert "ac" in found
    assert "ad" not in found
    assert "ac" not in chosen(removals.proximity_removal, customers(10, 11, 12, 40), ["ac", "b", "d"], 2)


def test_path_removal_takes_whoever_shares_the_ride():
    instance = on_a_line(ride("a", 1, 4), ride("b", 2, 3), ride("c", 5, 6))
    assert chosen(removals.path_removal, instance, ["abBAcC"], 3) == {"ab", "b", "c"}
    assert chosen(removals.paths_removal, instance, ["abBAcC"], 3) == {"abc"}


def test_time_and_related_removal():
    """a and b are alike in place, a and c in time."""
    instance = on_a_line(ride("a", 1, 2, at=50), ride("b", 1, 2, at=500), ride("c", 20, 21, at=49), count=3)
    assert chosen(removals.time_removal, instance, ["aA", "bB", "cC"], 2) == {"ac", "ab"}
    assert chosen(removals.proximity_removal, instance, ["aA", "bB", "cC"], 2) == {"ab", "ac"}
    walk = walk_on(instance, "aA", "bB", "cC")
    walk.random.randrange = lambda _: 0
    for weight, expected in (0.01, "ab"), (0.9, "ac"):
        walk.random.random = lambda weight=weight: weight
        assert named(walk, removals.related_removal(walk, np.arange(3), 2)) == expected
    assert named(walk, removals.time_removal(walk, np.arange(3), 2)) == "ac"


def test_historical_removal_takes_who_has_seen_better_days():
    """d is the worst placed, but it always was."""
    walk = walk_on(customers(10, 11, (0, 10), (0, -50)), "ab", "c", "d")
    history = removals.HistoricalRemoval(walk)
    history.note(walk)
    walk = walk_on(walk.network.instance, "ac", "b", "d")
    assert named(walk, remove(walk, history, 1)) == "a"


def test_a_tabu_job_stays():
    walk = walk_on(TWO_CLUSTERS, "ac", "bd")
    assert named(walk, remove(walk, removals.random_removal, 4, np.array([0, 1]))) == "cd"


def test_greedy_and_regret_insertion_differ_on_who_gets_the_last_place():
    """One seat is free beside a, and one beside b. c is cheapest beside a, but d needs that seat more."""
    instance = customers(10, -10, 1, 12, trucks=2, capacity=2)
    for insertion, expected in (
        (insertions.greedy_insertion, ["ac", "bd"]),
        (insertions.regret_insertion, ["ad", "bc"]),
    ):
        walk = walk_on(instance, "a", "b")
        insertion(walk)
        assert shares(walk) == expected


@pytest.mark.parametrize(
    ("insertion", "expected"),
    [
        (insertions.first_route_insertion, {"a bc"}),
        (insertions.best_route_insertion, {"a bc"}),
        (insertions.greedy_insertion, {"a bc"}),
        (insertions.noisy_greedy_insertion, {"a bc", "ac b"}),
        (insertions.noisy_regret_insertion, {"a bc", "ac b"}),
    ],
)
def test_insertions_of_a_job_that_is_a_little_better_on_the_second_route(insertion, expected):
    instance = customers(20, (20.2, 0), 21, trucks=2)
    assert outcomes(lambda walk: insertion(walk) or True, instance, "a", "b") == expected


def test_the_first_route_is_the_nearest_and_not_the_cheapest():
    """d is 1.5 from a and 2 from c. But it lies on the way to c, and would add 3 beside a."""
    instance = customers((10, 0), (20, 0), (13.5, 0), (11.5, 0), trucks=2)
    assert outcomes(lambda walk: insertions.first_route_insertion(walk) or True, instance, "a", "cb") == {
        "ad bc"
    }
    assert outcomes(lambda walk: insertions.best_route_insertion(walk) or True, instance, "a", "cb") == {
        "a bcd"
    }


def test_earliest_first_insertion_gives_the_one_place_to_the_earlier_job():
    instance = on_a_line(ride("a", 20, 21, at=21), ride("b", 1, 2, at=20))
    assert outcomes(lambda walk: insertions.earliest_first_insertion(walk) or True, instance, view=shown) == {
        "bB"
    }
    assert outcomes(lambda walk: insertions.first_route_insertion(walk) or True, instance, view=shown) == {
        "aA",
        "bB",
    }


@pytest.mark.parametrize(
    "move",
    [
        Move.TWO_OPT,
        Move.TWO_OPT_DESCENT,
        Move.RELOCATE_WITHIN,
        Move.RELOCATE_WITHIN_DESCENT,
    ],
)
def test_moves_within_a_route_uncross_it(move):
    assert outcomes(move, SQUARE, "bac", view=shown) in ({"abc"}, {"cba"})


def test_two_opt_may_take_its_second_edge_from_another_route():
    assert "ab cd" in outcomes(Move.TWO_OPT, customers(10, 11, -10, -11, trucks=2, capacity=2), "ac", "db")


def test_no_reversal_puts_a_delivery_first():
    instance = on_a_line(ride("a", 9, 1), ride("b", 8, 2))
    assert outcomes(Move.TWO_OPT, instance, "abBA", view=shown) <= {"baBA", "abAB"}


@pytest.mark.parametrize(
    ("move", "routes", "expected"),
    [
        (Move.RELOCATE_BETWEEN, ["ab", "cd"], {"a bcd", "acd b", "abc d", "abd c"}),
        (Move.TRANSFER_ONE, ["ab", "cd"], {"a bcd", "acd b", "abc d", "abd c"}),
        (Move.TRANSFER_TWO, ["abc", "d"], {"a bcd", "abd c", "abcd"}),
        (Move.SWAP_ONE, ["abc", "d"], {"a bcd", "acd b", "abd c"}),
        (Move.SWAP_TWO, ["abc", "d"], {"ab cd", "ad bc"}),
        (Move.SWAP_TWO_IN_A_ROW, ["abc", "d"], {"ab cd", "ad bc"}),
        (Move.SWAP_THREE_IN_A_ROW, ["abc", "d"], {"abc d"}),
        (Move.SWAP_PLACES, ["ac", "bd"], {"ab cd"}),
        (Move.EMPTY_SHORTEST_ROUTE, ["abc", "d"], {"abcd"}),
        (Move.EMPTY_LIGHTEST_ROUTE, ["abc", "d"], {"abcd"}),
    ],
)
def test_moves_between_two_routes(move, routes, expected):
    assert outcomes(move, TWO_CLUSTERS.replace(vehicle_types=[gr.VehicleType(count=2)]), *routes) == expected


def test_cross_exchange_keeps_the_order_of_each_stretch():
    found = outcomes(Move.CROSS_EXCHANGE, TWO_CLUSTERS, "ab", "cd", view=shown)
    assert {"ad cb", "cb ad"} & found
    assert not any("ba" in each or "dc" in each for each in found)


@pytest.mark.parametrize(
    "move",
    [
        Move.TWO_OPT_STAR_DESCENT,
        Move.RELOCATE_BETWEEN_DESCENT,
        Move.RELOCATE_FROM_SHORT_ROUTES,
        Move.RELOCATE_ANYWHERE,
    ],
)
def test_descents_between_routes_sort_the_clusters_out(move):
    instance = customers((10, 0), (11, 0), (-10, 0), (-11, 0), trucks=2, capacity=3)
    walk = walk_on(instance, "ac", "db")
    for _ in range(10):
        walk.try_move(move)
    assert (shares(walk), walk.now.cost) == (["ab", "cd"], 44)


def test_a_job_that_fits_nowhere_else_stays_on_the_shortest_route():
    assert outcomes(Move.EMPTY_SHORTEST_ROUTE, customers(1, 2, 3, 4, 5, capacity=4), "abc", "de") <= {
        "abcd e",
        "abce d",
    }


def test_div_pushes_jobs_out_of_full_routes():
    """Every truck is full, so jobs change routes only by making room for each other."""
    instance = customers(*range(1, 13), trucks=3, capacity=4)
    found = outcomes(lambda walk: masmoudi_2018.diversify(walk) or True, instance, "abcd", "efgh", "ijkl")
    assert len(found) > 10
    assert all(len(each) == 14 for each in found)


def test_more_room_and_refit():
    fleet = [gr.VehicleType(capacity=room, fixed_cost=room) for room in (1, 2)]
    walk = walk_on(customers(1, 2, fleet=fleet, objective="cost"), "a")
    walk.tools.move([0], placing.HERE, 0)
    walk.tools.offer_more_room()
    assert list(walk.current_tours) == [1]
    walk.tools.refit()
    assert list(walk.current_tours) == [0]


def built(construction, instance, view=shares):
    return outcomes(lambda walk: construction(walk) or True, instance, view=view)


def test_random_order_opens_a_route_only_when_it_must():
    fleet = [gr.VehicleType(), gr.VehicleType(depot="other")]
    instance = customers(1, 50).replace(
        depots=[gr.Depot("depot", 0), gr.Depot("other", 2)], vehicle_types=fleet
    )
    assert built(constructions.in_random_order, instance) == {"ab"}


def test_appending_never_shares_a_ride():
    instance = on_a_line(ride("a", 1, 9), ride("b", 2, 8), capacity=2)
    assert built(constructions.by_appending, instance, shown) == {"aAbB", "bBaA"}


def test_nearest_neighbour_finds_the_clusters():
    instance = TWO_CLUSTERS.replace(vehicle_types=[gr.VehicleType(count=2, capacity=2)])
    assert built(constructions.by_nearest_neighbour, instance) == {"ab cd"}
    assert len(built(constructions.in_random_order, instance)) == 3


def test_pairs_come_first():
    visits = [gr.Visit(name, place, early=9, late=9) for name, place in zip("abc", (1, 1, 9), strict=True)]
    instance = on_a_line(*visits, count=2).replace(pairs=[("a", "b")])
    assert built(constructions.pairs_first, instance) == {"a b"}
    assert built(constructions.in_random_order, instance) == {"a b", "c"}


def test_tanks_come_first():
    fleet = [gr.VehicleType(), gr.VehicleType(fuel=gr.ConstantFuel(1), tank=99)]
    walk = walk_on(on_a_line(ride("a", 1, 2)).replace(vehicle_types=fleet))
    constructions.tanks_first(walk)
    assert walk.routes == [1]


@pytest.mark.parametrize(
    ("crossover", "points", "expected"),
    [
        (crossovers.one_point_crossover, [2], "dc"),
        (crossovers.linear_two_point_crossover, [1, 2], "dca"),
        (crossovers.two_point_crossover, [1, 2], "adc"),
    ],
)
def test_the_order_in_which_a_child_gets_its_other_jobs(crossover, points, expected):
    """The best plan is abcd, and the donor dcba."""
    instance = customers(1, 2, 3, 4, trucks=1)
    walk, donor, draws, order = walk_on(instance, "abcd"), walk_on(instance, "dcba").save(), iter(points), []
    walk.random.randint = lambda *_: next(draws)
    walk.tools.move = lambda jobs, _: order.append("".join(named(walk, [job]) for job in jobs))
    crossover(walk, walk.spots, donor.spots)
    assert (order, shown(walk)) == ([expected], ["abcd"])


def test_annealing_accepts_at_the_rate_of_metropolis():
    rule = acceptance.annealing(2, random.Random(1))
    assert np.mean([rule(12, 10) for _ in range(5000)]) == pytest.approx(math.exp(-1), abs=0.02)


def test_the_demon_pays_for_a_worse_plan_and_earns_by_a_better_one():
    demon, credits = acceptance.Demon(3), []
    for outcome, change in (Outcome.ACCEPTED, 2), (Outcome.REJECTED, 0), (Outcome.BETTER, -4):
        demon.learn(outcome, change)
        credits.append(demon.allowance(10, 0))
    assert credits == [1, 1, 5]


def test_record_to_record_allows_a_share_over_the_record():
    rule = acceptance.RecordToRecord(0.1)
    assert [rule.allowance(cost, 0) for cost in (10, 10.9, 5)] == pytest.approx([1, 0.1, 0.5])


def test_the_bachelor_ages_by_feasible_plans_that_he_rejects():
    """At the ages 0 to 3 his thresholds are -1, 0, 3 and 8, and half of that after 3/4 of the steps."""
    bachelor = acceptance.OldBachelor(1, 2, 0.5, 1)
    thresholds = [bachelor.allowance(10, 0)]
    for outcome in "REJECTED", "REJECTED", "INFEASIBLE", "REJECTED", "ACCEPTED":
        bachelor.learn(Outcome[outcome], 0)
        thresholds.append(bachelor.allowance(10, 0.75))
    assert thresholds == [0, 0, 1.5, 1.5, 4, -0.5]


def test_a_move_is_kept_if_it_costs_less_than_its_allowance():
    """a and b lie 10 and 11 from the depot, so parting them costs 20."""
    for allowance, expected in (19.9, ["ab"]), (20.1, ["a", "b"]):
        walk = walk_on(customers(10, 11, trucks=2), "ab")
        walk.try_move(Move.RELOCATE_BETWEEN, allowance)
        assert shares(walk) == expected


def test_moves_stop_at_the_goal_and_wandering_returns_the_best_on_the_way():
    """Each move joins a and b, at 22, or parts them, at 42."""
    walk = walk_on(customers(10, 11, trucks=2), "a", "b")
    apart, moves, allowances = walk.save(), np.full(4, Move.RELOCATE_BETWEEN), np.full(4, 99.0)
    assert walk.try_moves(moves, allowances) == (1, Outcome.BEST)
    assert walk.try_moves(moves, allowances, apart.standing) == (2, Outcome.BETTER)
    assert (walk.wander(moves[:3], allowances, apart).standing.cost, walk.now.cost) == (22, 42)
    assert [(each.name, each.calls, each.accepted, each.new_bests) for each in walk.operators] == [
        ("relocate_between", 6, 6, 1)
    ]


def test_remove_two_insert_one_works_on_the_routes_of_one_depot():
    instance = customers(1, 2, 3, 4).replace(
        depots=[gr.Depot("depot", 0), gr.Depot("other", 4)],
        vehicle_types=[gr.VehicleType(depot="depot"), gr.VehicleType(depot="other")],
    )
    assert outcomes(Move.REMOVE_TWO_INSERT_ONE, instance, "abc", "d") == {"a bcd", "acd b", "abd c", "abcd"}


@pytest.mark.parametrize(("tank", "expected"), [(math.inf, {"aAbB"}), (999, set())])
def test_two_opt_star_keeps_to_one_kind_of_fuel(tank, expected):
    fleet = [gr.VehicleType(), gr.VehicleType(fuel=gr.ConstantFuel(1), tank=tank)]
    instance = on_a_line(ride("a", 1, 2), ride("b", 3, 4)).replace(vehicle_types=fleet)
    assert outcomes(Move.TWO_OPT_STAR_DESCENT, instance, "aA", "bB", view=shown) == expected


def test_a_descent_looks_at_a_settled_route_again_when_another_has_room_for_its_job():
    """c belongs beside a, but that truck is full until b leaves it."""
    walk = walk_on(customers(10, 11, 9, trucks=3, capacity=2), "ab", "c")
    assert walk.try_move(Move.RELOCATE_BETWEEN_DESCENT) == Outcome.INFEASIBLE
    walk.tools.move([1], placing.HERE, 2)
    walk.keep()
    assert walk.try_move(Move.RELOCATE_BETWEEN_DESCENT) >= Outcome.BETTER
    assert len(walk.routes) == 2


def test_noise_is_drawn_for_each_slot():
    """On the only route, c costs 0.12 before a, 0.92 after it and 0.71 after b. Noise is up to 2."""
    instance = customers((20, 0), (20, 2), (19, 0.5), trucks=1)
    plain, noisy = (
        outcomes(lambda walk, insertion=insertion: insertion(walk) or True, instance, "ab", view=shown)
        for insertion in (insertions.greedy_insertion, insertions.noisy_greedy_insertion)
    )
    assert (plain, noisy) == ({"cab"}, {"cab", "acb", "abc"})


def test_the_wheel_follows_the_scores():
    walk = walk_on(SQUARE)
    wheel = Wheel(walk, [removals.random_removal], 0.1, Learning(15, 5, 10, 0.7, 5, rejected=2))
    for outcome in Outcome:
        wheel.spin()
        wheel.learn(outcome)
    assert walk.weights == {"random_removal": pytest.approx(0.3 * 0.1 + 0.7 * (15 + 5 + 10 + 2) / 5)}


@pytest.mark.parametrize(
    ("requests", "vehicle", "kind", "size"),
    [
        ([ride("a", 1, 9, load=3)], {"capacity": 2}, penalties.LOAD, 1),
        ([ride("a", 1, 9, at=100)], {"max_duration": 15}, penalties.DURATION, 3),
        ([ride("a", 8, 9, at=5)], {}, penalties.WINDOW, 3),
        ([ride("a", 1, 9, max_ride=6)], {}, penalties.RIDE, 2),
        ([ride("a", 1, 9)], {"breaks": [gr.Break("rest", 5, early=2000)]}, penalties.OTHER, 1),
    ],
)
def test_a_job_that_fits_nowhere_is_charged_for_what_it_would_break(requests, vehicle, kind, size):
    walk = walk_on(on_a_line(*requests, **vehicle))
    expected = np.zeros(7)
    expected[[kind, penalties.DISTANCE]] = size, 18
    assert walk.tools.violations == pytest.approx(expected, abs=1e-5)
    assert walk.now == pytest.approx((1, 0, 18 + size), abs=1e-5)
    walk.keep()
    assert walk.now.cost == pytest.approx(18 + 1.5 * size, abs=1e-5)


CONSTRUCTIONS = [
    getattr(constructions, name)
    for name in ["in_random_order", "tanks_first", "pairs_first", "by_appending", "by_nearest_neighbour"]
]


@pytest.mark.parametrize("family", ["rides", "windows pairs wage", "wage"])
@settings(max_examples=settings().max_examples // 4)
@given(seed=seeds, geometry=geometries)
def test_every_operator_keeps_the_books(family, seed, geometry):
    instance = (
        random_instance(seed, geometry, 7) if family == "rides" else with_visits(seed, geometry, family, 8)
    )
    walk = walk_on(instance, seed=seed)

    def maybe(new, old):
        return walk.random.random() < 0.7

    for construction in CONSTRUCTIONS:
        donor, tours = walk.construct(construction), walk.current_tours
        audit(walk)
    for move in Move:
        walk.try_move(move, walk.random.choice([0, math.inf]))
        audit(walk)
    for change in masmoudi_2016.reinsert_some, masmoudi_2018.diversify, constructions.in_random_order:
        change(walk)
        walk.decide(maybe)
        audit(walk)
    for saved in walk.best, donor:
        walk.restore(saved)
        audit(walk)
        assert walk.now[:2] == saved.standing[:2]
    assert walk.current_tours == tours
    wheel = Wheel(
        walk, (*masmoudi_2016.REMOVALS, *alinaghian_2022.REMOVALS, removals.HistoricalRemoval(walk)), 1, None
    )
    for at, removal in enumerate(wheel.operators):
        remove(walk, removal, 3)
        (masmoudi_2016.INSERTIONS + alinaghian_2022.INSERTIONS)[at % 8](walk)
        walk.tools.offer_more_room()
        walk.tools.refit()
        walk.decide(maybe)
        audit(walk)
    for crossover in (
        crossovers.one_point_crossover,
        crossovers.two_point_crossover,
        crossovers.linear_two_point_crossover,
    ):
        walk.draft(constructions.tanks_first)
        crossover(walk, walk.best.spots, walk.spots)
        walk.decide(maybe)
        audit(walk)
