"""The disk cache of numba's compiled code. Code that cannot be read or written there is compiled again."""

import hashlib
import logging
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from greenroute.backends.sources import source_hash

SOURCE_HASH = source_hash()
_CHECKSUM_SIZE = hashlib.sha256().digest_size


class Cache(FunctionCache):
    """numba chooses the folder and serialises the code, but `_Files` reads and writes the files."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _Files(Path(self.cache_path), self._impl.filename_base)

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            _warn_once(error.strerror)


class _Files:
    """One file for each signature of a function, with a checksum.

    numba's own files have none, so it would run damaged code. And its index, which is written first, can
    point to the code for another signature after a failed write, or when two processes write at once.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, pickled = content[:_CHECKSUM_SIZE], content[_CHECKSUM_SIZE:]
        if checksum != hashlib.sha256(pickled).digest():
            return None
        saved_key, code = pickle.loads(pickled)
        return code if saved_key == key else None

    def save(self, key: Any, code: Any) -> None:
        self._remove_stale()
        path, pickled = self._path(key), dumps((key, code))
        draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}.nbc")
        try:
            draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        signature, *processor_and_bytecode = key
        described = f"{list(map(str, signature))} {processor_and_bytecode}"
        return self._folder / f"{self._name}.{hashlib.sha256(described.encode()).hexdigest()[:12]}.nbc"

    def _remove_stale(self) -> None:
        """Delete code from other sources. The folder is for one source folder only, so all of it is ours."""
        for path in self._folder.glob("*.nb[ci]"):
            if SOURCE_HASH not in path.name:
                with suppress(OSError):
                    path.unlink()


@cache
def _warn_once(cause: str) -> None:
    logging.getLogger("greenroute").warning(
        "The compiled code cannot be saved (%s), so the next run will compile again. "
        "NUMBA_CACHE_DIR can name another folder for it.",
        cause,
    )
