"""The rides family: paired stops, with windows, seats and limits on rides and shifts."""

from greenroute.heuristics.rides import routes, slots  # noqa: F401  (they register the primitives)
from greenroute.heuristics.rides.itinerary import with_best_detours, with_detours
from greenroute.heuristics.rides.problem import new_rides

__all__ = ["new_rides", "with_best_detours", "with_detours"]
