"""Telling the user that numba is compiling, and timing it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event

_log = logging.getLogger("greenroute")


class _Announcer(event.Listener):
    def __init__(self, what: str) -> None:
        self._what, self._has_spoken = what, False

    def on_start(self, _: event.Event) -> None:
        if not self._has_spoken:
            self._has_spoken = True
            _log.warning("Compiling the %s. This happens once, and is outside the time limit.", self._what)

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def announced(what: str, on_seconds: Callable[[float], None]) -> Iterator[None]:
    """Log a notice if numba compiles. `on_seconds` gets the time that it spent compiling or loading."""
    with (
        event.install_listener("numba:compile", _Announcer(what)),
        event.install_timer("numba:compiler_lock", on_seconds),
    ):
        yield
