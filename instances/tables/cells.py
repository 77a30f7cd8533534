"""Parsing one cell as a number, a time, a flag or text. An ambiguous cell is refused."""

import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real

import numpy as np
from attrs import frozen

from greenroute.instances import fields as f
from greenroute.instances.errors import InputError, one_of

_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,200 may be 1200 or 1.2
_CLOCK = re.compile(r"(\d{1,3})(?:[:h](\d\d)(?::(\d\d(?:\.\d+)?))?)?\s*(?:([ap])\.?\s?m\.?)?", re.IGNORECASE)
_INFINITE = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")


def shown(cell: object) -> str:
    return f"{cell!r:.40}" if isinstance(cell, str) else f"{cell!s:.40}"


def _is_number(cell: object) -> bool:
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool | np.timedelta64)


def is_like_a_number(cell: object) -> bool:
    return _is_number(cell) or bool(_PLAIN.fullmatch(str(cell))) or is_infinite(cell)


def marks_in(found: Iterable[object]) -> set[str]:
    """The decimal marks of the numbers that can be read in only one way."""
    plain = (c for c in found if isinstance(c, str) and _PLAIN.fullmatch(c) and not _AMBIGUOUS.fullmatch(c))
    return {mark for cell in plain for mark in ".," if mark in cell}


def decimal_mark(column: Iterable[object], separator: str, nearby: Iterable[str] = ()) -> str:
    """The column's decimal mark, else the one that the separator and `nearby` imply. Empty if in doubt."""
    marks = marks_in(column) or {"," if separator == ";" else ".", *nearby}
    return marks.pop() if len(marks) == 1 else ""


@frozen
class Number:
    """A parser of numbers. `factor` converts the column's unit to the schema's, in which the bounds hold."""

    lowest: float = 0.0
    highest: float = f.LARGEST
    factor: float = 1.0
    unit: str = ""
    is_positive: bool = False

    def __call__(self, cell: object, mark: str = ".") -> float:
        if isinstance(cell, timedelta) and self.unit == "min":
            value = cell.total_seconds() / 60
        else:
            value = self._as_written(cell, mark) * self.factor
        if value < 0 == self.lowest:
            raise InputError(f"this cannot be negative, but is {shown(cell)}")
        if value == 0 and self.is_positive:
            raise InputError("expected a number above 0, found 0")
        if not self.lowest <= value <= self.highest:
            span = f"from {self.lowest / self.factor:g} to {self.highest / self.factor:g}".replace("e+", "e")
            raise InputError(f"expected a number {span}, found {shown(cell)}")
        return value

    def _as_written(self, cell: object, mark: str) -> float:
        if _is_number(cell):
            return float(f.to_float(cell))
        written = cell.replace("\u2212", "-") if isinstance(cell, str) else ""
        if self.unit == "share" and written.endswith("%"):
            return round(self._as_written(written[:-1].rstrip(), mark) / 100, 12)
        written = written.removesuffix({"percent": "%", "degrees": "°"}.get(self.unit, "")).rstrip()
        either = _AMBIGUOUS.fullmatch(written)
        if either and either[1] != mark and self.highest >= 1000:
            whole, part = written.split(either[1])
            cause = f"{either[1]!r} could mark thousands or decimals here"
            raise InputError(f"{shown(cell)} is ambiguous: {cause}. Write {whole}{part} or {written}0")
        if _PLAIN.fullmatch(written):
            return float(written.replace(",", "."))
        if grouped := _GROUPED.fullmatch(written):
            return float(written.replace(grouped[1], "").replace(",", "."))
        is_time = isinstance(cell, time) or ":" in written
        hint = ": this column takes a plain number, in the unit that it names" if is_time else ""
        raise InputError(f"expected a number, found {shown(cell)}{hint}")


def count(cell: object) -> float:
    """A number of vehicles: infinite for `any`."""
    if isinstance(cell, str) and cell.casefold() == "any":
        return math.inf
    with suppress(InputError):
        if (value := Number()(cell, mark="")).is_integer():
            return value
    raise InputError(f"expected a whole number of 0 or more, or 'any', found {shown(cell)}")


def is_infinite(cell: object) -> bool:
    return bool(_INFINITE.fullmatch(str(cell)))


def clock(cell: object) -> float:
    """Minutes after midnight, to the millisecond: a spreadsheet's times are not exact."""
    if isinstance(cell, datetime | time):
        seconds = 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    elif isinstance(cell, timedelta):
        seconds = cell.total_seconds()
    else:
        seconds = _written_seconds(cell)
    if seconds < 0:
        raise InputError(f"a time cannot be negative, but is {shown(cell)}")
    return round(seconds, 3) / 60


def _written_seconds(cell: object) -> float:
    written = cell if isinstance(cell, str) else ""
    is_bare = _is_number(cell) or _PLAIN.fullmatch(written)
    if str(cell).startswith("-") and (is_bare or _CLOCK.fullmatch(written[1:])):
        return -1
    if is_bare:
        raise InputError(
            f"{shown(cell)} is ambiguous: it could be hours, minutes or part of a day. "
            "Write a time like 8:30, or end the column's name in _min or _h"
        )
    if match := _CLOCK.fullmatch(written):
        hours, minutes, seconds = (float(part or 0) for part in match.groups()[:3])
        half = (match[4] or "").lower()
        if minutes < 60 and seconds < 60 and (not half or 1 <= hours <= 12):
            hours = hours % 12 + 12 * (half == "p") if half else hours
            return 3600 * hours + 60 * minutes + seconds
    raise InputError(f"expected a time like 8:30, 08:30:00 or 8:30 AM, found {shown(cell)}")


def flag(cell: object) -> bool:
    if (word := text(cell).casefold()) not in _YES + _NO:
        raise InputError(f"expected yes or no, found {shown(cell)}")
    return word in _YES


def text(cell: object) -> str:
    """The cell as text, with 12.0 as 12: spreadsheets and pandas turn typed integers into floats."""
    return str(f.to_int(cell))


def identifier(cell: object) -> str:
    if isinstance(cell, date | time | timedelta):
        raise InputError(f"expected an id, found the date or time {shown(cell)}: format the column as text")
    return unicodedata.normalize("NFC", text(cell)).replace("\xa0", " ")


@frozen
class Choice:
    known: tuple[str, ...]

    def __call__(self, cell: object) -> str:
        if (word := text(cell).casefold()) not in self.known:
            raise InputError(one_of(word[:40], self.known))
        return word
