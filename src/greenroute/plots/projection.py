"""Longitude and latitude on a flat map."""

import math

import numpy as np

from greenroute.instances.fields import Table


def flattened(degrees: Table) -> tuple[Table, float]:
    """The points, kept together across the date line, and a degree east as a share of a degree north."""
    east, north = degrees.T
    east = min(east, east % 360, key=lambda each: round(np.ptp(each), 9))
    return np.column_stack([east, north]), max(0.05, math.cos(math.radians(north.mean())))
