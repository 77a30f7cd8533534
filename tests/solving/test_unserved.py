"""Each reason for leaving a job out. On the line, a km takes a minute."""

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import greenroute as gr
from greenroute.instances.networks import network_of
from greenroute.plans.obstacles import obstacles
from greenroute.plans.run import Run
from greenroute.solving.unserved import explain
from tests import brute_force, brute_force_visits
from tests.lines import ids, on_a_line, stop
from tests.reports.cases import ON_THE_CLOCK
from tests.strategies import FEATURES, VISIT_FEATURES, geometries, seeds, with_features, with_visits


def day(*jobs, pairs=(), **more):
    """The depot is open from 08:00 to 12:00."""
    depots = [gr.Depot("depot", 0, early=480, late=720)]
    return on_a_line(*jobs, **more).replace(depots=depots, pairs=pairs, **ON_THE_CLOCK)


def ride(name, start, end, *, pickup=None, delivery=None, **more):
    return gr.Request(stop(name, start, **pickup or {}), stop(name.upper(), end, **delivery or {}), **more)


def reasons(instance, method="search"):
    return {job.id: job.reason for job in gr.solve(instance, method=method, iterations=100).unserved}


RIDE, VISIT, PARCEL = ride("ok", 1, 2), gr.Visit("ok", 1, late=700), gr.Visit("ok", 1)
TANK = {"fuel": gr.ConstantFuel(1), "tank": 12}
BACK_LATE = "the vehicle is back at 12:05, and the depot closes at 12:00"
TOO_LONG = "serving it takes 40 min, and the limit on a route is 35 min"
TOO_LARGE = "its {} of 5 is over every vehicle's capacity, at best 4"
RANGE = "it is out of range: from a station and back takes {} litres, and the tank holds 12"
PROVED = [
    (day(RIDE, ride("x", 5, 20, load=5), capacity=4), TOO_LARGE.format("load")),
    (
        day(RIDE, ride("x", 5, 20, max_ride=10)),
        "the quickest trip takes 15 min, and its ride limit is 10 min",
    ),
    (
        day(RIDE, ride("x", 5, 20, max_ride=14.99)),
        "the quickest trip takes 15 min, and its ride limit is 14.99 min",
    ),
    (
        day(RIDE, ride("x", 5, 20, pickup={"late": 483})),
        "its pickup cannot be reached before 08:05, and the window ends at 08:03",
    ),
    (
        day(RIDE, ride("x", 5, 20, delivery={"late": 499.75})),
        "its delivery cannot be reached before 08:20:00, and the window ends at 08:19:45",
    ),
    (
        day(RIDE, ride("x", 5, 20, pickup={"late": 500}, delivery={"early": 540}, max_ride=30)),
        "its windows force a ride of 40 min, and its ride limit is 30 min",
    ),
    (day(RIDE, ride("x", 5, 20, pickup={"early": 690})), BACK_LATE),
    (day(RIDE, ride("x", 5, 20), max_duration=35), TOO_LONG),
    (day(RIDE, ride("x", 5, 20), stations=[10], **TANK), RANGE.format(20)),
    # The station beside the stop is itself out of range.
    (day(RIDE, ride("x", 5, 20), stations=[19], **TANK), RANGE.format(40)),
    # Each end is near a station, but the rider may not be on board for a fill: 1 + 18 + 1.
    (day(RIDE, ride("x", 1, 19), stations=[10, 20], refuel_with_riders=False, **TANK), RANGE.format(20)),
    (day(VISIT, gr.Visit("x", 20, demand=5), capacity=4), TOO_LARGE.format("demand")),
    (
        day(VISIT, gr.Visit("x", 20, late=490)),
        "it cannot be reached before 08:20, and the window ends at 08:10",
    ),
    (day(VISIT, gr.Visit("x", 20, early=705)), BACK_LATE),
    (day(VISIT, gr.Visit("x", 20), max_duration=35), TOO_LONG),
    (day(PARCEL, gr.Visit("x", 20, demand=5), capacity=4), TOO_LARGE.format("demand")),
    (day(PARCEL, gr.Visit("x", 20, service=205)), BACK_LATE),
    (day(PARCEL, gr.Visit("x", 20), max_duration=35), TOO_LONG),
]


@pytest.mark.parametrize(("method", "status"), [("auto", "infeasible"), ("search", "partial")])
@pytest.mark.parametrize(("instance", "reason"), PROVED)
def test_a_proof_is_given_and_the_rest_is_planned(instance, reason, method, status):
    result = gr.solve(instance, method=method, iterations=100)
    assert (result.status, result.unserved) == (status, (gr.Unserved("x", reason),))
    assert [ids(route).split()[0] for route in result.routes] == ["ok"]


