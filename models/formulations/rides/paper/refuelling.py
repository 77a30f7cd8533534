"""The refuelling constraints of Masmoudi, Hosny, Demir and Pesch (2020).

o[k, i] is the fuel in vehicle k's tank at node i. Stations are not nodes: an arc may stand for a path through
them. So 2020 (5), at most one visit to each station, is left out, and the optimum is that of the problem.
"""

from typing import Any

import pyomo.environ as pyo

from greenroute.models.formulations.encoding import Model, group_by, row
from greenroute.models.formulations.rides.emissions import litres
from greenroute.models.formulations.rides.encoding import RidesEncoding


def add_refuelling(m: Model, encoding: RidesEncoding) -> None:
    tank = {k: fleet.kind.tank for k, fleet in encoding.network.fleet_of.items() if fleet.stations}
    if not tank:
        return
    arcs = [arc for arc in encoding.arcs if arc.group in tank]
    without_fill = {arc.key: arc for arc in arcs if arc.passage.after is None}
    out = group_by(arcs, lambda arc: (arc.group, arc.tail.node))
    into = group_by(arcs, lambda arc: (arc.group, arc.head.node))
    m.tanked = pyo.Set(initialize=[(k, i) for k, i in m.V if k in tank])
    m.o = pyo.Var(m.tanked, bounds=lambda _, k, i: (0, tank[k]))

    @m.Constraint(list(without_fill))
    def fuel_follows(m: Model, k: int, i: int, j: int, way: int) -> Any:
        """2020 (23): the fuel level falls by what the arc burns."""
        arc = without_fill[k, i, j, way]
        return m.o[k, j] <= m.o[k, i] - litres(m, arc, arc.passage.whole) + tank[k] * (1 - m.x[arc.key])

    @m.Constraint(m.tanked)
    def never_runs_dry(m: Model, k: int, i: int) -> Any:
        """2020 (24), for the station or the stop that the vehicle does go to next"""
        return row(m.o[k, i] >= sum(litres(m, arc, arc.passage.before) for arc in out[k, i]))

    @m.Constraint(m.tanked)
    def filled_to_the_top(m: Model, k: int, j: int) -> Any:
        """2020 (25), less the fuel burnt since the last station"""
        since = (litres(m, arc, arc.passage.after) for arc in into[k, j] if arc.passage.after is not None)
        return row(m.o[k, j] <= tank[k] - sum(since))
