"""The papers' algorithms by name, and what their parameters mean."""

from collections.abc import Callable
from functools import partial, update_wrapper
from typing import Any

from greenroute.heuristics.papers import alinaghian_2022, djebbar, masmoudi_2016, masmoudi_2018, masmoudi_2020
from greenroute.heuristics.toolkit.walk import Walk
from greenroute.instances.networks.base import Network

_ALNS_TD = update_wrapper(partial(alinaghian_2022.ialns, tabu=False), alinaghian_2022.ialns, ("__name__",))
del _ALNS_TD.__wrapped__
_ALNS_TD.__doc__ = "The same without the tabu list"

SOURCES: dict[str, dict[str, Callable[..., None]]] = {
    "Masmoudi et al. 2016": {
        "alns": masmoudi_2016.alns,
        "ba-da": masmoudi_2016.ba_da,
        "ba-sa": masmoudi_2016.ba_sa,
        "ba": masmoudi_2016.ba,
        "deterministic-annealing": masmoudi_2016.deterministic_annealing,
        "sa": masmoudi_2016.sa,
    },
    "Masmoudi et al. 2020": {"hybrid-alns": masmoudi_2020.hybrid_alns},
    "Djebbar and Djebbar": {"hdabc": djebbar.hdabc},
    "Masmoudi et al. 2018": {
        "abc-demon": masmoudi_2018.abc_demon,
        "abc-oba": masmoudi_2018.abc_oba,
        "abc-rrt": masmoudi_2018.abc_rrt,
        "abc": masmoudi_2018.abc,
        "demon": masmoudi_2018.demon,
        "oba": masmoudi_2018.oba,
        "rrt": masmoudi_2018.rrt,
    },
    "Alinaghian et al. 2022": {
        "ialns": alinaghian_2022.ialns,
        "alns-td": _ALNS_TD,
        "vns": alinaghian_2022.vns,
    },
}

_WITHOUT_MOVES = {masmoudi_2016.alns, alinaghian_2022.ialns, _ALNS_TD}
_WITH_MOVES = [
    method for paper in SOURCES.values() for method in paper.values() if method not in _WITHOUT_MOVES
]


def new_walk(network: Network, seed: int, stream: int, method: Callable[..., None], /, **params: Any) -> Walk:
    """A `Walk` for one of these methods or a user's, with all that the method needs compiled."""
    by_own_rule = params.pop("own_rule", False)
    walk = Walk(network, seed, stream, partial(method, **params), by_own_rule=by_own_rule)
    if method in _WITH_MOVES:
        _ = walk.tools.try_moves
    return walk


_COUNT, _AMOUNT, _SHARE = (1, 10**9), (0, 1e12), (0, 1)
# Each parameter's meaning, and its least and greatest value or its choices.
PARAMETERS: dict[str, tuple[str, tuple[float, float] | tuple[str, ...] | None]] = {
    "a": ("the age at which the bachelor's threshold is 0", (1e-3, 1e6)),
    "b": ("the power by which the bachelor's threshold grows", (0, 10)),
    "c": ("the power by which the bachelor's threshold is damped", (0, 10)),
    "combination": ("the crossovers and local search of Table 10", tuple(masmoudi_2020.COMBINATIONS)),
    "cooling": ("the factor on the temperature", (1e-6, 1 - 1e-12)),
    "credit": ("the demon's first credit", _AMOUNT),
    "crossover_after": ("steps without a new best, before a rejection brings a crossover", (0, 10**9)),
    "deviation": ("the share by which a plan may be over the record", _AMOUNT),
    "diversify_after": ("steps without a new best, before Div", _COUNT),
    "elite": ("sites that are searched hardest", _COUNT),
    "elite_steps": ("moves at an elite site", _COUNT),
    "granularity": ("the unit of the bachelor's threshold", _AMOUNT),
    "least_removed": ("the least share of the jobs that is removed", _SHARE),
    "limit": ("failures before a source is abandoned", _COUNT),
    "limit_factor": ("failures before a source is abandoned, for each job", _COUNT),
    "local_steps": ("steps of local search at the other sites", _COUNT),
    "most_removed": ("the greatest share of the jobs that is removed", _SHARE),
    "moves_a_step": ("moves at each temperature", _COUNT),
    "patience": ("generations without a new best, before stopping", _COUNT),
    "population": ("plans", (1, 10_000)),
    "promising": ("a plan within this share of the best gets local search", _AMOUNT),
    "reaction": ("the share of an operator's weight that its last scores set", _SHARE),
    "removed": ("the share of the jobs that is removed", _SHARE),
    "repeats": ("iterations in each step", _COUNT),
    "restart_factor": ("idle steps for each route, before going back to the best", _COUNT),
    "score_accepted": ("an operator's reward for an accepted plan", _AMOUNT),
    "score_best": ("an operator's reward for a new best", _AMOUNT),
    "score_better": ("an operator's reward for a better plan", _AMOUNT),
    "second_removal_after": ("steps without a new best, before two removals are used", _COUNT),
    "seconds": ("the paper's stopping rule", _AMOUNT),
    "segment": ("steps between two updates of the weights", _COUNT),
    "selected": ("sites that are searched", _COUNT),
    "shake_patience": ("failures before the next kind of shake", _COUNT),
    "steps": (
        "of the main loop or, in a hybrid, of each inner search; for vns, fruitless sweeps in a row",
        _COUNT,
    ),
    "tabu": ("a job is not removed twice in a row", None),
    "temperature": ("the first temperature", _AMOUNT),
    "threshold": ("the highest threshold", _AMOUNT),
    "threshold_steps": ("idle steps in which the threshold falls to 0", _COUNT),
    "tournament": ("plans in each tournament", _COUNT),
}
