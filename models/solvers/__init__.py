"""Driving solvers: HiGHS, and the bridges to others."""
