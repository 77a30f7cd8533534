"""Time the command line as a user meets it: the first run, which compiles, and the runs after it."""

import os
import subprocess
import sys
import tempfile
import time

from data import DATA

COMMANDS = [
    ("first run", "demo tiny"),
    ("first run with breaks, tanks or fuel", "solve green-vrp/20c3sU1.txt --method search --iterations 1"),
    ("help", "--help"),
    ("96 requests", "solve darp-ab/a8-96 --time-limit 5"),
    ("96 requests, MILP", "solve darp-ab/a8-96 --time-limit 5 --method milp"),
    ("144 requests", "solve darp-pr/pr10 --time-limit 5"),
    ("144 requests, MILP", "solve darp-pr/pr10 --time-limit 5 --method milp"),
    ("500 requests", f"solve {min((DATA / 'li-lim/1000').glob('*'))} --time-limit 5"),
    ("500 requests, MILP", f"solve {min((DATA / 'li-lim/1000').glob('*'))} --time-limit 5 --method milp"),
]


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        for name, words in COMMANDS:
            command, started = [sys.executable, "-m", "greenroute", *words.split()], time.monotonic()
            done = subprocess.run(
                command, cwd=DATA, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True
            )
            print(f"{name:40} {time.monotonic() - started:5.1f} s  exit status {done.returncode}", flush=True)


if __name__ == "__main__":
    main()
