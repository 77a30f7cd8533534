"""The metaheuristics, and the working plan that they change."""
