"""Small invented instances that ship with the package."""

from greenroute.instances.choices import SAMPLES
from greenroute.instances.errors import require_one_of
from greenroute.instances.instance import Instance
from greenroute.instances.reading import read


def sample(name: str = "town") -> Instance:
    """Load a small instance to try things on.

    Args:
        name: `tiny` or `town` (dial-a-ride), `clinic` (two depots, and kinds of seat) or `parcels`
            (pickup and delivery with the fewest vehicles).

    Returns:
        The instance.

    Example:
        >>> gr.sample("tiny")
        <Instance 'tiny': 3 requests, 2 vehicles, 1 depots>
    """
    require_one_of("sample", name, SAMPLES)
    return read(SAMPLES[name])
