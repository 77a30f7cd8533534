"""Everything exact: formulations, solvers, column generation and lower bounds."""
