"""The parameters of the default search. Each family has one set."""

from typing import NamedTuple


class Settings(NamedTuple):
    """Temperatures are multiples of the mean cost of a job in the best plan."""

    hot: float
    cold: float
    exchange: float = 0.55  # the share that only move stretches of routes; the others ruin and recreate
    relocate_route: float = (
        0.0  # the share of those moves that give a route another depot, vehicle or direction
    )
    noise: float = 4.0  # on the worth of each trade, in temperatures
    most_removed: int = 10
    strings: float = 0.3  # the share of ruins by strings
    neighbours: float = 0.67  # and by neighbours; the rest are at random
    focus: float = 0.0  # the share of those that are near a job that is left out, if there is one
    untie: float = 0.0  # the share of ruins that instead empty two vehicles where they meet, for a trade
    longest_string: int = 7
    split: float = 0.0  # the share of strings that leave some stops in their middle
    cross: float = 0.3  # the share of ruins followed by a move, which the holes make possible
    blind: float = 5.0  # over the square of the number of jobs: the share with a blind insertion
    urgency: float = 0.0  # the share of insertions that go by the highest penalty first
    retry: float = 1.0  # the share that try every route. In the others, a job tries only the likely ones
    many_routes: int = 25  # up to so many, all are likely for a job that was just taken out
    blink: float = 0.02  # the chance of overlooking a slot
    thrift: float = 0.4  # putting the jobs back is expected to cost this part of what the ruin saved
    trust: float = 0.0  # by how many temperatures a slot may prove dearer than it looked, and be kept
    doubt: float = 0.0  # the share by which its estimate of a plan may be over the cost at the best speeds


SETTINGS = {
    "rides": Settings(hot=0.55, cold=0.09, focus=0.3, untie=0.4, urgency=0.4, retry=0.1),
    "visits": Settings(hot=0.5, cold=0.03, exchange=0.3, strings=0.5, neighbours=0.47, trust=1.0),
    "freight": Settings(
        hot=1.3,
        cold=0.11,
        exchange=0.1,
        relocate_route=0.5,
        most_removed=20,
        strings=0.8,
        neighbours=0.19,
        longest_string=10,
        split=0.5,
        cross=0.1,
        blink=0.01,
        thrift=0.6,
        trust=1.0,
        doubt=0.2,
    ),
}
