"""Brute force, the formulations, the search and `auto` give the same answers for visits and for freight."""

import pytest
from hypothesis import given, settings

import greenroute as gr
from tests.brute_force_visits import Trial, best_plan
from tests.strategies import GEOMETRIES, VISIT_FEATURES, geometries, seeds, with_visits


def standing(instance, result):
    left = {each.id for each in result.unserved}
    missing = len(left) - sum(pair[0] in left for pair in instance.pairs)
    return missing, result.vehicles_used if instance.objective == "vehicles" else 0, result.objective


def assert_all_agree(instance):
    best = best_plan(instance)
    feasible, near = best[0] == 0, pytest.approx(best, rel=2e-6, abs=1e-6)
    for method, statuses in ("search", ("partial", "feasible")), ("auto", ("infeasible", "optimal")):
        result = gr.solve(instance, method=method, iterations=20_000)
        assert (result.status, standing(instance, result)) == (statuses[feasible], near), method
    for name in "tight", "paper":
        result = gr.solve(instance, method="milp", formulation=name)
        alone = gr.solve_model(gr.build_model(instance, name))
        if not feasible:
            assert result.status == alone.status == "infeasible", name
        elif name == "paper" and result.notes:  # levels in place of a range
            assert instance.speed_range_kmh
            assert (result.status, result.bound, alone.status, alone.bound) == ("feasible", None) * 2
            assert best[2] - 1e-5 <= result.objective <= 1.1 * best[2]
        else:
            assert (result.status, standing(instance, result), result.notes) == ("optimal", near, ()), name
            assert (alone.status, alone.verdict.feasible) == ("optimal", True), name
            assert alone.verdict.objective == pytest.approx(best[2], rel=2e-6, abs=1e-6), name
            if instance.objective != "vehicles":
                assert alone.objective == pytest.approx(best[2], rel=1e-5, abs=1e-5), name


@pytest.mark.parametrize("features", VISIT_FEATURES)
@settings(max_examples=settings().max_examples // 4)
@given(seed=seeds, geometry=geometries)
def test_tiny_instances(features, seed, geometry):
    assert_all_agree(with_visits(seed, geometry, features))


@pytest.mark.parametrize("features", VISIT_FEATURES)
def test_the_random_instances_are_of_both_kinds(features):
    cases = [with_visits(seed, geometry, features) for seed in range(12) for geometry in GEOMETRIES]
    assert 0.2 < sum(best_plan(case)[0] == 0 for case in cases) / len(cases) < 1


@pytest.mark.parametrize("features", ["windows pairs levels", "windows pairs range", "levels cap"])
@settings(max_examples=settings().max_examples // 2)
@given(seed=seeds, geometry=geometries)
def test_the_speed_optimiser_agrees_with_its_slow_twin(features, seed, geometry):
    instance = with_visits(seed, geometry, features, most_visits=5)
    result = gr.solve(instance, method="search", iterations=50)
    visits = {visit.id: visit for visit in instance.visits}
    routes = [
        (instance.vehicles[r.vehicle], [visits[step.id] for step in r.stops[1:-1]]) for r in result.routes
    ]
    expected = Trial(instance, routes).best_cost() if routes else 0
    assert result.objective == pytest.approx(expected, rel=2e-6, abs=1e-6)
