"""Time-outs, interrupts and faults, played by programs that stand in for the solvers."""

import math
import os
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import greenroute as gr
from greenroute.models.solvers import apart
from greenroute.models.solvers.claims import at_least, believed
from greenroute.models.solvers.job import Ending
from greenroute.models.solvers.matrix import Settings
from greenroute.models.solvers.others import find_solver
from tests.models.matrices import KNAPSACK

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")

NOTHING = (False, None, None, None)
PLAN = [1, 1, 0]  # worth 9 of 11
SLEEP = '{ touch "$here/ready"; sleep 100; echo still here; } > "$here/pipe"'


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts a script on the path. It keeps its arguments beside it, in the folder `$here`."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(apart, "_TO_ANSWER", 30)  # a busy machine must not fail a test

    def install(program, script):
        file = tmp_path / program
        file.write_text(f'#!/bin/sh\nhere=$(dirname "$0")\necho "$@" > "$here/arguments"\n{script}\n')
        file.chmod(0o755)

    return install


@pytest.fixture
def sleeper(tmp_path):
    """Reading it waits for the end of a stand-in that ran `SLEEP`, and gives nothing if that was killed."""
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        os.set_blocking(pipe.fileno(), True)
        yield pipe


@pytest.fixture
def cbc_saying(tmp_path):
    """A script that ends as CBC does. The bridge has added a row and a column."""

    def script(log, values=PLAN, cpu=1, wall=1):
        clocks = f"Total time (CPU seconds):  {cpu:.2f}   (Wallclock seconds):  {wall:.2f}"
        (tmp_path / "log").write_text(f"Welcome\n{log}\n{clocks}\n")
        numbers = np.array([0, *[0] * 4, *values, 0, *[0] * 4], float)
        (tmp_path / "values").write_bytes(np.array([2, 4], np.intc).tobytes() + numbers.tobytes())
        return 'cp "$here/values" values.bin; cat "$here/log"'

    return script


def solve(name="cbc", seconds=60, start=None, threads=1, **callbacks):
    settings = Settings(threads=threads, seed=7, gap=1e-9, nodes=50)
    return find_solver(name).solve(KNAPSACK, settings, time.monotonic() + seconds, start, **callbacks)


def ctrl_c_once_there_is(file):
    def keep_going():
        if file.exists():
            raise KeyboardInterrupt
        return True

    return keep_going


def test_cbc_is_given_the_settings(stand_in, cbc_saying, tmp_path):
    stand_in("cbc", cbc_saying(""))
    solve(threads=3, start=np.zeros(3))
    words = (tmp_path / "arguments").read_text().split()
    given = dict(pairwise(words))
    names = ("threads", "randomCbcSeed", "randomSeed", "maxNodes", "ratioGap", "allowableGap", "increment")
    assert [float(given[f"-{name}"]) for name in names] == [3, 7, 7, 50, 1e-9, 0, 0]
    assert (given["-timeMode"], given["-preprocess"], "-mipStart" in given) == ("elapsed", "off", True)


@pytest.mark.parametrize(
    ("log", "cpu", "wall"),
    [
        ("Result - Problem proven infeasible", 50, 60),
        ("Result - Linear relaxation infeasible", 60, 30),
        ("Pre-processing says infeasible or unbounded", 1, 1),
    ],
)
def test_cbc_proves_no_infeasibility_after_a_time_out_or_by_preprocessing(
    stand_in, cbc_saying, log, cpu, wall
):
    stand_in("cbc", cbc_saying(log, cpu=cpu, wall=wall))
    assert solve() == NOTHING


@pytest.mark.parametrize(
    ("result", "moment", "bound"),
    [
        ("Stopped on node limit", 20, -11.000124),
        ("Stopped on time limit", 60, -11.500001),
        ("Optimal solution found", 60, -11.500001),
    ],
)
def test_cbcs_bound_is_the_last_before_its_limit_and_rounded_down(
    stand_in, cbc_saying, result, moment, bound
):
    log = f"""Continuous objective value is -12 - 0.01 seconds
Cbc0010I After 9 nodes, 3 on tree, -9 best solution, best possible -11.5 (10.00 seconds)
Cbc0005I Partial search - best objective -9 (best possible -11.000123), took 9 iterations ({moment} seconds)
Result - {result}
Objective value: -9.0"""
    stand_in("cbc", cbc_saying(log, wall=moment))
    finished, values, *numbers = solve()
    assert (finished, list(values), numbers) == (False, PLAN, [-9, bound])


def test_a_wide_gap_is_not_optimal(stand_in, cbc_saying):
    log = """Cbc0011I Exiting as integer gap of 2.5 less than 0 or 30%
Result - Optimal solution found (within gap tolerance)
Objective value: -9.0"""
    stand_in("cbc", cbc_saying(log))
    finished, _, *numbers = solve()
    assert (finished, numbers) == (False, [-9, -11.5000001])


