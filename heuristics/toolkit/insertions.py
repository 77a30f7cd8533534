"""The ALNS insertion (repair) operators. Each tries to place all the jobs that wait."""

import numpy as np

from greenroute.heuristics.toolkit.placing import FIRST_THAT_FITS
from greenroute.heuristics.toolkit.walk import Walk

_NOISE = 0.1  # μ, a share of the longest distance


def greedy_insertion(walk: Walk) -> None:
    """P1 of 2016 and 2020; GI of 2022: always the job that is cheapest to insert."""
    walk.tools.put_in_turn()


def first_route_insertion(walk: Walk) -> None:
    """P2 (P4 in 2020): in random order, each job to its best slot on the nearest route that it fits."""
    walk.tools.put_in(walk.shuffled(walk.waiting), FIRST_THAT_FITS)


def earliest_first_insertion(walk: Walk) -> None:
    """P3: like `first_route_insertion`, but in the order of the jobs' time windows."""
    jobs = walk.waiting
    walk.tools.put_in(jobs[np.argsort(walk.tools.problem.jobs["time"][jobs], kind="stable")], FIRST_THAT_FITS)


def best_route_insertion(walk: Walk) -> None:
    """P4 (P2 in 2020): in random order, each job to its best slot on any route."""
    walk.tools.put_in(walk.shuffled(walk.waiting))


def regret_insertion(walk: Walk) -> None:
    """RI of 2022, regret-2: always the job with the largest difference between its two best routes."""
    walk.tools.put_in_turn(by_regret=True)


def noisy_greedy_insertion(walk: Walk) -> None:
    """GIN of 2022: greedy insertion with noise on each slot's cost."""
    walk.tools.put_in_turn(noise=_NOISE * walk.network.longest_leg)


def noisy_regret_insertion(walk: Walk) -> None:
    """RIN of 2022: regret insertion with noise on each slot's cost."""
    walk.tools.put_in_turn(by_regret=True, noise=_NOISE * walk.network.longest_leg)
