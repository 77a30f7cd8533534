"""Solve sets of public files, one at a time, and compare with their reference values.

python benchmarks/run.py --method search --time-limit 10 'darp-pr/pr*'
"""

import argparse
import csv
import os
import statistics
from pathlib import Path

import greenroute as gr

DATA = Path(os.environ.get("GREENROUTE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


def references(variant: str) -> dict[Path, dict[str, str]]:
    with (DATA / "values.csv").open() as table:
        return {DATA / row["file"]: row for row in csv.DictReader(table) if row["variant"] == variant}


def excess(value: float, reference: float) -> float:
    """In per cent. Published values are rounded, so a difference under 0.01 is none."""
    return 0.0 if abs(value - reference) <= 0.01 else 100 * (value / reference - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="+", help="files, relative to the data folder")
    parser.add_argument("--recipe", default="")
    parser.add_argument("--objective")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--formulation", default="tight")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    options = vars(parser.parse_args())
    patterns, recipe = options.pop("patterns"), options.pop("recipe")
    known = references(f"--objective {options['objective']}" if options["objective"] else recipe)
    paths = [path for pattern in patterns for path in sorted(DATA.glob(pattern)) if path.is_file()]
    if not paths:
        parser.error(f"no such files in {DATA}")

    results, excesses, extra_vehicles = [], [], 0
    for path in paths:
        instance = gr.generate(recipe, gr.read(path)) if recipe else gr.read(path)
        if not results:  # so that no file pays for importing
            gr.solve(instance, objective=options["objective"], method="search", iterations=1)
            gr.build_model(gr.sample("tiny"))
        result = gr.solve(instance, **options)
        results.append(result)
        line = f"{path.name:20} {result.status:9} {result.seconds:5.1f} s {result.vehicles_used:3} vehicles"
        if result.status in ("optimal", "feasible"):
            line += f" {result.objective:10.2f}" + ("" if result.gap is None else f"  gap {result.gap:.2%}")
            if reference := known.get(path):
                extra = result.vehicles_used - int(reference["vehicles"] or result.vehicles_used)
                over = excess(result.objective, float(reference["value"]))
                extra_vehicles += extra
                excesses += [] if extra else [over]
                line += f"  {extra:+} vehicles" if extra else f"  {over:+.2f}%"
                if not extra and (over < 0 or (over > 0 and result.status == "optimal")):
                    gr.write(result, f"{path.name}.result.json")
                    line += "  contradicts the reference: saved for a separate check"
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
