"""Green and dial-a-ride vehicle routing: checked plans, valid bounds and readable models.

The names in `__all__` are the public interface. Every module below is internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from greenroute.api.public import *  # noqa: F403
else:  # the names are loaded on first use, so that `greenroute --help` does not wait for numpy

    def __getattr__(name: str) -> object:
        public = import_module("greenroute.api.public")
        if name != "__all__" and name not in public.__all__:
            raise AttributeError(f"module 'greenroute' has no attribute {name!r}")
        globals().update({each: getattr(public, each) for each in ("__all__", *public.__all__)})
        return globals()[name]

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))
