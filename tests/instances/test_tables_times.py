"""Dates and time zones."""

from datetime import datetime

import pandas as pd
import pytest

from tests.instances.sheets import in_every_form, noted, refusal, typed


def night(opens, closes, pickup=None, rest=None):
    sheets = typed(settings="setting,value / speed_kmh,60", vehicles="id / Cab")
    return sheets | {
        "depots": [["id", "x_km", "y_km", "earliest", "latest"], ["Yard", 0, 0, opens, closes]],
        "rides": [
            ["id", "pickup_x_km", "pickup_y_km", "delivery_x_km", "delivery_y_km", "pickup_earliest"],
            ["R", 1, 0, 2, 0, pickup],
        ],
        "breaks": [["id", "duration_min", "earliest"], ["Tea", 10, rest]],
    }


def times(instance):
    (depot,), (ride,), (cab,) = instance.depots, instance.requests, instance.vehicle_types
    return depot.early, depot.late, ride.pickup.early, cab.breaks[0].early


NIGHT = (
    datetime(2027, 2, 28, 22),
    datetime(2027, 3, 1, 4),
    datetime(2027, 3, 1, 1),
    datetime(2027, 3, 1, 0, 30),
)


@in_every_form
@pytest.mark.parametrize(
    "form",
    [
        *(None, "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M:%S", "%d.%m.%Y %H:%M", "%d/%m/%y %H:%M"),
        *("%m/%d/%Y %I:%M %p", "%d-%b-%y %H:%M", "%a, %d %b %Y %H:%M", "%B %d, %Y %I:%M %p"),
    ],
)
def test_a_night_by_its_dates(kind, form, tmp_path):
    instance, (note,) = noted(
        kind, night(*(each.strftime(form) if form else each for each in NIGHT)), tmp_path
    )
    assert times(instance) == (22 * 60, 28 * 60, 25 * 60, 24.5 * 60)
    assert note.startswith("the times cover 2 days, and count from 2027-02-28")


def test_the_first_day_is_the_earliest_in_any_sheet(tmp_path):
    instance, _ = noted("csv", night(None, "2028-01-02 04:00", "2027-12-31 23:00"), tmp_path)
    assert times(instance) == (0, 52 * 60, 23 * 60, 0)


@pytest.mark.parametrize(("rest", "minutes"), [("23:30", 1410), ("0:30", 1470), ("24:30", 1470)])
def test_a_time_without_a_date_joins_the_night(rest, minutes, tmp_path):
    assert times(noted("csv", night(*NIGHT[:3], rest), tmp_path)[0])[3] == minutes


@in_every_form
@pytest.mark.parametrize(
    "nine_in_utc",
    [
        *(f"2027-06-01T{time}" for time in ("09:00:00Z", "11:00:00+02:00", "11:00+0200", "14:30:00+05:30")),
        *(f"2027-06-01 {time}" for time in ("05:00-04:00", "11:00:00 +02:00", "09:00 UTC", "11:00 GMT+2")),
        "2027-05-31T23:00:00-10:00",
        "11:00+02:00",
        *(f"2027-06-01 {time}" for time in ("11:00 CEST", "5:00 AM EDT", "10:00 (Europe/London)")),
        "2027-06-01 05:00 America/New_York",
        "2027-06-01T11:00:00+02:00[Europe/Berlin]",
    ],
)
def test_offsets_count(kind, nine_in_utc, tmp_path):
    instance, _ = noted(kind, night("2027-06-01T06:00:00Z", "2027-06-01T10:00:00Z", nine_in_utc), tmp_path)
    assert times(instance)[:3] == (360, 600, 540)


def test_one_zone_keeps_its_clock(tmp_path):
    window = "2027-06-01T08:00+02:00", "2027-06-01T17:00+02:00"
    instance, notes = noted("csv", night(*window), tmp_path)
    assert (times(instance)[:2], notes) == ((480, 1020), [])
    instance, (note,) = noted("csv", night(*window, rest="12:00"), tmp_path)
    assert (times(instance)[3], note.endswith("are read in the others' UTC+02:00")) == (720, True)


def test_the_night_when_summer_time_begins_is_an_hour_shorter(tmp_path):
    window = (pd.Timestamp(each, tz="Europe/Berlin") for each in ("2027-03-27 22:00", "2027-03-28 06:00"))
    instance, notes = noted("frames", night(*window), tmp_path)
    assert times(instance)[:2] == (22 * 60, 29 * 60)
    assert "the times are in UTC+01:00 and UTC+02:00: the plan gives them all in UTC+01:00" in notes


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (("2027-06-01T06:00Z", "2027-06-01T17:00+02:00", "9:00"), "pickup_earliest: this has no time zone"),
        (("2027-06-01 06:00", "2027-06-02 17:00", "9:00"), "'9:00' could be on several of the days"),
        (("04/03/2027 22:00", "05/03/2027 04:00"), "the day or the month could come first"),
        (("13/03/2027 22:00", "03/14/2027 04:00"), "the day or the month could come first"),
        (("2027-02-30 22:00", None), "there is no such date"),
        (("8:00 IST", None), "it is not known which time zone 'IST' is"),
        (("2027-06-01 8:00 Europe/Berln", None), "it is not known which time zone 'Europe/Berln' is"),
        (("8:00 Europe/Berlin", None), "the time in Europe/Berlin depends on the date"),
        (("2027-10-31 02:30 Europe/Berlin", None), "could be summer or winter time"),
        ((None, "04:00+1"), "'+1' could count days or be a time zone"),
        (("06:00+10:00", "18:00+10:00", "23:00Z"), "'23:00Z' is on another day in the plan's zone"),
        (("8:00-10:00", None), "looks like a window"),
        (("2027-06-01 08:00-10:00", None), "looks like a window"),
        (("22:00", "04:00"), "for 1:30 on the next day, write 25:30"),
    ],
)
def test_a_time_that_could_mean_two_things_is_refused(cells, cause, tmp_path):
    assert cause in refusal("csv", night(*cells), tmp_path)
