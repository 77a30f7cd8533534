"""The names of an instance's units, and its times and numbers as text for tables, plots and messages."""

import math
from typing import NamedTuple

import numpy as np

from greenroute.instances.instance import Instance

_DISTANCES = {1: "m", 1000: "km", 1609.344: "miles"}
_TIMES: dict[float, str] = {1: "s", 60: "min", 3600: "h"}


class Unit(NamedTuple):
    name: str
    factor: float = 1.0  # converts from the instance's own unit to this one


def has_only_times(instance: Instance) -> bool:
    """Whether the instance's distances have no unit and merely repeat its driving times."""
    distances, durations = instance.distances, instance.durations
    if distances is None or durations is None or instance.coordinates is not None:
        return False
    has_unit_of_time_only = instance.metres_per_unit is None and bool(own_time_unit(instance))
    return has_unit_of_time_only and np.array_equal(distances, durations)


def distance_unit(instance: Instance) -> Unit:
    metres = instance.metres_per_unit
    if metres is None:
        return Unit("units of distance")
    return Unit(_DISTANCES[metres]) if metres in _DISTANCES and metres != 1 else Unit("km", metres / 1000)


def time_unit(instance: Instance) -> Unit:
    seconds = instance.seconds_per_unit
    if seconds is None:
        return Unit("units of time")
    return Unit(_TIMES[seconds]) if seconds in _TIMES and seconds != 1 else Unit("min", seconds / 60)


def speed_unit(instance: Instance) -> Unit:
    if instance.metres_per_unit is None or instance.seconds_per_unit is None:
        return Unit("distance / time")
    return Unit("km/h", 3.6 * instance.metres_per_unit / instance.seconds_per_unit)


def shown_time(instance: Instance | None, time: float | None) -> str:
    """HH:MM if the instance has `clock_times`, or else one decimal. The next day goes on from 24:00."""
    if time is None or not math.isfinite(time):
        return ""
    if instance is None or not instance.clock_times or instance.seconds_per_unit is None:
        return f"{time:.1f}"
    return "{:02}:{:02}".format(*divmod(round(time * instance.seconds_per_unit / 60), 60))


def clock_step(instance: Instance, least: float) -> float | None:
    """The shortest round interval of `least` or more for a time axis's ticks. None without `clock_times`."""
    if not instance.clock_times or not instance.seconds_per_unit:
        return None
    minute = 60 / instance.seconds_per_unit
    steps = (minutes * minute for minutes in (1, 5, 10, 15, 30, 60, 120, 180, 360, 720))
    return next((step for step in steps if step >= least), 1440 * minute * math.ceil(least / minute / 1440))


def own_time_unit(instance: Instance) -> str:
    """The name of the unit that the instance's own times are in, if it has one."""
    return _TIMES.get(instance.seconds_per_unit or 0, "")


def rounded(number: float, decimals: int) -> str:
    """The number as text, without trailing zeros."""
    return f"{round(number, decimals) + 0.0:.15g}"


def worded_duration(instance: Instance, time: float, decimals: int = 1) -> str:
    """A duration for use in a sentence. With `clock_times` it is in minutes."""
    if instance.clock_times and instance.seconds_per_unit:
        return f"{rounded(time * instance.seconds_per_unit / 60, decimals)} min"
    return f"{rounded(time, decimals)} {own_time_unit(instance)}".rstrip()


def worded_time(instance: Instance, time: float, decimals: int = 1) -> str:
    """A point in time for use in a sentence. With `clock_times`, more than one decimal adds the seconds."""
    if not instance.clock_times or not instance.seconds_per_unit:
        return worded_duration(instance, time, decimals)
    if decimals <= 1:
        return shown_time(instance, time)
    minutes, seconds = divmod(round(time * instance.seconds_per_unit, decimals - 2), 60)
    whole, point, fraction = rounded(seconds, decimals).partition(".")
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{whole.zfill(2)}{point}{fraction}"
