"""Parsing a time of day, with its date and time zone if it has them."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from typing import NamedTuple

from greenroute.instances.errors import InputError
from greenroute.instances.tables import cells, zones

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*")
_DATED = re.compile(r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?:T|,?\s+)(.+)")
_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_IN_WORDS = [
    re.compile(rf"(?:[a-z]+,? )?{start},?[- ](?P<year>\d\d|\d{{4}}),? (?P<clock>.+)", re.I | re.ASCII)
    for start in (rf"(?P<day>\d\d?)\.?[- ]{_MONTH}", rf"{_MONTH} (?P<day>\d\d?)")
]
_CLOCK_AND_ZONE = re.compile(r"(\d+:[\d:.]*\d(?:\s?[ap]\.?\s?m\b\.?)?)\s*(.*)", re.IGNORECASE)
_RANGE = re.compile(r"(?:\S+ )?(\d\d?):(\d\d) ?- ?(\d\d?):?(\d\d)?")


class Moment(NamedTuple):
    minutes: float  # after midnight, in its own time zone
    dates: tuple[date | None, ...] = ()  # read with the day first, and with the month first
    offset: float | None = None  # minutes ahead of UTC
    is_counted: bool = False  # given as a plain number, which counts from the start of the first day


def moment(cell: object) -> Moment:
    if isinstance(cell, str):
        return _written(cell)
    if not isinstance(cell, datetime | time):
        return Moment(cells.clock(cell))
    dates = (cell.date(),) * 2 if isinstance(cell, datetime) else ()
    offset = cell.utcoffset()
    return Moment(cells.clock(cell), dates, None if offset is None else offset.total_seconds() / 60)


def _written(text: str) -> Moment:
    _require_one_time(text)
    if _ISO.fullmatch(text):
        with suppress(ValueError):
            return moment(datetime.fromisoformat(text))
    dated = _DATED.fullmatch(_in_digits(text))
    dates, clock = (_dates(*dated.groups()[:4]), dated[5]) if dated else ((), text)
    if dated and not any(dates):
        raise InputError(f"there is no such date as in {cells.shown(text)}: write it like 2027-03-04 22:00")
    zoned = _CLOCK_AND_ZONE.fullmatch(clock)
    if not zoned or not zones.is_like_a_zone(zoned[2]):
        return Moment(cells.clock(clock), dates)
    minutes = cells.clock(zoned[1])
    return Moment(minutes, dates, zones.offset(zoned[2], [day for day in dates if day], minutes))


def _in_digits(text: str) -> str:
    for pattern in _IN_WORDS:
        if found := pattern.fullmatch(text):
            month = _MONTHS.index(found["month"].casefold()) + 1
            return f"{found['day']}.{month}.{found['year']} {found['clock']}"
    return text


def _require_one_time(text: str) -> None:
    """Refuse a time window in one cell: ISO 8601 would read 08:00-10:00 as 8 o'clock at UTC-10."""
    if found := _RANGE.fullmatch(text):
        hour, minute, other_hour, other_minute = map(int, found.groups("0"))
        if (hour, minute) < (other_hour, other_minute) or not _ISO.fullmatch(text):
            cause = "give each end its own column, or write a time zone like 08:00:00-05:00"
            raise InputError(f"expected a time, but {cells.shown(text)} looks like a window: {cause}")


def _dates(first: str, separator: str, second: str, third: str) -> tuple[date | None, ...]:
    if len(first) == 4:
        return (_date(first, second, third),) * 2
    year = f"20{third}" if len(third) == 2 else third
    day_first = _date(year, second, first)
    return day_first, day_first if separator == "." else _date(year, first, second)


def _date(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError):
        return date(int(year), int(month), int(day))
    return None
