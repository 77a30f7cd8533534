"""Computational experiments: grids of runs, the store that keeps them, statistics, tuning, validation."""
