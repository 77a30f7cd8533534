"""The exact methods: MILP formulations, their solvers, column generation and lower bounds."""
