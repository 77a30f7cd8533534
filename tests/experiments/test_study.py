from pathlib import Path

import pytest

import greenroute as gr
from greenroute.experiments.study import SIZES, read_study
from tests.public_data import DATA, needs_data

ROOT = Path(__file__).parents[2]
STUDY = """
files = ["*.json"]
method = "milp"
iterations = 100
settings = [{ label = "as it is" }, { label = "one seat less", vehicles = { capacity = 1 } }]

[full]
seeds = 2
"""


def test_a_study_sets_variants_of_an_instance_side_by_side(tiny, tmp_path):
    """The last request needs two seats."""
    gr.write(tiny, tmp_path / "tiny.json")
    (tmp_path / "study.toml").write_text(STUDY)
    store = tmp_path / "runs.sqlite"
    assert gr.bench(tmp_path / "study.toml", store=store).ran == 2
    assert gr.bench(tmp_path / "study.toml", store=store, size="full").stored == 2
    cells = gr.compare(store).instances
    assert cells[["instance", "method", "complete"]].values.tolist() == [
        ["tiny", "as it is", 2],
        ["tiny", "one seat less", 0],
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('files = ["a2-16", "b*", "tiny.json"]\nmethods = ["search"]', r"not in .*: a2-16, b\*\. Say where"),
        ("files = [", "study.toml"),
        ('file = ["tiny.json"]', "did you mean 'files'"),
        ('files = "tiny.json"\nmethods = ["search"]', "files: expected a list"),
        ('files = [""]\nmethods = ["search"]', "not in"),
        ('files = ["tiny.json"]', "give methods"),
        ('files = ["tiny.json"]\nsettings = [{ vehicles = { count = 1 } }]', "needs a label"),
        ('files = ["tiny.json"]\nsettings = [{ label = "a", vehicles = { count = -1 } }]', "count"),
        ('files = ["tiny.json"]\nmethods = ["search"]\nseeds = "five"', "study.toml: seeds"),
        ('files = ["tiny.json"]\nmethods = ["search"]\nseeds = []', "seeds"),
        ('files = ["tiny.json"]\nmethods = ["search"]\nparams = 3', "params"),
        ('recipe = 3\nmethods = ["search"]', "recipe"),
        ('recipe = "mf-hdarp"\nmethods = ["search"]\nrecipe_options = { source = 1 }', "source"),
    ],
)
def test_mistakes_in_a_study(tiny, tmp_path, text, cause):
    gr.write(tiny, tmp_path / "tiny.json")
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(gr.InputError, match=cause):
        gr.bench(tmp_path / "study.toml", store=tmp_path / "runs.sqlite")


@needs_data
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("path", sorted(ROOT.glob("[sb]*/*.toml")), ids=lambda path: path.stem)
def test_our_studies_make_whole_grids(path, size):
    cases = read_study(path, size, DATA, {}).cases
    rows, labels = {id(case.row) for case in cases}, {case.setting.label for case in cases}
    assert len(cases) == len(rows) * len(labels) > 0