def test_ctrl_c_keeps_the_plan_that_cbc_hands_in(stand_in, cbc_saying, tmp_path):
    ending = cbc_saying("Result - User ctrl-c\nObjective value: -9.0")
    stand_in("cbc", f"trap '{ending}; exit' INT; touch \"$here/ready\"; while true; do sleep 0.1; done")
    heard = []
    with pytest.raises(KeyboardInterrupt):
        solve(on_outcome=heard.append, keep_going=ctrl_c_once_there_is(tmp_path / "ready"))
    assert [(each.finished, each.objective) for each in heard] == [(False, -9)]


def test_a_deaf_cbc_is_killed_and_its_first_plan_kept(stand_in, cbc_saying, sleeper, tmp_path):
    first = cbc_saying("Result - Stopped on solution limit\nObjective value: -9.0")
    stand_in("cbc", f'case "$*" in *maxSolutions*) {first};; *) trap "" INT; {SLEEP};; esac')
    heard = []
    with pytest.raises(KeyboardInterrupt):
        solve(on_outcome=heard.append, keep_going=ctrl_c_once_there_is(tmp_path / "ready"))
    assert [each.objective for each in heard] == [-9]
    assert sleeper.read() == ""


def test_what_is_said_after_an_interrupt_proves_nothing(stand_in, cbc_saying, tmp_path):
    ending = cbc_saying("Result - Problem proven infeasible")
    stand_in("cbc", f"trap '{ending}; exit' INT; touch \"$here/ready\"; while true; do sleep 0.1; done")
    assert solve(keep_going=lambda: not (tmp_path / "ready").exists()) == NOTHING


def test_a_glpk_that_overruns_its_limit_is_ended(stand_in, sleeper):
    stand_in("glpsol", SLEEP)
    assert solve("glpk", seconds=0.6) == NOTHING
    assert sleeper.read() == ""


def test_glpks_last_whole_plan_outlives_it(stand_in, sleeper, tmp_path):
    plan = r"s mip 2 4 f -9\nj 1 1\nj 2 1\nj 3 0\nj 4 0\ne o f\n"
    stand_in(
        "glpsol",
        f"""printf '{plan}' > plan001.txt; printf 's mip 2 4 f -11\\nj 1 1' > plan002.txt
        echo '+   9: >>>>>  -1.152000000e+03 >=  -1.536000000e+03  33.3% (2; 0)'; {SLEEP}""",
    )
    finished, values, _, bound = solve("glpk", keep_going=lambda: not (tmp_path / "ready").exists())
    assert (finished, list(values)) == (False, PLAN)
    assert -12.000001 < bound < -12  # its costs are 128 times ours
    assert "--mipgap 1e-09 --seed 7 --tmlim" in (tmp_path / "arguments").read_text()


def test_a_solver_ends_with_a_caller_that_is_killed(stand_in, sleeper, tmp_path):
    stand_in("cbc", SLEEP)
    script = "from tests.models.test_solver_endings import solve; solve()"
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2]) as caller:
        while caller.poll() is None and not (tmp_path / "ready").exists():
            time.sleep(0.02)
        caller.kill()
    assert (tmp_path / "ready").exists()
    assert sleeper.read() == ""


def test_the_library_cplex_is_found_and_its_refusal_named(tmp_path, monkeypatch):
    (tmp_path / "cplex.py").write_text("def Cplex(file): raise Exception('Problem size limits exceeded')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "cplex", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))  # without the program of that name
    assert find_solver("cplex").bridge is find_solver("cplex_persistent").bridge
    with pytest.raises(gr.InputError, match="solver: cplex failed: Problem size limits exceeded"):
        solve("cplex")


def test_a_crash_is_named(stand_in):
    stand_in("cbc", "echo out of memory; exit 3")
    with pytest.raises(gr.InputError, match=r"solver: cbc failed: it ended with status 3\. out of memory"):
        solve()


@pytest.mark.parametrize(
    ("values", "bound", "expected"),
    [
        ([1, 0, 1], -11, (True, -11, -11)),
        ([1, 0, 1], -11.001, (False, -11, -11.001)),
        ([1, 0, 1], -10, (False, -11, None)),
        ([1, 0, 1], -1e30, (False, -11, None)),
        ([0, 0.75, 1], -11, (False, None, None)),
        ([1, 1, 1], -16, (False, None, None)),
        ([2, 0, 0], -11, (False, None, None)),
        ([1, 0, math.nan], -11, (False, None, None)),
    ],
)
def test_optimal_needs_a_solution_and_a_bound_that_meets_it(values, bound, expected):
    outcome = believed(Ending(True, np.array(values, float), bound), KNAPSACK, 1e-7, is_cut_short=False)
    assert (outcome.finished, outcome.objective, outcome.bound) == expected


@pytest.mark.parametrize(
    ("printed", "least"), [("1199.7", 1199.69), ("-1199.7", -1199.71), ("1e+07", 9_999_900), ("0", 0)]
)
def test_a_printed_bound_loses_one_in_its_last_digit(printed, least):
    assert at_least(printed, digits=6) == least
