"""Compiled evaluation of freight routes, with a fleet mix and time-dependent speeds."""
