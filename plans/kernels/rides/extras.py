"""The arrays for breaks, tanks and fuel objectives. Instances without those compile none of that code."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenroute.backends.records import Nodes, Records, record
from greenroute.instances.fields import Table
from greenroute.instances.networks.base import Fleet
from greenroute.instances.networks.rides import RidesNetwork
from greenroute.plans.kernels.primitives import SLACK

_MEMO = 1 << 18
_FEW_STATIONS, _FEW_WITH_SHORTCUTS = 8, 24

_DRIVER = record(
    small="model breaks stations",  # its matrix of litres, and how many it has of the others
    integers="all_breaks depot_breaks",
    reals="tank fill_time litres_per_load per_distance per_litre "
    "rate haul",  # roughly what a unit of distance costs when empty, and more for each unit of load
)
_BREAK = record(reals="early late duration")
# What can be done next: at `site`, or where the vehicle stands if that is -1.
_MOVE = record(small="node site fills waits", integers="bit", reals="early late duration")
# A way of getting this far. While it `waits` at a site, it has had a break there but not yet done its errand.
_LABEL = record(small="parent node site waits next alive", integers="taken", reals="cost burnt time")
# A ride or the shift, under way: how much more time it may take, and when it must end.
_LIMIT = record(reals="spare due")
_SETTINGS = record(
    small="detours_never_pay refuel_with_riders first_break few_stations widest takes_nearest",
    reals="tie fuss excess",
)


class Extras(NamedTuple):
    drivers: Records  # by vehicle
    breaks: Records  # by vehicle and number
    duration: Table  # of the direct legs
    litres: NDArray[np.float64]
    weight: Table
    nearest: Nodes  # for each node, the stations, nearest first
    settings: Records  # a single record
    memo: Records  # the costs of routes that were priced before
    moves: Records
    labels: Records
    limits: Records  # for each label, side by side
    under_way: Nodes  # the position at which each of those ends
    heads: NDArray[np.int32]  # the newest label at each site, served and waiting


def new_extras(network: RidesNetwork) -> Extras | None:
    if not network.has_detours and not any(fleet.prices.litre for fleet in network.fleets):
        return None
    fleets = [network.fleet_of[vehicle] for vehicle in range(len(network.fleet_of))]
    needed = [fleet for fleet in network.fleets if fleet.prices.litre or fleet.stations]
    models = {fleet.kind.fuel: fleet.burn.empty for fleet in needed}
    drivers = {fleet.vehicles: _driver(network, fleet, list(models)) for fleet in network.fleets}
    breaks = np.zeros((len(fleets), max(len(fleet.kind.breaks) for fleet in fleets)), _BREAK)
    for vehicle, fleet in enumerate(fleets):
        for number, rest in enumerate(fleet.kind.breaks):
            breaks[vehicle, number] = rest.early, rest.late + SLACK, rest.duration
    sites, stations = len(network.sites), len(network.instance.stations)
    first_station = sites - stations
    matrices = network.distance, network.duration, *models.values()
    never_pay = all(network.by_detours(matrix) is matrix for matrix in matrices)
    few = _FEW_STATIONS if never_pay else _FEW_WITH_SHORTCUTS
    settings = (
        never_pay,
        network.refuel_with_riders,
        sites,
        few,
        16,
        False,
        network.cost_tie / 10,
        0.0,
        math.inf,
    )
    return Extras(
        drivers=np.array([drivers[fleet.vehicles] for fleet in fleets], _DRIVER),
        breaks=breaks,
        duration=network.duration,
        litres=np.stack(list(models.values())) if models else network.distance[None],
        weight=network.weight,
        nearest=(first_station + np.argsort(network.distance[:, first_station:], axis=1)).astype(np.uint32),
        settings=np.array([settings], _SETTINGS),
        memo=np.zeros(_MEMO, record(integers="key", reals="cost")),
        moves=np.zeros((stations + 4) * (breaks.shape[1] + 1), _MOVE),
        labels=np.zeros(1 << 14, _LABEL),
        limits=np.zeros(1 << 17, _LIMIT),
        under_way=np.zeros(network.n + 2, np.uint32),
        heads=np.zeros(2 * sites, np.int32),
    )


def thorough(extras: Extras, labels: int) -> Extras:
    """The same, set to try every station, keep every label, and spare the riders where that is free."""
    settings = extras.settings.copy()
    settings["few_stations"] = settings["widest"] = labels
    settings["fuss"] = 10 * settings["tie"]
    return extras._replace(
        settings=settings, labels=np.zeros(labels, _LABEL), limits=np.zeros(8 * labels, _LIMIT)
    )


def _driver(network: RidesNetwork, fleet: Fleet, models: list[object]) -> tuple[float, ...]:
    kind, legs = fleet.kind, True if network.huge is None else ~network.huge
    total = network.distance.sum(where=legs)
    litres_per_distance = fleet.burn.empty.sum(where=legs) / total if total else 0.0
    return (
        models.index(kind.fuel) if kind.fuel in models else 0,
        len(kind.breaks),
        len(fleet.stations),
        (1 << len(kind.breaks)) - 1,
        sum(rest.at_depot << number for number, rest in enumerate(kind.breaks)),
        kind.tank + SLACK,
        kind.fill_time,
        fleet.burn.per_load,
        fleet.prices.distance,
        fleet.prices.litre,
        fleet.prices.distance + fleet.prices.litre * litres_per_distance,
        fleet.prices.litre * fleet.burn.per_load,
    )
