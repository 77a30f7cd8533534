"""Hold every exact method and bound against brute force, on odd tiny instances.

python benchmarks/claims.py --processes 4
python benchmarks/claims.py --replay 1234 --save odd.json
"""

import argparse
import multiprocessing
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import greenroute as gr
from tests.claims import METHODS, Findings, best_plan, examine
from tests.oddities import ODDITIES, odd_instance

_PATIENCE = 120  # seconds, with compiling


def timed(seed: int) -> tuple[Findings, float]:
    started = time.process_time()
    alarm = threading.Timer(_PATIENCE, print, [f"seed {seed} hangs"], {"flush": True})
    alarm.start()
    try:
        return examine(seed), time.process_time() - started
    finally:
        alarm.cancel()


def show(findings: Findings) -> None:
    for method, kind, detail in findings.contradictions:
        print(f"seed {findings.seed} [{'; '.join(findings.oddities)}] {method}: {kind}: {detail}", flush=True)


def summarise(everything: list[Findings], seconds: float) -> None:
    kinds = Counter((each.kind, each.method) for f in everything for each in f.contradictions)
    for (kind, method), count in sorted(kinds.items()):
        print(f"{count:6} {kind}, by {method}")
    print(f"\n{'':30} instances  contradicted  uncut runs  claimed nothing")
    for name in ODDITIES:
        ours = [f for f in everything if name in f.oddities]
        asked, silent = sum(len(f.asked) for f in ours), sum(len(f.silent) for f in ours)
        print(
            f"{name:30} {len(ours):9} {sum(bool(f.contradictions) for f in ours):13} {asked:11} {silent:16}"
        )
    for method in METHODS:
        wrong = sum(any(each.method == method for each in f.contradictions) for f in everything)
        asked = sum(method in f.asked for f in everything)
        silent = sum(method in f.silent for f in everything)
        print(f"{'by ' + method:30} {len(everything):9} {wrong:13} {asked:11} {silent:16}")
    feasible, wrong = sum(f.is_feasible for f in everything), sum(bool(f.contradictions) for f in everything)
    print(f"\n{len(everything):,} instances at {seconds / len(everything):.3f} s each, {feasible:,} feasible")
    print(f"{wrong:,} contradicted")


def replay(seed: int, path: Path | None) -> Findings:
    instance, oddities = odd_instance(seed)
    if path:
        gr.write(instance, path)
    print(f"{instance!r}, {instance.family}, by {instance.objective}, with {'; '.join(oddities)}")
    print(f"brute force (jobs left out, vehicles, cost): {best_plan(instance)}")
    show(findings := examine(seed))
    print(f"claimed nothing: {', '.join(findings.silent) or 'none'}")
    return findings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--silent", action="store_true", help="also print each run that claims nothing")
    parser.add_argument("--replay", type=int, metavar="SEED")
    parser.add_argument("--save", type=Path, metavar="JSON", help="the instance of --replay")
    given = parser.parse_args()
    if given.replay is not None:
        return bool(replay(given.replay, given.save).contradictions)
    everything, seconds = [], 0.0
    with ProcessPoolExecutor(given.processes, multiprocessing.get_context("spawn")) as pool:
        try:
            for findings, spent in pool.map(timed, range(given.first, given.first + given.count)):
                show(findings)
                if given.silent and findings.silent:
                    oddities, methods = "; ".join(findings.oddities), ", ".join(findings.silent)
                    print(f"seed {findings.seed} [{oddities}] {methods}: claimed nothing", flush=True)
                everything.append(findings)
                seconds += spent
        finally:  # also after Ctrl-C, or a crash in compiled code
            if everything:
                print(f"\nSeeds {given.first} to {everything[-1].seed}")
                summarise(everything, seconds)
            pool.shutdown(cancel_futures=True)
    return any(findings.contradictions for findings in everything)


if __name__ == "__main__":
    sys.exit(main())
