"""How the search scales: with the number of requests, and with a second thread."""

import resource

import attrs

import greenroute as gr


def dial_a_ride(requests: int) -> gr.Instance:
    """Set A0 without its stations and fuel."""
    instance = gr.generate("mf-hdarp", set="A0", requests=requests, tank_share=0)
    return instance.replace(
        stations=(), vehicle_types=[attrs.evolve(v, fuel=None) for v in instance.vehicle_types]
    )


gr.solve(dial_a_ride(10), method="search", iterations=1)
for requests, threads, seconds in (200, 1, 5), (200, 2, 5), (2000, 1, 30):
    result = gr.solve(dial_a_ride(requests), method="search", time_limit=seconds, threads=threads)
    first = next((entry.seconds for entry in result.history if entry.objective), float("nan"))
    print(
        f"{requests} requests, {threads} thread(s): {result.status} in {result.seconds:.1f} s,",
        f"first plan at {first:.1f} s, {result.iterations:,} iterations,",
        f"{1e6 * threads * (result.seconds - first) / result.iterations:.1f} µs each,",
        f"at most {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB",
    )
