"""What choosing speeds saves on the PRP files, and what ignoring the time of day costs on the MDVRP files."""

import statistics

from data import DATA

import greenroute as gr
from greenroute.plans import evaluation

SEARCH = {"method": "search", "iterations": 200_000}


def against_one_speed(instance: gr.Instance) -> tuple[int, float]:
    """The best single speed, each with routes planned for it, and the share that a free choice saves."""
    results = {
        kmh: gr.solve(instance.replace(speed_range_kmh=None, speed_levels_kmh=[kmh]), **SEARCH)
        for kmh in range(65, 91, 5)
    }
    cost, kmh = min((result.objective, kmh) for kmh, result in results.items() if result.status == "feasible")
    return kmh, 1 - gr.solve(instance, **SEARCH).objective / cost


def against_no_cap(instance: gr.Instance) -> tuple[float, float]:
    """Plan at 50 km/h all day, then drive those routes under the cap at their best levels.

    Returns by what share they cost more than was planned, and more than a plan that knows the cap.
    """
    from greenroute.instances.networks import network_of

    blind = gr.solve(instance.replace(speed_levels_kmh=[50], speed_cap_kmh=[(0, 50)]), **SEARCH)
    network = network_of(instance)
    node = {site.id: number for number, site in enumerate(network.sites)}
    tours = {}
    for route in blind.routes:
        fleet = network.fleet(route.vehicle)
        tours[route.vehicle] = [
            fleet.origin,
            *(node[step.id] for step in route.stops[1:-1]),
            fleet.destination,
        ]
    driven = gr.check(instance, evaluation.to_solution(network, tours)).objective
    return driven / blind.objective - 1, driven / gr.solve(instance, **SEARCH).objective - 1


def main() -> None:
    for size in 10, 25, 50:
        rows = [against_one_speed(gr.read(path)) for path in sorted(DATA.glob(f"prplib/UK{size}_*"))]
        speeds, savings = zip(*rows, strict=True)
        print(
            f"UK{size}: best single speeds {speeds}, mean saving {statistics.mean(savings):.2%}", flush=True
        )
    for name in "p01", "p03", "p04", "p06", "pr01", "pr02":
        over_plan, over_best = against_no_cap(gr.generate("td-fsmgvrp", gr.read(DATA / "mdvrp" / name)))
        print(
            f"{name}: {over_plan:.2%} over what was planned, {over_best:.2%} over planning with the cap",
            flush=True,
        )


if __name__ == "__main__":
    main()
