"""Costs and rows of any size, and what is said where a solver cannot be trusted."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest

import greenroute as gr
from greenroute.hybrid import proving
from greenroute.models.solvers.highs import HighsSolver
from greenroute.models.solvers.matrix import Settings
from greenroute.models.solvers.minimising import minimise
from tests.models.matrices import matrix


def cover(costs, size=1.0):
    """Weights of 3, 4 and 5 must add up to 7 at least."""
    return matrix([(cost, 0, 1, True) for cost in costs], [(7 * size, size * np.array([3, 4, 5]), math.inf)])


@pytest.mark.parametrize("size", [1e-9, 1, 1e11])
@pytest.mark.parametrize("unit", [1e-12, 1, 1e15])
def test_the_units_do_not_matter(unit, size):
    outcome = minimise(HighsSolver(), cover(unit * np.array([2, 4, 3]), size), Settings(), math.inf)
    assert outcome.values.tolist() == [1, 0, 1]
    assert 5 - 1e-6 <= outcome.bound / unit <= 5 + 1e-14


def test_the_rest_is_minimised_beside_a_huge_constant():
    costs = 2**31 + np.array([0.002, 0.004, 0.003])
    outcome = minimise(HighsSolver(), cover(costs), Settings(precision=1e-5), math.inf)
    assert outcome.values.tolist() == [1, 0, 1]
    assert outcome.bound == pytest.approx(2**32 + 0.005, rel=0, abs=1e-5)


def triangle(ab, ba, **rules):
    """Legs to and from the depot are 1, and there is one vehicle."""
    return gr.Instance(
        distances=[[0, 1, 1], [1, 0, ab], [1, ba, 0]],
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(count=1, fuel=gr.ConstantFuel(1))],
        visits=[gr.Visit("a", 1), gr.Visit("b", 2)],
        **rules,
    )


def test_a_dropped_leg_that_an_edit_needs_is_named():
    model = gr.build_model(triangle(1, 1e9))
    assert gr.solve_model(model).objective == pytest.approx(3)
    model.not_a_then_b = pyo.Constraint(expr=model.drives[model.node["a"], model.node["b"]] == 0)
    result = gr.solve_model(model)
    assert (result.status, result.bound) == ("unknown", None)
    assert result.notes == ("Legs that cost 1e+09 or more were left out, and may now be needed.",)


def test_nothing_is_claimed_where_a_big_m_would_be_huge():
    instance = triangle(1e9, 2e9, objective="cost", wage=1, fuel_price=1)
    by_milp = gr.solve(instance, method="milp", formulation="paper")
    by_auto = gr.solve(instance, iterations=10)
    assert (by_milp.status, by_milp.bound) == ("feasible", None)
    assert "span too much" in by_milp.notes[0]
    assert (by_auto.status, by_auto.objective, by_auto.notes) == ("optimal", 2 * (1e9 + 2), ())


@pytest.mark.parametrize("formulation", ["tight", "paper"])
def test_a_job_behind_closed_legs_is_proved_impossible(tiny, formulation):
    distances = np.ones((len(tiny.coordinates),) * 2)
    distances[:, tiny.requests[0].delivery.place] = math.inf
    instance = tiny.replace(coordinates=None, distances=distances)
    assert gr.solve(instance, method="milp", formulation=formulation).status == "infeasible"


def test_a_solver_that_fails_does_not_cost_auto_its_plan(tiny, monkeypatch):
    def refuse(*_, **__):
        raise gr.InputError("the model is too large for this licence", ("solver",))

    monkeypatch.setattr(proving.Milp, "solve", refuse)
    result = gr.solve(tiny, iterations=200, params={"columns": False})
    assert (result.status, result.objective) == ("feasible", 22)
    assert result.notes == ("No MILP was solved: solver: the model is too large for this licence",)
