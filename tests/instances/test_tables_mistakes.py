"""Mistakes are told all at once, each with its sheet, row and column."""

import re

import pandas as pd
import pytest

import greenroute as gr
from greenroute.experiments.fingerprint import fingerprint
from tests.instances.sheets import FAMILIES, JOBS, as_folder, example, from_rows, noted, parsed, put, read_as


def told(read, *arguments):
    """Each mistake's line, without the file's name."""
    with pytest.raises(gr.InputError) as raised:
        read(*arguments)
    title, *lines = str(raised.value).split("\n  ")
    return lines or [re.sub(r"^.*?day: ", "", title)]


def mistakes_for(family):
    jobs, service = JOBS[family], "pickup_service_min" if family == "rides" else "service_min"
    mapped = "places" if family == "rides" else jobs
    return {
        "window": ("depots", 2, "latest", "6:30", "the window ends at 6:30, before it starts at 07:00"),
        "repeated id": (
            jobs,
            7,
            "id",
            example(family)[jobs][1][0],
            f"is already used in sheet {jobs}, row 2",
        ),
        "unknown id": ("vehicles", 3, "depot", "Nowhere", "'Nowhere' is not one of"),
        "NaN": (jobs, 2, service, "NaN", "expected a number, found 'NaN'"),
        "negative": (jobs, 3, service, -5, "this cannot be negative"),
        "latitude": (mapped, 6, "latitude", 95, "expected a number from -90 to 90"),
    }


def mistaken(family, names):
    sheets, expected = example(family), []
    for name in ("customers", "depots") if family == "freight" else ():
        sheets[name][0][2:4] = "longitude", "latitude"
    for name in names:
        sheet, row, column, value, cause = mistakes_for(family)[name]
        put(sheets, sheet, row, column, value)
        expected.append((sheet, row, f"sheet {sheet}, row {row}, column {column}: .*{cause}"))
    return sheets, [pattern for *_, pattern in sorted(expected)]


def assert_match(lines, patterns):
    assert len(lines) == len(patterns), lines
    assert all(map(re.match, patterns, lines)), lines


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("name", mistakes_for("rides"))
def test_each_mistake_alone(family, name):
    sheets, expected = mistaken(family, [name])
    assert_match(told(from_rows, sheets), expected)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("kind", ["csv", "xlsx", "frames"])
def test_all_mistakes_at_once(family, kind, tmp_path):
    sheets, expected = mistaken(family, mistakes_for(family))
    assert_match(told(read_as, kind, sheets, tmp_path), expected)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("kind", ["csv", "xlsx", "frames"])
def test_mistakes_in_a_matrix(family, kind, tmp_path):
    sheets = example(family)
    ids = [
        row[0]
        for name in (["places"] if family == "rides" else ["depots", JOBS[family]])
        for row in sheets[name][1:]
    ]
    sheets["distances_km"] = [["from", *ids], *([each] + [2] * len(ids) for each in ids[:-1])]
    for row, each in enumerate(ids[:-1], 2):
        put(sheets, "distances_km", row, each, 0)
    put(sheets, "distances_km", 2, ids[1], "far")
    put(sheets, "distances_km", 3, ids[0], -1)
    expected = [
        f"sheet distances_km, (row 1, )?column {ids[-1]}: the matrix has {len(ids) - 1} rows and {len(ids)}",
        f"sheet distances_km, row 2, column {ids[1]}: expected a number, found 'far': for no road, leave",
        f"sheet distances_km, row 3, column {ids[0]}: this cannot be negative",
    ]
    assert_match(told(read_as, kind, sheets, tmp_path), expected)


