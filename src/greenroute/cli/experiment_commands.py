"""The commands `bench`, `compare` and `tune`. Each returns the exit status."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import greenroute as gr
from greenroute.cli import tables
from greenroute.cli.progress import grid_progress
from greenroute.instances.formats.output import require_writable, write_text

_SHARED = "store", "objective", "time_limit", "iterations", "jobs", "scheduler"
_BY_SUFFIX = {".csv": "csv", ".md": "markdown", ".tex": "latex"}


def bench(arguments: Namespace) -> int:
    own = "methods", "seeds", "threads", "timeout", "retry_failed", "size", "data"
    with grid_progress() as on_progress:
        options = {name: getattr(arguments, name) for name in (*_SHARED, *own)}
        done = gr.bench(_instances(arguments), params=_levels(arguments), on_progress=on_progress, **options)
    failures = f", and {done.failed} of those failed" if done.failed else ""
    tables.show(f"{done.total} runs: {done.stored} were in the store, {done.ran} ran now{failures}.")
    tables.show(f"See them with: greenroute compare {arguments.store}")
    return 1 if done.failed else 0


def compare(arguments: Namespace) -> int:
    _require_outputs(arguments)
    comparison = gr.compare(
        arguments.store, methods=arguments.methods, by=arguments.by, references=arguments.references
    )
    plots: list[Callable[[Any], Any]] = [comparison.plot_profile, comparison.plot_convergence]
    _deliver(arguments, comparison.text(_form(arguments), arguments.table), plots)
    return 0


def tune(arguments: Namespace) -> int:
    _require_outputs(arguments)
    with grid_progress() as on_progress:
        options = {name: getattr(arguments, name) for name in (*_SHARED, "seeds")}
        tuning = gr.tune(
            _instances(arguments), arguments.method, _levels(arguments), on_progress=on_progress, **options
        )
    _deliver(arguments, tuning.text(_form(arguments)), [tuning.plot_effects])
    return 0


def _instances(arguments: Namespace) -> list[Any]:
    """The files as given, or their instances if a flag changes how they are read."""
    files = [file for matches in arguments.files for file in matches]
    if arguments.service_scale is None and not arguments.no_seat_upgrades:
        return files
    from greenroute.experiments.grid import gather

    instances, upgrades = gather(files, arguments.service_scale), not arguments.no_seat_upgrades
    return [each.replace(seat_upgrades=each.seat_upgrades and upgrades) for each in instances]


def _levels(arguments: Namespace) -> dict[str, list[str]]:
    return {name: [value.strip() for value in values.split(",")] for name, values in arguments.param}


def _form(arguments: Namespace) -> str:
    suffix = arguments.output.suffix.lower() if arguments.output else ""
    return str(arguments.format or _BY_SUFFIX.get(suffix, "text"))


def _require_outputs(arguments: Namespace) -> None:
    if arguments.plot:
        from greenroute.plots.saving import picture_format

        picture_format(arguments.plot)
    for path in filter(None, (arguments.output, arguments.plot)):
        require_writable(path)
        if path.resolve() == Path(arguments.store).resolve():
            raise gr.InputError(f"{path}: this is the store, which would be lost")


def _deliver(arguments: Namespace, text: str, plots: list[Callable[[Any], Any]]) -> None:
    if arguments.output:
        write_text(arguments.output, text)
    else:
        sys.stdout.write(text.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
    if arguments.plot:
        from greenroute.plots.saving import save_side_by_side

        save_side_by_side(plots, arguments.plot)
