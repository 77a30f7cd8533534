"""Compiled evaluation of routes of visits, with time windows, synchronised pairs and chosen speeds."""
