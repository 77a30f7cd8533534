"""Experiments: a grid of runs, a store that keeps each, and comparisons with statistics."""
