"""Keeping the building of a model within time and memory."""

import math
import time

MOST_ARCS = 1_000_000
MOST_ROUNDS = 100  # of adding rows to a model and solving it again
_ARCS_A_SECOND = 5_000  # what Pyomo builds and hands to HiGHS, with time to spare on a slow machine


class TooLarge(Exception):
    """The model cannot be built within the limits."""


class BuildLimit:
    """Counts a model's arcs as they are found, and gives up once they are too many."""

    def __init__(
        self, deadline: float = math.inf, most_arcs: int = MOST_ARCS, *, falls_back: bool = True
    ) -> None:
        self.falls_back = falls_back  # to a smaller, weaker model
        self.deadline, self.most_arcs = deadline, most_arcs
        self._arcs = 0

    def spend(self, arcs: int) -> None:
        self._arcs += arcs
        if self._arcs > self.most_arcs:
            raise TooLarge(f"the model has over {self.most_arcs:,} arcs")
        if time.monotonic() + self._arcs / _ARCS_A_SECOND > self.deadline:
            raise TooLarge("the model cannot be built within the time limit")
