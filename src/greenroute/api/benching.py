"""`bench` and `load_run`: run a grid of instances, methods and seeds, and keep every result in a store."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve, frozen

from greenroute.instances.errors import InputError, whole
from greenroute.instances.formats import FilePath
from greenroute.instances.instance import Instance
from greenroute.plans.result import Result
from greenroute.solving import options

if TYPE_CHECKING:
    from greenroute.experiments.grid import Task
    from greenroute.experiments.worker import Report

Instances = Instance | FilePath | Iterable[Instance | FilePath]


@frozen(kw_only=True)
class GridProgress:
    """How far a grid of runs has got."""

    total: int  # runs in the grid
    stored: int  # runs that were in the store already
    ran: int  # runs that have ended since
    failed: int  # of those, the runs that failed or hung
    last: str  # the last run and its outcome, in one line


def bench(
    instances: Instances,
    *,
    store: FilePath = "runs.sqlite",
    methods: Sequence[str] | None = None,
    params: Mapping[str, Any] | None = None,
    seeds: int | Iterable[int] | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    timeout: float | None = None,
    retry_failed: bool = False,
    size: str = "small",
    data: FilePath | None = None,
    on_progress: Callable[[GridProgress], None] | None = None,
) -> GridProgress:
    """Run each method on each instance with each seed, unless the store has that run. Save each as it ends.

    Args:
        instances: instances, files, folders, or one study in TOML. Options given here override a study's.
        store: the SQLite file of runs. It is created if need be.
        methods: names, as in `solve`. By default `auto`.
        params: a value, or a list of values to try, for each parameter. A method takes those that it has.
        seeds: the seeds, or a number that stands for the seeds from 1 to it. By default 1.
        objective: as in `solve`.
        time_limit: for each run, as in `solve`.
        iterations: for each run, as in `solve`.
        threads: for each run, as in `solve`.
        jobs: runs at once, each in a process of its own.
        scheduler: the address of a Dask scheduler, whose workers then do the runs.
        timeout: seconds until a run counts as hung. By default 1.5 time limits and a minute, or else an hour.
        retry_failed: also repeat the stored runs that failed or hung.
        size: `small` or `full`, for a study.
        data: the folder of a study's files. By default the study's own.
        on_progress: called at the start, and after each run.

    Returns:
        The final counts. A run that fails is counted and stored, and raises nothing.

    Example:
        >>> gr.bench(gr.sample("tiny"), methods=["milp"], store="runs.sqlite").total
        1
    """
    from greenroute.experiments import grid
    from greenroute.experiments.study import read_study

    sources = as_sources(instances)
    given = {"time_limit": time_limit, "iterations": iterations, "threads": threads}
    shared = {name: value for name, value in given.items() if value is not None}
    if any(not isinstance(source, Instance) and Path(source).suffix == ".toml" for source in sources):
        if len(sources) > 1 or params:
            raise InputError("a study stands alone, and has its own parameters")
        more = {"objective": objective} | ({"methods": list(methods), "settings": []} if methods else {})
        overrides = shared | {name: value for name, value in more.items() if value is not None}
        cases, own_seeds = read_study(Path(sources[0]), size, Path(data) if data else None, overrides)
    else:
        own_seeds = [1]
        settings = grid.crossed(["auto"] if methods is None else methods, options.parameters(params), shared)
        rows = [options.with_objective(instance, objective) for instance in grid.gather(sources)]
        cases = [grid.Case(row, row, setting) for row in rows for setting in settings]
    tasks = grid.tasks_of(cases, own_seeds if seeds is None else seeds)
    return run_grid(tasks, Path(store), jobs, scheduler, timeout, retry_failed, on_progress)


def load_run(store: FilePath, key: str) -> tuple[Instance, Result]:
    """Read one run back from a store.

    Args:
        store: the SQLite file that `bench` or `tune` wrote.
        key: the run's key, from the column `key` of `compare(store).runs`.

    Returns:
        The instance that the run solved, and its result.

    Raises:
        InputError: if no run has that key, or the run failed and so has no result.

    Example:
        >>> done = gr.bench(gr.sample("tiny"), methods=["milp"], store="runs.sqlite")
        >>> instance, result = gr.load_run("runs.sqlite", gr.compare("runs.sqlite").runs["key"][0])
        >>> instance.name, result.status
        ('tiny', 'optimal')
    """
    from greenroute.experiments.store import open_store

    with open_store(Path(store)) as opened:
        return opened.load(key)


def as_sources(instances: Instances) -> list[Any]:
    sources = (
        list(instances) if isinstance(instances, Iterable) and not isinstance(instances, str) else [instances]
    )
    if not all(isinstance(source, Instance | str | os.PathLike) for source in sources):
        raise InputError(f"expected instances, files or folders, found {instances!r:.60}", ("instances",))
    return sources


def run_grid(
    tasks: list[Task],
    path: Path,
    jobs: int,
    scheduler: str | None,
    timeout: float | None,
    retry_failed: bool,
    on_progress: Callable[[GridProgress], None] | None,
) -> GridProgress:
    """Run the tasks that the store at `path` lacks."""
    from greenroute.experiments.running import run_tasks
    from greenroute.experiments.store import open_store

    jobs, timeout = whole("jobs", jobs, 1, 1024), None if timeout is None else options.seconds(timeout, None)
    with open_store(path, create=True) as store:
        store.require_sound()
        known = store.known(with_failures=not retry_failed)
        missing = [task for task in tasks if task.key not in known]
        progress = GridProgress(total=len(tasks), stored=len(tasks) - len(missing), ran=0, failed=0, last="")

        def on_run(task: Task, report: Report) -> None:
            nonlocal progress
            outcome = f"{report.state}: {report.error}"
            if report.result is not None:
                outcome = repr(report.result).removeprefix("<Result ").removesuffix(">")
            last = f"{task.case.row.name}, {task.case.setting.label}, seed {task.seed}: {outcome}"
            failed = progress.failed + (report.result is None)
            progress = evolve(progress, ran=progress.ran + 1, failed=failed, last=last)
            if on_progress:
                on_progress(progress)

        if on_progress:
            on_progress(progress)
        run_tasks(missing, store, jobs, scheduler, timeout, on_run)
    return progress
