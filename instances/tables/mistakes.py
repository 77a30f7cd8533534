"""Collecting the mistakes and warnings about the tables, so that all mistakes are reported in one error."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from greenroute.instances.errors import InputError

_MOST_REPORTED = 200


class InputWarning(UserWarning):
    """Part of the input was left out, or was read on an assumption."""


class Spot(NamedTuple):
    """Where a cell is, as far as that is known. A frame's row is its label in the index."""

    sheet: str = ""
    row: int | str = ""
    column: str = ""

    def __str__(self) -> str:
        parts = ((name, str(part)) for name, part in self._asdict().items() if part != "")
        return ", ".join(f"{name} {part if part.isprintable() else repr(part):.60}" for name, part in parts)


class Mistakes:
    """The mistakes found so far. Only a cell's first is kept, since the others mostly follow from it."""

    def __init__(self, source: str = "") -> None:
        self._source = f"{source}: " if source else ""
        self._found: list[tuple[Spot, str]] = []
        self._warned: set[tuple[str, str]] = set()
        self.notes: list[str] = []  # the warnings, for the result and the report

    def __len__(self) -> int:
        return len(self._found)

    def add(self, spot: Spot, cause: str) -> None:
        if any(spot == other and (spot.column or cause == told) for other, told in self._found):
            return
        if len(self._found) == _MOST_REPORTED:
            raise self._error(f"more than {_MOST_REPORTED} mistakes, of which these are the first")
        self._found.append((spot, cause))

    def warn(self, spot: Spot, cause: str) -> None:
        self.notes.append(_line(spot, cause))
        warnings.warn(self._source + self.notes[-1], InputWarning, stacklevel=2)

    def warn_once(self, topic: str, spot: Spot, cause: str) -> None:
        """Warn only of the first cell with this topic in each sheet."""
        if (topic, spot.sheet) not in self._warned:
            self._warned.add((topic, spot.sheet))
            self.warn(spot, cause)

    def require_none(self) -> None:
        if len(self._found) == 1:
            raise InputError(self._source + _line(*self._found[0]))
        if self._found:
            raise self._error(f"{len(self._found)} mistakes")

    def _error(self, title: str) -> InputError:
        def order(mistake: tuple[Spot, str]) -> tuple[str, int]:
            sheet, row, _ = mistake[0]
            return sheet, row if isinstance(row, int) else 0

        lines = [_line(*mistake) for mistake in sorted(self._found, key=order)]
        return InputError("\n  ".join([f"{self._source}{title}:", *lines]))


def _line(spot: Spot, cause: str) -> str:
    return f"{spot}: {cause}" if spot.sheet else cause


def nearest(word: str, known: Iterable[str]) -> str:
    """A hint to end a message with, or nothing if no name is near."""
    by_case = {name.casefold(): name for name in known}
    near = get_close_matches(word[:100].casefold(), by_case, n=1)
    return f" (did you mean {by_case[near[0]]!r}?)" if near else ""
