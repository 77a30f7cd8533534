"""The Pyomo formulations, and running HiGHS on them."""
