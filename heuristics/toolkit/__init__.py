"""The parts that the papers' algorithms are made of. They work on any family.

`placing`, `reordering`, `descent` and `penalties` are compiled. `walk` hands them to Python, in which the
constructions, removals, insertions, moves, crossovers and acceptance rules are written.
"""
