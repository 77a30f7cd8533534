"""An experiment's grid: instances as rows, settings as columns, and in each cell a task for each seed."""

import hashlib
import itertools
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from greenroute.experiments.fingerprint import fingerprint
from greenroute.instances.choices import FORMULATIONS
from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.instance import Instance
from greenroute.instances.reading import read
from greenroute.instances.tables import is_one_instance
from greenroute.solving import methods, options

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
_MOST_SEEDS = 1_000_000


class Setting(NamedTuple):
    """A column of the grid: a method with its options, which are those of `solve` in `DEFAULTS`."""

    label: str
    options: dict[str, Any]

    @property
    def identity(self) -> str:
        """The options as JSON, for a run's key. For a user's method it has a digest of the code too."""
        code = methods.find(self.options["method"]).version
        return json.dumps(self.options | {"code": code or None}, sort_keys=True, default=repr)


class Case(NamedTuple):
    """A cell of the grid. A setting may solve a variant of the instance that its row stands for."""

    row: Instance
    instance: Instance
    setting: Setting


class Task(NamedTuple):
    key: str  # identifies the run in a store
    row: str  # the fingerprint of `case.row`
    solved: str  # the fingerprint of `case.instance`
    case: Case
    seed: int


def new_setting(given: Mapping[str, Any], label: str | None = None) -> Setting:
    """Fill in the defaults and check every option now, so that none fails an hour into the grid."""
    for name in given:
        require_one_of("setting", name, DEFAULTS)
    chosen = DEFAULTS | dict(given)
    method, params = methods.find(chosen["method"]), options.parameters(chosen["params"])
    is_unlimited = chosen["time_limit"] is None and chosen["iterations"] is None
    threads = whole("threads", chosen["threads"], 1, options.MOST_THREADS)
    require_one_of("formulation", chosen["formulation"], FORMULATIONS)
    options.warm_start(chosen["warm_start"], chosen["method"])
    chosen |= {
        "params": method.settle(params, is_unlimited=is_unlimited, threads=threads),
        "solver": options.solver(chosen["solver"]),
        "threads": threads,
        "time_limit": options.seconds(chosen["time_limit"], chosen["iterations"]),
        "iterations": None if chosen["iterations"] is None else whole("iterations", chosen["iterations"], 1),
    }
    changed = {k: v for k, v in chosen["params"].items() if k in (given.get("params") or ())}
    in_label = "formulation", "solver", "warm_start", "threads"
    changed |= {k: chosen[k] for k in in_label if chosen[k] != DEFAULTS[k]}
    return Setting(label or " ".join([chosen["method"], *(f"{k}={v}" for k, v in changed.items())]), chosen)


def crossed(names: Sequence[str], params: Mapping[str, Any], shared: Mapping[str, Any]) -> list[Setting]:
    """Each method, with each combination of the values of the parameters that it has."""
    if isinstance(names, str) or not names:
        raise InputError("expected a list of at least one method", ("methods",))
    found = {name: methods.find(name) for name in names}
    known = dict.fromkeys(key for method in found.values() for key in method.parameters)
    for name in params:
        require_one_of("params", name, known)
    return [
        new_setting({**shared, "method": name, "params": chosen})
        for name, method in found.items()
        for chosen in combinations({key: params[key] for key in params if key in method.parameters})
    ]


def combinations(choices: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The Cartesian product of the choices. A value that is not a list, tuple or range is the only choice."""
    lists = [values if isinstance(values, list | tuple | range) else [values] for values in choices.values()]
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*lists)]


def gather(
    sources: Iterable[Instance | str | Path], service_scale: float | None = None
) -> Iterator[Instance]:
    """Read the instances. A folder stands for the files in it, unless it holds one instance's tables."""
    for source in sources:
        if isinstance(source, Instance):
            yield source
            continue
        path = Path(source)
        files = [path]
        if path.is_dir() and not is_one_instance(path):
            files = sorted(file for file in path.iterdir() if file.is_file() and file.name[0] != ".")
        yield from (read(file, service_scale=service_scale) for file in files if file.suffix.lower() != ".md")


def seeds_of(seeds: Any) -> list[int]:
    """A number stands for the seeds from 1 to it."""
    if isinstance(seeds, Iterable) and not isinstance(seeds, str) and (seeds := list(seeds)):
        return [whole("seeds", seed, 0) for seed in seeds]
    return list(range(1, whole("seeds", seeds, 1, _MOST_SEEDS) + 1))


def tasks_of(cases: Iterable[Case], seeds: int | Iterable[int]) -> list[Task]:
    """The distinct tasks, seed by seed, so that a grid that is cut short is complete for its first seeds."""
    cases, tasks = list(cases), dict[str, Task]()
    if not cases:
        raise InputError("there is nothing to run: no instance was given")
    instances = {id(each): each for case in cases for each in (case.row, case.instance)}
    fingerprints = {key: fingerprint(each) for key, each in instances.items()}
    for seed, case in itertools.product(seeds_of(seeds), cases):
        row, solved = fingerprints[id(case.row)], fingerprints[id(case.instance)]
        key = hashlib.sha256(f"{row} {solved} {case.setting.identity} {seed}".encode()).hexdigest()[:24]
        tasks.setdefault(key, Task(key, row, solved, case, seed))
    return list(tasks.values())
