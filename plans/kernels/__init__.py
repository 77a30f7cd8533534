"""Compiled evaluation of one route, for the search and the exact methods alike."""
