import io

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import greenroute as gr
from greenroute.cli import main
from tests.experiments.stores import made_up, query
from tests.public_data import DATA, needs_data


@pytest.fixture
def three(tiny):
    return [tiny.replace(name=name, speed=speed) for speed, name in enumerate("xyz", 1)]


@pytest.fixture
def store(three, tmp_path):
    x, y, z = three
    outcomes = {
        "a": [(x, 100, 110), (y, 200, 200), (z, 50, 50)],
        "b": [
            (x, 120, {"objective": 120, "bound": 84}),
            (y, 210, "failed"),
            (z, 60, {"objective": 10, "status": "partial"}),
        ],
    }
    runs = [
        (instance, label, seed, outcome)
        for label, rows in outcomes.items()
        for instance, *two in rows
        for seed, outcome in enumerate(two)
    ]
    return made_up(tmp_path / "runs.sqlite", runs)


def test_failed_and_partial_runs_are_counted_and_never_averaged_in(store):
    comparison = gr.compare(store)
    columns = ["instance", "method", "runs", "complete", "partial", "failed", "best", "mean"]
    assert comparison.instances[columns].values.tolist() == [
        ["x", "a", 2, 2, 0, 0, 100, 105],
        ["x", "b", 2, 2, 0, 0, 120, 120],
        ["y", "a", 2, 2, 0, 0, 200, 200],
        ["y", "b", 2, 1, 0, 1, 210, 210],
        ["z", "a", 2, 2, 0, 0, 50, 50],
        ["z", "b", 2, 1, 1, 0, 60, 60],
    ]
    overall = comparison.overall[["instances", "mean", "mean_rank", "partial", "failed"]]
    assert overall.values.tolist() == [[1, 105, 1, 0, 0], [1, 120, 2, 1, 1]]
    assert "1 run(s) of b failed: it broke" in comparison.text()


def test_every_method_is_measured_against_the_best_bound_of_any(store):
    gaps = gr.compare(store).instances["gap_to_bound"]
    assert gaps[:2].tolist() == pytest.approx([(16 + 100 * 26 / 110) / 2, 30])
    assert gaps[2:].isna().all()


def test_a_reference_follows_the_content_and_the_objective(store, three, tmp_path):
    gr.write(three[0].replace(name="another name"), tmp_path / "x.json")
    gr.write(three[1], tmp_path / "y.json")
    (tmp_path / "own.csv").write_text("file,objective,value\nx.json,,100\ny.json,vehicles,150\n")
    cells = gr.compare(store, references=[tmp_path / "own.csv"]).instances
    assert cells["over_reference"][:2].tolist() == pytest.approx([5, 20])
    assert cells["over_reference"][2:].isna().all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,cost\n", r"own\.csv.*1.*expected the columns"),
        ("file,value\nx.json,cheap\n", r"own\.csv.*2.*value.*cheap"),
        ("file,value\nx.json,nan\n", r"own\.csv.*2.*value.*nan"),
        ("file,value\nnowhere,1\n", r"own\.csv.*2.*nowhere"),
    ],
)
def test_bad_references(store, three, tmp_path, text, cause):
    gr.write(three[0], tmp_path / "x.json")
    (tmp_path / "own.csv").write_text(text)
    with pytest.raises(gr.InputError, match=cause):
        gr.compare(store, references=[tmp_path / "own.csv"])


@needs_data
def test_published_values_are_found_under_any_name_and_layout(tmp_path):
    instances = [
        gr.read(DATA / "darp-ab/a2-16").replace(name="mine"),
        gr.read(DATA / "layouts/p01.no-type-field"),
    ]
    store = made_up(tmp_path / "runs.sqlite", [(instance, "a", 1, 1000) for instance in instances])
    assert gr.compare(store).instances["reference"].tolist() == [294.25, 576.87]


def test_fewer_vehicles_outrank_any_distance(tiny, tmp_path):
    instance = tiny.replace(objective="vehicles")
    runs = [(instance, "few", 1, 900), (instance, "short", 1, {"objective": 10, "vehicles_used": 2})]
    assert gr.compare(made_up(tmp_path / "runs.sqlite", runs)).overall["mean_rank"].tolist() == [1, 2]


def test_two_instances_of_one_name_stay_apart(tiny, tmp_path):
    runs = [(tiny, "a", 1, 10), (tiny.replace(speed=2), "a", 1, 20)]
    assert sorted(gr.compare(made_up(tmp_path / "runs.sqlite", runs)).instances["mean"]) == [10, 20]


def test_names_stay_text(tiny, tmp_path):
    store = made_up(tmp_path / "runs.sqlite", [(tiny.replace(name=r"=a_1 $\ 5% <b>|"), "$m_{$", 1, 10)])
    comparison = gr.compare(store)
    assert r"=a\_1 \$\textbackslash{} 5\% \textless{}b\textgreater{}\textbar{}" in comparison.text("latex")
    assert r"=a\_1 \$\\ 5% \<b\>\|" in comparison.text("markdown")
    assert r"=a_1 $\ 5% <b>|" in comparison.text()
    assert pd.read_csv(io.StringIO(comparison.text("csv")))["instance"][0] == r"'=a_1 $\ 5% <b>|"
    comparison.plot_profile().figure.canvas.draw()
    plt.close("all")


def test_the_profile_never_counts_an_incomplete_method_in(store):
    a, b = gr.compare(store).plot_profile().lines
    assert a.get_ydata()[-1] == 100
    assert b.get_xydata()[1] == pytest.approx([100 * 15 / 105, 100 / 3], abs=1e-3)
    assert b.get_ydata()[-1] == pytest.approx(100 / 3)
    plt.close("all")


def test_the_command_writes_by_the_suffix(store, tmp_path):
    table, picture = tmp_path / "t.tex", tmp_path / "p.svg"
    assert main(["compare", str(store), "--table", "overall", "-o", str(table), "--plot", str(picture)]) == 0
    assert table.read_text().startswith(r"\begin{tabular}")
    assert "<svg" in picture.read_text()
    assert main(["compare", str(store), "-o", str(store)]) == 2
    assert len(gr.compare(store).runs) == 12


def test_a_newer_store_is_refused_by_name_and_left_alone(store, tiny):
    query(store, "PRAGMA user_version = 99")
    before = store.read_bytes()
    for call in lambda: gr.compare(store), lambda: gr.bench(tiny, store=store, iterations=1):
        with pytest.raises(gr.InputError, match=r"runs\.sqlite: format 99 needs a newer greenroute"):
            call()
    assert store.read_bytes() == before


def test_other_files_are_not_stores(tmp_path, tiny):
    (tmp_path / "text").write_text("some notes, long enough to be taken for a header " * 5)
    query(tmp_path / "theirs", "CREATE TABLE runs (a)")
    for name in "text", "theirs":
        before = (tmp_path / name).read_bytes()
        with pytest.raises(gr.InputError, match=name):
            gr.bench(tiny, store=tmp_path / name, iterations=1)
        assert (tmp_path / name).read_bytes() == before
    with pytest.raises(gr.InputError, match="no such store"):
        gr.compare(tmp_path / "none")
