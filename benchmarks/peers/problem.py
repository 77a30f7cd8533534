"""A problem in whole numbers, as the peers take it. This runs in their environment, which has only numpy."""

import pickle
import sys
from collections.abc import Callable
from types import SimpleNamespace

Problem = SimpleNamespace  # `for_peers` in race.py has its fields
Orders = dict[int, list[int]]  # each used vehicle's stops


def serve(solve: Callable[[Problem], Orders]) -> None:
    with open(sys.argv[1], "rb+") as file:  # noqa: PTH123
        orders = solve(pickle.load(file))
        file.seek(0)
        pickle.dump({vehicle: stops for vehicle, stops in orders.items() if stops}, file)
