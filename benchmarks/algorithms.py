"""The papers' algorithms beside the default search, each on mid-sized files of its own problem."""

import statistics
from concurrent.futures import ProcessPoolExecutor

from run import DATA, excess, solve

SECONDS = 10
PROBLEMS = [
    ("multi-depot", ["darp-ab/a5-50", "darp-ab/a7-70"], "alns ba-da ba-sa ba deterministic-annealing sa"),
    ("", ["darp-pr/pr03", "darp-pr/pr08"], "hybrid-alns"),
    ("", ["li-lim/100/lc102.txt", "li-lim/100/lc107.txt"], "hdabc"),
    (
        "",
        ["vrps/case_1_50_10_5_3.dat", "vrps/case_2_50_10_5_3.dat"],
        "abc-demon abc-oba abc-rrt abc demon oba rrt",
    ),
    ("", ["mdvrp/p03", "mdvrp/p06"], "ialns alns-td vns"),
]


def over(file: str, recipe: str, method: str) -> float:
    result, reference = solve(
        DATA / file, recipe, {"method": method, "objective": None, "time_limit": SECONDS}
    )
    return excess(result.objective, float(reference["value"]))


def main() -> None:
    with ProcessPoolExecutor(2) as pool:
        for recipe, files, methods in PROBLEMS:
            print(recipe, files)
            for method in ["search", *methods.split()]:
                mean = statistics.mean(pool.map(over, files, [recipe] * 2, [method] * 2))
                print(f"| `{method}` | {mean:.2f}% |", flush=True)


if __name__ == "__main__":
    main()
