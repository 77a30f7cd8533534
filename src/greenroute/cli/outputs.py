"""The files that a command writes. Each path is tried before the work begins."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

import greenroute as gr
from greenroute.instances.formats.output import require_writable


def require_free(output: Path, source: Path | None) -> None:
    require_writable(output)
    if source and source.exists() and output.is_file() and output.samefile(source):
        raise gr.InputError(f"{output}: this is the input file, which would be lost")


def writers(arguments: Namespace, instance: gr.Instance) -> list[Callable[[gr.Result], None]]:
    found: dict[Path, Callable[..., None]] = {}
    if arguments.output:
        found[arguments.output] = gr.write
    if plot := getattr(arguments, "plot", None):
        from greenroute.plots.overview import save_overview
        from greenroute.plots.saving import picture_format

        picture_format(plot)
        found[plot] = partial(save_overview, instance)
    for path in found:
        require_free(path, arguments.file)
    return [partial(write, path=path) for path, write in found.items()]
