"""The metaheuristics (the default SISR search and the papers' methods), and the plan that they change."""
