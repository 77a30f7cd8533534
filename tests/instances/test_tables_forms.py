"""Files as people save them give the clean file's instance."""

import re
import zipfile
from datetime import datetime, time, timedelta

import pytest

import greenroute as gr
from greenroute.instances.tables import cells
from tests.instances.sheets import (
    FAMILIES,
    JOBS,
    as_folder,
    as_workbook,
    each_cell,
    example,
    from_rows,
    put,
    read_as,
)

pytestmark = pytest.mark.filterwarnings("error::greenroute.instances.tables.mistakes.InputWarning")


@pytest.fixture(params=FAMILIES)
def sheets(request):
    put(sheets := example(request.param), JOBS[request.param], 2, "name", 'Café "Œuvre"; 5 €, Müller')
    return sheets


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(sheets, encoding, newline, tmp_path):
    assert gr.read(as_folder(sheets, tmp_path, encoding, lineterminator=newline)) == from_rows(sheets)


def test_a_windows_code_page_is_read_and_named(sheets, tmp_path):
    with pytest.warns(UserWarning, match="read as Windows-1252. If 'Café' is wrong"):
        assert gr.read(as_folder(sheets, tmp_path, "cp1252")) == from_rows(sheets)


@pytest.mark.parametrize("separator", ";\t|,")
@pytest.mark.parametrize("mark", ".,")
def test_separators_and_decimal_marks(sheets, separator, mark, tmp_path):
    written = each_cell(
        sheets, lambda cell: str(cell).replace(".", mark) if isinstance(cell, float) else cell
    )
    assert gr.read(as_folder(written, tmp_path, delimiter=separator)) == from_rows(sheets)


def _titles(change):
    return lambda rows: [list(map(change, rows[0])), *rows[1:]]


LAYOUTS = {
    "title": lambda rows: [["Plan; week 12, draft"], ["Printed", "Monday"], [], *rows],
    "empty rows": lambda rows: [each for row in rows for each in ([], row, [None, " ", None])],
    "empty first column": lambda rows: [[None, *row] for row in rows],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "header repeated": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "padded": lambda rows: [[f" {c}\u00a0" if isinstance(c, str) else c for c in row] for row in rows],
    "upper case": _titles(str.upper),
    "spaces": _titles(lambda title: title.replace("_", "  ").title()),
    "camel case": _titles(lambda title: title.title().replace("_", "")),
    "units in brackets": _titles(lambda title: re.sub(r"_(min|km|kg)$", r"\n(\1)", title)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_layouts(sheets, layout, kind, tmp_path):
    changed = {name.replace("_", " ").title(): LAYOUTS[layout](rows) for name, rows in sheets.items()}
    assert read_as(kind, changed, tmp_path) == from_rows(sheets)


TIMES = {
    "8:30": ("csv", lambda h, m: f"{h}:{m:02}"),
    "08:30:00": ("csv", lambda h, m: f"{h:02}:{m:02}:00"),
    "8:30 AM": ("csv", lambda h, m: f"{(h - 1) % 12 + 1}:{m:02} {'AM' if h < 12 else 'PM'}"),
    "dated text": ("csv", lambda h, m: f"2025-03-03 {h:02}:{m:02}"),
    "time cell": ("xlsx", time),
    "duration cell": ("xlsx", lambda h, m: timedelta(hours=h, minutes=m)),
    "dated cell": ("xlsx", lambda h, m: datetime(2025, 3, 3, h, m)),
    "timestamp": ("frames", lambda h, m: datetime(1900, 1, 1, h, m)),
}


@pytest.mark.parametrize("form", TIMES)
def test_times(sheets, form, tmp_path):
    kind, write = TIMES[form]

    def rewritten(cell):
        return write(int(cell[:2]), int(cell[3:])) if re.fullmatch(r"\d\d:\d\d", str(cell)) else cell

    instance = read_as(kind, each_cell(sheets, rewritten), tmp_path)
    assert (instance, instance.depots[0].early) == (from_rows(sheets), 420)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("12:05 am", 5), ("12:05 PM", 725), ("8 p.m.", 1200), ("8h30", 510), ("24:00", 1440), ("0:00:30", 0.5)],
)
def test_clock_text(text, minutes):
    assert cells.clock(text) == minutes


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234", 1234),
        ("1'234", 1234),
        ("1,234,567", 1234567),
        ("1e3", 1000),
    ],
)
def test_thousands(text, value):
    assert cells.Number()(text) == value


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("separator", "column", "cell", "cause"),
    [
        (",", "max_duration_min", "1,200", "'1,200' is ambiguous: .* Write 1200 or 1,2000"),
        (";", "max_duration_min", "1.200", "'1.200' is ambiguous: '.' could mark thousands or decimals"),
        (
            ",",
            "max_duration_min",
            "8:00",
            "expected a number, found '8:00': this column takes a plain number",
        ),
        (",", "latest", "8.30", "'8.30' is ambiguous: it could be hours, minutes or part of a day"),
        (",", "latest", "17", "'17' is ambiguous"),
        (",", "latest", "13:00 PM", "expected a time like 8:30"),
    ],
)
def test_what_is_ambiguous_is_refused(family, separator, column, cell, cause, tmp_path):
    put(sheets := example(family), "depots" if column == "latest" else "vehicles", 2, column, cell)
    with pytest.raises(gr.InputError, match=f"row 2, column {column}: {cause}"):
        gr.read(as_folder(sheets, tmp_path, delimiter=separator))


def test_merged_cells_percentages_and_times_past_midnight(tmp_path):
    def finish(book):
        book["customers"].merge_cells("F2:F4")
        book["depots"]["F2"], book["depots"]["F2"].number_format = 1.25, "h:mm"
        book["slopes_percent"]["C2"].number_format = "0%"

    ids = ["West", "East", *(f"C30{number}" for number in range(1, 7))]
    slopes = [[None, *ids], *([each] + [0.05] * 8 for each in ids)]
    instance = gr.read(as_workbook(example("freight") | {"slopes_percent": slopes}, tmp_path / "day", finish))
    assert [visit.service for visit in instance.visits[:4]] == [25, 25, 25, 15]
    assert instance.depots[0].late == 30 * 60
    assert instance.slopes[0, 1:3] == pytest.approx([0.04996, 0.0005], abs=1e-5)


def test_a_formula_gives_its_saved_value(tmp_path):
    put(sheets := example("freight"), "customers", 2, "demand_kg", "=2*600")
    put(sheets, "customers", 3, "demand_kg", '=""')
    with pytest.raises(gr.InputError, match="row 2, column demand_kg: this formula has no saved value"):
        gr.read(as_workbook(sheets, tmp_path / "day"))
    with zipfile.ZipFile(tmp_path / "day") as unsaved, zipfile.ZipFile(tmp_path / "saved", "w") as saved:
        for name in unsaved.namelist():
            part = re.sub(rb"600</f><v ?/?>(</v>)?", b"600</f><v>1200</v>", unsaved.read(name))
            saved.writestr(name, part.replace(b'><f>""', b' t="str"><f>""'))
    assert [visit.demand for visit in gr.read(tmp_path / "saved").visits[:2]] == [1200, 0]


def test_a_no_break_space_in_an_id_is_a_space():
    assert cells.identifier("Mill\xa0Lane") == "Mill Lane"
