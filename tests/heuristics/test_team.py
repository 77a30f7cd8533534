import math
from concurrent.futures import ThreadPoolExecutor

from greenroute.heuristics.search.team import Position, Team
from greenroute.instances.networks.base import Standing


def position(name, fleet, cost, level):
    return Position(Standing(0, fleet, cost), f"{name}'s best", level, f"{name}'s current")


def meet(*positions):
    team = Team(len(positions))
    with ThreadPoolExecutor(len(positions)) as pool:
        return list(pool.map(team.meet, range(len(positions)), positions))


def test_all_get_the_best_plan_and_the_lowest_level():
    outcomes = meet(position("a", 3, 100, 120), position("b", 3, 105, 110), position("c", 3, 101, math.inf))
    assert outcomes == [(Standing(0, 3, 100), "a's best", 110, "b's current")] * 3


def test_a_smaller_fleet_comes_first():
    smaller = position("b", 2, 150, 160)
    assert meet(position("a", 3, 100, 101), smaller) == [smaller] * 2


def test_nobody_waits_for_a_member_that_has_left():
    team, ours = Team(2), position("a", 3, 100, 120)
    team.leave()
    assert team.meet(0, ours) == ours
