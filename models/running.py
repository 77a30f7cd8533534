"""Running HiGHS so that it can be stopped.

HiGHS does not call back in presolve or in the root LP, which can take minutes. So it runs in a thread of its
own, and the caller leaves it behind if it does not answer in time.
"""

import atexit
import math
import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from greenroute.instances.fields import Table
from greenroute.instances.networks.highs import Highs

_POLL, _PATIENCE = 0.05, 0.7  # seconds
_NAME = "greenroute HiGHS"


def run_highs(
    highs: Highs,
    deadline: float,
    keep_going: Callable[[float], bool] = lambda _: True,
    on_solution: Callable[[Table], object] = lambda _: None,
) -> bool:
    """`keep_going` hears of the bound, often. False if HiGHS was left behind, and must not be used again."""
    highs.setOptionValue("time_limit", highs.getRunTime() + max(0.0, deadline - time.monotonic()))
    solving = _Solving(highs.unchecked, keep_going, on_solution)
    try:
        solving.start()
        while not solving.ended.wait(_POLL) and time.monotonic() < deadline + _PATIENCE:
            if not solving.is_wanted():
                deadline = min(deadline, time.monotonic())
    finally:
        solving.leave()
    if solving.error:
        raise solving.error
    return solving.ended.is_set()


def left_behind() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == _NAME]


@atexit.register
def wait_for_those_left_behind() -> None:
    """Python would crash if one called back while it shuts down."""
    for thread in left_behind():
        thread.join()


class _Solving(threading.Thread):
    def __init__(
        self,
        highs: highspy.Highs,
        keep_going: Callable[[float], bool],
        on_solution: Callable[[Table], object],
    ) -> None:
        super().__init__(name=_NAME, daemon=True)
        self.ended = threading.Event()
        self.error: BaseException | None = None
        self._highs, self._keep_going, self._on_solution = highs, keep_going, on_solution
        self._lock, self._is_left, self._bound = threading.Lock(), False, -math.inf

    def run(self) -> None:
        highs = self._highs
        highs.cbMipInterrupt.subscribe(self._ask)
        highs.cbMipImprovingSolution.subscribe(self._improved)
        try:
            highs.run()  # an error shows in the model's status
        except BaseException as error:
            self.error = error
        finally:
            highs.cbMipInterrupt.clear()
            highs.cbMipImprovingSolution.clear()
            highspy.Highs.resetGlobalScheduler(False)  # this thread's workers
            self.ended.set()

    def is_wanted(self) -> bool:
        return bool(self._call(self._keep_going, self._bound))

    def leave(self) -> None:
        with self._lock:
            self._is_left = True
        if not self.ended.is_set():
            self._highs.setOptionValue("time_limit", 0.0)  # presolve and the simplex method look at this

    def _ask(self, event: Any) -> None:
        self._bound = event.data_out.mip_dual_bound
        event.interrupt(not self.is_wanted())

    def _improved(self, event: Any) -> None:
        self._call(self._on_solution, np.array(event.data_out.mip_solution))

    def _call(self, function: Callable[[Any], object], argument: Any) -> object:
        with self._lock:
            try:
                return None if self._is_left or self.error else function(argument)
            except BaseException as error:
                self.error = error
                return None
