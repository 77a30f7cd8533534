"""Brute force, both formulations, the search and `auto` give the same answers."""

from functools import partial

import pytest
from hypothesis import given, settings

import greenroute as gr
from greenroute.models.formulations.rides import tight
from tests.brute_force import MOST_FILLS, best_plan
from tests.strategies import FEATURES, GEOMETRIES, geometries, random_instance, seeds, with_features


def standing(instance, result):
    fleet = result.vehicles_used if instance.objective == "vehicles" else 0
    return len(result.unserved), fleet, result.objective


def solve_without_events(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tight, "build", partial(tight.build, most_event_arcs=0))
        return gr.solve(instance, method="milp")


def assert_all_agree(instance):
    best = best_plan(instance)
    searched = [gr.solve(instance, method=method, iterations=20_000) for method in ("search", "auto")]
    fills = max((sum(s.kind == "station" for s in route.stops) for route in searched[0].routes), default=0)
    if fills > MOST_FILLS and standing(instance, searched[0]) < best:
        best = standing(instance, searched[0])
    feasible = best[0] == 0
    for result, statuses in zip(searched, [("partial", "feasible"), ("infeasible", "optimal")], strict=True):
        assert result.status == statuses[feasible]
        assert standing(instance, result) == pytest.approx(best)
    exact = [gr.solve(instance, method="milp", formulation=name) for name in ("paper", "tight")]
    for result in [*exact, solve_without_events(instance)]:
        assert result.status == ("optimal" if feasible else "infeasible")
        assert not result.notes
        if feasible:
            assert standing(instance, result) == pytest.approx(best)
            assert result.bound == pytest.approx(best[2], rel=1e-6, abs=1e-6)
    # `solve` mends a model's faults by cutting off plans that the checker rejects. These get no such help.
    for name in "paper", "tight":
        alone = gr.solve_model(gr.build_model(instance, name))
        assert alone.status == ("optimal" if feasible else "infeasible")
        assert not feasible or (alone.verdict.feasible and alone.verdict.objective == pytest.approx(best[2]))


@pytest.mark.parametrize("geometry", GEOMETRIES)
@given(seed=seeds)
def test_up_to_three_requests(geometry, seed):
    assert_all_agree(random_instance(seed, geometry))


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("seed", range(8))
def test_up_to_four_requests(geometry, seed):
    assert_all_agree(random_instance(seed, geometry, most_requests=4))


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_the_random_instances_are_of_both_kinds(geometry):
    feasible = sum(best_plan(random_instance(seed, geometry))[0] == 0 for seed in range(60))
    assert 5 <= feasible <= 55


@pytest.mark.parametrize("features", FEATURES)
@settings(max_examples=settings().max_examples // 4)  # brute force is slow on these
@given(seed=seeds, geometry=geometries)
def test_breaks_tanks_and_fuel(features, seed, geometry):
    assert_all_agree(with_features(seed, geometry, features))


def test_requests_that_fit_only_together():
    """The only quick legs are 0-1-2-3-4-0, so neither request can be served alone."""
    distances = [[1 if j == (i + 1) % 5 else 100 for j in range(5)] for i in range(5)]
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0, late=10)],
        vehicle_types=[gr.VehicleType(capacity=2)],
        requests=[gr.Request(gr.Stop("a", 1), gr.Stop("A", 3)), gr.Request(gr.Stop("b", 2), gr.Stop("B", 4))],
        distances=distances,
    )
    assert best_plan(instance) == (0, 0, 5)
    assert_all_agree(instance)
