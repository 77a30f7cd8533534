"""What the saved instances say. Between them they use every field of format 1. Do not change them."""

import greenroute as gr

_SQUARE = [(0, 0), (0, 3), (4, 3), (4, 0)]
_MATRIX = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]
_TRUCK = gr.Cmem(curb_weight=3000, load_weight=2, drag=0.6)
_UNITS = {"metres_per_unit": 1000, "seconds_per_unit": 60}

RIDES = gr.Instance(
    name="rides",
    coordinates=_SQUARE,
    speed=0.5,
    depots=[gr.Depot("garage", 0, name="The garage", early=480, late=720)],
    stations=[gr.Station("pump", 3)],
    vehicle_types=[
        gr.VehicleType(
            name="bus",
            capacity=(1, 2, 0, 1),
            max_duration=200,
            breaks=[gr.Break("coffee", 10, early=480, late=600), gr.Break("lunch", 30, at_depot=True)],
            fuel=gr.ConstantFuel(1),
            co2_per_litre=2.5,
            tank=11,
            fill_time=5,
        ),
        gr.VehicleType(capacity=(1, 0, 0, 0), fuel=gr.Naei()),
    ],
    requests=[
        gr.Request(
            gr.Stop("home", 1, service=2),
            gr.Stop("clinic", 2, early=540, late=555),
            load=(1, 1, 0, 0),
            max_ride=30,
        )
    ],
    seat_upgrades=True,
    refuel_with_riders=False,
    clock_times=True,
    **_UNITS,
)
VISITS = gr.Instance(
    name="visits",
    objective="cost",
    coordinates=_SQUARE,
    heights=(0, 10, 20, 5),
    depots=[gr.Depot("office", 0)],
    vehicle_types=[gr.VehicleType(count=2, capacity=9, fuel=_TRUCK, fixed_cost=4)],
    visits=[
        gr.Visit("lift", 1, early=10, late=40, service=15),
        gr.Visit("wash", 1),
        gr.Visit("meal", 2, demand=3),
    ],
    pairs=[("lift", "wash")],
    speed_range_kmh=(20, 90),
    fuel_price=1.4,
    wage=0.13,
    **_UNITS,
)
FREIGHT = gr.Instance(
    name="freight",
    objective="co2",
    distances=_MATRIX,
    slopes=[[0.01 * (head - tail) for head in range(4)] for tail in range(4)],
    depots=[gr.Depot("north", 0), gr.Depot("south", 3)],
    vehicle_types=[gr.VehicleType(count=None, depot="south", capacity=5, fuel=_TRUCK)],
    visits=[gr.Visit("a", 1, demand=3), gr.Visit("b", 2, demand=4)],
    speed_levels_kmh=(30, 50),
    speed_cap_kmh=[(0, 30), (10, 60)],
    **_UNITS,
)
PARTIAL = gr.Instance(
    name="partial",
    coordinates=[(4.35, 50.85), (4.36, 50.86), (4.37, 50.84), (4.38, 50.85)],
    geographic=True,
    durations=_MATRIX,
    depots=[gr.Depot("office", 0)],
    vehicle_types=[gr.VehicleType(capacity=5, fuel=gr.LinearFuel(0.3, 0.4))],
    visits=[gr.Visit("near", 1), gr.Visit("too far", 2, late=1)],
    **_UNITS,
)
INSTANCES = {instance.name: instance for instance in (RIDES, VISITS, FREIGHT, PARTIAL)}
