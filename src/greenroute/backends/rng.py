"""Random numbers for kernels: SplitMix64, with its state in an array that is cheap to pass."""

import numpy as np
from numpy.typing import NDArray

from greenroute.backends.jit import kernel

Rng = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> Rng:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64).astype(np.uint64)


@kernel
def uniform(rng: Rng) -> float:
    """A number from 0 up to, but not including, 1."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def below(rng: Rng, end: int) -> int:
    return int(uniform(rng) * end)
