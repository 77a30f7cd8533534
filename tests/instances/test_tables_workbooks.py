"""Formulas that were never calculated, and percentages."""

import math
import re
import zipfile

import pytest

import greenroute as gr
from tests.instances.sheets import as_workbook, example, put, typed


def with_zeros_saved(path, calculation):
    """As XlsxWriter saves formulas. `calculation` has the attributes of the workbook's calcPr."""
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_name("zeros"), "w") as new:
        for name in old.namelist():
            part = re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>", old.read(name))
            new.writestr(name, part.replace(b'fullCalcOnLoad="1"', calculation))
    return path.with_name("zeros")


@pytest.mark.parametrize("calculation", [b'fullCalcOnLoad="1"', b'calcMode="manual" calcOnSave="0"'])
@pytest.mark.parametrize(
    ("sheet", "cell", "number_format"),
    [
        ("customers", "E2", "General"),
        ("customers", "A3", "General"),
        ("customers", "F1", "General"),
        ("depots", "E2", "h:mm"),
        ("depots", "F2", "[h]:mm"),
        ("settings", "B4", "0.00"),
    ],
)
def test_a_zero_that_stands_in_for_a_value_is_refused(calculation, sheet, cell, number_format, tmp_path):
    def finish(book):
        book[sheet][cell], book[sheet][cell].number_format = "=1/2", number_format

    path = with_zeros_saved(as_workbook(example("freight"), tmp_path / "day", finish), calculation)
    with pytest.raises(gr.InputError, match=f"sheet {sheet}, row {cell[1]}, .*formula has no saved value"):
        gr.read(path)


def test_a_decimal_comma_in_another_column_puts_a_point_in_doubt(tmp_path):
    put(sheets := example("freight"), "customers", 2, "demand_kg", "1.450")
    assert gr.read(as_workbook(sheets, tmp_path / "day")).visits[0].demand == 1.45
    put(sheets, "customers", 3, "x_km", "18,9")
    with pytest.raises(gr.InputError, match=r"row 2, column demand_kg: '1\.450' is ambiguous"):
        gr.read(as_workbook(sheets, tmp_path / "day"))


def test_a_zero_that_was_calculated_is_read(tmp_path):
    put(sheets := example("freight"), "customers", 2, "demand_kg", "=5-5")
    assert gr.read(with_zeros_saved(as_workbook(sheets, tmp_path / "day"), b"")).visits[0].demand == 0


@pytest.mark.parametrize(
    ("number_format", "value", "percent"),
    [
        ("0.0%;(0.0%)", 0.03, 3),
        ("0.0%;(0.0%)", -0.03, -3),
        ('0%_);[Red]\\(0%\\);"-"', 0.03, 3),
        ('0.0%" uphill"', 0.03, 3),
        ("%0", 0.03, 3),
        ("0%;;", -0.03, -3),
        ('0%;0%;0%;"a;b"@', -0.03, -3),
        ("[<1]0.0%;0", 0.03, 3),
        ("[<1]0.0%;0", 3, 3),
        ("[Blue][>=1]0;[<=-1]0;0%", -0.03, -3),
        ("0.0\\%", 3, 3),
        ('0.0"%"', 3, 3),
        ("0.0_%", 3, 3),
        ("[$%-409]0", 3, 3),
    ],
)
def test_a_slope_is_what_its_format_shows(number_format, value, percent, tmp_path):
    def finish(book):
        book["slopes_percent"]["C2"].number_format = number_format

    sheets = typed(
        settings="setting,value / speed_kmh,60",
        depots="id,x_km,y_km / D,0,0",
        visits="id,x_km,y_km / A,1,0",
        vehicles="id / Van",
        slopes_percent=f"from,D,A / D,0,{value} / A,0,0",
    )
    slope = gr.read(as_workbook(sheets, tmp_path / "day", finish)).slopes[0, 1]
    assert math.tan(slope) == pytest.approx(percent / 100)


@pytest.mark.parametrize("number_format", ["0%", "0%;(0%)", "0.00"])
def test_a_share_may_be_shown_as_a_percentage(number_format, tmp_path):
    def finish(book):
        book["vehicles"]["J2"].number_format = number_format

    put(sheets := example("freight"), "vehicles", 2, "engine_efficiency", 0.85)
    assert (
        gr.read(as_workbook(sheets, tmp_path / "day", finish)).vehicle_types[0].fuel.engine_efficiency == 0.85
    )
