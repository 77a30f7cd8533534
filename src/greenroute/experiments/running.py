"""Running the missing tasks of a grid, here or on a Dask cluster. Only this process writes the store."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any

import cloudpickle

from greenroute.experiments.grid import Task
from greenroute.experiments.store import Store
from greenroute.experiments.worker import Order, Report, carry_out, dismiss_workers
from greenroute.instances.errors import InputError
from greenroute.solving import methods

_GRACE, _WITHOUT_A_LIMIT = 60.0, 3600.0  # seconds, after which a run counts as hung
_QUEUED = 32  # beyond those that can run at once

Submit = Callable[..., Any]


def run_tasks(
    tasks: list[Task],
    store: Store,
    jobs: int,
    scheduler: str | None,
    timeout: float | None,
    on_run: Callable[[Task, Report], None],
) -> None:
    if not tasks:
        return
    store.require_writable()
    ended: SimpleQueue[tuple[Task, Any]] = SimpleQueue()
    with _on_a_cluster(scheduler) if scheduler else _here(jobs) as (submit, width):
        waiting, running = tasks[::-1], dict[str, Any]()
        while waiting or running:
            while waiting and len(running) < width() + _QUEUED:
                task = waiting.pop()
                options = task.case.setting.options
                order = Order(
                    task.case.instance,
                    options | {"seed": task.seed},
                    methods.registered.get(options["method"]),
                )
                patience = timeout or (
                    1.5 * options["time_limit"] + _GRACE if options["time_limit"] else _WITHOUT_A_LIMIT
                )
                running[task.key] = submit(carry_out, cloudpickle.dumps(order), patience)
                running[task.key].add_done_callback(lambda future, task=task: ended.put((task, future)))
            task, future = ended.get()
            del running[task.key]
            report = _report_of(future, scheduler)
            store.save(task, report)
            on_run(task, report)


def _report_of(future: Any, scheduler: str | None) -> Report:
    if future.cancelled():
        raise InputError(f"the scheduler at {scheduler} was lost. What has ended is saved: run this again")
    error = future.exception()
    return Report("failed", error=f"{type(error).__name__}: {error}") if error else future.result()


@contextmanager
def _here(jobs: int) -> Iterator[tuple[Submit, Callable[[], int]]]:
    pool = ThreadPoolExecutor(jobs)
    try:
        yield pool.submit, lambda: jobs
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        dismiss_workers()


@contextmanager
def _on_a_cluster(address: str) -> Iterator[tuple[Submit, Callable[[], int]]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'greenroute[cluster]'", ("scheduler",)) from None
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}", ("scheduler",)) from None
    with client:
        yield lambda *call: client.submit(*call, pure=False), lambda: sum(client.nthreads().values())
