"""Small invented instances that ship with the package."""

from greenroute.instances.choices import SAMPLES
from greenroute.instances.errors import require_one_of
from greenroute.instances.instance import Instance
from greenroute.instances.reading import read


def sample(name: str = "town") -> Instance:
    """A small instance to try things on: `tiny`, `town`, `clinic` or `parcels`."""
    require_one_of("sample", name, SAMPLES)
    return read(SAMPLES[name])
