"""The public functions that solve. They import numba and Pyomo only when called, to keep start-up quick."""
