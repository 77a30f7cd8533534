"""The rides family: paired stops, with windows, seats and limits on rides and shifts."""

from greenroute.heuristics.rides import routes, slots  # noqa: F401  (they register the primitives)
from greenroute.heuristics.rides.problem import new_problem
from greenroute.heuristics.settings import Settings

SETTINGS = Settings(hot=0.55, cold=0.09, focus=0.3, untie=0.4, urgency=0.4, retry=0.1)

__all__ = ["SETTINGS", "new_problem"]
