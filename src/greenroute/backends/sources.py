"""A hash of all the source files behind the compiled code, which keys its cache.

numba itself notices edits only to the file of the function that Python calls.
"""

import hashlib
import re
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import llvmlite
import numba
import numpy as np

_WITH_KERNELS = "backends", "heuristics", "models", "plans"
# A regex, as parsing would slow every start-up. A test compares the outcome with the true graph of imports.
_IMPORT = re.compile(rb"from greenroute\.([\w.]+) import (\([^)]*|.*)")


def source_hash() -> str:
    versions = " ".join(library.__version__ for library in (llvmlite, numba, np)).encode()
    return hashlib.sha256(b"".join([versions, *sorted(kernel_sources().values())])).hexdigest()[:12]


def kernel_sources() -> dict[Path, bytes]:
    """The files that have kernels, and all of greenroute's files that those import, directly or not."""
    files = (path for package in _WITH_KERNELS for path in _folder(package).rglob("[!.]*.py"))
    waiting, sources = [path for path in files if b"backends.jit" in path.read_bytes()], {}
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path] = path.read_bytes()
            waiting += filter(Path.is_file, _perhaps_imported(sources[path]))
    return sources


def _perhaps_imported(source: bytes) -> Iterator[Path]:
    for module, names in _IMPORT.findall(source):
        top, *rest = module.decode().split(".")
        path = _folder(top).joinpath(*rest)
        for each in path, *(path / name.decode() for name in re.findall(rb"\w+", names) if path.is_dir()):
            yield from (each.with_suffix(".py"), each / "__init__.py")


def _folder(package: str) -> Path:
    """In an editable installation, the top packages need not lie side by side."""
    spec = find_spec(f"greenroute.{package}")
    assert spec is not None
    assert spec.origin is not None
    return Path(spec.origin).parent
