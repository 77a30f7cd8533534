"""An instance's fingerprint: a hash of its content, without its name."""

import hashlib

import numpy as np

from greenroute.instances.formats.documents import fields_of
from greenroute.instances.instance import Instance


def fingerprint(instance: Instance) -> str:
    """Arrays are rounded to six decimals, because their last digits can depend on the machine."""
    digest = hashlib.sha256()
    for name, value in sorted(fields_of(instance).items()):
        if isinstance(value, np.ndarray):
            digest.update(f"{name}{value.shape}".encode() + (value.round(6) + 0.0).astype("<f8").tobytes())
        elif name != "name":
            digest.update(f"{name}={value!r}".encode())
    return digest.hexdigest()[:20]
