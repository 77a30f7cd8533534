"""Shortest routes with resources, by labelling. One loop serves all families: only their graphs differ.

A label is a route as far as some node. Labels are settled in the order of their time or, where time is no
constraint, their load. So a settled label is no later than any that is still to come, and need not be
compared with them in that respect.

For the shift and for each ride under way, a label has the latest time at which that can end, and how much
longer it can last. Those say all that the past schedule means for the future.
"""
