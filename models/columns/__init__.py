"""Column generation and route enumeration on the set-partitioning formulation, for bounds and proofs."""
