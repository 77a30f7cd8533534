"""Each hybrid beside the search alone and the MILP alone, at equal total time."""

import statistics
import sys
from concurrent.futures import ProcessPoolExecutor

from run import DATA, excess, references

import greenroute as gr

SECONDS, SEEDS = 10, (1, 2, 3)
FILES = {
    "rides": [("darp-pr/pr05", ""), ("hdarp/a15-120hetIUY.txt", "multi-depot")],
    "visits": [("vrps/case_2_50_10_5_3.dat", ""), ("vrps/case_2_80_16_8_3.dat", "")],
    "freight": [("mdvrp/p04", ""), ("mdvrp/p08", "")],
}
ALONE = {"partitioning": False}
WAYS = {
    "search alone": {"method": "search", "params": ALONE},
    "MILP warm start": {"method": "search", "params": ALONE, "warm_start": "milp"},
    "set partitioning": {"method": "search", "params": {"partitioning": True}},
    "MILP neighbourhoods": {"method": "search", "params": ALONE | {"neighbourhoods": True}},
    "MILP, cold": {"method": "milp"},
    "MILP, from 1 s of search": {"method": "milp"},
}


def over(file: str, recipe: str, way: str, seed: int) -> float | None:
    instance = gr.generate(recipe, gr.read(DATA / file)) if recipe else gr.read(DATA / file)
    gr.solve(instance, method="search", iterations=1)  # imports, and compiles
    options = WAYS[way] | {"time_limit": SECONDS}
    if "from" in way:
        first = gr.solve(instance, method="search", time_limit=1, seed=seed)
        options |= {"initial": first.solution, "time_limit": SECONDS - 1}
    result = gr.solve(instance, seed=seed, **options)
    return (
        None if result.unserved else excess(result.objective, float(references(recipe)[DATA / file]["value"]))
    )


def main() -> None:
    with ProcessPoolExecutor(2) as pool:
        for family in sys.argv[1:] or FILES:
            print(family, [file for file, _ in FILES[family]])
            runs = {
                way: [[pool.submit(over, *file, way, seed) for seed in SEEDS] for file in FILES[family]]
                for way in WAYS
            }
            for way, by_file in runs.items():
                cells = [[run.result() for run in each] for each in by_file]
                means = ["no plan" if None in each else f"{statistics.mean(each):.2f}%" for each in cells]
                print(f"| {way} | {' | '.join(means)} |", flush=True)


if __name__ == "__main__":
    main()
