"""HTML and SVG in which text stays text: all that is not `Markup` is escaped."""

import html
import math
from collections.abc import Iterable, Sequence

from greenroute.instances.formats.output import printable
from greenroute.instances.units import rounded


class Markup(str):
    """What is already HTML."""


Child = str | Iterable["Child"] | None


def joined(*children: Child) -> Markup:
    parts = []
    for child in filter(None, children):
        if isinstance(child, str):
            parts.append(child if isinstance(child, Markup) else html.escape(printable(child)))
        else:
            parts.append(joined(*child))
    return Markup("".join(parts))


def tag(name: str, /, *children: Child, **attributes: str | float | None) -> Markup:
    """`name` may end in classes, as in `div.wide.pale`. An attribute `data_route` is written `data-route`."""
    element, *classes = name.split(".")
    written = ""
    for key, value in {"class": " ".join(filter(None, classes)) or None, **attributes}.items():
        if value is not None:
            text = html.escape(printable(value)) if isinstance(value, str) else rounded(value, 1)
            written += f' {key.replace("_", "-")}="{text}"'
    return Markup(f"<{element}{written}>{joined(*children)}</{element}>")


def head_row(columns: Sequence[str]) -> Markup:
    """A name that starts with > is of a column of numbers."""
    cells = (tag("th.number" if name[:1] == ">" else "th", name.lstrip(">"), scope="col") for name in columns)
    return tag("tr", cells)


def cells(columns: Sequence[str], values: Iterable[Child]) -> list[Markup]:
    return [
        tag("td.number" if name[:1] == ">" else "td", value)
        for name, value in zip(columns, values, strict=True)
    ]


def figure(value: float, decimals: int = 1) -> str:
    return f"{value:,.{decimals}f}" if math.isfinite(value) else ""
