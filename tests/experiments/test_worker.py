"""What a worker imports, and what it says when memory runs out."""

import subprocess
import sys

import greenroute as gr
from greenroute.experiments.worker import _cause_of_end

SHADOWS = ("greenroute", "numpy", "random", "scipy", "numba", "pickle")

# The standard library has a `colorsys` too. A module that is imported late is not among what is pickled.
HELPER = """
import sys


def idle(plan):
    import late

    assert sys.stdin.read() == ""


def greedy(plan):
    bytearray(2**60)
"""
SCRIPT = """
import colorsys

import greenroute as gr

gr.register_method("idle", colorsys.idle)
gr.register_method("greedy", colorsys.greedy)
gr.bench(gr.sample("tiny"), methods=["greedy", "idle"], iterations=100)
"""


def shadow(folder, names):
    for name in names:
        (folder / f"{name}.py").write_text(f"raise SystemExit('{name} was shadowed')")


def test_modules_come_from_beside_the_script_and_not_from_the_working_folder(tmp_path):
    (tmp_path / "own").mkdir()
    for name, text in {"colorsys": HELPER, "late": "", "script": SCRIPT}.items():
        (tmp_path / "own" / f"{name}.py").write_text(text)
    shadow(tmp_path, SHADOWS)
    subprocess.run([sys.executable, "own/script.py"], cwd=tmp_path, check=True)
    runs = gr.compare(tmp_path / "runs.sqlite").runs
    assert runs["status"].tolist() == ["failed", "feasible"]
    assert "there is not enough memory" in runs["error"][0]


def test_the_working_folder_shadows_nothing_under_python_m(tmp_path, tiny):
    shadow(tmp_path, (*SHADOWS[1:], "argparse"))
    gr.write(tiny, tmp_path / "tiny.json")
    words = ["bench", "tiny.json", "--methods=search", "--iterations=1"]
    done = subprocess.run([sys.executable, "-m", "greenroute", *words], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_a_killed_worker_may_have_lacked_memory():
    assert ["memory" in _cause_of_end(status) for status in (-9, 7)] == [True, False]
