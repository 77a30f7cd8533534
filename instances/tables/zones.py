"""Parsing the time zone after a time: an offset, an abbreviation or a name like Europe/Berlin."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from greenroute.instances.errors import InputError
from greenroute.instances.tables.cells import shown

# Java and JavaScript add the zone's name in brackets.
_OFFSET = re.compile(r"(UTC|GMT)?([-+\u2212])([01]?\d)(?::?([0-5]\d))?\s?(?:\[.*\]|\(.*\))?", re.IGNORECASE)
_NAME = re.compile(r"[(\[]?((?i:z|utc|gmt)|[A-Z]{2,5}|[A-Za-z]+(?:/[\w+-]{1,30}){1,2})[)\]]?", re.ASCII)
# Not CST, IST or AST, each of which stands for several zones in wide use.
_HOURS = (
    {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2}
    | {"EET": 2, "EEST": 3, "MSK": 3, "SAST": 2, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "AWST": 8}
    | {"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
    | {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
)
_REMEDY = "write its offset, like +02:00"


def is_like_a_zone(text: str) -> bool:
    return bool(_OFFSET.fullmatch(text) or _NAME.fullmatch(text))


def offset(zone: str, days: list[date], minutes: float) -> float:
    """The zone's minutes ahead of UTC, at `minutes` after midnight. `days` are the readings of the date."""
    if found := _OFFSET.fullmatch(zone):
        base, sign, hours, part = found.groups("")
        if not (base or part) and len(hours) == 1:
            cause = "write 25:30 for 1:30 on the next day, or a zone like +01:00"
            raise InputError(f"{shown(zone)} could count days or be a time zone: {cause}")
        return (60 * int(hours) + int(part or 0)) * (1 if sign == "+" else -1)
    name = zone.strip("()[]")
    if name.upper() in _HOURS:
        return 60 * _HOURS[name.upper()]
    if "/" in name:
        with suppress(ZoneInfoNotFoundError, OSError, OverflowError):
            return _by_the_date(ZoneInfo(name), days, minutes)
    raise InputError(f"it is not known which time zone {shown(name)} is: {_REMEDY}")


def _by_the_date(zone: ZoneInfo, days: list[date], minutes: float) -> float:
    if not days:
        raise InputError(f"the time in {zone} depends on the date: add that, or {_REMEDY}")
    moments = [datetime.combine(day, time(), zone) + timedelta(minutes=minutes) for day in days]
    offsets = {each.replace(fold=fold).utcoffset() or timedelta() for each in moments for fold in (0, 1)}
    if len(offsets) > 1:
        raise InputError(f"this could be summer or winter time in {zone}: {_REMEDY}")
    return offsets.pop().total_seconds() / 60
