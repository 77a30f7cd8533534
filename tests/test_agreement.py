"""Brute force, both formulations, the search and `auto` give the same answers."""

from functools import partial

import pytest
from hypothesis import given

import greenroute as gr
from greenroute.models.rides import tight
from tests.brute_force import best_plan
from tests.strategies import GEOMETRIES, random_instance, seeds


def standing(instance, result):
    fleet = result.vehicles_used if instance.objective == "vehicles" else 0
    return len(result.unserved), fleet, result.objective


def solve_without_events(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tight, "build", partial(tight.build, most_event_arcs=0))
        return gr.solve(instance, method="milp")


def assert_all_agree(instance):
    best = best_plan(instance)
    feasible = best[0] == 0
    exact = [gr.solve(instance, method="milp", formulation=name) for name in ("paper", "tight")]
    for result in [*exact, solve_without_events(instance)]:
        assert result.status == ("optimal" if feasible else "infeasible")
        assert not result.notes
        if feasible:
            assert standing(instance, result) == pytest.approx(best)
            assert result.bound == pytest.approx(best[2], abs=1e-5)
    for method, statuses in ("search", ("partial", "feasible")), ("auto", ("infeasible", "optimal")):
        result = gr.solve(instance, method=method, iterations=20_000)
        assert result.status == statuses[feasible]
        assert standing(instance, result) == pytest.approx(best)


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
