"""A grid: instances, times settings, times seeds."""

import hashlib
import itertools
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from greenroute.experiments.fingerprint import fingerprint
from greenroute.hybrid import methods, options
from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.formats import read
from greenroute.instances.instance import Instance

DEFAULTS: dict[str, Any] = {
    "method": "auto",
    "params": {},
    "formulation": "tight",
    "solver": "highs",
    "warm_start": None,
    "threads": 1,
    "time_limit": None,
    "iterations": None,
}


class Setting(NamedTuple):
    """A column of the grid. `options` are all those of `solve`, but the seed."""

    label: str
    options: dict[str, Any]


class Case(NamedTuple):
    """A cell of the grid. A setting may solve a variant of the instance that its row stands for."""

    row: Instance
    instance: Instance
    setting: Setting


class Task(NamedTuple):
    key: str
    row: str  # these two are fingerprints
    solved: str
    case: Case
    seed: int


def new_setting(given: Mapping[str, Any], label: str | None = None) -> Setting:
    """Every option is checked now, and not an hour into the grid."""
    for name in given:
        require_one_of("setting", name, DEFAULTS)
    chosen = DEFAULTS | dict(given)
    method, params = methods.find(chosen["method"]), options.parameters(chosen["params"])
    if chosen["time_limit"] is None and chosen["iterations"] is None and "own_rule" in method.parameters:
        params = {"own_rule": True} | params
    require_one_of("formulation", chosen["formulation"], options.FORMULATIONS)
    options.warm_start(chosen["warm_start"], chosen["method"])
    chosen |= {
        "params": method.settle(params),
        "solver": options.solver(chosen["solver"]),
        "threads": whole("threads", chosen["threads"], 1, options.MOST_THREADS),
        "time_limit": options.seconds(chosen["time_limit"], chosen["iterations"]),
        "iterations": None if chosen["iterations"] is None else whole("iterations", chosen["iterations"], 1),
    }
    changed = {k: v for k, v in chosen["params"].items() if k in dict(given.get("params") or {})}
    changed |= {
        k: chosen[k] for k in ("formulation", "solver", "warm_start", "threads") if chosen[k] != DEFAULTS[k]
    }
    return Setting(label or " ".join([chosen["method"], *(f"{k}={v}" for k, v in changed.items())]), chosen)


def crossed(names: Sequence[str], params: Mapping[str, Any], shared: Mapping[str, Any]) -> list[Setting]:
    """Each method, with each combination of the values of the parameters that it has."""
    if isinstance(names, str) or not names:
        raise InputError("expected a list of at least one method", ("methods",))
    found = {name: methods.find(name) for name in names}
    for name in params:
        require_one_of(
            "params", name, dict.fromkeys(key for method in found.values() for key in method.parameters)
        )
    return [
        new_setting({**shared, "method": name, "params": chosen})
        for name, method in found.items()
        for chosen in combinations(
            {key: values for key, values in params.items() if key in method.parameters}
        )
    ]


def combinations(choices: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A list stands for each of its values in turn."""
    lists = [values if isinstance(values, list | tuple | range) else [values] for values in choices.values()]
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*lists)]


def gather(
    sources: Iterable[Instance | str | Path], service_scale: float | None = None
) -> Iterator[Instance]:
    """A folder stands for the files in it, unless it is one instance's tables."""
    for source in sources:
        if isinstance(source, Instance):
            yield source
            continue
        path = Path(source)
        is_many = path.is_dir() and not (path / "vehicles.csv").exists()
        files = (
            sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
            if is_many
            else [path]
        )
        yield from (read(file, service_scale=service_scale) for file in files if file.suffix.lower() != ".md")


def tasks_of(cases: Iterable[Case], seeds: int | Iterable[int]) -> list[Task]:
    """Seed by seed, so that a grid that is cut short is whole for its first seeds."""
    numbers = (
        [whole("seeds", seed, 0) for seed in seeds]
        if isinstance(seeds, Iterable)
        else range(1, whole("seeds", seeds, 1) + 1)
    )
    prints: dict[int, str] = {}
    cases, tasks = list(cases), dict[str, Task]()
    for seed, case in itertools.product(numbers, cases):
        row, solved = (
            prints.get(id(each)) or prints.setdefault(id(each), fingerprint(each)) for each in case[:2]
        )
        identity = [
            row,
            solved,
            case.setting.options,
            seed,
            methods.find(case.setting.options["method"]).version,
        ]
        key = hashlib.sha256(json.dumps(identity, sort_keys=True, default=repr).encode()).hexdigest()[:24]
        tasks.setdefault(key, Task(key, row, solved, case, seed))
    if not tasks:
        raise InputError("there is nothing to run: no instance was given")
    return list(tasks.values())
