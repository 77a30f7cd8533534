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
    small="model breaks stations",  # the index of its matrix of litres, and how many breaks and stations
    integers="all_breaks depot_breaks",  # bit masks
    reals="tank fill_time litres_per_load per_distance per_litre "
    "rate haul",  # roughly what a unit of distance costs when empty, and more for each unit of load
)
_BREAK = record(reals="early late duration")
# A break, a fill or a service: at `site`, or where the vehicle stands if that is -1. `bit` is a break's.
_MOVE = record(small="node site fills waits", integers="bit", reals="early late duration")
# `taken` is a bit mask of breaks. A label `waits` if it took a break at a site before its service or fill.
_LABEL = record(small="parent node site waits next alive", integers="taken", reals="cost burnt time")
# A ride or the shift, under way: how much more time it may take, and when it must end.
_LIMIT = record(reals="spare due")
_SETTINGS = record(
    small="detours_never_pay "  # no detour beats the direct leg in distance, time or fuel
    "refuel_with_riders first_break "  # the node of the first break
    "few_stations most_labels "  # with more stations there is a quick pass; the labels kept at a site
    "takes_nearest",  # the quick pass takes the nearest station, rather than the least detour
    reals="tie tie_break "  # costs within `tie` are equal; a tiny charge per fill and per rider delayed
    "excess",  # the most that detours may add to the cost
)


class Extras(NamedTuple):
    drivers: Records  # by vehicle
    breaks: Records  # by vehicle and number
    duration: Table  # of the direct legs
    litres: NDArray[np.float64]
    weight: Table
    nearest: Nodes  # for each node, the stations, nearest first
    settings: Records  # a single record
    memo: Records  # a hash table of the costs of routes that were evaluated before
    moves: Records
    labels: Records
    limits: Records  # for each label, side by side
    under_way: Nodes  # the position at which each of a label's limits ends
    heads: NDArray[np.int32]  # the heads of two linked lists of labels at each site: not waiting, and waiting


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
    settings = np.zeros(1, _SETTINGS)
    settings["detours_never_pay"], settings["refuel_with_riders"] = never_pay, network.refuel_with_riders
    settings["few_stations"] = _FEW_STATIONS if never_pay else _FEW_WITH_SHORTCUTS
    settings["first_break"], settings["most_labels"] = sites, 16
    settings["tie"], settings["excess"] = network.cost_tie / 10, math.inf
    return Extras(
        drivers=np.array([drivers[fleet.vehicles] for fleet in fleets], _DRIVER),
        breaks=breaks,
        duration=network.duration,
        litres=np.stack(list(models.values())) if models else network.distance[None],
        weight=network.weight,
        nearest=(first_station + np.argsort(network.distance[:, first_station:], axis=1)).astype(np.uint32),
        settings=settings,
        memo=np.zeros(_MEMO, record(integers="key", reals="cost")),
        moves=np.zeros((stations + 4) * (breaks.shape[1] + 1), _MOVE),
        labels=np.zeros(1 << 14, _LABEL),
        limits=np.zeros(1 << 17, _LIMIT),
        under_way=np.zeros(network.n + 2, np.uint32),
        heads=np.zeros(2 * sites, np.int32),
    )


def thorough(extras: Extras, labels: int) -> Extras:
    """A copy with room for `labels`, which tries every station, keeps every label, and spares the riders."""
    settings = extras.settings.copy()
    settings["few_stations"] = settings["most_labels"] = labels
    settings["tie_break"] = 10 * settings["tie"]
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
