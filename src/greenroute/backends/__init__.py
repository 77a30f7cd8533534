"""The two compiled back ends, numba and HiGHS, each driven in one way."""
