"""Every feature can be stated in tables, and the templates work."""

import math
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import greenroute as gr
from greenroute.cli import main
from greenroute.instances.tables import is_one_instance, schema
from tests.instances.sheets import FAMILIES, as_folder, example, from_rows, parsed, put

pytestmark = pytest.mark.filterwarnings("error::greenroute.instances.tables.mistakes.InputWarning")

PLAIN = {
    "settings": "setting,value / speed_kmh,30",
    "depots": "id,x_km,y_km / D,0,0",
    "vehicles": "id / Van",
}
TWO_VISITS = "id,x_km,y_km / a,3,4 / b,6,8"


def read(**texts):
    return from_rows(parsed(**PLAIN | texts))


def test_rides():
    instance = read(
        settings="setting,value / speed_kmh,30 / seat_upgrades,yes / refuel_with_riders,no / objective,CO2",
        places="id,name,x_km,y_km / H,Hospital,4,3",
        rides="id,name,pickup_x_km,pickup_y_km,pickup_latest,pickup_service_min,delivery_place,delivery_id,"
        "delivery_earliest,load_wheelchair,load_staff,max_ride_min"
        " / 007,Dialysis,0,3,8:30,5,H,back,9:00,1,2,40",
        vehicles="id,name,count,capacity_wheelchair,capacity_patient,max_duration_h,fuel_l_per_100km,tank_l,"
        "fill_time_min,co2_kg_per_l / 1,Bus,2,1,6,8,12.5,60,10,2.3 / 2,,any,,3,,25,,,",
        breaks="id,vehicle,duration_min,earliest,latest,at_depot / lunch,1,30,11:00,13:00,yes / tea,,10,,,",
        stations="id,name,x_km,y_km / S,Ring road,9,9",
    )
    pickup = gr.Stop("007", 1, name="Dialysis", late=510, service=5)
    delivery = gr.Stop("back", 2, name="Dialysis: Hospital", early=540)
    assert instance.requests == (gr.Request(pickup, delivery, load=(2, 0, 0, 1), max_ride=40),)
    lunch, tea = gr.Break("lunch", 30, early=660, late=780, at_depot=True), gr.Break("tea", 10)
    fuelled = {"fuel": gr.ConstantFuel(0.125), "tank": 60, "fill_time": 10, "co2_per_litre": 2.3}
    assert instance.vehicle_types == (
        gr.VehicleType(
            name="1: Bus", count=2, capacity=(0, 6, 0, 1), max_duration=480, breaks=[lunch, tea], **fuelled
        ),
        gr.VehicleType(name="2", count=None, capacity=(0, 3, 0, 0), breaks=[tea], fuel=gr.ConstantFuel(0.25)),
    )
    assert instance.stations == (gr.Station("S", 3, name="Ring road"),)
    assert instance.coordinates.tolist() == [[0, 0], [0, 3], [4, 3], [9, 9]]
    assert (instance.speed, instance.metres_per_unit, instance.seconds_per_unit) == (0.5, 1000, 60)
    assert (instance.seat_upgrades, instance.refuel_with_riders, instance.objective) == (True, False, "co2")
    assert (instance.clock_times, instance.geographic) == (True, False)


def test_visits():
    instance = read(
        settings="setting,value / min_speed_kmh,20 / max_speed_kmh,90 / wage_per_h,18 / fuel_price_per_l,1.5",
        depots="id,lat,lon,height_m / D,52,5,10",
        visits="id,lat,lon,height_m,latest_min,service_s,together_with"
        " / a,52.5,5,30,90,120,b / b,52,6,-2,,,a",
        vehicles="id,fixed_cost / Car,40",
    )
    assert instance.visits == (gr.Visit("a", 1, late=90, service=2), gr.Visit("b", 2))
    assert (instance.pairs, instance.speed_range_kmh, instance.heights) == (
        (("a", "b"),),
        (20, 90),
        (10, 30, -2),
    )
    assert (instance.wage, instance.fuel_price, instance.vehicle_types[0].fixed_cost) == (0.3, 1.5, 40)
    assert instance.coordinates[1].tolist() == [5, 52.5]
    assert (instance.geographic, instance.clock_times) == (True, False)


def test_freight():
    instance = read(
        settings="setting,value",
        customers="id,x_km,y_km,demand_t / a,3,4,1.5",
        vehicles="id,capacity_t,fuel_model / Truck,8,CMEM",
        speed_levels="speed_kmh / 30 / 50",
        speed_cap="time,speed_kmh / 7:00,30 / 25:30,50",
        slopes_percent=",D,a / D,,100 / a,-100%,",
    )
    assert (instance.visits[0].demand, instance.vehicle_types[0].capacity) == (1.5, (8,))
    assert instance.vehicle_types[0].fuel == gr.Cmem(load_weight=1000)
    assert (instance.speed_levels_kmh, instance.speed_cap_kmh) == ((30, 50), ((420, 30), (1530, 50)))
    assert instance.slopes == pytest.approx(np.array([[0, 1], [-1, 0]]) * math.pi / 4)


