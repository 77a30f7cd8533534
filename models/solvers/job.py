"""The job that a bridge is given, and the ending that it returns.

A bridge is a function that drives one solver. It runs in a child process, in a temporary working folder.
"""

import math
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from attrs import frozen

from greenroute.instances.fields import Table
from greenroute.models.solvers.matrix import Matrix, Settings

# Solvers get only these relative names, so it does not matter what the folder is called.
JOB, ANSWER, STOP, LOG = Path("job.pickle"), Path("answer.pickle"), Path("stop"), Path("solver.log")
POLL = 0.02  # seconds
MOST = 2_000_000_000  # the largest seed, node limit and time limit that every solver takes


class Ending(NamedTuple):
    """What a solver claims, before it is checked."""

    is_proved: bool = False  # optimal with `values`, infeasible without
    values: Table | None = None
    bound: float = -math.inf


class SolverFailed(Exception):
    pass


def last_moment(deadline: float) -> float:
    """Until when a solver that is asked to stop now may hand in its plan."""
    return min(time.monotonic() + 1.4, deadline + 0.65)


def log_tail(log: str) -> str:
    return " ".join(" ".join(log.strip().splitlines()[-3:]).split())[-300:]


@frozen
class Job:
    matrix: Matrix
    settings: Settings
    start: Table | None
    limit: float  # when the solver should stop by itself
    deadline: float  # when it is interrupted

    @property
    def seconds(self) -> float:
        return min(max(self.limit - time.monotonic(), 0.01), MOST)

    @property
    def is_cut_short(self) -> bool:
        return time.monotonic() >= self.limit or STOP.exists()

    @property
    def _must_stop(self) -> bool:
        return time.monotonic() >= self.deadline or STOP.exists()

    @contextmanager
    def interrupted_by(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Once the solver must stop, call `interrupt` repeatedly: a library ignores it before it begins."""
        ended = threading.Event()

        def watch() -> None:
            while not ended.wait(POLL):
                if self._must_stop:
                    interrupt()

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            yield
        finally:
            ended.set()
            watcher.join()

    def execute(self, *command: object) -> str:
        """Run a program until it ends or must be ended, and return what it printed."""
        with LOG.open("wb") as output:
            program = subprocess.Popen(list(map(str, command)), stdout=output, stderr=subprocess.STDOUT)
        while program.poll() is None and not self._must_stop:
            time.sleep(POLL / 4)
        if program.poll() is None:
            press_ctrl_c()
            with suppress(subprocess.TimeoutExpired):
                program.wait(last_moment(self.deadline) - time.monotonic())
            program.kill()
        status, log = program.wait(), LOG.read_text(errors="replace")
        if status and not self.is_cut_short:
            raise SolverFailed(f"it ended with status {status}. {log_tail(log)}")
        return log


def press_ctrl_c() -> None:
    """Interrupt the whole process group, because a solver may be started by a script."""
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGINT)
