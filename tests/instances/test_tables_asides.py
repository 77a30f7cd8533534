"""Totals and notes among a table's rows are skipped and told, and no real row is lost."""

import pandas as pd
import pytest

import greenroute as gr
from tests.instances.sheets import from_rows, in_every_form, noted, parsed, refusal, typed

FLEET = "id,count,capacity / Van,2,10 / Truck,1,12"
CUSTOMERS = "id,x_km,y_km,demand / A,10,1,6 / B,11,2,4"
MATRIX = "from,Yard,A,B / Yard,0,4,9 / A,4,0,5 / B,9,5,0"
DAY = {
    "settings": "setting,value / speed_kmh,60",
    "depots": "id,x_km,y_km / Yard,0,0",
    "vehicles": FLEET,
    "customers": CUSTOMERS,
}


def day(**changes):
    return typed(**DAY | changes)


def names(instance):
    return [kind.name for kind in instance.vehicle_types]


@in_every_form
@pytest.mark.parametrize(
    "row",
    [
        *(f"{label},3,22" for label in ("Total", "TOTAL:", "Sum", "Sub-total", "Grand total", "All vans")),
        *(f"{label},3,22" for label in ("Summe", "Gesamt", "Totaal", "Total général", "Итого", "合计", "")),
        "Total,3,32",  # each capacity times its count
        "Total,,22",
        "Total,3,11",
        "Average,1.5,11",
        "Total,3 vehicles,22 t",
        " / Total,3,22",
        "NB: one van is due for a service",
        "Note: vans due,1,2",
        "One van is due, sorry",
        "-----",
        "* on loan until May",
        " / Checked by Ann",
        " / Stand: 4.3.2027",
        ",,ask the garage first",
        *("Total vans,2,10", "Anzahl,3,", "Gesamtkapazität,,99", "Total capacity: 32", "3 vehicles"),
        *("# leased", "*) leased", "Notes", "(2 rows)", "Page 1", "Checked by Ann", "Stand 04.03.2027"),
        *("Last updated,2027-03-04", "Note,one van is due"),
    ],
)
def test_a_row_under_the_vehicles_is_skipped(kind, row, tmp_path):
    instance, notes = noted(kind, day(vehicles=f"{FLEET} / {row}"), tmp_path)
    assert instance == from_rows(day()).replace(name=instance.name)
    assert len(notes) == 1
    assert notes[0].startswith(f"sheet vehicles, row {4 + row.count(' / ')}: ")


@in_every_form
@pytest.mark.parametrize(
    ("sheet", "text", "skipped"),
    [
        ("vehicles", "id,count,capacity / Total,3,22 / Van,2,10 / Truck,1,12", 1),
        (
            "vehicles",
            "id,count,capacity / Van,2,10 / Subtotal,2,10 / Truck,1,12 / Subtotal,1,12 / Sum,3,22",
            3,
        ),
        ("customers", f"{CUSTOMERS} / Total,,,10", 1),
        ("customers", f"{CUSTOMERS} / Total,,,99", 1),
        ("customers", f"{CUSTOMERS} / Total,21,3,10", 1),
        ("customers", f"{CUSTOMERS} / ,,,10 /  / Ring before you come. / Source: orders", 3),
        (
            "customers",
            "id,x_km,y_km,demand / A,10,1,6 / North total,,,6 / B,11,2,4 / South total,,,4 / Total,,,10",
            3,
        ),
        ("vehicles", "id,name,count,capacity / Van,,2,10 / Truck,,1,12 / 3,Total,3,22", 1),
        ("depots", "id,x_km,y_km / Yard,0,0 / The gate is locked at night", 1),
        ("settings", "setting,value / speed_kmh,60 /  / ,This is the speed in town", 1),
        ("settings", "setting,value / speed_kmh,60 / NB: in town,less", 1),
    ],
)
def test_rows_are_skipped_on_any_sheet(kind, sheet, text, skipped, tmp_path):
    instance, notes = noted(kind, day(**{sheet: text}), tmp_path)
    assert instance == from_rows(day()).replace(name=instance.name)
    assert [note.startswith(f"sheet {sheet}, row ") for note in notes] == [True] * skipped


