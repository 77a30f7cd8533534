"""Schedule files, and the paths that are refused."""

import csv
import subprocess
import sys
from argparse import Namespace
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

import greenroute as gr
from greenroute.cli import outputs
from tests.reports.cases import morning, solved


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv(tmp_path):
    gr.write_report(morning(), solved(morning()), tmp_path / "plan.csv")
    lines = (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[:5] == [
        "vehicle,vehicle_name,stop,kind,id,name,partner,arrival,start,departure,earliest,latest,load,"
        "distance_km,litres,reason",
        "0,Bus,0,depot,garage,,,08:20:00,08:20:00,08:20:00,08:00:00,12:00:00,0,10,1,",
        "0,Bus,1,pickup,a,Ada,A,08:30:00,08:30:00,08:32:00,08:30:00,08:30:00,1,5,0.5,",
        "0,Bus,2,delivery,A,Clinic,a,08:37:00,08:37:00,08:39:00,,,0,15,1.5,",
        "0,Bus,3,depot,garage,,,08:54:00,08:54:00,08:54:00,08:00:00,12:00:00,0,0,0,",
    ]
    assert lines[9].startswith(',,,unserved,c,Choir,,,,,,,,,,"its load of (9, 0)')


def test_times_off_the_clock_have_their_unit_in_the_name(tmp_path):
    instance = morning(clock_times=False)
    gr.write_report(instance, solved(instance), tmp_path / "plan.csv")
    assert rows_of(tmp_path / "plan.csv")[1]["start_min"] == "510"


def test_workbook(tmp_path):
    gr.write_report(morning(), solved(morning()), tmp_path / "PLAN.XLSX")
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "PLAN.XLSX")}
    assert list(book) == ["Schedule", "Routes", "Unserved", "Summary"]
    assert book["Schedule"][2][:9] == (0, "Bus", 1, "pickup", "a", "Ada", "A", *[timedelta(hours=8.5)] * 2)
    assert book["Routes"][2] == (
        1,
        "Car",
        "garage",
        1,
        timedelta(minutes=498),
        timedelta(minutes=542),
        40,
        4,
        8,
    )
    assert book["Unserved"][1][:2] == ("c", "Choir")
    assert ("CO₂", 14, "kg") in book["Summary"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"requests": morning().requests[1:]}, "the instance has no stop a"),
        ({"requests": morning().requests[:2]}, "the instance has no job c"),
        (
            {"coordinates": morning().coordinates / 2},
            "it gives 70 as the distance, and here its routes come to 35",
        ),
    ],
)
def test_a_result_of_another_instance_is_refused(tmp_path, changes, cause):
    with pytest.raises(gr.InputError, match=f"result: it does not belong to this instance: {cause}"):
        gr.write_report(morning(**changes), solved(morning()), tmp_path / "plan.html")
    assert not list(tmp_path.iterdir())


def test_other_bad_arguments(tiny, tmp_path):
    for arguments, cause in [
        ((tiny, solved(tiny), tmp_path / "plan.pdf"), "must end in .html, .xlsx or .csv"),
        ((tiny, solved(tiny), tmp_path / "no" / "plan.xlsx"), "there is no folder"),
        ((tiny, solved(tiny), None), "path: expected the name of a file"),
        ((solved(tiny), tiny, tmp_path / "plan.csv"), "takes an Instance, then the Result"),
    ]:
        with pytest.raises(gr.InputError, match=cause):
            gr.write_report(*arguments)


def test_a_failed_write_keeps_the_old_file(tiny, tmp_path, monkeypatch):
    def fill_the_disk(_, draft):
        draft.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(openpyxl.Workbook, "save", fill_the_disk)
    (tmp_path / "plan.xlsx").write_text("old")
    with pytest.raises(gr.InputError, match="No space left"):
        gr.write_report(tiny, solved(tiny), tmp_path / "plan.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_command_writes_both(run):
    gr.write(morning(), "in.json")
    status, _, _ = run("solve", "in.json", "--iterations", 100, "--report", "plan.html", "-o", "plan.csv")
    assert (status, len(rows_of("plan.csv"))) == (1, 9)
    assert "Choir" in Path("plan.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve in.html --report plan.xlsx", "must end in .html"),
        ("solve in.html --report no/plan.html", "there is no folder"),
        ("solve in.html -o plan.xls", "must end in .xlsx or .csv"),
        ("solve in.html --report plan.html -o sub/../plan.html", "two outputs"),
        ("solve in.html --plot plan.png -o plan.png", "two outputs"),
        ("solve in.html --report in.html", "this is the input file"),
        ("solve in.html --initial old.csv -o old.csv", "this is the given plan"),
        ("solve in.html --initial old.json -o old.json --method bound", "this is the given plan"),
        ("certify in.html old.csv -o old.csv", "this is the given plan"),
    ],
)
def test_paths_are_refused_before_solving(run, tiny, monkeypatch, words, cause):
    Path("sub").mkdir()
    for item, path in (tiny, "in.html"), (solved(tiny), "old.csv"), (solved(tiny), "old.json"):
        gr.write(item, path)
    for name in "solve", "certify":
        monkeypatch.setattr(gr, name, lambda *_, **__: pytest.fail("the work began"))
    status, out, error = run(*words.split())
    assert (status, out) == (2, "")
    assert cause in error


def test_a_result_may_replace_the_result_that_it_grew_from(run, tiny):
    gr.write(tiny, "in.json")
    gr.write(solved(tiny), "plan.json")
    assert run("solve", "in.json", "--iterations", 50, "--initial", "plan.json", "-o", "plan.json")[0] == 0


def test_the_tables_of_an_input_folder_are_safe(tiny, tmp_path):
    (tmp_path / "Requests.CSV").write_text("id")
    for name, cause in ("Requests.CSV", "would be lost"), ("plan.csv", "choose another folder"):
        with pytest.raises(gr.InputError, match=cause):
            outputs.writers(Namespace(file=tmp_path, output=tmp_path / name), tiny)
    (tmp_path / "plan.html").write_text("yesterday's")
    assert outputs.writers(Namespace(file=tmp_path, output=None, report=tmp_path / "plan.html"), tiny)


def test_importing_loads_no_writer():
    code = (
        "import sys, greenroute; sys.exit(bool({'openpyxl', 'greenroute.reports.page'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
