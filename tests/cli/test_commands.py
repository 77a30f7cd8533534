import json
import os
import subprocess
import sys

import pytest

import greenroute as gr
from greenroute.instances.choices import SAMPLES

TINY = SAMPLES["tiny"]


def test_solve_prints_a_table(run):
    status, out, _ = run("solve", TINY, "--iterations", 500)
    assert status == 0
    assert "garage +a@20.0 +b@25.0 -A@30.0" in out
    assert "status    optimal\nobjective 22.00\nbound     22.00\ngap       0.00%" in out


def test_solve_prints_json(run):
    status, out, _ = run("solve", TINY, "--json", "--iterations", 500, "--seed", 7)
    result = json.loads(out)
    expected = {
        "format": 1,
        "status": "optimal",
        "objective": 22,
        "vehicles_used": 1,
        "unserved": [],
        "seed": 7,
    }
    assert (status, {key: result[key] for key in expected}) == (0, expected)
    assert result["routes"][0]["stops"][:2] == [
        {"kind": "depot", "id": "garage", "start": 17},
        {"kind": "pickup", "id": "a", "start": 20},
    ]
    assert {"bound", "gap", "seconds", "history", "method", "parameters", "versions"} <= set(result)


def test_a_saved_result_passes_check_until_it_is_broken(run, tmp_path):
    run("solve", TINY, "--iterations", 500, "-o", "plan.json")
    assert run("check", TINY, "plan.json")[:2] == (0, "verdict   feasible\nobjective 22.00\nvehicles  1\n")
    plan = tmp_path / "plan.json"
    plan.write_text(plan.read_text().replace('"start": 40.0', '"start": 38.0'))
    status, out, _ = run("check", TINY, "plan.json", "--json")
    (violation,) = json.loads(out)["violations"]
    assert (status, violation["kind"], violation["stop"], violation["size"]) == (1, "window", "c", 2)
    assert "window" in run("check", TINY, "plan.json")[1]


def test_an_incomplete_plan_exits_with_1(run, tiny):
    gr.write(tiny.replace(vehicle_types=[gr.VehicleType(capacity=1)]), "small.json")
    status, out, _ = run("solve", "small.json", "--iterations", 100)
    assert status == 1
    assert "over every vehicle's capacity" in out


def test_seat_upgrades_can_be_switched_off(run):
    assert run("generate", "multi-depot", "--from", TINY, "-o", "four.json")[0] == 0
    assert len(gr.read("four.json").depots) == 4
    gr.write(
        gr.sample("clinic").replace(
            depots=[gr.Depot("north", 0)], vehicle_types=gr.sample("clinic").vehicle_types[:1]
        ),
        "one.json",
    )
    run("generate", "multi-depot", "--from", "one.json", "--no-seat-upgrades", "-o", "plain.json")
    assert not gr.read("plain.json").seat_upgrades


def test_export(run, tmp_path):
    assert run("export", TINY, "--formulation", "paper", "-o", "model.lp")[0] == 0
    assert "picked_up_once" in (tmp_path / "model.lp").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "missing"], "missing: cannot be read"),
        (["solve", "bad"], "bad, line 2, column 3: expected a number for x, found 'x'"),
        (["solve", TINY, "-o", "no/plan.json"], "there is no folder no"),
        (["solve", TINY, "--time-limit", "nan"], "expected a number of seconds above 0"),
        (["check", TINY, "bad"], "bad, line 1, column 1: expected a result in JSON"),
        (["check", TINY, TINY], "the key 'routes' is missing"),
        (["export", TINY, "-o", "model.txt"], "must end in .mps or .lp"),
        (["solve", "copy.json", "-o", "copy.json"], "this is the input file"),
    ],
)
def test_bad_input_exits_with_2(run, tmp_path, tiny, words, message):
    (tmp_path / "bad").write_text("1 1 9 9 9\n0 x 0 0 0 0 9\n")
    gr.write(tiny, "copy.json")
    status, out, error = run(*words)
    assert (status, out) == (2, "")
    assert message in error


def test_the_demo_ends_in_a_proof(run):
    status, out, _ = run("demo", "--iterations", 1000)
    assert status == 0
    assert "optimal" in out


def test_start_up_imports_no_solver():
    code = (
        "import sys, greenroute.cli; print({'numba', 'numpy', 'pyomo', 'highspy', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_live_progress_on_standard_error():
    ours, theirs = os.openpty()
    words = [
        sys.executable,
        "-m",
        "greenroute",
        "demo",
        "--iterations",
        "2000",
        "--time-limit",
        "600",
        "--json",
    ]
    done = subprocess.run(words, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    assert json.loads(done.stdout)["status"] == "optimal"
    assert all(word in shown for word in ("best", "bound", "gap", "s left"))


def test_a_recipe_with_options_and_no_source(run):
    assert run("generate", "mf-hdarp", "--set", "A1", "--requests", 12, "--tank", 8, "-o", "a1.json")[0] == 0
    status, out, _ = run(
        "solve", "a1.json", "--objective", "co2", "--method", "search", "--iterations", 300, "-o", "r"
    )
    result = gr.read_result("r")
    assert (status, f"co2       {result.objective:.2f} kg" in out) == (0, True)
    status, out, _ = run("check", "a1.json", "r", "--objective", "co2", "--json")
    assert (status, json.loads(out)["objective"]) == (0, pytest.approx(result.co2))


def test_an_objective_that_the_file_cannot_have(run):
    status, _, err = run("solve", TINY, "--objective", "fuel")
    assert (status, f"{TINY}: vehicle_types[0].fuel: the objective fuel needs" in err) == (2, True)
