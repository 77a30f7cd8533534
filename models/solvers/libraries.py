"""The bridges to the libraries of Gurobi, CPLEX and Xpress. Each keeps the MPS file's order of columns."""

from importlib import import_module
from operator import attrgetter
from typing import Any

import numpy as np

from greenroute.models.solvers.claims import cannot_be_unbounded
from greenroute.models.solvers.job import Ending, Job
from greenroute.models.solvers.mps import write_mps


def gurobi_parameters(job: Job) -> dict[str, Any]:
    settings = job.settings
    return {
        "MIPGap": settings.gap,
        "MIPGapAbs": 0,
        "Threads": settings.threads,
        "Seed": settings.seed,
        "NodeLimit": settings.nodes,
        "Presolve": -1 if settings.presolve else 0,
        "TimeLimit": job.seconds,
    }


def gurobi(job: Job) -> Ending:
    library = import_module("gurobipy")
    model, codes = library.read(write_mps(job.matrix)), library.GRB
    if job.start is not None:
        model.setAttr("Start", model.getVars(), job.start.tolist())
    for name, value in gurobi_parameters(job).items():
        model.setParam(name, value)
    with job.interrupted_by(model.terminate):
        model.optimize()
    if model.Status == codes.INFEASIBLE:
        return Ending(True)
    if model.Status == codes.INF_OR_UNBD:
        return Ending(cannot_be_unbounded(job.matrix))
    if model.Status not in (codes.OPTIMAL, codes.TIME_LIMIT, codes.NODE_LIMIT, codes.INTERRUPTED):
        return Ending()
    values = np.array(model.getAttr("X", model.getVars())) if model.SolCount else None
    return Ending(model.Status == codes.OPTIMAL, values, model.ObjBound)


def cplex_parameters(job: Job) -> dict[str, Any]:
    """Named as by Pyomo: an underscore leads into a group."""
    settings = job.settings
    return {
        "mip_tolerances_mipgap": settings.gap,
        "mip_tolerances_absmipgap": 0,
        "threads": settings.threads,
        "randomseed": settings.seed,
        "mip_limits_nodes": settings.nodes,
        "preprocessing_presolve": int(settings.presolve),
        "timelimit": job.seconds,
    }


def cplex(job: Job) -> Ending:
    library = import_module("cplex")
    model = library.Cplex(write_mps(job.matrix))
    if job.start is not None:
        start = [list(range(len(job.start))), job.start.tolist()]
        model.MIP_starts.add(start, model.MIP_starts.effort_level.auto)
    for name, value in cplex_parameters(job).items():
        attrgetter(name.replace("_", "."))(model.parameters).set(value)
    with job.interrupted_by(model.use_aborter(library.Aborter()).abort):
        model.solve()
    solution = model.solution
    status = solution.status[solution.get_status()]
    if status == "MIP_infeasible":
        return Ending(True)
    if status == "MIP_infeasible_or_unbounded":
        return Ending(cannot_be_unbounded(job.matrix))
    is_optimal = status in ("MIP_optimal", "optimal_tolerance")
    if not is_optimal and not status.startswith(("MIP_time_limit", "MIP_abort", "node_limit", "mem_limit")):
        return Ending()
    values = np.array(solution.get_values()) if solution.is_primal_feasible() else None
    return Ending(is_optimal and values is not None, values, solution.MIP.get_best_objective())


def xpress(job: Job) -> Ending:
    library, settings = import_module("xpress"), job.settings
    model = library.problem()
    is_renamed = hasattr(model, "readProb")  # the older names are deprecated
    (model.readProb if is_renamed else model.read)(write_mps(job.matrix))
    if job.start is not None:
        (model.addMipSol if is_renamed else model.addmipsol)(job.start.tolist())
    controls = {
        "miprelstop": settings.gap,
        "mipabsstop": 0,
        "miprelcutoff": 0,  # these two say by how much a plan must be better than the last
        "mipaddcutoff": 0,
        "threads": settings.threads,
        "randomseed": settings.seed,
        "maxnode": settings.nodes,
        "presolve": int(settings.presolve),
        "timelimit": job.seconds,
    }
    model.setControl(controls)
    with job.interrupted_by(model.interrupt):
        solving, found = (status.name for status in model.optimize())
    if solving not in ("COMPLETED", "STOPPED") or found == "UNBOUNDED":
        return Ending()
    values = np.array(model.getSolution()) if found in ("OPTIMAL", "FEASIBLE") else None
    is_proved = solving == "COMPLETED" and found in ("OPTIMAL", "INFEASIBLE")
    return Ending(is_proved, values, model.attributes.bestbound)
