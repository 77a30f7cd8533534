"""Compilation happens once, is announced, and is outside the time limit."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from greenroute.hybrid.run import Run
from greenroute.instances.networks.base import Network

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


def compile_pricing(network: Network) -> None:
    """One job is enough for that. Unpaired, it needs no search for ways through the stations."""
    from greenroute.hybrid.parts import Part
    from greenroute.hybrid.routes.pricing import Pricer

    Pricer(Part(network, [0], [0]).network, lambda: True, unpaired=bool(network.instance.requests))
