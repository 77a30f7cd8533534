"""What the tables left out or lacked shows in the report."""

import csv
import math

import openpyxl
import pytest

import greenroute as gr
from greenroute.plans.timetable import timetable
from greenroute.plots.overview import save_overview
from tests.instances.sheets import noted, typed
from tests.reports.cases import page_of

DAY = {
    "depots": "id,earliest / Yard,8:00",
    "vehicles": "id / Car",
    "visits": "id,skills / A,nurse / B",
    "durations_min": "from,Yard,A,B / Yard,0,6,12 / A,9,0,7 / B,8,11,0",
}
IGNORED = "sheet visits, row 1, column skills: 'skills' is not known, and is ignored"


@pytest.fixture
def times_alone(tmp_path):
    """The shorter way round takes 6 + 7 + 8 minutes."""
    instance, _ = noted("csv", typed(**DAY), tmp_path)
    return instance, gr.solve(instance, method="milp")


def test_an_ignored_column_is_in_the_result_and_once_in_each_report(times_alone, tmp_path):
    instance, result = times_alone
    assert IGNORED in result.notes
    assert page_of(instance, result, tmp_path).text.count(IGNORED) == 1
    gr.write_report(instance, result, tmp_path / "plan.xlsx")
    assert [row[1] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values].count(
        IGNORED
    ) == 1


def test_minutes_are_not_shown_as_a_distance(times_alone, tmp_path):
    instance, result = times_alone
    gr.write(instance, tmp_path / "saved.json")
    text = page_of(gr.read(tmp_path / "saved.json"), result, tmp_path).text
    for words in "Driving time 21.0 min", "no plan has a lower driving time", "21.0 min of driving":
        assert words in text
    assert "km" not in text
    gr.write_report(instance, result, tmp_path / "plan.csv")
    rows = csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row["driving_min"] for row in rows] == ["6", "7", "8", "0"]
    assert result.stops_frame(instance)["driving"].tolist() == [6, 7, 8, 0]
    with pytest.raises(gr.InputError, match="no speeds"):
        gr.plot_along(instance, result, what="speed")


def test_the_overview_plots_driving_time(times_alone, tmp_path):
    save_overview(*times_alone, tmp_path / "plan.svg")
    assert "driving time (min)" in (tmp_path / "plan.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("matrix", ["distances", "durations"])
def test_a_plan_that_drives_a_closed_leg_can_be_shown(times_alone, matrix):
    instance, result = times_alone
    closed = instance.replace(**{matrix: [[0, 6, 12], [9, 0, math.inf], [8, 11, 0]]})
    steps = timetable(closed, result)[0]
    assert [(step.distance, step.arrival) for step in steps] == [
        (6, 480),
        (math.inf, 486),
        (8, 493),
        (0, 501),
    ]
    assert math.isfinite(gr.plot_timeline(closed, result).get_xlim()[1])
