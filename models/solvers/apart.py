"""Running a solver in another process, which can be ended whatever the solver does."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from attrs import frozen

from greenroute.instances.errors import InputError
from greenroute.instances.fields import Table
from greenroute.models.solvers import child
from greenroute.models.solvers.claims import NOTHING
from greenroute.models.solvers.job import ANSWER, JOB, MOST, POLL, STOP, Job, last_moment, log_tail
from greenroute.models.solvers.matrix import Listener, Matrix, Outcome, Settings

_OUTPUT = "output.log"
_TO_ANSWER = 0.25  # seconds for the child to read the solver's files
_SERVE = f"import sys; sys.path = sys.argv[2:]; from {child.__name__} import serve; serve(int(sys.argv[1]))"


@frozen
class Solver:
    name: str
    bridge: child.Bridge
    takes_start: bool = True

    def solve(
        self,
        matrix: Matrix,
        settings: Settings,
        deadline: float,
        start: Table | None = None,
        on_outcome: Listener = lambda _: None,
        keep_going: Callable[[], bool] = lambda: True,
    ) -> Outcome:
        """`on_outcome` is called once, at the end. After Ctrl-C it is called before the re-raise."""
        spare = min(1.0, 0.05 * (deadline - time.monotonic()))  # for the solver to wind up
        nodes = MOST if settings.nodes is None else min(settings.nodes, MOST)
        settings = settings._replace(seed=settings.seed % MOST, nodes=nodes, hints={})
        job = Job(matrix, settings, start if self.takes_start else None, deadline - spare, deadline)
        with self._new_folder(job) as folder, _child_in(folder) as process:

            def wait(until: float, is_wanted: Callable[[], bool] = lambda: True) -> bool:
                while process.poll() is None and not (folder / ANSWER).exists():
                    if time.monotonic() >= until or not is_wanted():
                        return False
                    time.sleep(POLL)
                return True

            def stop() -> Outcome:
                (folder / STOP).touch()
                wait(last_moment(deadline) + _TO_ANSWER)
                return self._answer(folder) or NOTHING

            try:
                outcome = self._answer(folder) if wait(deadline, keep_going) else stop()
            except KeyboardInterrupt:
                with suppress(InputError):
                    on_outcome(stop())
                raise
            if outcome is None:
                output = log_tail((folder / _OUTPUT).read_text(errors="replace"))
                raise self._failure(f"its process ended with status {process.returncode}. {output}")
        on_outcome(outcome)
        return outcome

    @contextmanager
    def _new_folder(self, job: Job) -> Iterator[Path]:
        try:
            with tempfile.TemporaryDirectory(prefix="greenroute-", ignore_cleanup_errors=True) as name:
                Path(name, JOB).write_bytes(pickle.dumps((self.bridge, job)))
                yield Path(name).absolute()
        except OSError as error:
            raise self._failure(f"it cannot run in the folder for temporary files: {error}") from None

    def _answer(self, folder: Path) -> Outcome | None:
        answer = pickle.loads((folder / ANSWER).read_bytes()) if (folder / ANSWER).exists() else None
        if isinstance(answer, str):
            raise self._failure(answer)
        return answer

    def _failure(self, cause: str) -> InputError:
        return InputError(f"{self.name} failed: {cause}".strip(), ("solver",))


@contextmanager
def _child_in(folder: Path) -> Iterator["subprocess.Popen[bytes]"]:
    """Start the child in its own process group, which is killed as one and gets no Ctrl-C from a terminal."""
    with (folder / _OUTPUT).open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-c", _SERVE, str(os.getpid()), *(Path(each).absolute() for each in sys.path)],
            cwd=folder,
            env={**os.environ, "TMPDIR": str(folder), "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        if sys.platform != "win32":
            with suppress(OSError):  # all have ended
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
