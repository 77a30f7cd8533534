import contextlib
import json
import math
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import greenroute as gr
from greenroute.instances.formats.documents import dumps
from tests.public_data import DATA, files, needs_data
from tests.strategies import FEATURES, geometries, random_instance, seeds, with_features

CORDEAU = """\
2 2 400 3 30
0 0.0 0.0 0 0 0 480
1 1.5 2.0 3 1 0 1440
2 3.0 -4.0 3 2 50 65
3 5.0 6.0 3 -1 100 115
4 7.0 8.0 3 -2 0 1440
5 0.0 0.0 0 0 0 480
"""
HDARP = """\
2 1
480 1 6 0 1
300 2 1 1 1
0 0 0 0 0 0 0 0 0 0 480
1 1 2 3 30 1 1 0 0 0 1440
2 3 4 3 0 -1 -1 0 0 20 35
3 0 0 0 0 0 0 0 0 0 480
"""
LI_LIM = """\
25 200 0
0 40 50 0 0 1236 0 0 0
1 45 68 -10 912 967 90 2 0
2 45 70 10 825 870 90 0 1
"""
SARTORI = """\
NAME: two
SIZE: 3
ROUTE-TIME: 240
CAPACITY: 300
NODES
0 41.3 2.1 0 0 240 0 0 0
1 41.4 2.2 22 10 130 5 0 2
2 41.5 2.3 -22 0 200 5 1 0
EDGES
0 2 14
3 0 12
11 10 0
EOF
"""
GREEN_VRP = """\
ID Type Longitude Latitude
D d 0 0
F1 f 90 0
C1 c 0 -45

Q Vehicle fuel tank capacity /60/
r fuel consumption rate /0.2/
TL TourLength /11/
v average Velocity /40/
 m numVeh /3/
"""
TEXTS = {"cordeau": CORDEAU, "hdarp": HDARP, "li-lim": LI_LIM, "sartori": SARTORI, "green-vrp": GREEN_VRP}
TEXTS["features"] = dumps(with_features(5, "plane", "breaks tank fuel"))
TEXTS["json"] = dumps(gr.sample("tiny"))


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    def save(content):
        path = tmp_path_factory.getbasetemp() / "instance"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def test_cordeau(file):
    instance = gr.read(file(CORDEAU))
    assert instance.depots == (gr.Depot("0", 0, late=480),)
    assert instance.vehicle_types == (gr.VehicleType(capacity=3, count=2, max_duration=400),)
    ends = gr.Stop("2", 2, early=50, late=65, service=3), gr.Stop("4", 4, late=1440, service=3)
    assert instance.requests[1] == gr.Request(*ends, load=2, max_ride=30)
    assert instance.coordinates[2].tolist() == [3, -4]


def test_cordeau_headers_and_closing_depots(file):
    counts_stops = CORDEAU.replace("2 2 400", "2 4 400")
    for text in counts_stops, counts_stops.rsplit("5 0.0", 1)[0], CORDEAU.rsplit("5 0.0", 1)[0]:
        assert gr.read(file(text)) == gr.read(file(CORDEAU))
    assert gr.read(file(CORDEAU.replace("0 480\n1", "0 1440\n1"))).depots[0].late == 480


def test_hdarp(file):
    instance = gr.read(file(HDARP))
    assert instance.seat_upgrades
    assert instance.vehicles[1] == gr.VehicleType(capacity=(2, 1, 1, 1), depot="0", max_duration=300)
    assert (instance.requests[0].load, instance.requests[0].max_ride) == ((1, 1, 0, 0), 30)


def test_li_lim(file):
    instance = gr.read(file(LI_LIM))
    (request,) = instance.requests
    assert (request.id, request.delivery.id, request.load, request.max_ride) == ("2", "1", (10,), math.inf)
    assert (instance.objective, len(instance.vehicles), instance.speed) == ("vehicles", 25, 1)