@pytest.mark.parametrize(
    ("vehicles", "fuel"),
    [
        ("id,fuel_l_per_100km,fuel_full_l_per_100km / V,25,50", gr.LinearFuel(0.25, 0.5)),
        ("id,fuel_model / V,naei", gr.Naei()),
        (
            "id,curb_weight_t,load_weight_kg,drag / V,2,75,0.3",
            gr.Cmem(curb_weight=2000, load_weight=75, drag=0.3),
        ),
    ],
)
def test_fuel_models(vehicles, fuel):
    assert read(visits=TWO_VISITS, vehicles=vehicles).vehicle_types[0].fuel == fuel


def test_every_field_of_cmem_has_a_column():
    assert set(schema.FUEL_COLUMNS["cmem"]) == set(gr.Cmem.__annotations__) - {"_tag"}


def test_matrices_in_any_order_and_unit_with_spare_places():
    instance = read(
        settings="setting,value",
        depots="id / D",
        visits="id,place / a,Mill / b,Mill",
        distances_m=",Mill,Spare,D / D,2000,1,0 / Mill,-,1,3000 / Spare,1,0,1",
        durations_s="from,D,Mill / D,0,240 / Mill,300,0",
    )
    assert [(visit.place, visit.name) for visit in instance.visits] == [(1, "Mill"), (1, "Mill")]
    assert (instance.distances.tolist(), instance.durations.tolist()) == ([[0, 2], [3, 0]], [[0, 4], [5, 0]])
    assert instance.coordinates is None


@pytest.mark.parametrize("ids", [["D", "a"], [0, 1], [7, 3]])
def test_frames_may_have_their_ids_in_the_index(ids):
    matrix = pd.DataFrame([[0, 2], [3, 0]], index=ids, columns=ids)
    frames = {
        "depots": pd.DataFrame({"id": ids[:1]}),
        "visits": pd.DataFrame({"id": ids[1:], "service_min": [pd.Timedelta(seconds=90)]}).set_index("id"),
        "vehicles": pd.DataFrame({"id": [1.0], "count": pd.array([pd.NA], dtype="Int64")}),
        "distances_km": matrix,
        "durations_min": matrix.reset_index(),
    }
    instance = gr.from_frames(frames)
    assert instance.distances.tolist() == instance.durations.tolist() == [[0, 2], [3, 0]]
    assert instance.visits == (gr.Visit(ids[1], 1, service=1.5),)
    assert instance.vehicle_types == (gr.VehicleType(name="1"),)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("name", ["day.xlsx", "day"])
def test_a_template_reads_back_and_is_never_overwritten(family, name, tmp_path, capsys):
    command = ["template", family, "-o", str(tmp_path / name)]
    assert main(command) == 0
    assert gr.read(tmp_path / name) == gr.from_frames(gr.template(family))
    assert (main(command), "is there already" in capsys.readouterr().err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert is_one_instance(tmp_path / name) == (name == "day")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_template_is_solved_under_its_own_ids_and_names(family):
    instance = gr.from_frames(gr.template(family))
    result = gr.solve(instance, method="search", iterations=100)
    assert (instance.family, result.status) == (family, "feasible")
    expected = {"rides": ("R101", "14 Mill Lane"), "visits": ("V208", "Lunch call, 41 Bridge Street")}
    stops = {(stop.id, stop.name) for route in result.routes for stop in route.stops}
    assert expected.get(family, ("C302", "Farm shop")) in stops


def test_a_template_joins_other_files_and_needs_a_parent(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["template", "rides", "-o", str(tmp_path)]) == 0
    assert ((tmp_path / "notes.txt").read_text(), len(gr.read(tmp_path).requests)) == ("mine", 8)
    for path in "notes.txt", "no/day", "no/day.xlsx":
        assert main(["template", "rides", "-o", str(tmp_path / path)]) == 2


def test_the_workbook_has_time_cells_and_explains_its_headers(tmp_path):
    main(["template", "rides", "-o", str(tmp_path / "day.xlsx")])
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    assert book["depots"]["C2"].value.total_seconds() == 7 * 3600
    assert all(cell.comment for name in ("rides", "vehicles", "depots") for cell in book[name][1])
    assert "max_ride_min" in [cell.value for cell in book["help"]["B"]]


def test_a_warning_is_one_line_on_the_command_line(tmp_path, capsys):
    put(sheets := example("visits"), "visits", 2, "servce_min", 5)
    folder = as_folder(sheets, tmp_path / "day")
    assert main(["solve", str(folder), "--method", "search", "--iterations", "20"]) == 0
    cause = "'servce_min' is not known, and is ignored (did you mean 'service_min'?)"
    line = f"greenroute: warning: {folder}: sheet visits, row 1, column servce_min: {cause}"
    assert line in capsys.readouterr().err.splitlines()


def test_importing_loads_neither_pandas_nor_openpyxl():
    code = "import sys, greenroute.cli; sys.exit(bool({'pandas', 'openpyxl'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
