"""Names and ids are shown as typed, wherever they go."""

import csv
from pathlib import Path

import highspy
import openpyxl
import pytest
from matplotlib import rc_context

import greenroute as gr
from tests.reports.cases import Page, page_of, solved

TEXTS = [
    "<script>alert(1)</script>",
    "$5 \\frac $body",
    "back\\slash",
    "[bold]x[/bold]",
    "=1+1",
    "\"'&amp; é :smile:",
]


def named(text, family="rides"):
    """Out to 3 and 5, and back: 10. A second job is too large, and has the text in its id."""
    vehicle = gr.VehicleType(name=text, capacity=1, fuel=gr.ConstantFuel(1))
    first, second, third = ({"id": f"{text}{end}", "name": text} for end in ("", " 2", " 3"))
    if family == "rides":
        ride = gr.Request(gr.Stop(place=1, **first), gr.Stop(place=2, **second))
        jobs = {"requests": [ride, gr.Request(gr.Stop(place=1, **third), gr.Stop("end", 2), load=2)]}
    else:
        late = {"late": 50} if family == "visits" else {}
        visits = gr.Visit(place=1, **first, **late), gr.Visit(place=2, **second)
        jobs = {"visits": [*visits, gr.Visit(place=1, demand=2, **third)]}
    depots = [gr.Depot(f"{text} 0", 0, name=text, late=100)]
    return gr.Instance(
        name=text, depots=depots, vehicle_types=[vehicle], coordinates=[(0, 0), (3, 0), (5, 0)], **jobs
    )


@pytest.mark.parametrize("text", TEXTS)
def test_html(text, tmp_path):
    instance = named(text)
    page = page_of(instance, solved(instance), tmp_path)
    plain = page_of(named("x"), solved(named("x")), tmp_path)
    assert [name for name, _ in page.tags] == [name for name, _ in plain.tags]
    assert f"Pick up {text} {text} to {text}" in page.text
    assert f"{text} ({text} 3) Its load" in page.text
    assert text in [each.get("aria-label") for _, each in page.tags]


@pytest.mark.parametrize("text", TEXTS)
def test_notebooks(text):
    for item in named(text), solved(named(text)):
        page = Page(item._repr_html_())
        assert f"{text} 3" in page.text
        assert page.count("script") == 0


@pytest.mark.parametrize("text", TEXTS)
def test_the_terminal(text, run):
    gr.write(named(text), "in.json")
    _, out, _ = run("solve", "in.json", "--iterations", 50, "-o", "plan.json")
    assert f"{text} 0 +{text}@3.0 -{text} 2@5.0" in out
    assert f"{text} 3 " in out
    assert f"request {text} 3 is not served" in run("check", "in.json", "plan.json")[1]


def test_plots(run):
    """Between two dollars, matplotlib would fail on the fraction."""
    text = "$5 \\frac $<b>"
    gr.write(named(text), "in.json")
    with rc_context({"svg.fonttype": "none"}):
        run("solve", "in.json", "--iterations", 50, "--plot", "plan.svg")
    assert f"{text} 2" in Page(Path("plan.svg").read_text(encoding="utf-8")).text


@pytest.mark.parametrize("text", [*TEXTS, "#N/A", "007", "@home", "two\nlines"])
def test_spreadsheets(text, tmp_path):
    for suffix in "xlsx", "csv":
        gr.write_report(named(text), solved(named(text)), tmp_path / f"plan.{suffix}")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [book["Schedule"][cell].value for cell in ("B3", "E3", "F3")] == [text] * 3
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.DictReader(file))[1]["name"] == (f"'{text}" if text[0] in "=@" else text)


def test_control_characters_are_spelt_out(run):
    instance, spelt = named("a\x1b[2J\x00\ud800"), "a\\x1b[2J\\x00\\ud800"
    for suffix in "html", "csv", "xlsx":
        gr.write_report(instance, solved(instance), f"plan.{suffix}")
    assert openpyxl.load_workbook("plan.xlsx")["Schedule"]["E3"].value == spelt
    assert all(spelt in Path(f"plan.{suffix}").read_text(encoding="utf-8") for suffix in ("html", "csv"))
    gr.write(named("a\x1b[2J"), "in.json")
    for words in (
        ("solve", "in.json", "--iterations", 50, "-o", "plan.json"),
        ("check", "in.json", "plan.json"),
    ):
        out = run(*words)[1]
        assert "a\\x1b[2J 3" in out
        assert "\x1b" not in out


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("formulation", ["tight", "paper"])
@pytest.mark.parametrize("family", ["rides", "visits", "freight"])
def test_exported_models(run, family, formulation, suffix):
    instance = named(" ".join(TEXTS) + " *\\\nend\nENDATA\n", family)
    gr.write(instance.replace(requests=instance.requests[:1], visits=instance.visits[:2]), "in.json")
    assert run("export", "in.json", "--formulation", formulation, "-o", f"model.{suffix}")[0] == 0
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(f"model.{suffix}") == highspy.HighsStatus.kOk
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(10)
