"""Instances on a line, where place x is x from the depot and a leg takes its length."""

import greenroute as gr


def stop(name, x, at=None, **window):
    return gr.Stop(name, x, **(window if at is None else {"early": at, "late": at}))


def on_a_line(*jobs, stations=(), closes=1000, objective="distance", refuel_with_riders=True, **vehicle):
    kind = "requests" if isinstance(jobs[0], gr.Request) else "visits"
    return gr.Instance(
        depots=[gr.Depot("depot", 0, late=closes)],
        vehicle_types=[gr.VehicleType(**vehicle)],
        stations=[gr.Station(f"S{x}", x) for x in stations],
        coordinates=[(x, 0) for x in range(31)],
        objective=objective,
        refuel_with_riders=refuel_with_riders,
        **{kind: jobs},
    )


def ids(route):
    return " ".join(step.id for step in route.stops[1:-1])
