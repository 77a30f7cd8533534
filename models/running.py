"""Running HiGHS so that it can be stopped."""

from collections.abc import Callable
from typing import Any

import highspy


def run_highs(highs: highspy.Highs, keep_going: Callable[[float], bool]) -> None:
    """`keep_going` hears of the bound, often."""

    def ask(event: Any) -> None:
        event.interrupt(not keep_going(event.data_out.mip_dual_bound))

    highs.cbMipInterrupt.subscribe(ask)
    # A thread keeps the workers of its first run, and refuses a run that asks for another number.
    highspy.Highs.resetGlobalScheduler(True)
    highs.run()
