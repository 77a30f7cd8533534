"""A route's colour, dashes and selection attributes, shared by the report's map, timeline and list."""

from greenroute.plots.style import COLOURS
from greenroute.reports.markup import Markup, tag
from greenroute.reports.plan import Shift

_DASHES = ("none", "9 4", "9 3 2 3", "2 3")


def colours(at: int) -> str:
    """The CSS of the route at this position in the list. Once the colours run out, the dashes change."""
    return f"--route:{COLOURS[at % len(COLOURS)]};--dash:{_DASHES[at // len(COLOURS) % len(_DASHES)]}"


def selectable(at: int, shift: Shift) -> dict[str, str]:
    """The attributes of an element that selects its route. The page's script looks for `data-route`."""
    return {"data_route": str(shift.vehicle), "style": colours(at)}


def as_button(shift: Shift) -> dict[str, str]:
    return {"role": "button", "tabindex": "0", "aria_pressed": "false", "aria_label": shift.title}


def swatch() -> Markup:
    return tag("svg.swatch", tag("path.line", d="M0 5H28"), width=28, height=10, aria_hidden="true")


def legend(entries: dict[str, Markup]) -> Markup:
    """`entries` maps each label to an SVG drawing that is centred on the origin."""
    box = {"viewBox": "-10 -10 20 20", "width": "18", "height": "18", "aria_hidden": "true"}
    return tag("ul.legend", (tag("li", tag("svg", mark, **box), name) for name, mark in entries.items()))
