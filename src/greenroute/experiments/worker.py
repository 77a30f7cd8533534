"""A process that does one run after another. If a run hangs or crashes, only that process is lost."""

import atexit
import contextlib
import os
import pickle
import platform
import queue
import signal
import subprocess
import sys
import threading
from importlib import import_module
from typing import IO, Any, NamedTuple

import cloudpickle

from greenroute.backends.highs import wait_for_abandoned_runs
from greenroute.experiments.search_path import with_working_folder_last
from greenroute.instances.instance import Instance
from greenroute.instances.memory import explaining_lack_of_memory
from greenroute.plans.checker import check
from greenroute.plans.result import Result
from greenroute.solving import methods
from greenroute.solving.solve import solve

_SECONDS_TO_COMPILE = 900.0
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_NO_MEMORY = 12  # the exit status of a worker that has no room to take an order


class Order(NamedTuple):
    """All that a run needs, so that a worker needs no file."""

    instance: Instance
    options: dict[str, Any]
    own_method: methods.Method | None


class Report(NamedTuple):
    state: str  # done, failed or hung
    result: Result | None = None
    figures: dict[str, float] | None = None  # what the plan costs under other objectives
    error: str = ""
    machine: dict[str, Any] | None = None


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *with_working_folder_last()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # out of the reach of Ctrl-C. The next line is the same for Windows
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process.stdout, self._answers), daemon=True).start()

    def do(self, order: bytes, timeout: float) -> Report:
        assert self._process.stdin is not None
        try:
            with contextlib.suppress(OSError):  # it has died, which the listener reports
                pickle.dump((order, sys.path), self._process.stdin)
                self._process.stdin.flush()
            answer = self._answers.get(timeout=_SECONDS_TO_COMPILE)
            answer = self._answers.get(timeout=timeout) if answer == "ready" else answer
        except queue.Empty:
            self.close()
            return Report("hung", error=f"it had not ended after {timeout:g} s")
        return answer or Report("failed", error=_cause_of_end(self._process.wait()))

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def close(self) -> None:
        self._process.kill()
        self._process.wait()


_idle: list[_Worker] = []
_all: list[_Worker] = []


def carry_out(order: bytes, timeout: float) -> Report:
    """In an idle worker, or a new one. Any number of threads may call this."""
    try:
        worker = _idle.pop()
    except IndexError:
        _all.append(worker := _Worker())
    report = worker.do(order, timeout)
    _idle.extend([worker] if worker.is_alive else [])
    return report


@atexit.register
def dismiss_workers() -> None:
    _idle.clear()
    while _all:
        _all.pop().close()


def _cause_of_end(status: int) -> str:
    """The system kills a process that takes too much memory, and compiled libraries abort without it."""
    may_lack_memory = status in (_NO_MEMORY, -signal.SIGABRT, -getattr(signal, "SIGKILL", 9))
    return f"its process ended with status {status}" + ", perhaps for lack of memory" * may_lack_memory


def _listen(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    """None stands for the end of the stream."""
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), stream:
        while True:
            inbox.put(pickle.load(stream))
    inbox.put(None)


def serve() -> None:
    post, answers, orders = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[Any]()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # a method must not read the orders,
    os.dup2(2, 1)  # and what it prints must not get among the answers

    def listen_and_leave() -> None:
        try:
            _listen(post, orders)
        except MemoryError:
            os._exit(_NO_MEMORY)
        os._exit(0)  # whoever gave the orders is gone

    def answer(message: Any) -> None:
        pickle.dump(message, answers)
        answers.flush()

    try:
        with explaining_lack_of_memory():
            # On Windows, loading SciPy's libraries hangs while another thread waits for standard input.
            import_module("scipy.optimize")
            from greenroute.solving.preparing import prepare

            threading.Thread(target=listen_and_leave, daemon=True).start()
    except MemoryError:
        os._exit(_NO_MEMORY)
    while order := orders.get():
        machine = {"host": platform.node(), "system": platform.platform(), "cores": os.cpu_count()}
        try:
            with explaining_lack_of_memory():
                instance, options, own_method = _unpacked(*order)
                methods.registered |= {options["method"]: own_method} if own_method else {}
                prepare(instance, methods.find(options["method"]))
                wait_for_abandoned_runs()
                answer("ready")
                result = solve(instance, **options)
                answer(Report("done", result, _figures(instance, result), machine=machine))
        except Exception as error:
            answer(Report("failed", error=f"{type(error).__name__}: {error}", machine=machine))


def _unpacked(order: bytes, callers_path: list[str]) -> Order:
    """The modules of a user's method are looked for just as the user's script did."""
    own_path, sys.path[:] = sys.path[:], callers_path
    try:
        return Order(*cloudpickle.loads(order))
    finally:
        sys.path[:] = own_path


def _figures(instance: Instance, result: Result) -> dict[str, float]:
    if result.objective is None or not (result.wages or result.fixed_costs or instance.fuel_price):
        return {}
    cost = (result.fixed_costs or 0) + (result.wages or 0) + instance.fuel_price * (result.litres or 0)
    return {"cost": cost, "time": check(instance.replace(objective="time"), result.solution).objective}
