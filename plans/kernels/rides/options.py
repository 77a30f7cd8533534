"""The moves by which a label is extended between two stops: a break, a fill, or serving the next stop."""

import math
from typing import Any

from greenroute.backends.jit import kernel
from greenroute.backends.records import Nodes
from greenroute.instances.fields import Table
from greenroute.plans.kernels.rides.extras import Extras


@kernel
def list_moves(
    extras: Extras, distance: Table, route: int, origin: int, here: Any, there: Any, quick: bool
) -> int:
    """Write the moves between two steps to `extras.moves`, and count them. The last one serves `there`."""
    driver, settings, moves = extras.drivers[route], extras.settings[0], extras.moves
    free = here.earliest + here.service
    # The most time from stop to stop that the time windows and the limits on rides and the shift allow.
    room = min(there.latest - free, there.elapsed - here.elapsed - here.service + here.spare)
    count = 0
    if driver.stations and (here.riders == 0 or settings.refuel_with_riders) and room >= driver.fill_time:
        count = _list_fills(extras, distance, route, origin, here, there, room - driver.fill_time, quick)
    fills = count
    for number in range(driver.breaks):
        rest, node = extras.breaks[route, number], settings.first_break + 2 * number
        if rest.late < free or rest.early + rest.duration > there.latest or rest.duration > room:
            continue
        first = count
        if driver.depot_breaks >> number & 1:
            if here.riders == 0:
                count = _write(moves, count, node, origin, False, False)
        else:
            count = _write(moves, count, node, -1, False, False)
            count = _write(moves, count, node + 1, there.node, False, True)
            for fill in range(fills):
                if moves[fill].site != origin:
                    count = _write(moves, count, node + 1, moves[fill].site, False, True)
            if driver.stations or (driver.depot_breaks and here.riders == 0):
                count = _write(moves, count, node + 1, origin, False, True)
        for at in range(first, count):
            move = moves[at]
            move.bit, move.early, move.late, move.duration = 1 << number, rest.early, rest.late, rest.duration
    for at in range(fills):
        move = moves[at]
        move.bit, move.early, move.late, move.duration = 0, 0.0, math.inf, driver.fill_time
    last = moves[count]
    last.bit, last.early, last.late, last.duration = 0, there.earliest, there.latest, there.service
    return _write(moves, count, there.node, there.node, False, False)


@kernel
def _list_fills(
    extras: Extras, distance: Table, route: int, origin: int, here: Any, there: Any, room: float, quick: bool
) -> int:
    """Write a fill for every station that could pay or, if `quick`, for the one with the least detour."""
    settings, i, j = extras.settings[0], here.node, there.node
    stations: Nodes = extras.nearest[i]
    if quick and settings.takes_nearest and len(stations):
        return _write(extras.moves, 0, stations[0], stations[0], True, False)
    count, most = 0, settings.excess / max(extras.drivers[route].rate, 1e-300)
    at = 0
    while at <= len(stations):  # the depot comes last, so that a station at its place wins a tie
        station, at = stations[at] if at < len(stations) else origin, at + 1
        detour = distance[i, station] + distance[station, j] - here.leg
        could_pay = detour <= most and extras.duration[i, station] + extras.duration[station, j] <= room
        if quick and could_pay:
            count, most = 0, detour - 1e-9
        if could_pay or not (quick or settings.detours_never_pay):
            count = _write(extras.moves, count, station, station, True, False)
        if quick and 2 * (distance[i, station] - here.leg) > most:
            at = max(at, len(stations))  # the other stations are further still
    return count


@kernel
def _write(moves: Any, at: int, node: int, site: int, fills: bool, waits: bool) -> int:
    move = moves[at]
    move.node, move.site, move.fills, move.waits = node, site, fills, waits
    return at + 1
