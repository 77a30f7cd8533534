"""Thin layers over numba and HiGHS, through which the rest of the package uses them."""
