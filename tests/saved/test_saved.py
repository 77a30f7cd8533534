"""What a release saved opens, whole, in every later one. The files beside this are never written again."""

import json
import shutil
from pathlib import Path

import pytest

import greenroute as gr
from tests.saved.instances import INSTANCES

FORMATS = sorted(Path(__file__).parent.glob("format-*"))
each_format = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)


def test_the_current_format_has_its_files(tiny, tmp_path):
    gr.write(tiny, tmp_path / "tiny.json")
    assert f"format-{json.loads((tmp_path / 'tiny.json').read_text())['format']}" in [f.name for f in FORMATS]


@each_format
@pytest.mark.parametrize("name", INSTANCES)
def test_an_instance(folder, name):
    assert gr.read(folder / f"{name}.json") == INSTANCES[name]


@each_format
@pytest.mark.parametrize("name", [*(f"{name}.result" for name in INSTANCES), "rides.certificate"])
def test_a_result_loses_nothing(folder, name, tmp_path):
    result = gr.read_result(folder / f"{name}.json")
    gr.write(result, tmp_path / "again.json")
    saved, again = (
        json.loads(path.read_text()) for path in (folder / f"{name}.json", tmp_path / "again.json")
    )
    assert saved | {"format": again["format"]} == again
    verdict = gr.check(INSTANCES[result.instance_name], result.solution)
    assert verdict.objective == pytest.approx(result.objective)
    assert [violation.stop for violation in verdict] == [job.id for job in result.unserved]


@each_format
def test_a_solution(folder):
    solution = gr.read_solution(folder / "rides.solution.json", INSTANCES["rides"])
    assert solution == gr.read_result(folder / "rides.result.json").solution


@each_format
def test_a_store_opens_and_knows_its_runs(folder, tmp_path):
    store = shutil.copy(folder / "runs.sqlite", tmp_path)
    runs = gr.compare(store).runs
    assert (len(runs), set(runs["method"])) == (8, {"auto", "alns"})
    for run in runs.itertuples():
        instance, result = gr.load_run(store, run.key)
        assert (instance, result.objective) == (INSTANCES[run.instance], run.objective)
    assert gr.bench(INSTANCES.values(), store=store, methods=["auto", "alns"], iterations=50).ran == 0