def test_sartori_buriol(file):
    instance = gr.read(file(SARTORI))
    assert instance.vehicle_types == (gr.VehicleType(capacity=300, count=None, max_duration=240),)
    assert instance.coordinates[1].tolist() == [2.2, 41.4]
    assert gr.check(instance, gr.Solution.from_orders(instance, [[1, 2]])).objective == 2 + 12 + 11


def test_green_vrp(file):
    instance = gr.read(file(GREEN_VRP))
    assert (instance.visits, instance.stations) == ((gr.Visit("C1", 2, service=0.5),), (gr.Station("F1", 1),))
    (kind,) = instance.vehicle_types
    assert (kind.count, kind.max_duration, kind.fill_time, instance.speed) == (None, 10.75, 0.25, 40)
    assert (kind.tank / kind.fuel.rate, kind.tank) == pytest.approx((300, 227.1247))
    quarter_circle = math.pi / 2 * 4182.44949
    assert instance.distances[0] == pytest.approx([0, quarter_circle, quarter_circle / 2])


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r", " \n\n"])
def test_encodings_and_line_ends(file, text, encoding, newline):
    assert gr.read(file(text.replace("\n", newline).encode(encoding))) == gr.read(file(text))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("cordeau", "50 65", "50 65v", "line 4, column 19: expected a number for late, found '65v'"),
        ("cordeau", "50 65", "50 45", "line 4, column 19: late: the window ends at 45"),
        ("cordeau", "1.5", "1,5", "line 3, column 3: .* write decimals with a point"),
        ("cordeau", "1.5", "nan", "line 3, column 3: expected a number for x"),
        ("cordeau", "3 -2 0", "3 -1 0", "line 6, column 13: this delivery's load must be minus"),
        ("cordeau", " 100 115", " 100", "line 5, column 19: expected 7 values"),
        ("cordeau", "\n3 5.0", "\n4 5.0", "line 5, column 1: expected node 3"),
        ("cordeau", "2 2 400", "2 3 400", "line 7, column 20: the file ends here"),
        ("cordeau", "2 2 400", "2 1 400", "line 6, column 1: the header gives 1 requests"),
        ("cordeau", "2 2 400", "0 2 400", "line 1, column 1: .*there must be a vehicle"),
        ("cordeau", "400 3 30", "400 3", "line 1, column 10: expected 5 values"),
        ("cordeau", "5 0.0", "5 1.0", "line 7, column 3: the closing depot must be at the same place"),
        ("hdarp", "300 2", "300 -2", "line 3, column 5: q0 cannot be negative"),
        ("li-lim", "90 0 1", "90 0 7", "line 3, column 24: stop 2 does not name stop 1"),
        ("sartori", "3 0 12", "3 0", "line 11, column 4: expected 3 minutes"),
        ("sartori", "CAPACITY: 300\n", "", "line 4, column 1: a line `CAPACITY: value` must come"),
        ("green-vrp", "F1 f", "F1 x", "line 3, column 4: expected d .depot., f .station. or c"),
        ("green-vrp", "0 -45", "0 -95", "line 4, column 8: a latitude lies between"),
        ("green-vrp", "/0.2/", "/0,2/", "line 7, column 26: .* write decimals with a point"),
        ("green-vrp", "TL TourLength /11/\n", "", "line 9, column 14: .* does not give the tour limit"),
        ("json", '"format": 1', '"format": 2', "line 2, column 12: format: version 2 needs a newer"),
        ("json", '"name"', '"nane"', "line 3, column 10: .*did you mean 'name'"),
        ("json", '"late": 100.0', '"late": -1', r"line 4, column 50: depots\[0\].late: expected a number"),
        ("json", '"late": 100.0', '"late": 1, "late": 2', "line 4, column 50: .*given twice"),
        ("json", '"tiny",', '"tiny"', "line 4, column 2: this is not valid JSON"),
    ],
)
def test_errors_give_the_line_and_column(file, name, old, new, message):
    path = file(TEXTS[name].replace(old, new))
    with pytest.raises(gr.InputError, match=f"{re.escape(str(path))}, {message}"):
        gr.read(path)


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
@given(seed=seeds)
def test_a_damaged_file_is_read_or_refused_by_place(file, text, seed):
    rng = random.Random(seed)
    pieces = re.split(r'([\s,:"\[\]{}])', text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces))
        junk = ["", "-1", "0", "1e999", "x", "\n", "null", "[]", "{}", "true", "7", "2.5", "9" * 400]
        pieces[at : at + rng.choice([1, 1, 1, 20, 1000])] = [rng.choice(junk)]
    message = None
    try:
        gr.read(file("".join(pieces)))
    except gr.InputError as error:
        message = str(error)
    assert message is None or re.search(r"line \d+, column \d+: ", message)


