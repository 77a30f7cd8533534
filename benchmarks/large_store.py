"""How long `greenroute compare` takes on 100,000 made-up runs: 500 instances, 10 methods, 20 seeds."""

import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from itertools import product
from pathlib import Path

import numpy as np

import greenroute as gr

with tempfile.TemporaryDirectory() as folder:
    store, rng = Path(folder, "runs.sqlite"), np.random.default_rng(1)
    gr.bench(gr.sample("town"), methods=["search"], iterations=100, store=store)
    with closing(sqlite3.connect(store)) as database, database:
        database.row_factory = sqlite3.Row
        run, instance = (
            dict(database.execute(f"SELECT * FROM {t}").fetchone()) for t in ("runs", "instances")
        )
        for name in (f"instance {number}" for number in range(500)):
            database.execute("INSERT INTO instances VALUES (?, ?, ?)", [name, *list(instance.values())[1:]])
            for method, seed in product(range(10), range(20)):
                run |= dict.fromkeys(["row", "solved", "instance"], name)
                run |= {"key": f"{name} {method} {seed}", "label": f"method {method}", "seed": seed}
                run["objective"] = 200 + method + 10 * rng.random()
                database.execute(f"INSERT INTO runs VALUES ({', '.join('?' * len(run))})", list(run.values()))
    started = time.monotonic()
    subprocess.run([sys.executable, "-m", "greenroute", "compare", store], check=True, capture_output=True)
    print(f"{time.monotonic() - started:.1f} s")
