"""Solve sets of public files, one at a time, and compare with their reference values.

python benchmarks/run.py --method search --time-limit 10 'darp-pr/pr*'
"""

import argparse
import csv
import os
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import greenroute as gr

DATA = Path(os.environ.get("GREENROUTE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


def references(variant: str) -> dict[Path, dict[str, str]]:
    with (DATA / "values.csv").open() as table:
        return {DATA / row["file"]: row for row in csv.DictReader(table) if row["variant"] == variant}


def excess(value: float, reference: float) -> float:
    """In per cent. Published values are rounded, so a difference under 0.01 is none."""
    return 0.0 if abs(value - reference) <= 0.01 else 100 * (value / reference - 1)


def solve(path: Path, recipe: str, options: dict) -> tuple[gr.Result, dict[str, str] | None]:
    variant = f"--objective {options['objective']}" if options["objective"] else recipe
    # Some published values hold for longer visits than their files give.
    scaled = references("--service-scale 1.4").get(path) if not variant else None
    instance = gr.read(path, service_scale=scaled and 1.4)
    instance = gr.generate(recipe, instance) if recipe else instance
    method = options["method"] if options["method"] not in ("auto", "milp") else "search"
    gr.solve(instance, objective=options["objective"], method=method, iterations=1)  # imports, and compiles
    gr.build_model(gr.sample("tiny"))
    return gr.solve(instance, **options), scaled or references(variant).get(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="+", help="files, relative to the data folder")
    parser.add_argument("--recipe", default="")
    parser.add_argument("--objective")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--formulation", default="tight")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    options = vars(parser.parse_args())
    patterns, recipe, jobs = options.pop("patterns"), options.pop("recipe"), options.pop("jobs")
    paths = [path for pattern in patterns for path in sorted(DATA.glob(pattern)) if path.is_file()]
    if not paths:
        parser.error(f"no such files in {DATA}")

    results, excesses, extra_vehicles = [], [], 0
    with ProcessPoolExecutor(jobs) as pool:
        for path, (result, reference) in zip(
            paths, pool.map(partial(solve, recipe=recipe, options=options), paths), strict=True
        ):
            results.append(result)
            line = (
                f"{path.name:22} {result.status:9} {result.seconds:5.1f} s {result.vehicles_used:3} vehicles"
            )
            if result.status in ("optimal", "feasible"):
                line += f" {result.objective:10.2f}" + (
                    "" if result.gap is None else f"  gap {result.gap:.2%}"
                )
                if reference:
                    extra = result.vehicles_used - int(reference["vehicles"] or result.vehicles_used)
                    over = excess(result.objective, float(reference["value"]))
                    extra_vehicles += extra
                    excesses += [] if extra else [over]
                    line += f"  {extra:+} vehicles" if extra else f"  {over:+.2f}%"
            print(line, flush=True)

    complete = sum(result.status in ("optimal", "feasible") for result in results)
    proved = sum(result.status == "optimal" for result in results)
    seconds = [result.seconds for result in results]
    print(f"{len(results)} files: {complete} complete, {proved} proved, {excesses.count(0)} at the reference")
    print(f"seconds: median {statistics.median(seconds):.1f}, most {max(seconds):.1f}")
    if complete == len(results):
        print(f"mean objective: {statistics.mean(result.objective for result in results):.2f}")
    if excesses:
        print(f"over the reference: mean {statistics.mean(excesses):.3f}% of {len(excesses)} files")
        print(f"vehicles over the reference: {extra_vehicles}")


if __name__ == "__main__":
    main()
