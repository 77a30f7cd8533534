"""No bound is above the optimum, wherever its work is cut short. Listing the routes finds the optimum."""

import itertools
import math
import random
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import greenroute as gr
from greenroute.instances.networks import network_of
from greenroute.models.columns import bounding, pricing, sifting
from greenroute.models.columns.cuts import Cuts
from greenroute.models.columns.pricing import compile_pricing
from greenroute.models.columns.routes import Routes
from greenroute.models.limits import TooLarge
from greenroute.models.preprocessing.passages import Passages
from tests import brute_force, brute_force_visits
from tests.claims import Judge, cheaply, listening
from tests.oddities import KINDS, odd_instance, plain_instance
from tests.public_data import DATA, needs_data, published
from tests.strategies import (
    geometries,
    random_instance,
    seeds,
    with_features,
    with_visits,
)

cut_short = st.none() | st.integers(1, 150)  # after so many looks at the clock
few = settings(max_examples=settings().max_examples // 8)
MANY = 2 * settings().max_examples  # of each kind


def tiny_instance(kind, seed, geometry):
    """With its optimum."""
    if not kind.startswith("rides"):
        return (instance := with_visits(seed, geometry, kind)), brute_force_visits.best_plan(instance)
    instance = (
        random_instance(seed, geometry) if kind == "rides" else with_features(seed, geometry, kind[6:], 2)
    )
    return instance, brute_force.best_plan(instance)


def short_routes(family, seed, count=9):
    """Few customers fit on a route, so the relaxation takes parts of routes. With its optimum."""
    draw = random.Random(seed)
    places, room = [(0, 0), *((draw.uniform(5, 30), draw.uniform(-20, 20)) for _ in range(count))], 4
    demands = {place: draw.randint(1, 2) for place in range(1, count + 1)}

    def length(order):
        return sum(math.dist(places[a], places[b]) for a, b in itertools.pairwise((0, *order, 0)))

    @cache
    def optimum(left):
        routes = (
            (left[0], *others) for size in range(room) for others in itertools.combinations(left[1:], size)
        )
        return min(
            min(map(length, itertools.permutations(route)))
            + (optimum(rest) if (rest := tuple(each for each in left if each not in route)) else 0)
            for route in routes
            if sum(demands[each] for each in route) <= room
        )

    if family == "rides":  # all board at the depot, at once
        requests = [
            gr.Request(gr.Stop(f"p{at}", 0, late=0), gr.Stop(f"d{at}", at), load=demand)
            for at, demand in demands.items()
        ]
        jobs = {"requests": requests}
    else:
        late = {"late": 1000} if family == "visits" else {}
        jobs = {"visits": [gr.Visit(f"v{at}", at, demand=demand, **late) for at, demand in demands.items()]}
    fleet = [gr.VehicleType(count=count, capacity=room)]
    instance = gr.Instance(coordinates=places, depots=[gr.Depot("depot", 0)], vehicle_types=fleet, **jobs)
    return instance, (0, count, optimum(tuple(demands)))


def claims(instance, *, questions=None, remembered=8, loose=False, **params):
    """Every bound that `auto` states without the MILP, from a poor first plan, and its bound on the fleet.

    With `loose`, as on large instances, requests are first priced unpaired, and freight drops the clock.
    """
    asked = itertools.count()
    with listening(instance) as made, pytest.MonkeyPatch.context() as patch:
        patch.setattr(pricing, "_NG_SIZE", remembered)
        patch.setattr(pricing, "_BATCH", 3 if questions else 2000)
        patch.setattr(bounding, "until", lambda *_: lambda: questions is None or next(asked) < questions)
        patch.setattr(sifting, "_FEW_ROUTES", 2)
        if loose:
            patch.setattr(pricing, "_CROWDED", 1)
            patch.setattr(bounding.Bounding, "_is_in_reach", lambda *_: False)
        return made, gr.solve(instance, iterations=1, params={"milp": False, **params})


def assert_valid(instance, best, made, result):
    missing, fleet, cost = best
    assert not result.notes
    assert result.status != "infeasible" or missing
    if missing:
        return
    assert made
    for bound, least_fleet, _ in made:
        assert bound <= cost * (1 + 2e-6) + 1e-6
        assert least_fleet <= fleet or instance.objective != "vehicles"
    if result.status == "optimal":
        assert result.objective == pytest.approx(cost, rel=2e-6, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@few
@given(seeds, geometries, cut_short, st.sampled_from([1, 8]), st.booleans())
def test_no_bound_is_above_the_optimum(kind, seed, geometry, questions, remembered, loose):
    instance, best = tiny_instance(kind, seed, geometry)
    made = claims(instance, questions=questions, remembered=remembered, loose=loose)
    assert_valid(instance, best, *made)


@pytest.mark.parametrize("kind", KINDS)
def test_nor_on_many_tiny_instances_most_of_them_odd(kind):
    for seed in range(MANY * KINDS.index(kind), MANY * (KINDS.index(kind) + 1)):
        instance, oddities = odd_instance(seed, kind) if seed % 4 else (plain_instance(kind, seed), ())
        judge, draw = Judge(instance), random.Random(seed)
        with cheaply():
            made, result = claims(
                instance,
                questions=draw.choice([None, round(2 ** draw.uniform(0, 7))]),
                remembered=draw.choice([1, 8]),
                loose=draw.random() < 0.5,
            )
        assert not [*judge.of_heard(made), *judge.of_result(result)], (seed, oddities)
        assert oddities or judge.missing or made, seed


@pytest.mark.parametrize("family", ["rides", "visits", "freight"])
@few
@given(seeds, st.none() | st.integers(1, 5_000), st.sampled_from([1, 8]), st.booleans(), st.booleans())
def test_nor_where_cuts_are_broken(family, seed, questions, remembered, lists, loose):
    instance, best = short_routes(family, seed)
    made = claims(instance, questions=questions, remembered=remembered, loose=loose, enumerate=lists)
    assert_valid(instance, best, *made)


@pytest.mark.parametrize("family", ["rides", "visits", "freight"])
def test_cuts_raise_the_bound(family):
    cases = [short_routes(family, seed)[0] for seed in range(5)]
    without, cut = (
        sum(claims(instance, enumerate=False, cuts=cuts)[1].bound for instance in cases)
        for cuts in (False, True)
    )
    assert cut > 1.002 * without


@pytest.mark.parametrize("fails_at_once", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_unpaired_pricing_is_cut_if_no_other_ends(seed, fails_at_once, monkeypatch):
    def only_unpaired(pricer, *arguments, cheapest=pricing.Pricer.cheapest):
        if len(pricer.no_duals.items) == len(instance.requests):
            raise TooLarge("too many labels")
        return cheapest(pricer, *arguments)

    instance, best = short_routes("rides", seed, 7)
    monkeypatch.setattr(pricing.Pricer, "cheapest", only_unpaired)
    if not fails_at_once:
        monkeypatch.setattr(bounding.Bounding, "_is_in_reach", lambda *_: True)
    made, result = claims(instance)
    assert_valid(instance, best, made, result)
    assert result.bound_source == "column generation"


@pytest.mark.parametrize("seed", range(4))
def test_pricing_that_runs_out_of_labels_goes_on_with_a_guide(seed, monkeypatch):
    def only_guided(pricer, fleet, duals, under, width, cheapest=pricing.Pricer.cheapest):
        is_paired = len(pricer.no_duals.items) == len(instance.requests)
        if is_paired and width is None and duals is not pricer.no_duals and pricer not in guided:
            raise TooLarge("too many labels")
        return cheapest(pricer, fleet, duals, under, width)

    def guide(pricer, *arguments, be_guided_by=pricing.Pricer.be_guided_by):
        guided.append(pricer)
        be_guided_by(pricer, *arguments)

    (instance, best), guided = short_routes("rides", seed, 7), []
    monkeypatch.setattr(pricing.Pricer, "cheapest", only_guided)
    monkeypatch.setattr(pricing.Pricer, "be_guided_by", guide)
    made, result = claims(instance)
    assert_valid(instance, best, made, result)
    assert (len(guided), result.status) == (1, "optimal")


@pytest.mark.parametrize("kind", KINDS)
@few
@given(seeds, geometries)
def test_a_guide_hides_no_route(kind, seed, geometry):
    """At any prices, split between a request's ends in any way, pricing reaches the cheapest route."""
    network, draw = network_of(tiny_instance(kind, seed, geometry)[0]), np.random.default_rng(seed)
    plain, guided = (pricing.Pricer(network, lambda: True) for _ in range(2))
    if network.instance.requests:
        guide = pricing.Pricer(network, lambda: True, unpaired=True)
        guided.be_guided_by(guide, guide.no_duals._replace(items=draw.normal(0, 20, guide.graphs.items)))
    for fleet in plain.fleets:
        routes = plain.all_under(fleet, plain.no_duals, math.inf, every_order=True, most=10**6)
        if routes.length:
            duals = plain.no_duals._replace(items=draw.uniform(0, routes.cost.max(), plain.graphs.items))
            least = min(routes.cost - duals.of_routes(routes))
            assert guided.cheapest(fleet, duals, least + 1e-3, None).least <= least + 1e-6


def test_the_search_for_ways_through_stations_stops_when_the_time_is_up(monkeypatch):
    def between(passages, i, j, between=Passages.between):
        searched.append((i, j))
        return between(passages, i, j)

    network, searched = network_of(gr.generate("mf-hdarp", set="A0", requests=10)), []
    monkeypatch.setattr(Passages, "between", between)
    compile_pricing(network)
    assert not searched
    with pytest.raises(TooLarge, match="time"):
        pricing.Pricer(network, lambda: len(searched) < 3)
    assert len(searched) == 3


def test_a_cut_counts_each_second_member_that_it_remembers():
    members, memory = np.isin(range(6), [1, 2, 3]), np.isin(range(6), [1, 2, 3, 4])
    stops = np.array([[1, 4, 2, 0], [1, 5, 2, 0], [1, 2, 3, 0], [1, 2, 3, 1], [0, 0, 4, 3]])
    cuts, routes = Cuts(members[None], memory[None]), Routes(np.zeros(5, int), np.zeros(5), stops)
    assert cuts.matrix(routes).toarray().ravel().tolist() == [1, 0, 1, 2, 0]
    assert cuts.with_full_memory().matrix(routes).toarray().ravel().tolist() == [1, 1, 1, 2, 0]


@pytest.mark.parametrize("kind", ["rides", "windows pairs", "wage"])
@few
@given(seeds, geometries, st.booleans())
def test_nor_on_larger_instances_that_the_milp_proves(kind, seed, geometry, loose):
    instance = random_instance(seed, geometry, 6) if kind == "rides" else with_visits(seed, geometry, kind, 7)
    exact = gr.solve(instance, method="milp")
    best = exact.status == "infeasible", exact.vehicles_used, exact.objective
    assert_valid(instance, best, *claims(instance, remembered=2, loose=loose))


@pytest.mark.parametrize("kind", KINDS)
@few
@given(seeds, geometries)
def test_listing_every_route_finds_the_optimum(kind, seed, geometry):
    instance, (missing, fleet, cost) = tiny_instance(kind, seed, geometry)
    result = gr.solve(instance, method="enumerate")
    assert result.status == ("infeasible" if missing else "optimal")
    if not missing:
        assert result.objective == pytest.approx(cost, rel=2e-6, abs=1e-6)
        assert instance.objective != "vehicles" or result.vehicles_used == result.fleet_bound == fleet


def test_too_many_routes_are_refused_with_a_note(monkeypatch):
    monkeypatch.setattr(pricing, "_MOST_LABELS", 300)
    result = gr.solve(gr.sample("town"), method="enumerate")
    assert (result.status, result.bound, "were not listed" in result.notes[0]) == ("unknown", None, True)


def test_only_the_bound(tiny):
    result = gr.solve(tiny, method="bound")
    assert (result.status, result.objective, result.routes, result.bound) == (
        "unknown",
        None,
        (),
        pytest.approx(22),
    )


def test_auto_has_a_bound_even_with_everything_switched_off():
    result = gr.solve(gr.sample("town"), iterations=1000, params={"milp": False, "columns": False})
    assert (result.bound_source, 0 < result.bound < result.objective) == ("assignment", True)


@needs_data
@pytest.mark.parametrize(
    "file", ["green-vrp/20c3sU1.txt", "green-vrp/S1_2i6s.txt", "li-lim/100/lr101.txt", "mdvrp/p01"]
)
def test_proofs_without_the_milp(file):
    result = gr.solve(gr.read(DATA / file), iterations=100_000, params={"milp": False})
    assert (result.status, result.objective) == ("optimal", pytest.approx(published(file), abs=0.01))
