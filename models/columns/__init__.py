"""Column generation and route enumeration, over the set-partitioning formulation."""
