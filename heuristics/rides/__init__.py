"""The rides family: paired stops, with windows, seats and limits on rides and shifts."""

from greenroute.heuristics.rides import routes, slots  # noqa: F401  (they register the primitives)
from greenroute.heuristics.rides.problem import new_problem
from greenroute.heuristics.settings import Settings

SETTINGS = Settings()

__all__ = ["SETTINGS", "new_problem"]
