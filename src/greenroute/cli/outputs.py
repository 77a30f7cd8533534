"""The files that a command writes. Each path is checked before the work begins."""

import os
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

import greenroute as gr
from greenroute.instances.formats.output import require_writable
from greenroute.reports import SUFFIXES

Output = tuple[Path, Callable[..., None]]


def require_free(output: Path, source: Path | None) -> None:
    """Refuse an output that cannot be written, or that would overwrite or join the input `source`."""
    require_writable(output)
    if source is None:
        return
    if _is_same_file(output, source):
        raise gr.InputError(f"{output}: this is the input file, which would be lost")
    if source.is_dir():
        if any(_is_same_file(output, table) for table in source.glob("*.[cC][sS][vV]")):
            raise gr.InputError(f"{output}: this is a file of the input folder, which would be lost")
        if output.suffix.lower() == ".csv" and output.parent.samefile(source):
            raise gr.InputError(f"{output}: the CSV files in {source} are the input: choose another folder")


def writers(arguments: Namespace, instance: gr.Instance) -> list[Callable[[gr.Result], None]]:
    """For each output that was asked for, a function that writes a result to it."""
    outputs, taken = _asked_for(arguments, instance), set()
    plan = getattr(arguments, "initial", None) or getattr(arguments, "solution", None)
    for path, write in outputs:
        require_free(path, arguments.file)
        if os.path.realpath(path) in taken:
            raise gr.InputError(f"{path}: two outputs would be written to this file")
        taken.add(os.path.realpath(path))
        # A result may replace the JSON plan that it started from, since it can be read back as a plan.
        keeps_plan = write is gr.write and path.suffix.lower() == ".json" and not _is_only_a_bound(arguments)
        if plan and _is_same_file(path, plan) and not keeps_plan:
            raise gr.InputError(f"{path}: this is the given plan, which would be lost")
    return [partial(write, path=path) for path, write in outputs]


def _asked_for(arguments: Namespace, instance: gr.Instance) -> list[Output]:
    outputs: list[Output] = []
    write_report = partial(gr.write_report, instance)
    if output := arguments.output:
        if output.suffix.lower() in (".xls", ".xlsm", ".ods"):
            raise gr.InputError(f"{output}: the name of a schedule must end in .xlsx or .csv")
        outputs.append((output, write_report if output.suffix.lower() in SUFFIXES else gr.write))
    if report := getattr(arguments, "report", None):
        if report.suffix.lower() != ".html":
            raise gr.InputError(f"{report}: the name of a report must end in .html; -o writes a schedule")
        outputs.append((report, write_report))
    if plot := getattr(arguments, "plot", None):
        from greenroute.plots.overview import save_overview
        from greenroute.plots.saving import picture_format

        picture_format(plot)
        outputs.append((plot, partial(save_overview, instance)))
    return outputs


def _is_only_a_bound(arguments: Namespace) -> bool:
    return getattr(arguments, "method", None) == "bound"


def _is_same_file(output: Path, source: Path) -> bool:
    return output.is_file() and source.exists() and output.samefile(source)
