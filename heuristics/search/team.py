"""Cooperation between searches in several threads, which meet now and then to share their plans."""

import contextlib
import threading
from typing import NamedTuple

from greenroute.instances.networks.base import Standing, Tours


class Position(NamedTuple):
    """A search's state. `level` is the mean cost of its current plans since the last meeting."""

    standing: Standing
    best: Tours
    level: float
    current: Tours


class Team:
    """At a meeting each member waits for all the others, so a run that stops by iterations is repeatable."""

    def __init__(self, size: int) -> None:
        self._positions: dict[int, Position] = {}
        self._outcome: dict[int, Position] = {}
        self._barrier = threading.Barrier(size, action=self._decide)

    def meet(self, member: int, position: Position) -> Position:
        """The team's best plan and most promising current plan. Once a member has left, `position`."""
        self._positions[member] = position
        with contextlib.suppress(threading.BrokenBarrierError):
            self._barrier.wait()
        return self._outcome.pop(member, position)

    def leave(self) -> None:
        self._barrier.abort()

    def _decide(self) -> None:
        positions = [self._positions[member] for member in sorted(self._positions)]
        holder = min(positions, key=lambda each: each.standing)
        leader = min(positions, key=lambda each: (*each.standing[:2], each.level))
        shared = leader._replace(standing=holder.standing, best=holder.best)
        self._outcome = dict.fromkeys(self._positions, shared)
