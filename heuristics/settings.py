"""The parameters of the default search (SISR with additions). Each family has one set."""

from typing import NamedTuple


class Settings(NamedTuple):
    """Temperatures are multiples of the mean cost of a job in the best plan."""

    hot: float  # the temperature at which the cooling starts
    cold: float  # and at which it ends
    exchange: float = 0.55  # the share of iterations that only make a route move; the rest ruin and recreate
    relocate_route: float = 0.0  # the share of route moves that are `relocate_route`, and not `exchange`
    noise: float = 4.0  # on the saving of each exchange, in temperatures
    most_removed: int = 10  # a ruin aims to remove from 1 to this many jobs
    strings: float = 0.3  # the share of ruins by SISR's string removal
    neighbours: float = 0.67  # the share by related (Shaw) removal; the rest are random removals
    focus: float = 0.0  # the share of ruins that are centred on a job that is left out, if there is one
    untie: float = 0.0  # the share of ruins that instead empty two vehicles where they meet, for an exchange
    longest_string: int = 7
    split: float = 0.0  # the share of split strings, which leave some stops in their middle
    then_move: float = 0.3  # the share of ruins followed by a route move, which the removals make room for
    blind: float = 5.0  # divided by the number of jobs squared, the chance of `insert_blindly`
    by_penalty: float = 0.0  # the share of recreates that insert the jobs with the highest penalties first
    all_routes: float = 1.0  # the share of recreates that try every route, and not only the likely ones
    many_routes: int = 25  # with no more routes in use, all are likely for a job that was just removed
    blink: float = 0.02  # SISR's blink rate: the chance of overlooking a slot
    reinsertion: float = 0.4  # putting the jobs back is expected to cost this share of what the ruin saved
    tolerance: float = 0.0  # by how many temperatures a slot may cost more than its estimate, and be kept
    overestimate: float = 0.0  # the share by which a plan's estimated cost may exceed that at the best speeds


SETTINGS = {
    "rides": Settings(hot=0.55, cold=0.09, focus=0.3, untie=0.4, by_penalty=0.4, all_routes=0.1),
    "visits": Settings(hot=0.5, cold=0.03, exchange=0.3, strings=0.5, neighbours=0.47, tolerance=1.0),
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
        then_move=0.1,
        blink=0.01,
        reinsertion=0.6,
        tolerance=1.0,
        overestimate=0.2,
    ),
}
