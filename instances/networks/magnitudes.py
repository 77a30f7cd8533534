"""Numerical scale: telling huge values from ordinary ones, rounding error, and scaling by powers of two."""

import math

import numpy as np

from greenroute.instances.fields import Table

_ORDERS = 2048  # the values that a double's exponent can take
_LEAP = 7  # in binary orders of magnitude
_LARGE_IN_ANY_UNIT = 2.0**16
_CHUNK = 1 << 22


def huge_from(values: Table) -> float:
    """The threshold from which values are huge, or infinity if none is.

    Huge values lie above a leap of about a hundred times, and are at most half of all or large in any unit.
    """
    bits, counts = np.ascontiguousarray(values).ravel().view(np.int64), np.zeros(_ORDERS, int)
    for first in range(0, len(bits), _CHUNK):
        counts += np.bincount((bits[first : first + _CHUNK] >> 52) % _ORDERS, minlength=_ORDERS)
    counts[0] = 0  # zeros
    orders = np.flatnonzero(counts)
    for order in orders[1:][np.diff(orders) >= _LEAP].tolist():
        least = 2.0 ** (order - 1023)
        if 2 * counts[order:].sum() <= counts.sum() or least >= _LARGE_IN_ANY_UNIT:
            return float(least)
    return math.inf


def rounding_error(number: float) -> float:
    """An allowance for rounding error in sums as large as `number`. It is 0 up to a million."""
    return 32 * math.ulp(number) if 1e6 < abs(number) < math.inf else 0.0


def unit_for(size: float, least: float, most: float) -> float:
    """The power of two nearest to 1 that divides `size`, exactly, into the range from `least` to `most`."""
    if not 0 < size < math.inf or least <= size <= most:
        return 1.0
    return 2.0 ** (math.floor(math.log2(size / least)) if size < least else math.ceil(math.log2(size / most)))
