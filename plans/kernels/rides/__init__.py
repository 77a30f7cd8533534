"""Compiled evaluation of pickup and delivery routes, with time windows, ride limits, breaks and tanks."""
