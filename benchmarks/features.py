"""What breaks and tanks cost the search: iterations a second with them and without, in turns."""

import math
import statistics

import attrs
from data import DATA

import greenroute as gr


def without_features(instance: gr.Instance) -> gr.Instance:
    fleet = [attrs.evolve(kind, breaks=(), tank=math.inf) for kind in instance.vehicle_types]
    return instance.replace(vehicle_types=fleet)


def rate(instance: gr.Instance, seed: int) -> float:
    result = gr.solve(instance, method="search", iterations=100_000, seed=seed)
    return result.iterations / result.seconds


def main() -> None:
    small, wide = gr.read(DATA / "darp-ab/a8-96"), gr.read(DATA / "darp-pr/pr05")
    instances = [
        gr.generate(recipe, source) for recipe in ("md-mt-hdarp", "mf-hdarp") for source in (small, wide)
    ]
    for instance in [*instances, gr.generate("mf-hdarp", set="A0", requests=200)]:
        rates = [(rate(without_features(instance), seed), rate(instance, seed)) for seed in (1, 2, 3)]
        plain, full = map(statistics.median, zip(*rates, strict=True))
        print(f"{instance.name:24} {plain:7,.0f} without {full:7,.0f} with  {full / plain:.0%}", flush=True)


if __name__ == "__main__":
    main()
