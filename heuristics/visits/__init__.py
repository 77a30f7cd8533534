"""The visits family: windows, pairs that start together, and chosen speeds."""

from greenroute.heuristics.settings import Settings
from greenroute.heuristics.visits import pairs, routes, slots  # noqa: F401  (they register the primitives)
from greenroute.heuristics.visits.problem import new_problem

SETTINGS = Settings(hot=0.5, cold=0.03, exchange=0.3, strings=0.5, neighbours=0.47, trust=1.0)

__all__ = ["SETTINGS", "new_problem"]
