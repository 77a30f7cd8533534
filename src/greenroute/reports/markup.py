"""Building HTML and SVG safely: any text that is not `Markup` is escaped."""

import html
import math
from collections.abc import Iterable, Sequence

from greenroute.instances.formats.output import printable
from greenroute.instances.units import rounded


class Markup(str):
    """Text that is already HTML, and so is not escaped."""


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


def table(name: str, columns: Sequence[str], rows: Child) -> Markup:
    """A table that can scroll. `name` is as in `tag`. A column whose heading starts with > holds numbers."""
    heads = (tag("th.number" if head[:1] == ">" else "th", head.lstrip(">"), scope="col") for head in columns)
    return tag("div.scroll", tag(name, tag("thead", tag("tr", heads)), tag("tbody", rows)))


def cells(columns: Sequence[str], values: Iterable[Child]) -> list[Markup]:
    return [
        tag("td.number" if name[:1] == ">" else "td", value)
        for name, value in zip(columns, values, strict=True)
    ]


def figure(value: float, decimals: int = 1) -> str:
    return f"{value:,.{decimals}f}" if math.isfinite(value) else ""
