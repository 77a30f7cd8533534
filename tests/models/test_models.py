import math

import highspy
import pyomo.environ as pyo
import pytest

import greenroute as gr
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.models import formulations
from greenroute.models.limits import BuildLimit, TooLarge
from greenroute.models.program import Program
from greenroute.models.solvers.matrix import Settings
from tests.public_data import DATA, needs_data, published

both = pytest.mark.parametrize("formulation", ["tight", "paper"])


def order(route):
    return "".join(step.id for step in route.stops[1:-1])


@both
def test_a_model_solves_to_the_optimum(tiny, formulation):
    model = gr.build_model(tiny, formulation)
    assert isinstance(model, pyo.ConcreteModel)
    result = gr.solve_model(model.clone())
    assert (result.status, result.objective, result.bound) == (
        "optimal",
        pytest.approx(22),
        pytest.approx(22),
    )
    assert [order(route) for route in result.routes] == ["abABcC"]
    assert result.verdict.feasible
    assert (result.size.variables, result.size.constraints) == (model.nvariables(), model.nconstraints())


@both
def test_an_added_constraint_counts(tiny, formulation):
    """With two vehicles, one drives a A (3 + 8 + sqrt 73) and the other b B c C (5 + 5 + 0 + 4 + 4)."""
    model = gr.build_model(tiny, formulation)
    model.two = pyo.Constraint(expr=model.vehicles_used == 2)
    result = gr.solve_model(model)
    assert result.objective == pyo.value(model.distance) == pytest.approx(29 + math.sqrt(73))
    assert result.verdict.feasible


@both
def test_an_edit_can_make_the_model_infeasible(tiny, formulation):
    model = gr.build_model(tiny, formulation)
    model.none = pyo.Constraint(expr=model.distance <= 21)
    result = gr.solve_model(model)
    assert (result.status, result.routes, result.verdict) == ("infeasible", (), None)


def test_the_checker_names_what_a_dropped_constraint_lets_through():
    """Three riders on one line fit in pairs, so pruning cannot see that they do not fit together."""
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(capacity=2)],
        requests=[gr.Request(gr.Stop(name, 1), gr.Stop(name.upper(), 2)) for name in "abc"],
        coordinates=[(0, 0), (1, 0), (2, 0)],
    )
    model = gr.build_model(instance, "paper")
    assert gr.solve_model(model).objective == pytest.approx(6)
    model.within_capacity.deactivate()
    result = gr.solve_model(model)
    assert result.objective == pytest.approx(4)
    assert [violation.kind for violation in result.verdict] == ["capacity"]


def test_the_linear_relaxation_gives_a_bound_and_no_routes():
    model = gr.build_model(gr.sample("town"), "paper")
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    result = gr.solve_model(model)
    assert 0 < result.bound < gr.solve(gr.sample("town"), method="milp").bound
    assert (result.size.integers, result.verdict) == (0, None)


def test_models_that_cannot_be_solved_are_refused(tiny):
    with pytest.raises(gr.InputError, match="expected a model from build_model"):
        gr.solve_model(pyo.ConcreteModel())
    model = gr.build_model(tiny)
    model.curve = pyo.Constraint(expr=model.B[1] * model.B[2] <= 5)
    with pytest.raises(gr.InputError, match="curve is not linear"):
        gr.solve_model(model)


@both
def test_highs_accepts_a_plan_as_its_start(formulation):
    instance = gr.sample("clinic")
    network, plan = RidesNetwork(instance), gr.solve(instance, method="search", iterations=50)
    model = formulations.build(network, formulation, BuildLimit())
    tours = {}
    for route in plan.routes:
        fleet = network.fleet_of[route.vehicle]
        tours[route.vehicle] = [
            fleet.origin,
            *(model.node[s.id] for s in route.stops[1:-1]),
            fleet.destination,
        ]
    program = Program(model)
    start = program.complete(model._encoding.start(model, tours), Settings(), math.inf)
    at_once = {"settings": Settings(presolve=False), "deadline": math.inf, "keep_going": lambda _: False}
    assert program.run(**at_once).objective is None
    assert program.run(**at_once, start=start).objective == pytest.approx(plan.objective)


@both
@pytest.mark.parametrize("suffix", [".mps", ".lp", ".MPS", ".LP"])
def test_an_exported_file_has_the_same_optimum(tiny, tmp_path, caplog, formulation, suffix):
    path = tmp_path / f"model{suffix}"
    formulations.export(gr.build_model(tiny, formulation), path)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path.rename(tmp_path / f"read{suffix.lower()}")))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(22)


@both
def test_a_model_that_is_too_large_is_not_built(tiny, formulation):
    with pytest.raises(TooLarge, match="over 5 arcs"):
        formulations.build(RidesNetwork(tiny), formulation, BuildLimit(most_arcs=5))


@needs_data
@pytest.mark.parametrize(
    ("name", "variant", "formulation"),
    [
        ("a2-16", "", "paper"),
        ("a2-16", "multi-depot", "paper"),
        ("a3-24", "multi-depot", "tight"),
        ("a4-40", "", "tight"),
        ("b4-32", "", "tight"),
    ],
)
def test_published_optima(name, variant, formulation):
    instance = gr.read(DATA / "darp-ab" / name)
    instance = gr.generate(variant, instance) if variant else instance
    result = gr.solve(instance, method="milp", formulation=formulation, iterations=100_000)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(published(f"darp-ab/{name}", variant), abs=0.01)
