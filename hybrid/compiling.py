"""Compilation happens once, is announced, and is outside the time limit."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from numba.core import event

from greenroute.hybrid.run import Run

if TYPE_CHECKING:
    from greenroute.hybrid.routes.pricing import Pricer

_log = logging.getLogger("greenroute")


class _Announcer(event.Listener):
    def __init__(self, what: str) -> None:
        self.what = what
        self.started: float | None = None

    def on_start(self, _: event.Event) -> None:
        if self.started is None:
            self.started = time.monotonic()
            _log.warning("Compiling the %s. This happens once, and is outside the time limit.", self.what)

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def off_the_clock(run: Run, what: str = "search") -> Iterator[None]:
    announcer = _Announcer(what)
    with event.install_listener("numba:compile", announcer):
        yield
    if announcer.started is not None:
        run.started += time.monotonic() - announcer.started


def new_pricer(run: Run) -> Pricer:
    from greenroute.hybrid.routes.pricing import Pricer

    with off_the_clock(run, "bounds"):
        return Pricer(run.network, run.is_wanted)
