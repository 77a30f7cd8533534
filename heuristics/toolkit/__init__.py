"""The operators and acceptance rules that the papers' algorithms are made of, for any family.

A method is written in Python, over a `Walk`. The constructions, removals, insertions, crossovers and
acceptance rules are Python too. The `moves` are compiled, and `trying` runs them in batches. A year stands
for a paper: 2016, 2018 and 2020 for Masmoudi et al., and 2022 for Alinaghian et al. Labels such as R1, I4 or
GI are the papers' names for their operators.
"""
