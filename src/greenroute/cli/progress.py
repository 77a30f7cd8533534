"""Progress on standard error: a live line for one run, and a line for each run of a grid."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.live import Live

from greenroute.api.benching import GridProgress
from greenroute.cli.tables import figure, percent
from greenroute.instances.formats.output import printable
from greenroute.plans.result import Progress


@contextmanager
def live_progress(time_limit: float | None) -> Iterator[Callable[[Progress], None] | None]:
    """Yield an `on_progress` that shows the best cost, bound, gap and time left. None without a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    latest: list[tuple[Progress, float]] = []

    def listen(progress: Progress) -> None:
        latest[:] = [(progress, time.monotonic())]

    def line() -> str:
        if not latest:
            return "starting"
        progress, received = latest[0]
        spent = progress.seconds + time.monotonic() - received  # HiGHS can be silent for a while
        clock = f"{spent:.0f} s" if time_limit is None else f"{max(0, time_limit - spent):.0f} s left"
        fleet = "" if progress.vehicles_used is None else f" ({progress.vehicles_used} vehicles)"
        best, bound = figure(progress.objective), figure(progress.bound)
        return f"best {best}{fleet}   bound {bound}   gap {percent(progress.gap)}   {clock}"

    with Live(console=Console(stderr=True, highlight=False), get_renderable=line, transient=True):
        yield listen


@contextmanager
def grid_progress() -> Iterator[Callable[[GridProgress], None]]:
    """Yield an `on_progress` that prints a line for each run, with the time left at the rate so far."""
    started = time.monotonic()

    def listen(progress: GridProgress) -> None:
        nonlocal started
        done, now = progress.stored + progress.ran, time.monotonic()
        if not progress.ran:
            started = now
            return
        left = timedelta(seconds=round((now - started) / progress.ran * (progress.total - done)))
        line = f"[{done}/{progress.total}, {left} left] {printable(progress.last)}"
        print(line, file=sys.stderr, flush=True)

    try:
        yield listen
    except KeyboardInterrupt:
        advice = "Stopped. Every run that ended is in the store, and the same command does the rest."
        print(advice, file=sys.stderr)
        raise
