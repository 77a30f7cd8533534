"""Running out of memory, in its many forms, as one clear error."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from greenroute.instances.errors import InputError

# What Python and the system's loader say when there is no room for a thread's stack, or for a library.
_SIGNS = ("can't start new thread", "failed to map segment", "Cannot allocate memory")


class OutOfMemory(InputError, MemoryError):
    """The input is too large for the memory that is available."""


@contextmanager
def explaining_lack_of_memory() -> Iterator[None]:
    earlier = sys.exception()  # an exception that the caller is already handling is not examined
    try:
        yield
    except OutOfMemory:
        raise
    except Exception as error:
        if not (causes := list(filter(_is_out_of_memory, _error_chain(error, earlier)))):
            raise
        detail = f" ({causes[-1]})" if str(causes[-1]) else ""
        raise OutOfMemory(
            f"there is not enough memory{detail}. Allow more, or use fewer stops, threads or runs at once"
        ) from None


def _error_chain(error: BaseException | None, end: BaseException | None) -> Iterator[BaseException]:
    """The error and those behind it: libraries wrap a lack of memory in errors that blame something else."""
    while error is not None and error is not end:
        yield error
        error = error.__context__


def _is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, ImportError | OSError | RuntimeError):
        return getattr(error, "errno", 0) == errno.ENOMEM or any(sign in str(error) for sign in _SIGNS)
    return isinstance(error, MemoryError)
