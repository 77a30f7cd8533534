"""The MILP formulations in Pyomo, `paper` and `tight` for each family, built by name and exported."""

from importlib import import_module
from pathlib import Path

from pyomo.opt import ProblemFormat

from greenroute.instances.errors import InputError
from greenroute.instances.formats.output import replacing
from greenroute.instances.networks.base import Network
from greenroute.models.formulations.encoding import Model
from greenroute.models.limits import BuildLimit
from greenroute.models.solvers.quiet import quietly

_MODULES = {
    "rides": {"tight": "rides.tight", "paper": "rides.paper"},
    "visits": {"tight": "visits.tight", "paper": "visits.paper_2018"},
    "freight": {"tight": "visits.tight", "paper": "visits.paper_2022"},
}
_FILE_FORMATS = {".mps": ProblemFormat.mps, ".lp": ProblemFormat.cpxlp}


def build(network: Network, formulation: str, limit: BuildLimit) -> Model:
    module = import_module(f"{__name__}.{_MODULES[network.instance.family][formulation]}")
    with quietly():
        return module.build(network, limit)


def file_format(path: Path) -> ProblemFormat:
    if (kind := _FILE_FORMATS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: the name must end in .mps or .lp")
    return kind


def export(model: Model, path: Path) -> None:
    kind = file_format(path)
    # Minimising is the default in MPS, and several solvers reject the section that says so.
    options = {"skip_objective_sense": True} if kind == ProblemFormat.mps else {}
    with replacing(path) as draft:
        model.write(str(draft), format=kind, io_options={"symbolic_solver_labels": True, **options})
