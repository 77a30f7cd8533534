"""The labelling algorithm that solves pricing, a shortest path problem with resource constraints.

One loop serves all families: only their graphs differ. A label is a partial route. Labels are settled in
order of time or, where time is no constraint, of load, so dominance need not compare that resource.

A label has a *limit* for the shift and for each ride under way: the latest time at which it can end, and
how much longer it can last. The limits hold all that the schedule so far means for the rest of the route.
"""
