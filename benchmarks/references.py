"""Write the package's table of reference values from a `values.csv`, with each instance's fingerprint.

python benchmarks/references.py DATA_FOLDER
"""

import csv
import sys
from pathlib import Path

import greenroute as gr
from greenroute.experiments.fingerprint import fingerprint
from greenroute.experiments.references import PUBLISHED


def instance_of(path: Path, variant: str) -> gr.Instance:
    """A variant is a recipe, flags, or both."""
    recipe, *flags = f" {variant}".split(" --")
    options = dict(flag.split() for flag in flags)
    scale, objective = options.pop("service-scale", None), options.pop("objective", None)
    instance = gr.read(path, service_scale=scale and float(scale))
    if recipe.strip():
        instance = gr.generate(
            recipe.strip(), instance, **{name: int(value) for name, value in options.items()}
        )
    return instance.replace(objective=objective or instance.objective)


def main(data: Path) -> None:
    with (data / "values.csv").open() as source, PUBLISHED.open("w", newline="") as target:
        rows = csv.DictReader(source)
        table = csv.DictWriter(target, ["fingerprint", *rows.fieldnames], lineterminator="\n")
        table.writeheader()
        for row in rows:
            table.writerow(
                row | {"fingerprint": fingerprint(instance_of(data / row["file"], row["variant"]))}
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
