"""`InputError`, the one error that bad input raises, and the common checks that raise it."""

from collections.abc import Collection
from difflib import get_close_matches
from numbers import Integral

Field = tuple[str | int, ...]  # the path to a value, such as ("requests", 3, "load")


class InputError(ValueError):
    """A file, a value or an option cannot be used. The message gives the place and the cause."""

    def __init__(self, cause: str, field: Field = ()) -> None:
        self._cause = cause
        self._field = field
        place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in field)
        super().__init__(f"{place.removeprefix('.')}: {cause}" if field else cause)


def one_of(value: object, known: Collection[str]) -> str:
    """The message for an unknown `value`: the known ones, and the nearest of them as a hint."""
    near = get_close_matches(str(value), known, n=1)
    hint = f" (did you mean {near[0]!r}?)" if near else ""
    return f"{value!r} is not one of {', '.join(known)}{hint}"


def whole(name: str, value: int, least: int, most: int | None = None) -> int:
    if not isinstance(value, Integral) or not least <= value <= (most or 2**63 - 1):
        span = f"of {least} or more" if most is None else f"from {least} to {most}"
        raise InputError(f"expected a whole number {span}, found {value!r}", (name,))
    return int(value)


def require_one_of(name: str, value: object, known: Collection[str]) -> None:
    if not isinstance(value, str) or value not in known:
        raise InputError(one_of(value, known), (name,))
