"""Stores whose runs are made up, so that every figure of a comparison can be worked out on paper."""

import sqlite3
from contextlib import closing

import greenroute as gr
from greenroute.experiments import grid
from greenroute.experiments.store import open_store
from greenroute.experiments.worker import Report


def made_up(path, runs):
    """Each run is (instance, label, seed, outcome). An outcome is a cost, `failed`, or a result's fields."""
    with open_store(path, create=True) as store:
        for instance, label, seed, outcome in runs:
            setting = grid.new_setting({"method": "search", "iterations": 1 + sum(label.encode())}, label)
            (task,) = grid.tasks_of([grid.Case(instance, instance, setting)], [seed])
            failed = Report("failed", error="it broke")
            store.save(task, failed if outcome == "failed" else Report("done", _result(outcome)))
    return path


def _result(outcome):
    fields = {"status": "feasible", "bound": None, "gap": None, "seconds": 2, "vehicles_used": 1}
    fields |= dict.fromkeys(["unserved", "routes", "notes", "history"], ())
    fields |= {
        "instance_name": "",
        "method": "",
        "parameters": {},
        "seed": 1,
        "iterations": 1,
        "versions": {},
    }
    return gr.Result(**fields | (outcome if isinstance(outcome, dict) else {"objective": outcome}))


def query(path, sql):
    with closing(sqlite3.connect(path, timeout=60)) as database, database:
        return database.execute(sql).fetchall()


def plans(path):
    return {key: gr.load_run(path, key)[1].routes for (key,) in query(path, "SELECT key FROM runs")}
