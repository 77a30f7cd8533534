"""The public interface: every name that `greenroute` exports.

The modules below import numba and Pyomo only inside their functions, to keep start-up quick.
"""

from inspect import isfunction

from greenroute.api.benching import GridProgress, bench, load_run
from greenroute.api.certifying import certify
from greenroute.api.comparing import Comparison, compare
from greenroute.api.kit import WorkingPlan, adaptive, register_method
from greenroute.api.modelling import ModelResult, ModelSize, build_model, solve_model
from greenroute.api.tuning import Tuning, tune
from greenroute.api.validating import MethodScore, Validation, validate
from greenroute.instances.errors import InputError
from greenroute.instances.fleet import Break, VehicleType
from greenroute.instances.fuel import Cmem, ConstantFuel, LinearFuel, Naei
from greenroute.instances.instance import Instance
from greenroute.instances.memory import explaining_lack_of_memory
from greenroute.instances.reading import read
from greenroute.instances.recipes import generate
from greenroute.instances.samples import sample
from greenroute.instances.sites import Depot, Request, Station, Stop, Visit
from greenroute.instances.tables import from_frames, template
from greenroute.plans.checker import check
from greenroute.plans.checker.verdict import Verdict, Violation
from greenroute.plans.files import read_result, read_solution, write
from greenroute.plans.result import Certificate, OperatorRecord, Progress, Result, Unserved
from greenroute.plans.solution import Route, Solution, Step
from greenroute.plots.map import plot_routes
from greenroute.plots.progress import plot_history, plot_weights
from greenroute.plots.timeline import plot_along, plot_timeline
from greenroute.reports import write_report
from greenroute.solving.solve import solve

__all__ = [
    "Break",
    "Certificate",
    "Cmem",
    "Comparison",
    "ConstantFuel",
    "Depot",
    "GridProgress",
    "InputError",
    "Instance",
    "LinearFuel",
    "MethodScore",
    "ModelResult",
    "ModelSize",
    "Naei",
    "OperatorRecord",
    "Progress",
    "Request",
    "Result",
    "Route",
    "Solution",
    "Station",
    "Step",
    "Stop",
    "Tuning",
    "Unserved",
    "Validation",
    "VehicleType",
    "Verdict",
    "Violation",
    "Visit",
    "WorkingPlan",
    "adaptive",
    "bench",
    "build_model",
    "certify",
    "check",
    "compare",
    "from_frames",
    "generate",
    "load_run",
    "plot_along",
    "plot_history",
    "plot_routes",
    "plot_timeline",
    "plot_weights",
    "read",
    "read_result",
    "read_solution",
    "register_method",
    "sample",
    "solve",
    "solve_model",
    "template",
    "tune",
    "validate",
    "write",
    "write_report",
]

for _name in __all__:
    if isfunction(globals()[_name]):
        globals()[_name] = explaining_lack_of_memory()(globals()[_name])
        globals()[_name].__module__ = __name__  # where pickle finds it