@given(seeds, geometries)
def test_instances_round_trip(file, seed, geometry):
    instance = random_instance(seed, geometry).replace(name='é "\n', speed=1 / 3)
    gr.write(instance, path := file(""))
    assert gr.read(path) == instance


@given(seeds, geometries, st.sampled_from(FEATURES))
def test_features_round_trip(file, seed, geometry, features):
    instance = with_features(seed, geometry, features)
    gr.write(instance, path := file(""))
    assert gr.read(path) == instance
    gr.write(result := gr.solve(instance, method="search", iterations=10), path)
    assert gr.read_result(path) == result


@pytest.mark.parametrize("capacity", [1, 2])
def test_results_round_trip(file, tiny, capacity):
    instance = tiny.replace(vehicle_types=[gr.VehicleType(capacity=capacity)], speed=1.1)
    result = gr.solve(instance, iterations=200)
    gr.write(result, path := file(""))
    assert gr.read_result(path) == result
    assert gr.read_solution(path, instance) == result.solution


def test_a_plan_from_another_program(file, tiny):
    stops = [{"kind": "depot", "id": 0, "note": "unknown keys are ignored"}]
    solution = gr.read_solution(file(json.dumps({"routes": [{"vehicle": 1, "stops": stops}]})), tiny)
    assert solution == gr.Solution([gr.Route(1, [gr.Step("depot", "0")])])


def test_published_layouts(file):
    instance = gr.read(file(CORDEAU))
    expected = gr.Solution.from_orders(instance, [[1, 3], [2, 4]])
    listed = "Instance name : x\nSolution\nRoute 1 : 1 3\nRoute  2: 2 4\n"
    bracketed = "9.5\n1 4.0 0 (b:1; q:0) 1 (a:2) 3 (a:3) 0 (a:4)\n\n2 0 (1) 2 (2) 4 (3) 0 (4)\nTotal time: 3"
    assert gr.read_solution(file(listed), instance) == gr.read_solution(file(bracketed), instance) == expected
    with pytest.raises(gr.InputError, match="line 3, column 13: expected a number for a stop"):
        gr.read_solution(file(listed.replace("1 3", "1 x")), instance)


def test_a_failed_write_keeps_the_old_file(file):
    from greenroute.instances.formats.output import replacing

    path = file("old")
    with contextlib.suppress(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half of the n")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert not draft.exists()


@needs_data
@pytest.mark.parametrize("path", files("darp-ab/*", "hdarp/*", "layouts/[ab]*"))
def test_public_files_have_the_size_in_their_name(path):
    instance = gr.read(path)
    vehicles, requests = re.match(r"[ab](\d+)-(\d+)", path.name).groups()
    assert (len(instance.vehicles), len(instance.requests)) == (int(vehicles), int(requests))


@needs_data
@pytest.mark.parametrize("path", files("layouts/[ab]*"))
def test_other_layouts_hold_the_same_requests(path):
    assert gr.read(path).requests == gr.read(DATA / "darp-ab" / path.name.split(".")[0]).requests


@needs_data
def test_the_file_with_a_real_typing_error():
    with pytest.raises(gr.InputError, match=r"line 242, column 34: .*'1440v'"):
        gr.read(DATA / "layouts" / "R5b.CORRUPT-stray-v-on-last-line.txt")
