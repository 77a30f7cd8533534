"""The one way in which HiGHS is driven: every call is checked, and a run can be stopped.

HiGHS reports an error only by what a call returns, and then goes on with a model that lacks the change.
It does not call back in presolve or in the root LP, which can take minutes. So it runs in a thread of its
own, which the caller abandons if it does not answer in time.
"""

import atexit
import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

_POLL, _PATIENCE = 0.05, 0.7  # seconds: between looks at a run, and past its deadline before it is abandoned
_THREAD_NAME = "greenroute HiGHS"


class Highs:
    """A silent `highspy.Highs`, whose calls raise a `fault` when they fail."""

    def __init__(self, fault: type[Exception] = RuntimeError, /, **options: Any) -> None:
        import highspy  # here, so that reading and checking do not wait for it

        self.unchecked, self._error = highspy.Highs(), highspy.HighsStatus.kError
        self._fault = fault
        self.unchecked.silent()
        for name, value in options.items():
            self.setOptionValue(name, value)

    def __getattr__(self, name: str) -> Any:
        method = getattr(self.unchecked, name)

        def checked(*arguments: Any) -> Any:
            answer = method(*arguments)
            if isinstance(answer, type(self._error)) and answer == self._error:
                raise self._fault(f"HiGHS refuses the numbers in {name}")
            return answer

        return checked

    def run_until(
        self,
        deadline: float,
        keep_going: Callable[[float], bool] = lambda _: True,
        on_solution: Callable[[Any], object] = lambda _: None,
    ) -> bool:
        """Solve in a thread. Returns False if the run was abandoned: this object must then not be used.

        `keep_going` is polled with the MILP's bound, and `on_solution` gets each improving solution.
        """
        self.setOptionValue("time_limit", self.getRunTime() + max(0.0, deadline - time.monotonic()))
        solving = _SolverThread(self.unchecked, keep_going, on_solution)
        try:
            solving.start()
            while not solving.ended.wait(_POLL) and time.monotonic() < deadline + _PATIENCE:
                if not solving.is_wanted():
                    deadline = min(deadline, time.monotonic())
        finally:
            solving.detach()
        if solving.error:
            raise solving.error
        return solving.ended.is_set()

    def solves(self) -> bool:
        """Solve in this thread, which suits a tiny model. Returns whether an optimum was found."""
        return self.unchecked.run() != self._error and self.is_optimal

    @property
    def is_optimal(self) -> bool:
        status = self.unchecked.getModelStatus()
        return bool(status == type(status).kOptimal)


def abandoned_runs() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]


@atexit.register
def wait_for_abandoned_runs() -> None:
    """Python would crash if an abandoned run called back while the interpreter shuts down."""
    for thread in abandoned_runs():
        thread.join()


class _SolverThread(threading.Thread):
    def __init__(
        self, highs: Any, keep_going: Callable[[float], bool], on_solution: Callable[[Any], object]
    ) -> None:
        super().__init__(name=_THREAD_NAME, daemon=True)
        self.ended = threading.Event()
        self.error: BaseException | None = None
        self._highs, self._keep_going, self._on_solution = highs, keep_going, on_solution
        self._lock, self._is_detached, self._bound = threading.Lock(), False, -math.inf

    def run(self) -> None:
        highs = self._highs
        highs.cbMipInterrupt.subscribe(self._on_interrupt_check)
        highs.cbMipImprovingSolution.subscribe(self._on_improvement)
        try:
            highs.run()  # an error shows in the model's status
        except BaseException as error:
            self.error = error
        finally:
            highs.cbMipInterrupt.clear()
            highs.cbMipImprovingSolution.clear()
            type(highs).resetGlobalScheduler(False)  # this thread's workers
            self.ended.set()

    def is_wanted(self) -> bool:
        return bool(self._call(self._keep_going, self._bound))

    def detach(self) -> None:
        with self._lock:
            self._is_detached = True
        if not self.ended.is_set():
            self._highs.setOptionValue("time_limit", 0.0)  # presolve and the simplex method look at this

    def _on_interrupt_check(self, event: Any) -> None:
        self._bound = event.data_out.mip_dual_bound
        event.interrupt(not self.is_wanted())

    def _on_improvement(self, event: Any) -> None:
        self._call(self._on_solution, np.array(event.data_out.mip_solution))

    def _call(self, function: Callable[[Any], object], argument: Any) -> object:
        with self._lock:
            try:
                return None if self._is_detached or self.error else function(argument)
            except BaseException as error:
                self.error = error
                return None
