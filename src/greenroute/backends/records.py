"""Types and helpers for the numpy record arrays that compiled code works on."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Nodes = NDArray[np.uint32]  # unsigned, so that numba does not test each for a negative index
Numbers = NDArray[np.int64]
Records = Any  # a numpy array of records, whose fields compiled code reads as attributes


def record(*, nodes: str = "", small: str = "", integers: str = "", reals: str = "") -> np.dtype[np.void]:
    """A record type. Each argument has the names, between spaces, of the fields of one type.

    `small` integers save memory, but a kernel is compiled anew for each integer type that it is called with.
    """
    kinds = {"u4": nodes, "i4": small, "i8": integers, "f8": reals}
    return np.dtype([(name, kind) for kind, names in kinds.items() for name in names.split()], align=True)


def fill(table: Records, rows: tuple[int, ...], **fields: object) -> None:
    for name, value in fields.items():
        table[name][list(rows)] = value
