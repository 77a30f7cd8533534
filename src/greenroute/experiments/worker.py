"""A process that does one run after another. If a run hangs or crashes, only that process is lost."""

import atexit
import contextlib
import os
import pickle
import platform
import queue
import subprocess
import sys
import threading
from typing import IO, Any, NamedTuple

import cloudpickle

from greenroute.hybrid import methods
from greenroute.hybrid.solving import solve
from greenroute.instances.checker import check
from greenroute.instances.instance import Instance
from greenroute.instances.result import Result
from greenroute.models.running import wait_for_those_left_behind

_SECONDS_TO_COMPILE = 900.0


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
            [sys.executable, "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process.stdout, self._answers), daemon=True).start()

    def do(self, order: bytes, timeout: float) -> Report:
        assert self._process.stdin is not None
        try:
            with contextlib.suppress(OSError):  # it has died, which the listener reports
                pickle.dump(order, self._process.stdin)
                self._process.stdin.flush()
            answer = self._answers.get(timeout=_SECONDS_TO_COMPILE)
            answer = self._answers.get(timeout=timeout) if answer == "ready" else answer
        except queue.Empty:
            self.close()
            return Report("hung", error=f"it had not ended after {timeout:g} s")
        return answer or Report("failed", error=f"its process ended with status {self._process.wait()}")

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


def _listen(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    """None stands for the end of the stream."""
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), stream:
        while True:
            inbox.put(pickle.load(stream))
    inbox.put(None)


def _serve() -> None:
    answers, orders = os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[Any]()
    os.dup2(2, 1)  # what a method prints must not get among the answers

    def listen_and_leave() -> None:
        _listen(sys.stdin.buffer, orders)
        os._exit(0)  # whoever gave the orders is gone

    def answer(message: Any) -> None:
        pickle.dump(message, answers)
        answers.flush()

    threading.Thread(target=listen_and_leave, daemon=True).start()
    while order := orders.get():
        machine = {"host": platform.node(), "system": platform.platform(), "cores": os.cpu_count()}
        try:
            instance, options, own_method = cloudpickle.loads(order)
            methods.registered |= {options["method"]: own_method} if own_method else {}
            methods.find(options["method"]).prepare(instance)
            wait_for_those_left_behind()
            answer("ready")
            result = solve(instance, **options)
            answer(Report("done", result, _figures(instance, result), machine=machine))
        except Exception as error:
            answer(Report("failed", error=f"{type(error).__name__}: {error}", machine=machine))


def _figures(instance: Instance, result: Result) -> dict[str, float]:
    if result.objective is None or not (result.wages or result.fixed_costs or instance.fuel_price):
        return {}
    cost = (result.fixed_costs or 0) + (result.wages or 0) + instance.fuel_price * (result.litres or 0)
    return {"cost": cost, "time": check(instance.replace(objective="time"), result.solution).objective}


if __name__ == "__main__":
    from greenroute.experiments import worker  # under its own name, which the answers are pickled with

    worker._serve()
