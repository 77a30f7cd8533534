import os
import subprocess
import sys
import time

import pytest

import greenroute as gr
from greenroute.instances.choices import SAMPLES
from greenroute.solving import methods
from tests.experiments.stores import plans, query

GRID = [str(SAMPLES["town"]), "--methods", "search", "--iterations", "3000", "--seeds", "12"]


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.sqlite"


@pytest.fixture
def _own_methods():
    yield
    methods.registered.clear()


def start(store, *more):
    command = [sys.executable, "-m", "greenroute", "bench", *GRID, "--store", str(store), *more]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def wait_for_runs(process, count):
    while count:
        line = process.stderr.readline()
        assert line, "the grid ended early"
        count -= line.startswith("[")


def test_a_run_is_kept_whole_and_only_what_is_missing_is_run(tiny, store):
    options = {"store": store, "methods": ["search"], "iterations": 200}
    assert gr.bench(tiny, seeds=2, **options).ran == 2
    runs = gr.compare(store).runs
    instance, result = gr.load_run(store, runs["key"][1])
    assert (instance, result.objective, result.seed) == (tiny, 22, 2)
    assert result.history
    assert "numba" in result.versions
    assert "cores" in runs["machine"][1]

    assert gr.bench(tiny.replace(name="renamed"), seeds=2, **options).ran == 0
    changed = gr.bench([tiny, tiny.replace(speed=2)], seeds=3, jobs=2, **options)
    assert (changed.total, changed.stored, changed.ran) == (6, 2, 4)
    assert gr.bench(tiny, params={"neighbourhoods": [False, True]}, **options).ran == 1


def test_a_folder_stands_for_its_files(tiny, store, tmp_path):
    (tmp_path / "set").mkdir()
    for speed in 1, 2:
        gr.write(tiny.replace(speed=speed, name=f"v{speed}"), tmp_path / "set" / f"{speed}.json")
    gr.bench(tmp_path / "set", store=store, methods=["milp"], iterations=100)
    assert gr.compare(store).instances[["instance", "best"]].values.tolist() == [["v1", 22], ["v2", 22]]


@pytest.mark.usefixtures("_own_methods")
def test_runs_that_fail_crash_or_hang_are_recorded_and_the_grid_goes_on(tiny, store):
    gr.register_method("raises", lambda plan: 1 / 0)
    gr.register_method("crashes", lambda plan: os._exit(7))
    gr.register_method("hangs", lambda plan: time.sleep(3600))
    options = {"store": store, "iterations": 100}
    assert gr.bench(tiny, methods=["hangs"], timeout=0.5, **options).failed == 1
    assert gr.bench(tiny, methods=["raises", "crashes", "search"], **options).failed == 2
    runs = gr.compare(store).runs
    assert runs["status"].tolist() == ["hung", "failed", "failed", "feasible"]
    assert "ZeroDivisionError" in runs["error"][1]
    assert "status 7" in runs["error"][2]
    assert gr.bench(tiny, methods=["raises"], **options).ran == 0
    assert gr.bench(tiny, methods=["raises"], retry_failed=True, **options).ran == 1


@pytest.mark.usefixtures("_own_methods")
def test_a_changed_operator_is_another_run(tiny, store):
    ran = []
    for removal in lambda plan, count: ["a"], lambda plan, count: ["b"]:
        gr.register_method("mine", gr.adaptive(removals=[removal], insertions=["greedy_insertion"]))
        ran += [gr.bench(tiny, store=store, methods=["mine"], iterations=20).ran for _ in range(2)]
    assert ran == [1, 0, 1, 0]
    assert len(gr.compare(store).overall) == 2


def test_a_killed_grid_loses_no_finished_run(store):
    with start(store, "--seeds", "60") as first:
        wait_for_runs(first, 3)
        first.kill()
    kept = query(store, "SELECT key, ended FROM runs")
    assert 3 <= len(kept) < 60
    with start(store, "--seeds", "60") as second:
        assert f"60 runs: {len(kept)} were in the store, {60 - len(kept)} ran now" in second.communicate()[0]
    assert set(kept) <= set(query(store, "SELECT key, ended FROM runs"))
    assert len(plans(store)) == 60


def test_two_commands_share_a_store(store):
    with start(store) as one, start(store) as other:
        one.communicate(), other.communicate()
    assert (one.returncode, other.returncode) == (0, 0)
    assert query(store, "PRAGMA integrity_check") == [("ok",)]
    assert len(plans(store)) == 12


def test_a_cluster_gives_the_same_plans_though_a_worker_is_killed(store, tmp_path):
    from distributed import LocalCluster

    with start(tmp_path / "local.sqlite", "--seeds", "30") as local:
        local.communicate()
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
        flags = ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen(command + flags, cwd=tmp_path) for _ in range(2)]
        try:
            cluster.wait_for_workers(2)
            with start(store, "--seeds", "30", "--scheduler", address) as client:
                wait_for_runs(client, 3)
                workers[0].kill()
                assert len(plans(store)) < 30
                client.communicate()
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert client.returncode == 0
    assert plans(store) == plans(tmp_path / "local.sqlite")


def test_without_a_scheduler_no_socket_is_made(tiny, store, monkeypatch):
    monkeypatch.setattr("socket.socket.bind", lambda *_: pytest.fail("a socket was bound"))
    assert gr.bench(tiny, store=store, methods=["search"], iterations=10, jobs=2).failed == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"methods": ["serch"]}, "did you mean 'search'"),
        ({"methods": ["search"], "params": {"bees": [1]}}, "'bees' is not one of"),
        ({"seeds": 0}, "seeds"),
        ({"jobs": 0}, "jobs"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_a_bad_grid_is_refused_before_it_starts(tiny, store, options, cause):
    with pytest.raises(gr.InputError, match=cause):
        gr.bench(tiny, store=store, **options)
    assert not store.exists()


@pytest.mark.usefixtures("_own_methods")
def test_tuning_finds_the_level_that_matters(store):
    def planted(plan, climbs=False, idle=0):
        for _ in plan.iterations() if climbs else ():
            before = plan.cost
            plan.remove(plan.rng.permutation([job for route in plan.routes.values() for job in route])[:4])
            if not all(plan.insert(job) for job in list(plan.waiting)) or plan.cost > before:
                plan.undo()

    gr.register_method("planted", planted)
    levels = {"climbs": [False, True], "idle": [1, 2]}
    tuning = gr.tune(gr.sample("town"), "planted", levels, store=store, seeds=2, iterations=300)
    assert len(tuning.design) == 4
    assert tuning.best["climbs"] is True
    assert tuning.confirmation["signal_to_noise"][0] > tuning.confirmation["signal_to_noise"][1]
    assert sorted(set(gr.compare(store).runs["seed"])) == [1, 2, 3, 4]
