"""Compiling, which happens once and is announced, and loading compiled code are outside the time limit."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from greenroute.hybrid.run import Run
from greenroute.instances.networks.base import Network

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
def off_the_clock(run: Run, what: str = "search") -> Iterator[None]:
    """numba holds its lock for as long as it compiles or loads."""
    with (
        event.install_listener("numba:compile", _Announcer(what)),
        event.install_timer("numba:compiler_lock", run.put_off),
    ):
        yield


def compile_pricing(network: Network) -> None:
    """One job is enough for that. Unpaired, it needs no search for ways through the stations."""
    from greenroute.hybrid.parts import Part
    from greenroute.hybrid.routes.pricing import Pricer

    Pricer(Part(network, [0], [0]).network, lambda: True, unpaired=bool(network.instance.requests))
