"""Where modules are looked for. This imports nothing that Python has not loaded by itself."""

import os
import sys


def with_working_folder_last() -> list[str]:
    """`sys.path`, so that a `random.py` there shadows nothing. It stays in place if greenroute is in it."""
    entries = [entry for entry in sys.path if isinstance(entry, str)]
    if _is_working_folder(__file__.rsplit(os.sep, 3)[0]):
        return entries
    return sorted(entries, key=_is_working_folder)


def _is_working_folder(entry: str) -> bool:
    return not entry or (os.path.isdir(entry) and os.path.samefile(entry, os.curdir))  # noqa: PTH112, PTH121
