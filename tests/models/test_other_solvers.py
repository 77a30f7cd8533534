"""The real solvers, where they are installed."""

import math
import tempfile
import time
from functools import partial

import numpy as np
import pyomo.environ as pyo
import pytest

import greenroute as gr
from greenroute.models.solvers import through_pyomo
from greenroute.models.solvers.apart import Solver
from greenroute.models.solvers.matrix import Settings
from greenroute.models.solvers.others import find_solver
from tests.models.matrices import INF, KNAPSACK, matrix

each_solver = pytest.mark.parametrize(
    "name", ["cbc", "appsi_highs", "glpk", "scip", "scip_direct", "gurobi", "cplex", "xpress"]
)


def installed(name):
    try:
        return find_solver(name)
    except gr.InputError as reason:
        pytest.skip(str(reason))


ODD = matrix(
    [
        (1, -INF, INF, False),  # at least -1/3 by its row
        (-1, -INF, -2.5, True),  # -3
        (-1, 0, INF, True),  # 7, by the range's upper side
        (2, 1.5, 1.5, False),  # fixed
        (0, 4, 4, True),  # in no row, and free of cost
        (1, -6, 9, False),  # in no row
    ],
    [
        (-1, [3, 0, 0, 0, 0, 0], INF),
        (2, [0, 0, 2, 1, 0, 0], 16.25),
        (-INF, [1, 1, 1, 0, 0, 0], INF),
        (-1, [0, 0, 0, 0, 0, 0], 0),
    ],
)
ODD_VALUES, ODD_OBJECTIVE = [-1 / 3, -3, 7, 1.5, 4, -6], -1 / 3 + 3 - 7 + 3 - 6


@each_solver
def test_every_kind_of_row_and_column_is_solved_with_all_its_digits(name):
    settings = Settings(threads=2, seed=2**31 - 1, nodes=2**31 - 1)
    finished, values, objective, bound = installed(name).solve(ODD, settings, math.inf)
    assert (finished, list(values)) == (True, pytest.approx(ODD_VALUES, abs=1e-12))
    assert ODD_OBJECTIVE - 1e-6 <= bound <= objective == pytest.approx(ODD_OBJECTIVE, abs=1e-12)


@each_solver
def test_a_start_is_improved_on(name):
    outcome = installed(name).solve(KNAPSACK, Settings(presolve=False), math.inf, np.array([1.0, 1, 0]))
    assert (outcome.finished, outcome.objective) == (True, pytest.approx(-11))


def test_cbc_finds_the_optimum_that_its_preprocessing_misses():
    model = matrix([(cost, 0, 2, True) for cost in (-3, 2, 5)], [(2, [-3, 6, 3], 3), (5, [5, 0, 0], 6)])
    outcome = find_solver("cbc").solve(model, Settings(), math.inf, np.array([1.0, 0, 2]))
    assert (outcome.finished, list(outcome.values)) == (True, [1, 1, 0])


@each_solver
def test_an_odd_number_is_no_sum_of_even_ones(name):
    odd = matrix([(1, 0, 9, True), (1, 0, 9, True)], [(7, [2, 4], 7)])
    assert installed(name).solve(odd, Settings(), math.inf) == (True, None, None, None)


@each_solver
def test_an_unbounded_model_is_not_called_infeasible(name):
    unbounded = matrix([(-1, 0, INF, True), (0, 0, INF, True)], [(0, [1, -1], 0)])
    outcome = installed(name).solve(unbounded, Settings(), math.inf)
    assert (outcome.finished, outcome.bound) == (False, None)


@pytest.mark.parametrize(
    ("model", "objective"),
    [
        (matrix([]), 0),
        (matrix([(2, 1.5, 3, False)]), 3),
        (matrix([(1, 0.2, 0.8, True)]), None),
        (matrix([(1, 0, 1, False)], [(1, [0], 2)]), None),
    ],
    ids=["no column", "no row or integer", "no whole number", "an empty row"],
)
def test_a_model_with_next_to_nothing_in_it(model, objective):
    outcome = find_solver("cbc").solve(model, Settings(), math.inf)
    assert (outcome.finished, outcome.objective) == (True, objective)


def test_a_solver_that_only_pyomo_can_read_gives_a_plan_and_no_claim():
    bridge = partial(through_pyomo.solve, "appsi_highs", "unheard of", "pyomo.environ")
    finished, values, _, bound = Solver("any", bridge, False).solve(ODD, Settings(), time.monotonic() + 60)
    assert (finished, list(values), bound) == (False, pytest.approx(ODD_VALUES), None)


@pytest.mark.parametrize(
    "name",
    [
        "appsi_cbc",
        *("cplex_direct", "cplex_persistent", "appsi_cplex"),
        *("gurobi_direct", "gurobi_persistent", "appsi_gurobi", "gurobi_direct_v2", "gurobi_persistent_v2"),
        *("xpress_direct", "xpress_persistent", "xpress_direct_v2", "xpress_persistent_v2"),
        "scip_persistent",
    ],
)
def test_every_name_leads_to_the_same_bridge(name):
    def bridge(name):
        return getattr(found := installed(name).bridge, "func", found)

    family = name.removeprefix("appsi_").partition("_")[0]
    assert bridge(name) is bridge(family if family == "cbc" else f"{family}_direct")


@pytest.mark.parametrize("name", ["ipopt", "ipopt_v2", "appsi_ipopt", "mindtpy.oa", "_neos", "_mock_cbc"])
def test_a_solver_for_other_problems_is_refused(name):
    with pytest.raises(gr.InputError, match=f"solver: {name} is not a solver for linear integer models"):
        find_solver(name)


@pytest.mark.parametrize("name", ["gurobi", "cplex", "xpress"])
def test_a_licence_that_is_too_small_is_named(name):
    solver, size = installed(name), 3_000  # of rows and of columns
    large = matrix([(1, 0, 1, True)] * size, [(1, row, 1) for row in np.eye(size)])
    try:
        outcome = solver.solve(large, Settings(), math.inf)
    except gr.InputError as error:
        outcome = str(error)
    if not isinstance(outcome, str):
        pytest.skip(f"{name} has a full licence")
    assert outcome.startswith(f"solver: {name} failed: ")
    assert any(words in outcome for words in ("too large", "size limits", "too many rows"))


def test_the_folder_for_temporary_files_may_have_any_name(tmp_path, monkeypatch):
    folder = tmp_path / "-my 'files' é;$x%s*.mps"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert find_solver("cbc").solve(KNAPSACK, Settings(), math.inf, np.zeros(3)).objective == -11
    assert list(folder.iterdir()) == []


def test_a_missing_folder_for_temporary_files_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(gr.InputError, match=r"folder for temporary files.*gone"):
        find_solver("cbc").solve(KNAPSACK, Settings(), math.inf)


def test_the_bound_has_the_objectives_constant_and_sense(tiny):
    model = gr.build_model(tiny)
    next(model.component_data_objects(pyo.Objective, active=True)).deactivate()
    model.saving = pyo.Objective(expr=100 - model.travel_cost, sense=pyo.maximize)
    result = gr.solve_model(model, solver="cbc")
    assert (result.status, result.objective, result.bound) == ("optimal", *[pytest.approx(100 - 22)] * 2)
