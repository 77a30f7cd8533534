"""From a finished run to a result. The plan passes the checker here, or nothing is returned."""

import platform
import time
from importlib.metadata import version

from greenroute.hybrid.run import Run
from greenroute.instances.checker import check
from greenroute.instances.obstacles import NO_PLACE, obstacles
from greenroute.instances.result import Result, Unserved, relative_gap
from greenroute.instances.timetable import to_solution

_PACKAGES = ("greenroute", "highspy", "numba", "numpy", "pyomo")


def conclude(run: Run, method: str) -> Result:
    network = run.network
    if network.has_detours:
        from greenroute.hybrid.searching import polish  # a MILP run needs numba for nothing else

        polish(run)
    solution = to_solution(network, run.tours or {})
    verdict = check(network.instance, solution)
    faults = [violation.message for violation in verdict if violation.kind != "unserved"]
    if faults:
        raise RuntimeError(f"a bug in greenroute: the checker rejects the plan of {method}: {faults}")
    if run.is_contradicted():
        run.forget_proofs()
        run.notes.append("HiGHS claimed what a checked plan refutes. It was ignored.")

    left_out = {violation.stop for violation in verdict}
    pickups = [pickup for pickup in network.pickups if network.sites[pickup].id in left_out]
    reasons = obstacles(network, pickups)
    otherwise = NO_PLACE if run.tours is not None else "no plan was found"
    if run.infeasible and not reasons:
        otherwise = "no plan serves all the jobs together"

    objective = None if run.tours is None else verdict.objective
    bound = None if run.infeasible or (run.tours is not None and pickups) else run.bound
    if bound is not None and objective is not None:
        bound = min(bound, objective)  # they may cross by rounding
    parameters = {name: value for name, value in run.options._asdict().items() if name != "seed"}
    return Result(
        status=_status(run),
        objective=objective,
        bound=bound,
        gap=relative_gap(objective, bound),
        seconds=time.monotonic() - run.started,
        vehicles_used=verdict.vehicles_used,
        distance=None if objective is None else verdict.distance,
        litres=None if objective is None else verdict.litres,
        co2=None if objective is None else verdict.co2,
        unserved=[Unserved(network.sites[pickup].id, reasons.get(pickup, otherwise)) for pickup in pickups],
        routes=solution.routes,
        notes=run.notes,
        instance_name=network.instance.name,
        method=method,
        seed=run.options.seed,
        parameters={"objective": network.instance.objective, **parameters},
        iterations=run.iterations,
        versions={"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
        history=[*run.history, run.progress()],
    )


def _status(run: Run) -> str:
    if run.complete:
        return "optimal" if run.proved else "feasible"
    if run.infeasible:
        return "infeasible"
    return "unknown" if run.tours is None else "partial"
