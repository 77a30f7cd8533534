"""Telling ordinary numbers from huge ones, and what rounding does to those."""

import math

import numpy as np

from greenroute.instances.fields import Table

_ORDERS = 2048  # of a double's exponent
_LEAP = 7  # binary orders of magnitude
_SENTINEL = 2.0**16
_CHUNK = 1 << 22


def huge_from(values: Table) -> float:
    """Where the huge values begin, or infinity if there are none.

    They lie beyond a leap by about a hundred times, and are either the fewer or large in any unit.
    """
    bits, counts = np.ascontiguousarray(values).ravel().view(np.int64), np.zeros(_ORDERS, int)
    for first in range(0, len(bits), _CHUNK):
        counts += np.bincount((bits[first : first + _CHUNK] >> 52) % _ORDERS, minlength=_ORDERS)
    counts[0] = 0  # zeros
    orders = np.flatnonzero(counts)
    for order in orders[1:][np.diff(orders) >= _LEAP].tolist():
        least = 2.0 ** (order - 1023)
        if 2 * counts[order:].sum() <= counts.sum() or least >= _SENTINEL:
            return float(least)
    return math.inf


def blur(number: float) -> float:
    """What rounding can add up to, in sums that are as large as this. Up to a million it does not count."""
    return 32 * math.ulp(number) if 1e6 < abs(number) < math.inf else 0.0


def unit_for(size: float, least: float, most: float) -> float:
    """The power of two nearest to 1 in which `size` is from `least` to `most`. Dividing by it is exact."""
    if not 0 < size < math.inf or least <= size <= most:
        return 1.0
    return 2.0 ** (math.floor(math.log2(size / least)) if size < least else math.ceil(math.log2(size / most)))
