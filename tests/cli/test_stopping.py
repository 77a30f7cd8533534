"""Real signals and real first runs, in processes of their own."""

import json
import os
import select
import signal
import subprocess
import sys

import pytest

import greenroute as gr

COMMAND = [sys.executable, "-m", "greenroute"]
NEVER = 600  # seconds


@pytest.mark.parametrize("options", [["--method=search"], ["--method=milp", "--formulation=paper"], []])
def test_ctrl_c_prints_and_saves_the_best_plan(options, tmp_path):
    """The signal comes once the line of progress shows a plan. No method proves this instance soon."""
    town = gr.sample("town")
    wide = [
        gr.Request(*(gr.Stop(stop.id, stop.place, service=2) for stop in (r.pickup, r.delivery)))
        for r in town.requests
    ]
    gr.write(instance := town.replace(requests=wide), tmp_path / "wide.json")
    gr.write(gr.solve(instance, method="search", iterations=1), tmp_path / "first.json")
    words = ["solve", "wide.json", *options, "--initial=first.json", f"--time-limit={NEVER}", "--json"]
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [*COMMAND, *words, "-o", "saved.json"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "200"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            shown = b""
            while not is_under_way(shown, needs_bound="--method=search" not in options):
                assert select.select([ours], [], [], NEVER / 2)[0]
                shown += os.read(ours, 1 << 16)
            process.send_signal(signal.SIGINT)
            printed = json.loads(process.communicate(timeout=NEVER / 10)[0])
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
    assert (process.returncode, printed["status"]) == (0, "feasible")
    assert "The run was interrupted." in printed["notes"]
    assert gr.check(instance, gr.read_result(tmp_path / "saved.json").solution).feasible


def is_under_way(shown, needs_bound):
    last = shown.rpartition(b"best ")[2]
    return last[:1].isdigit() and (not needs_bound or last.partition(b"bound ")[2][:1].isdigit())


def test_an_interrupt_in_python_returns_the_result():
    def interrupt(progress):
        if progress.objective:
            signal.raise_signal(signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    result = gr.solve(gr.sample("town"), method="search", time_limit=NEVER, on_progress=interrupt)
    signal.signal(signal.SIGINT, handler)
    assert (result.status, result.notes) == ("feasible", ("The run was interrupted.",))


@pytest.mark.skipif(
    "GREENROUTE_EXAMPLES" not in os.environ, reason="it compiles twice: for the long run only"
)
def test_two_first_runs_at_once_leave_a_cache_that_works(tmp_path):
    def start():
        words = [*COMMAND, "demo", "tiny", "--method=search", "--iterations=500", "--json"]
        cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=cache)

    first_two = [process.communicate() for process in (start(), start())]
    third = start().communicate()
    assert [json.loads(out)["objective"] for out, _ in (*first_two, third)] == [22, 22, 22]
    assert any("Compiling" in said for _, said in first_two)
    assert "Compiling" not in third[1]