@in_every_form
@pytest.mark.parametrize(
    "matrix",
    [
        f"{MATRIX} / Total,13,9,14",
        f"{MATRIX} / ,13,9,14",
        f"{MATRIX} /  / From the road router",
        "from,Yard,A,B,Sum / Yard,0,4,9,13 / A,4,0,5,9 / B,9,5,0,14",
    ],
)
def test_a_row_or_a_column_beside_a_matrix_is_skipped(kind, matrix, tmp_path):
    instance, (note,) = noted(kind, day(distances_km=matrix), tmp_path)
    assert instance.distances.tolist() == [[0, 4, 9], [4, 0, 5], [9, 5, 0]]
    assert note.endswith("is skipped")


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_notes_above_and_beside(kind, tmp_path):
    sheets = day(
        vehicles="id,count,capacity / Van,2,10,,leased / Truck,1,12 / ,,,,5",
        distances_km="Depot:,Yard / from,Yard,A,B / Yard,0,4,9,,checked / A,4,0,5 / B,9,5,0",
    )
    instance, notes = noted(kind, sheets, tmp_path)
    assert names(instance) == ["Van", "Truck"]
    assert instance.distances.tolist() == [[0, 4, 9], [4, 0, 5], [9, 5, 0]]
    assert [note.endswith("is ignored") for note in notes] == [True] * 3


def test_a_sum_of_latitudes_is_no_place(tmp_path):
    places = "id,latitude,longitude / Yard,52,5 / A,53,6 / Total,105,11"
    _, (note,) = noted("csv", day(places=places, depots="id / Yard", customers="id / A"), tmp_path)
    assert note == "sheet places, row 4: 'Total' is read as a row of totals, and is skipped"


def test_a_break_for_all_and_an_average_speed_are_kept(tmp_path):
    rides = "id,pickup_x_km,pickup_y_km,delivery_x_km,delivery_y_km / R,1,1,2,2"
    breaks = "id,duration_min / Tea,15 / Coffee,15 / Lunch for all,30"
    instance, _ = noted("frames", day(customers="id", rides=rides, breaks=breaks), tmp_path)
    assert [rest.duration for rest in instance.vehicle_types[0].breaks] == [15, 15, 30]
    instance, _ = noted("csv", day(speed_levels="name,speed_kmh / slow,40 / average,50 / fast,60"), tmp_path)
    assert instance.speed_levels_kmh == (40, 50, 60)


def test_a_total_under_bare_ids_is_refused(tmp_path):
    sheets = day(vehicles="id,capacity / Van / Truck / Total")
    assert "'Total' could be a row of totals or a real one" in refusal("csv", sheets, tmp_path)


def test_the_commas_of_a_note_do_not_make_its_row_too_long(tmp_path):
    note = " / Vans are due on Monday, Tuesday, Friday, and so on"
    instance, notes = noted("csv", parsed(**{name: text + note for name, text in DAY.items()}), tmp_path)
    assert (instance, len(notes)) == (from_rows(day()).replace(name="day"), 4)


def test_a_sum_without_a_saved_value_is_skipped(tmp_path):
    instance, _ = noted("xlsx", day(vehicles=f"{FLEET} / Total,=SUM(B2:B3),=SUM(C2:C3)"), tmp_path)
    assert names(instance) == ["Van", "Truck"]


@pytest.mark.parametrize("numeric_only", [True, False])
def test_the_sums_that_pandas_adds(numeric_only):
    frames = {name: pd.DataFrame(rows, columns=header) for name, (header, *rows) in day().items()}
    for frame in frames["vehicles"], frames["customers"]:
        frame.loc["Total"] = frame.sum(numeric_only=numeric_only)
    with pytest.warns(UserWarning, match="row Total: .* is read as a row of totals"):
        assert gr.from_frames(frames) == from_rows(day())


