"""Saving pictures as PNG, SVG or PDF files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from greenroute.instances.errors import InputError
from greenroute.instances.formats.output import replacing


def picture_format(path: Path) -> str:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the name must end in .png, .svg or .pdf")
    return path.suffix.lower()[1:]


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as draft:
        figure.savefig(draft, format=picture_format(path), dpi=110)


def save_side_by_side(plots: list[Callable[[Any], Any]], path: Path) -> None:
    figure = Figure((max(9, 6.5 * len(plots)), 4.8), layout="constrained")
    for plot, ax in zip(plots, figure.subplots(1, len(plots), squeeze=False)[0], strict=True):
        plot(ax)
    save(figure, path)