@pytest.mark.parametrize(
    ("family", "sheet", "row", "column", "value", "cause"),
    [
        (
            "rides",
            "rides",
            2,
            "pickup_place",
            "Mil Lane",
            "there is no place 'Mil Lane' .did you mean 'Mill Lane'",
        ),
        (
            "rides",
            "rides",
            2,
            "delivery_latest",
            "8:00",
            "the window ends at 8:00, before it starts at 08:15",
        ),
        ("rides", "rides", 2, "pickup_latest", "-0:30", "a time cannot be negative"),
        ("rides", "rides", 3, "delivery_id", "R101", "the id 'R101' is used twice"),
        ("rides", "rides", 2, "id", None, "this cell must be filled"),
        ("rides", "rides", 2, "load_patient", None, "this ride has no load"),
        ("rides", "rides", 2, "max_ride_min", "#N/A", "this cell holds the error '#N/A'"),
        ("rides", "breaks", 2, "vehicle", "Vann", "there is no vehicle 'Vann' .did you mean 'Van'"),
        ("rides", "breaks", 2, "id", "R101", "the id 'R101' is used twice"),
        ("rides", "breaks", 2, "at_depot", "maybe", "expected yes or no"),
        ("rides", "vehicles", 2, "fixed_cost", 5, "no family of problems has requests together with a wage"),
        ("rides", "vehicles", 2, "count", 1.5, "expected a whole number"),
        ("rides", "vehicles", 2, "count", 10**6, "expected a whole number from 0 to 100,000"),
        ("rides", "vehicles", 2, "fuel_full_l_per_100km", 9, "9 is less than the 11.5 when empty"),
        (
            "rides",
            "settings",
            3,
            "value",
            "time",
            "no family of problems has requests together with the objective",
        ),
        ("visits", "visits", 2, "together_with", "V999", "there is no visit 'V999'"),
        ("visits", "visits", 2, "together_with", "V201", "a visit cannot be together with itself"),
        ("visits", "visits", 9, "together_with", "V203", "visit 'V203' is already in a pair"),
        ("visits", "visits", 2, "longitude", None, "this cell must be filled, because latitude is"),
        ("visits", "visits", 2, "x_km", 4, "other places have longitude and latitude"),
        ("visits", "vehicles", 3, "id", "Hybrid car", "the id 'Hybrid car' is already used"),
        ("visits", "vehicles", 2, "fuel_l_per_100km", "some", "expected a number"),
        ("visits", "settings", 4, "value", None, "for driving times, give the setting speed_kmh"),
        (
            "freight",
            "customers",
            4,
            "latest",
            "9:00",
            "no family of problems has a speed cap together with windows",
        ),
        ("freight", "speed_levels", 4, "speed_kmh", 40, "the speeds must rise"),
        ("freight", "speed_cap", 3, "speed_kmh", 20, "a cap of 20 is under the lowest level, 30"),
        ("freight", "speed_cap", 3, "time", "6:00", "the times must rise"),
        ("freight", "vehicles", 2, "fuel_l_per_100km", 20, "the fuel model cmem does not use this"),
        ("freight", "vehicles", 2, "fuel_model", "cmen", "'cmen' is not one of .*did you mean 'cmem'"),
    ],
)
def test_a_mistake_is_told_once_at_its_cell(family, sheet, row, column, value, cause, tmp_path):
    put(sheets := example(family), sheet, row, column, value)
    lines = told(read_as, "xlsx" if value == "#N/A" else "csv", sheets, tmp_path)
    assert_match(lines, [f"sheet {sheet}, row {row}, column {column}: {cause}"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"depots": "name,lat,lon / Office,52,5"}, "sheet depots, row 1, column id: this column is missing"),
        ({"depots": "id,ID,lat,lon / Office,2,52,5"}, "sheet depots, row 1, column ID: id is given twice"),
        ({"depots": "Office,52,5"}, "sheet depots, row 1: expected a row of headers"),
        ({"depots": "id,lat,lon"}, "sheet depots: there must be a row"),
        ({"depots": "id,lat,lon / Office,52,1,5,2"}, "sheet depots, row 2, column E: this row is longer"),
        ({"depots": "id / Office"}, "sheet depots, row 2, column longitude: it is not known where this is"),
        (
            {"depots": "id,lat,lon,height_m / Office,52,5,9"},
            "visits, row 2, column height_m: other places have",
        ),
        (
            {"vehicles": "id / Car"},
            "sheet vehicles, row 2, column fuel_model: the objective co2 needs a fuel",
        ),
        (
            {"visits": "id,lat,lon,demand_kg / a,1,1,5"},
            "column demand_kg: the vehicles have no column capacity_kg",
        ),
        (
            {"distances_km": ",Office / Office,0"},
            "visits, row 2, column id: the matrix .* no row or column for 'V201'",
        ),
        ({"distances_km": "a / b", "Distances (m)": "a / b"}, "there are two sheets of distances_km"),
    ],
)
def test_mistakes_in_a_whole_sheet(changes, message, tmp_path):
    with pytest.raises(gr.InputError, match=message):
        gr.read(as_folder(example("visits") | parsed(**changes), tmp_path))


