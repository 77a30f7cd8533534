"""The readers and recipes for visits and freight."""

import math

import pytest

import greenroute as gr
from tests.public_data import DATA, files, needs_data

VRPS = """param NO_Staff = 2
    ;
param NO_Visits = 2;
param T_MAX = 90;
set Visit_Demands[2] := 1;
set Visit_Demands[1] := ; # empty
param :  a  b :=
0  0  90
1  10 40
2  20 50
3  0  90
;
param Duration [*] :=
2 45  1 15
;
param TimeMatrix [*,*,1]
:  0  1 :=
0  0  10
1  10 10000
2  20 10000
3  0  10
:  2  3 :=
0  20 0
1  10000 10
2  10000 20
3  20 0
;
"""
PRP = """2
6350 3650
20 90
0 1000 2000
1100 0 3000
2100 3100 0
0 Depot 0 0 32400 0
1 Market Rasen 700 100 9000 1400
2 Louth 300 0 8000 600
"""
MDVRP = """2 1 2 2
0 80
50 60
1 0 3 2 7 1 2 1 2
2 4 0 0 30 1 2 1 2
3 0 0 0 0 0 0
4 9 0 0 0 0 0
"""


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "file").write_text(text)
        return gr.read(tmp_path / "file", **options)

    return read_text


def test_vrps(read):
    instance = read(VRPS)
    assert instance.visits == (
        gr.Visit(1, 1, early=10, late=40, service=15),
        gr.Visit(2, 2, early=20, late=50, service=45),
    )
    assert (instance.pairs, len(instance.vehicles), instance.depots[0].late) == ((("2", "1"),), 2, 90)
    assert (instance.durations[0, 2], instance.distances[0, 2]) == (20, 2)  # 90 units are 9 hours
    assert read(VRPS.replace(";", "")) == instance


def test_service_times_are_scaled_in_decimals(read):
    assert [visit.service for visit in read(VRPS, service_scale=1.4).visits] == [21, 63]


def test_prp(read):
    instance = read(PRP)
    assert instance.visits[0] == gr.Visit(1, 1, early=100, late=9000, service=1400, demand=700)
    assert (instance.distances[1, 0], instance.speed_range_kmh, instance.wage) == (1100, (20, 90), 8 / 3600)
    assert instance.vehicle_types == (gr.VehicleType(count=None, capacity=3650, fuel=gr.Cmem(load_weight=1)),)


def test_mdvrp(read):
    instance = read(MDVRP)
    assert instance.visits[0] == gr.Visit(1, 0, service=2, demand=7)
    assert [(v.depot, v.capacity, v.max_duration) for v in instance.vehicles] == [
        ("3", (80,), math.inf),
        ("4", (60,), 50),
    ]
    assert read(MDVRP[2:]) == instance


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VRPS.replace("1  10 40", "1  10 4O"), "line 9, column 7: expected a number"),
        (VRPS.replace("1  10 40", "1  50 40"), "line 9, column 7: the window of node 1 ends before"),
        (VRPS.replace("2 45  1 15", "2 45"), "line 13, column 1: this table lacks node 1"),
        (VRPS.replace("2  10000 20\n", ""), "lacks the time from node 2 to node 2"),
        (VRPS.replace("[2] := 1", "[2] := 7"), "line 5, column 25: expected a node from 1 to 2"),
        (VRPS.replace("param T_MAX = 90;", ""), "does not give T_MAX"),
        (PRP.replace("1100 0 3000", "1100 0"), "line 5, column 7: expected 3 distances"),
        (PRP.replace("20 90", "90 20"), "line 3, column 1: expected two speeds"),
        (PRP.replace("300 0 8000", "300 9000 8000"), "line 9, column 18: late: the window ends"),
        (MDVRP.replace("2 1 2 2", "6 1 2 2"), "line 1, column 1: only type 2"),
        (MDVRP.replace("4 9 0 0 0 0 0\n", ""), "the file ends here"),
        (MDVRP.replace("0 30 1", "0 -30 1"), "line 5, column 9: demand cannot be negative"),
    ],
)
def test_mistakes_have_a_place(read, text, message):
    with pytest.raises(gr.InputError, match=message):
        read(text)


def test_hf_vrps(read):
    instance = gr.generate("hf-vrps", read(VRPS.replace("Staff = 2", "Staff = 4")))
    assert [v.fuel.curb_weight for v in instance.vehicles] == [1592, 1845, 2095, 1592]
    assert [round(v.fuel.best_speed * 3.6) for v in instance.vehicles[:3]] == [110, 118, 149]
    assert (instance.distances[0, 2], instance.visits[1].early) == (pytest.approx(100), 7200)


@pytest.mark.parametrize("windows", "SML")
def test_group_a4_can_be_served(windows):
    instance = gr.generate("hf-vrps", set="A4", patients=80, windows=windows, seed=3)
    assert (len(instance.visits), len(instance.pairs), len(instance.vehicles)) == (88, 8, 16)
    assert gr.solve(instance, method="search", iterations=3000).status == "feasible"


def test_td_fsmgvrp(read):
    instance = gr.generate("td-fsmgvrp", read(MDVRP), customers=1, depots=2, profile="0:40,2.5:60", slopes=5)
    assert instance.visits == (gr.Visit(1, 0, demand=350, service=168),)
    assert [round(v.fuel.best_speed, 2) for v in instance.vehicle_types] == [11.44, 12.71, 11.80] * 2
    assert instance.speed_cap_kmh == ((0, 40), (9000, 60))
    assert 0 < abs(instance.slopes).max() <= math.atan(0.05)
    assert (instance.slopes == -instance.slopes.T).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"profile": "fast"}, "profile: expected hours and km/h"),
        ({"profile": "0:10"}, "profile: a cap of 10 is under the lowest level"),
        ({"customers": 3}, "customers: expected a whole number from 1 to 2"),
        ({"slopes": -1}, "slopes: expected a number from 0 to 30"),
    ],
)
def test_bad_options_of_td_fsmgvrp(read, options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.generate("td-fsmgvrp", read(MDVRP), **options)


def test_instances_and_results_read_back_exactly(read, tmp_path):
    for instance in read(VRPS), read(PRP), gr.generate("td-fsmgvrp", read(MDVRP), slopes=3):
        result = gr.solve(instance, method="search", iterations=10)
        gr.write(instance, tmp_path / "instance.json")
        gr.write(result, tmp_path / "result.json")
        assert (gr.read(tmp_path / "instance.json"), gr.read_result(tmp_path / "result.json")) == (
            instance,
            result,
        )


@needs_data
@pytest.mark.parametrize(
    ("layout", "file"),
    [("case_1_20_4_2_2.no-semicolons.dat", "vrps/case_1_20_4_2_2.dat"), ("p01.no-type-field", "mdvrp/p01")],
)
def test_other_layouts(layout, file):
    assert gr.read(DATA / "layouts" / layout).replace(name="") == gr.read(DATA / file).replace(name="")


@needs_data
@pytest.mark.parametrize("path", files("vrps/*_2.dat", "prplib/*_01.txt"))
def test_public_files(path):
    size = path.name.split("_")[2] if path.suffix == ".dat" else path.name[2:].split("_")[0]
    assert len(gr.read(path).visits) == int(size)