def test_the_numbers_are_those_of_the_vehicle_that_comes_nearest():
    """From the depots it is 9 and 10 away. A third vehicle starts beside it, and is too small."""
    depots = [gr.Depot(str(x), x) for x in (11, 30, 20)]
    fleet = [gr.VehicleType(depot=depot.id, capacity=1 if depot.id == "20" else 4) for depot in depots]
    instance = on_a_line(gr.Visit("x", 20, late=5, demand=2)).replace(depots=depots, vehicle_types=fleet)
    reason = "it cannot be reached before 9, and the window ends at 5"
    assert reasons(instance.replace(vehicle_types=fleet[:2])) == {"x": reason}
    assert reasons(instance) == {"x": f"with the vehicle that suits it best, {reason}"}


def test_pairs():
    apart = day(gr.Visit("a", 5, late=490), gr.Visit("b", 20), pairs=[("a", "b")], count=2)
    reason = "for visit b of its pair, it cannot start before 08:20, and its partner's window ends at 08:10"
    assert reasons(apart) == dict.fromkeys("ab", reason)
    heavy = apart.replace(
        visits=[gr.Visit(name, 5, demand=2) for name in "ab"],
        vehicle_types=[gr.VehicleType(capacity=1, count=2), gr.VehicleType(capacity=2)],
    )
    assert reasons(heavy)["b"] == "a pair needs two vehicles, and only 1 of the 3 can serve these visits"


@pytest.mark.parametrize("method", ["auto", "search"])
@pytest.mark.parametrize(
    "instance",
    [
        day(ride("ok", 1, 2, pickup={"at": 520}), ride("x", 10, 20, pickup={"at": 520})),
        day(gr.Visit("ok", 1, early=520, late=520), gr.Visit("x", 20, early=520, late=520)),
        day(gr.Visit("ok", 1, demand=3), gr.Visit("x", 20, demand=3), capacity=4),
    ],
)
def test_it_fits_alone(instance, method):
    reason = "it fits alone, on a route of 40 min, but no place was found for it on the only vehicle"
    assert reasons(instance, method) == {"x": reason}


def test_a_shortcut_through_another_stop_is_not_proof_and_does_not_fit_alone():
    """`x` is 30 from the depot, and 2 by way of `via`. If both are heavy, one vehicle cannot take the two."""
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType(capacity=4)],
        visits=[gr.Visit("via", 1), gr.Visit("x", 2, late=5)],
        distances=[[0, 1, 30], [1, 0, 1], [1, 1, 0]],
    )
    assert gr.solve(instance, iterations=100).status == "optimal"
    heavy = instance.replace(visits=[attrs.evolve(visit, demand=3) for visit in instance.visits])
    assert reasons(heavy)["x"] == (
        "no place was found for it, and on a route of its own "
        "it cannot be reached before 30, and the window ends at 5"
    )


def test_what_a_break_or_a_cap_rules_out_is_not_said_to_fit():
    """The visit is served throughout the break's window. At the cap of 30 km/h, 40 km take 80 minutes."""
    visit, tea = gr.Visit("x", 5, early=500, late=500, service=60), gr.Break("tea", 15, early=510, late=520)
    words = "no place was found for it, nor a route of its own with"
    assert reasons(day(visit, breaks=[tea])) == {"x": f"{words} breaks of 15 min"}
    slow = day(gr.Visit("x", 20), max_duration=60).replace(speed_levels_kmh=(30, 60), speed_cap_kmh=[(0, 30)])
    assert reasons(slow) == {"x": f"{words} a speed cap that falls to 30 km/h"}


def assert_claims_are_true(instance, best_plan):
    network = network_of(instance)
    jobs = range(len(network.jobs))
    proofs = obstacles(network, jobs)
    assert not proofs or best_plan(instance)[0] >= len(proofs)
    others = explain(Run(network, None, 0, None), [job for job in jobs if job not in proofs])
    for job, reason in (proofs | others).items():
        fits = best_plan(network.with_only([job], instance.vehicle_types))[0] == 0
        assert reason.startswith("it fits alone") == fits


@settings(max_examples=settings().max_examples // 2)
@given(seeds, geometries, st.sampled_from(FEATURES))
def test_brute_force_agrees_on_rides(seed, geometry, features):
    assert_claims_are_true(with_features(seed, geometry, features, 2), brute_force.best_plan)


@settings(max_examples=settings().max_examples // 2)
@given(seeds, geometries, st.sampled_from([each for each in VISIT_FEATURES if "range" not in each]))
def test_brute_force_agrees_on_visits_and_freight(seed, geometry, features):
    assert_claims_are_true(with_visits(seed, geometry, features, 3), brute_force_visits.best_plan)
