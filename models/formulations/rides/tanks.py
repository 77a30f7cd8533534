"""Refuelling in `tight`. The fuel burnt since the last fill flows along the legs, so needs no big-M."""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Model, flow, group_by, row
from greenroute.models.formulations.rides.emissions import litres
from greenroute.models.formulations.rides.encoding import RidesEncoding


def add_tanks(m: Model, encoding: RidesEncoding) -> None:
    """burnt[i, j, fills] is what the tank lacks on leaving i for j, by a passage with a fill or without."""
    arcs = [arc for arc in encoding.arcs if encoding.fleet(arc).stations]
    if not arcs:
        return
    ways = group_by(arcs, lambda arc: (*arc.nodes, int(arc.passage.after is not None)))
    out, into = group_by(arcs, lambda arc: arc.tail.node), group_by(arcs, lambda arc: arc.head.node)
    m.ways = pyo.Set(initialize=list(ways))
    m.burnt = pyo.Var(m.ways, bounds=lambda m, i, *_: (0, None if i in m.N else 0))

    @m.Constraint(m.ways)
    def never_runs_dry(m: Model, *way: int) -> Any:
        tank = flow(m, ways[way], lambda arc: encoding.fleet(arc).kind.tank)
        return m.burnt[way] + sum(litres(m, arc, arc.passage.before) for arc in ways[way]) <= tank

    @m.Constraint(m.N)
    def burnt_is_passed_on(m: Model, i: int) -> Any:
        carried = sum(m.burnt[h, i, 0] for h in {arc.tail.node for arc in into[i]} if (h, i, 0) in ways)
        added = sum(litres(m, arc, arc.passage.after or arc.passage.whole) for arc in into[i])
        onward = {(i, arc.head.node, int(arc.passage.after is not None)) for arc in out[i]}
        return row(sum(m.burnt[way] for way in sorted(onward)) == carried + added)