@pytest.mark.parametrize("family", FAMILIES)
def test_unknown_names_get_a_warning_with_the_nearest(family):
    sheets = example(family) | parsed(statons="id")
    put(sheets, "vehicles", 2, "max_durashun_min", 5)
    sheets["settings"].append(["objectiv", "co2"])
    with pytest.warns(UserWarning, match="is not known") as caught:
        assert from_rows(sheets) == from_rows(example(family))
    hints = [re.search(r"did you mean '(\w+)'", str(each.message))[1] for each in caught]
    assert hints == ["stations", "objective", "max_duration_min"]


def test_a_name_without_its_unit_is_read_in_ours_with_a_warning():
    sheets = example("visits")
    sheets["visits"][0][6] = "Service"
    with pytest.warns(UserWarning, match="'Service' names no unit, and is read as service_min"):
        assert from_rows(sheets).visits[0].service == 15


def test_an_open_quote_and_a_lone_csv_file(tmp_path):
    folder = as_folder(example("rides"), tmp_path)
    with pytest.raises(gr.InputError, match="give the folder"):
        gr.read(folder / "rides.csv")
    (folder / "depots.csv").write_text('id,place\n"Garage,Garage\n')
    with pytest.raises(gr.InputError, match="sheet depots: in row 2, a quoted cell does not end"):
        gr.read(folder)


def test_a_flood_of_mistakes_is_cut_short():
    frames = gr.template("freight")
    frames["customers"] = pd.concat([frames["customers"]] * 50)
    assert len(told(gr.from_frames, frames)) == 200


@pytest.mark.parametrize(
    ("frames", "message"),
    [({}, "no sheet named depots"), ([], "expected a dict"), ({"rides": []}, "expected a pandas DataFrame")],
)
def test_what_is_not_frames(frames, message):
    with pytest.raises(gr.InputError, match=message):
        gr.from_frames(frames)


@pytest.mark.parametrize(
    ("sheet", "title", "hint"),
    [
        ("rides", "pickup_latst", "pickup_latest"),
        ("rides", "Max ride time", "max_ride_min"),
        ("vehicles", "capcity_wheelchair", "capacity"),
        ("vehicles", "duration", "max_duration_min"),
        *(("rides", title, None) for title in ("pickup_phone", "delivery_notes", "date", "prize", "?")),
        *(("vehicles", title, None) for title in ("comment", "colour", "driver", "skills", "shift_start")),
    ],
)
def test_an_ignored_column_is_noted_with_a_hint_only_if_one_is_near(sheet, title, hint, tmp_path):
    put(sheets := example("rides"), sheet, 2, title, 5)
    cause = f"{title!r} is not known, and is ignored" + (f" (did you mean {hint!r}?)" if hint else "")
    assert noted("csv", sheets, tmp_path)[1] == [f"sheet {sheet}, row 1, column {title}: {cause}"]


def test_notes_change_neither_the_saved_instance_nor_its_fingerprint(tmp_path):
    put(sheets := example("rides"), "rides", 2, "skills", "ramp")
    instances = {"noted": noted("frames", sheets, tmp_path)[0], "plain": from_rows(example("rides"))}
    for name, instance in instances.items():
        gr.write(instance, tmp_path / name)
    assert (tmp_path / "noted").read_text() == (tmp_path / "plain").read_text()
    assert fingerprint(instances["noted"]) == fingerprint(instances["plain"])
