"""Small invented instances that ship with the package."""

from pathlib import Path

from greenroute.instances.errors import require_one_of
from greenroute.instances.formats import read
from greenroute.instances.instance import Instance

SAMPLES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.json"))}


def sample(name: str = "town") -> Instance:
    """A small instance to try things on: `tiny`, `town`, `clinic` or `parcels`."""
    require_one_of("sample", name, SAMPLES)
    return read(SAMPLES[name])