@in_every_form
@pytest.mark.parametrize(
    ("vehicles", "last", "count_of_notes"),
    [
        (f"{FLEET} /  / Bike,1,2", "Bike", 0),
        (f"{FLEET} /  / The one that is on loan,1,2", "The one that is on loan", 0),
        (f"{FLEET} / Total Energies van,1,8", "Total Energies van", 0),
        (f"{FLEET} / Total,1,30", "Total", 1),
        (f"{FLEET} / Large,3,22", "Large", 1),
        (f"{FLEET} / Ford Transit Custom", "Ford Transit Custom", 1),
        ("id,count,capacity / Van,2,10 / Total,1,10", "Total", 1),
        ("id,capacity / Van /  / Bike", "Bike", 1),
        ("id,name,capacity / Van,,9 / Made by,Ann", "Made by: Ann", 1),
        ("id,depot,capacity / Van,Yard / The one that is on loan,Yard", "The one that is on loan", 0),
        ("id,capacity / Van / Total", "Total", 1),
        ("id,capacity / Van,10 / Car,10 / Fleet truck,20", "Fleet truck", 0),
        ("id,capacity / Van,10 / Car,10 / All-terrain truck,20", "All-terrain truck", 0),
        ("id,capacity / Ann / Will van Dam", "Will van Dam", 1),
        ("id,capacity / Van / Bus 7 Ltd.", "Bus 7 Ltd.", 0),
        ("id,capacity / Van / #3", "#3", 0),
        ("id,capacity / Van / Car (is on loan from Ann until May)", "Car (is on loan from Ann until May)", 0),
        (f"{FLEET} / Checked van,1,8", "Checked van", 0),
        ("id,capacity / Van / Van with lift", "Van with lift", 1),
    ],
)
def test_a_real_vehicle_is_kept(kind, vehicles, last, count_of_notes, tmp_path):
    instance, notes = noted(kind, day(vehicles=vehicles), tmp_path)
    assert (names(instance)[-1], len(notes)) == (last, count_of_notes)


@in_every_form
@pytest.mark.parametrize(
    "changes",
    [
        {"customers": f"{CUSTOMERS} / Total,5,5,10"},
        {"customers": "id,x_km,y_km,demand / A,10,1,6 / Total,10,1,6"},
        {"customers": "id,place,demand / A,P,6 / B,P,4 / Total,P,10", "places": "id,x_km,y_km / P,1,1"},
        {"customers": "id,demand / A,6 / Total", "places": "id,x_km,y_km / A,1,1 / Total,1,1"},
        {
            "depots": "id / Yard",
            "customers": "id,demand / A,6 /  / Total,6",
            "distances_km": MATRIX.replace("B", "Total"),
        },
    ],
)
def test_a_petrol_station_called_total_is_served(kind, changes, tmp_path):
    instance, notes = noted(kind, day(**changes), tmp_path)
    assert (instance.visits[-1].id, notes) == ("Total", [])


@in_every_form
@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Total,2,22", "row 4, column id: 'Total' could be a row of totals or a real one"),
        ("Total", "row 4, column id: 'Total' could be a row of totals or a real one"),
        (" / Spare", "row 5, column id: 'Spare' could be a note or an id"),
        ("Van with lift", "row 4, column id: 'Van with lift' could be a note or an id"),
        (",1,8", "row 4, column id: this cell must be filled"),
    ],
)
def test_a_row_that_could_be_either_is_refused(kind, row, cause, tmp_path):
    fleet = FLEET.replace("Van,2,10", "Van,2,9")
    assert f"sheet vehicles, {cause}" in refusal(kind, day(vehicles=f"{fleet} / {row}"), tmp_path)


def test_a_total_of_nothing_but_coordinates_is_refused(tmp_path):
    sheets = day(customers="id,x_km,y_km / A,10,1 / B,11,2 / Total,21,3")
    assert "'Total' could be a row of totals or a real one" in refusal("csv", sheets, tmp_path)


def test_a_customer_that_is_somewhere_is_no_note(tmp_path):
    instance, notes = noted("csv", day(customers=f"{CUSTOMERS} / Source: Evian,5,5,1"), tmp_path)
    assert (len(instance.visits), notes) == (3, [])


def test_a_customer_without_a_place_is_not_taken_for_a_total(tmp_path):
    assert "it is not known where this is" in refusal("csv", day(customers=f"{CUSTOMERS} / C,,,10"), tmp_path)
