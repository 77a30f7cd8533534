"""Race the search against OR-Tools, PyVRP and VROOM, on the files and the time limit of a study.

    python -m venv peers && peers/bin/pip install ortools pyvrp pyvroom
    python benchmarks/race.py benchmarks/mdvrp.toml --data DATA --peers peers/bin/python --store race.sqlite
    greenroute compare race.sqlite

On each file all take their turn on one core. A peer's time starts once its model is built, and its plan
counts as the checker finds it.
"""

import argparse
import math
import os
import pickle
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import Queue
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import greenroute as gr
from greenroute.experiments import grid
from greenroute.experiments.store import open_store
from greenroute.experiments.study import read_study
from greenroute.experiments.worker import Report
from greenroute.instances.networks import network_of
from greenroute.solving.methods import find
from greenroute.solving.preparing import prepare

PEERS = {"OR-Tools": "run_ortools.py", "PyVRP": "run_pyvrp.py", "VROOM": "run_vroom.py"}
SCALE = 1000
NEVER = 2**31 - 1


class Peer(grid.Setting):
    @property
    def identity(self) -> str:
        return f'{{"method": "{self.label}", "params": {{}}, "time_limit": {self.options["time_limit"]}}}'


def can_express(peer: str, instance: gr.Instance) -> bool:
    """Only OR-Tools has ride limits. Breaks, tanks, speeds, fuel and pairs are not modelled for any."""
    is_plain = instance.objective in ("distance", "vehicles") and not (instance.pairs or instance._speeds)
    has_rides = any(request.max_ride < math.inf for request in instance.requests)
    return is_plain and not network_of(instance).has_detours and (peer == "OR-Tools" or not has_rides)


def for_peers(instance: gr.Instance, seconds: float, seed: int) -> tuple[SimpleNamespace, list[str]]:
    """Times are rounded to the safe side, so that what is feasible there is feasible here. Also each id."""
    network = network_of(instance)
    origins = sorted({fleet.origin for fleet in network.fleets})
    nodes = [*origins, *network.stops]

    def whole(values: np.ndarray, rounding: np.ufunc = np.floor) -> np.ndarray:
        return np.minimum(rounding(np.round(SCALE * np.asarray(values), 6)), NEVER).astype(np.int64)

    late = network.late.copy()
    for fleet in network.fleets:
        late[fleet.origin] = network.late[fleet.destination]
    distance = whole(network.distance[np.ix_(nodes, nodes)], np.round)
    problem = SimpleNamespace(
        distance=distance,
        duration=whole(network.duration[np.ix_(nodes, nodes)], np.ceil),
        points=network.points[nodes].tolist(),
        early=whole(network.early[nodes], np.ceil).tolist(),
        late=whole(late[nodes]).tolist(),
        service=whole(network.service[nodes], np.ceil).tolist(),
        load=network.load[nodes].astype(np.int64),
        stops=list(range(len(origins), len(nodes))),
        requests=[
            (nodes.index(pickup), nodes.index(delivery), int(whole(network.max_ride[pickup])))
            for pickup, delivery in (network.jobs if instance.requests else ())
        ],
        vehicles=[
            SimpleNamespace(
                depot=nodes.index(fleet.origin),
                capacity=fleet.capacity.astype(int).tolist(),
                shift=int(whole(fleet.kind.max_duration)),
            )
            for _, fleet in sorted(network.fleet_of.items())
        ],
        fixed_cost=10 * int(distance.max()) if instance.objective == "vehicles" else 0,
        is_timed=bool(instance.requests) or any(v.max_duration < math.inf for v in instance.vehicles),
        seconds=seconds,
        seed=seed,
    )
    return problem, [network.sites[node].id for node in nodes]


def run_peer(task: grid.Task, python: Path) -> Report:
    instance, setting = task.case.instance, task.case.setting
    problem, ids = for_peers(instance, setting.options["time_limit"], task.seed)
    with tempfile.TemporaryDirectory() as folder:
        file, started = Path(folder, "problem"), time.monotonic()
        file.write_bytes(pickle.dumps(problem))
        script = Path(__file__).with_name("peers") / PEERS[setting.label]
        ended = subprocess.run([python, script, file], capture_output=True, text=True)
        if ended.returncode:
            return Report("failed", error=ended.stderr.strip().rpartition("\n")[2])
        orders, seconds = pickle.loads(file.read_bytes()), time.monotonic() - started
    routes = [[ids[node] for node in orders.get(vehicle, ())] for vehicle in range(len(problem.vehicles))]
    solution = gr.Solution.from_orders(instance, routes)
    verdict = gr.check(instance, solution)
    if broken := {violation.kind for violation in verdict} - {"unserved"}:
        return Report("failed", error=f"its plan breaks the rules: {', '.join(sorted(broken))}")
    result = gr.Result(
        status="feasible" if verdict.feasible else "partial",
        objective=verdict.objective,
        distance=verdict.distance,
        vehicles_used=verdict.vehicles_used,
        routes=solution.routes,
        seconds=seconds,
        instance_name=instance.name,
        method=setting.label,
        seed=task.seed,
        iterations=0,
        **dict.fromkeys(["bound", "gap"]),
        **dict.fromkeys(["unserved", "notes", "history"], ()),
        **dict.fromkeys(["parameters", "versions"], {}),  # noqa: RUF024
    )
    return Report("done", result)


def run_ours(task: grid.Task) -> Report:
    instance, options = task.case.instance, task.case.setting.options
    prepare(instance, find(options["method"]))
    return Report("done", gr.solve(instance, seed=task.seed, **options))


def take_turns(tasks: list[grid.Task], python: Path) -> list[tuple[grid.Task, Report]]:
    return [(t, run_peer(t, python) if isinstance(t.case.setting, Peer) else run_ours(t)) for t in tasks]


def take_a_core(cores: Queue) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [sorted(os.sched_getaffinity(0))[cores.get()]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("study", type=Path)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--peers", type=Path, required=True, help="a Python that has them installed")
    parser.add_argument("--store", type=Path, default=Path("race.sqlite"))
    parser.add_argument("--jobs", type=int, default=1, help="files at once, each on a core of its own")
    parser.add_argument("--only", nargs="+", choices=PEERS, default=list(PEERS), help="these peers")
    arguments = parser.parse_args()
    cases, seeds = read_study(arguments.study, "small", arguments.data, {})
    cores = Queue()
    for core in range(arguments.jobs):
        cores.put(core)
    with (
        open_store(arguments.store, create=True) as store,
        ProcessPoolExecutor(arguments.jobs, initializer=take_a_core, initargs=[cores]) as pool,
    ):
        known, heats = store.known(with_failures=True), []
        for case in cases:
            peers = [
                Peer(name, case.setting.options)
                for name in arguments.only
                if can_express(name, case.instance)
            ]
            tasks = grid.tasks_of([case, *(case._replace(setting=peer) for peer in peers)], seeds)
            heats.append(pool.submit(take_turns, [t for t in tasks if t.key not in known], arguments.peers))
        for heat in as_completed(heats):
            for task, report in heat.result():
                store.save(task, report)
                print(task.case.row.name, task.case.setting.label, report.result or report.error, flush=True)


if __name__ == "__main__":
    main()
