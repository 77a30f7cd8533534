"""Putting the times of all sheets on one scale: minutes from the midnight that begins the first day."""

import math
from datetime import date, timedelta, timezone
from typing import NamedTuple

from greenroute.instances.tables.cells import shown
from greenroute.instances.tables.mistakes import Mistakes, Spot
from greenroute.instances.tables.moments import Moment

_DAY = 1440
_NEAR = 180  # how many minutes outside the dated times one without a date may lie


class Time(NamedTuple):
    moment: Moment
    cell: object
    spot: Spot


def on_one_scale(times: list[Time], mistakes: Mistakes) -> list[float] | None:
    """Each time in minutes, or None after a mistake."""
    before = len(mistakes)
    days = _days(times, mistakes)
    clock = _common_offset(times, days, mistakes)
    if len(mistakes) > before:
        return None
    # Whole days are kept apart until the first is known, so that no digits of the seconds are lost.
    minutes = [minute + (0 if offset is None else clock - offset) for (minute, _, offset, _), _, _ in times]
    dated = [(day, minute) for day, minute in zip(days, minutes, strict=True) if day]
    first = min((day + int(minute // _DAY) for day, minute in dated), default=0)
    known = [(day - first) * _DAY + minute for day, minute in dated] or [0.0]
    span = min(known), max(known)
    if span[1] >= _DAY:
        start, count = date.fromordinal(max(first, 1)), int(span[1] // _DAY) + 1
        cause = f"the times cover {count} days, and count from {start}: 25:30 is 1:30 on the day after"
        mistakes.warn(Spot(), cause)
    scaled = [
        (day - first) * _DAY + minute if day else _undated(time, minute, span, mistakes)
        for time, day, minute in zip(times, days, minutes, strict=True)
    ]
    return scaled if len(mistakes) == before else None


def _days(times: list[Time], mistakes: Mistakes) -> list[int]:
    """Each time's day as an ordinal, or 0. All dates have the day first, or all have the month first."""
    dated = [time for time in times if time.moment.dates]
    readings = [
        [day.toordinal() if (day := (time.moment.dates or (None, None))[order]) else 0 for time in times]
        for order in (0, 1)
        if all(time.moment.dates[order] for time in dated)
    ]
    if len(readings) == 1 or (readings and _days_apart(readings[0]) == _days_apart(readings[1])):
        return readings[0]
    time = next(time for time in dated if len(set(time.moment.dates)) > 1)
    cause = "the day or the month could come first. Write dates like 2027-03-04"
    mistakes.add(time.spot, f"{shown(time.cell)} is ambiguous: {cause}")
    return [0] * len(times)


def _days_apart(days: list[int]) -> list[int]:
    dated = list(filter(None, days))
    return [day - dated[0] for day in dated]


def _common_offset(times: list[Time], days: list[int], mistakes: Mistakes) -> float:
    """The UTC offset that all times are brought to: that of the earliest in the first sheet with a zone."""
    zoned = [
        (spot.sheet, day * _DAY + minute - offset if day else math.inf, offset)
        for ((minute, _, offset, _), _, spot), day in zip(times, days, strict=True)
        if offset is not None
    ]
    if not zoned:
        return 0
    *_, clock = min(each for each in zoned if each[0] == zoned[0][0])
    offsets = sorted({offset for *_, offset in zoned})
    zones, without = " and ".join(map(_zone, offsets)), [t for t in times if t.moment.offset is None]
    if len(offsets) > 1:
        for time in without:
            mistakes.add(time.spot, f"this has no time zone, and other times are in {zones}: add its own")
        if not without:
            mistakes.warn(Spot(), f"the times are in {zones}: the plan gives them all in {_zone(clock)}")
    elif without:
        mistakes.warn(without[0].spot, f"times without a zone, like this, are read in the others' {zones}")
    return clock


def _zone(offset: float) -> str:
    return str(timezone(timedelta(minutes=offset)))


def _undated(time: Time, minute: float, span: tuple[float, float], mistakes: Mistakes) -> float:
    """Put a time without a date on a day. 25:30 names its day; 1:30 does not, if the dates span several."""
    start, end = span
    if time.moment.is_counted or time.moment.minutes >= _DAY:
        return minute
    if end < _DAY:
        if not 0 <= minute <= _DAY:
            mistakes.add(time.spot, f"{shown(time.cell)} is on another day in the plan's zone: add its date")
        return minute
    earliest = max(0, start - _NEAR)
    first = earliest + (minute - earliest) % _DAY
    if first <= end + _NEAR < first + _DAY:
        cause = "times without a date, like this, are put on the day that brings them nearest to the others"
        mistakes.warn_once("no date", time.spot, cause)
    else:
        mistakes.add(time.spot, f"{shown(time.cell)} could be on several of the days: add its date")
    return first
