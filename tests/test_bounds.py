"""No bound is above the optimum, wherever its work is cut short. Listing the routes finds the optimum."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import greenroute as gr
from greenroute.hybrid.routes import bounding, pricing
from greenroute.hybrid.run import Run
from tests import brute_force, brute_force_visits
from tests.public_data import DATA, needs_data, published
from tests.strategies import (
    FEATURES,
    VISIT_FEATURES,
    geometries,
    random_instance,
    seeds,
    with_features,
    with_visits,
)

KINDS = ["rides", *(f"rides {name}" for name in FEATURES), *VISIT_FEATURES]
few = settings(max_examples=settings().max_examples // 8)


def tiny_instance(kind, seed, geometry):
    """With its optimum."""
    if not kind.startswith("rides"):
        return (instance := with_visits(seed, geometry, kind)), brute_force_visits.best_plan(instance)
    instance = (
        random_instance(seed, geometry) if kind == "rides" else with_features(seed, geometry, kind[6:], 2)
    )
    return instance, brute_force.best_plan(instance)


def claims(instance, *, questions=None, remembered=8):
    """Every bound that `auto` states without the MILP, from a poor first plan, and its bound on the fleet."""
    made, raise_bound, asked = [], Run.raise_bound, itertools.count()

    def listen(run, bound, source):
        if run.network.instance == instance:
            made.append((bound, run.least_fleet))
        raise_bound(run, bound, source)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Run, "raise_bound", listen)
        patch.setattr(pricing, "_REMEMBERED", remembered)
        patch.setattr(pricing, "_BATCH", 3 if questions else 2000)
        patch.setattr(bounding, "until", lambda *_: lambda: questions is None or next(asked) < questions)
        return made, gr.solve(instance, iterations=1, params={"milp": False})


def assert_valid(instance, best, made, result):
    missing, fleet, cost = best
    assert not result.notes
    assert result.status != "infeasible" or missing
    if missing:
        return
    assert made
    for bound, least_fleet in made:
        assert bound <= cost * (1 + 2e-6) + 1e-6
        assert least_fleet <= fleet or instance.objective != "vehicles"
    if result.status == "optimal":
        assert result.objective == pytest.approx(cost, rel=2e-6, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@few
@given(seeds, geometries, st.none() | st.integers(1, 150), st.sampled_from([1, 8]))
def test_no_bound_is_above_the_optimum(kind, seed, geometry, questions, remembered):
    instance, best = tiny_instance(kind, seed, geometry)
    assert_valid(instance, best, *claims(instance, questions=questions, remembered=remembered))


@pytest.mark.parametrize("kind", ["rides", "windows pairs", "wage"])
@few
@given(seeds, geometries)
def test_nor_on_larger_instances_that_the_milp_proves(kind, seed, geometry):
    instance = random_instance(seed, geometry, 6) if kind == "rides" else with_visits(seed, geometry, kind, 7)
    exact = gr.solve(instance, method="milp")
    best = exact.status == "infeasible", exact.vehicles_used, exact.objective
    assert_valid(instance, best, *claims(instance, remembered=2))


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
