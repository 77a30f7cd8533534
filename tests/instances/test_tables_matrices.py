"""Diagonals, closed legs, halves, times alone, and ids in another letter case."""

import math

import pytest

import greenroute as gr
from tests.instances.sheets import in_every_form, noted, parsed, put, refusal, typed

FULL = "from,Yard,A,B / Yard,0,4,9 / A,4,0,5 / B,9,5,0"
LEGS = [[0, 4, 9], [4, 0, 5], [9, 5, 0]]
DAY = {"depots": "id / Yard", "vehicles": "id / Van", "visits": "id / A / B"}
both_matrices = pytest.mark.parametrize("name", ["distances_km", "durations_min"])


def day(**changes):
    return typed(**DAY | {"distances_km": FULL, "durations_min": FULL} | changes)


def legs(instance, name):
    return getattr(instance, name.partition("_")[0]).tolist()


@in_every_form
@both_matrices
@pytest.mark.parametrize("cell", [9999, 1e30, -1, "inf", "x", "-", None, 0])
def test_the_diagonal_is_zero(kind, name, cell, tmp_path):
    sheets = day()
    for row, place in enumerate(("Yard", "A", "B"), 2):
        put(sheets, name, row, place, cell)
    instance, notes = noted(kind, sheets, tmp_path)
    assert legs(instance, name) == LEGS
    assert ["the diagonal is read as 0" in note for note in notes] == [True] * (cell not in ("-", None, 0))


@in_every_form
@both_matrices
@pytest.mark.parametrize("cell", ["inf", "Inf", "Infinity", "∞", None])
def test_no_road(kind, name, cell, tmp_path):
    put(sheets := day(), name, 3, "B", cell)
    instance, notes = noted(kind, sheets, tmp_path)
    assert legs(instance, name) == [[0, 4, 9], [4, 0, math.inf], [9, 5, 0]]
    assert notes == [f"sheet {name}, row 3, column B: an empty cell is read as no road"] * (cell is None)


def test_a_frame_may_hold_infinity_itself(tmp_path):
    put(sheets := day(), "distances_km", 2, "A", math.inf)
    assert noted("frames", sheets, tmp_path)[0].distances[0].tolist() == [0, math.inf, 9]


@in_every_form
@pytest.mark.parametrize("cell", ["-", "x", "-inf"])
def test_other_words_close_no_leg(kind, cell, tmp_path):
    put(sheets := day(), "distances_km", 3, "B", cell)
    assert f"found {cell!r}: for no road, leave the cell empty or write inf" in refusal(
        kind, sheets, tmp_path
    )


@in_every_form
@pytest.mark.parametrize(
    "half",
    ["from,Yard,A,B / Yard,0,4,9 / A,,0,5 / B,,,0", "from,Yard,A,B / B,9,5 / Yard / A,4"],
)
def test_half_a_matrix_is_mirrored(kind, half, tmp_path):
    sheets = day(distances_km=half) | (parsed(distances_km=half) if kind == "csv" else {})
    instance, (note,) = noted(kind, sheets, tmp_path)
    assert (instance.distances.tolist(), "only one half" in note) == (LEGS, True)


def test_a_one_way_ring_is_not_half_a_matrix(tmp_path):
    instance, _ = noted("csv", day(distances_km="from,Yard,A,B / Yard,0,4, / A,,0,5 / B,9,,0"), tmp_path)
    assert instance.distances.tolist() == [[0, 4, math.inf], [math.inf, 0, 5], [9, math.inf, 0]]


def test_what_may_be_no_road_or_a_slip_is_refused(tmp_path):
    short = day() | parsed(distances_km=FULL.replace("A,4,0,5", "A,4,0"))
    assert "row 3: this row has 3 cells, and the header 4" in refusal("csv", short, tmp_path)
    pair = day(visits="id / A", distances_km="from,Yard,A / Yard,0,4 / A,,0")
    assert "row 3, column Yard: this empty cell could mean no road, or" in refusal("csv", pair, tmp_path)


def test_only_a_closed_leg_needs_no_slope(tmp_path):
    slopes = "from,Yard,A,B / Yard,0,0,0 / A,0,0, / B,0,0,0"
    assert "slopes_percent, row 3, column B: expected" in refusal("csv", day(slopes_percent=slopes), tmp_path)
    closed = day(slopes_percent=slopes, durations_min=FULL.replace("0,5", "0,inf"))
    assert noted("csv", closed, tmp_path)[0].slopes[1, 2] == 0


@in_every_form
def test_times_alone_are_not_kilometres(kind, tmp_path):
    instance, (note,) = noted(kind, typed(**DAY, durations_min=FULL), tmp_path)
    assert instance.durations.tolist() == instance.distances.tolist() == LEGS
    assert (instance.metres_per_unit, instance.coordinates) == (None, None)
    assert note.endswith("minutes of driving stand in for distance")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"vehicles": "id,fuel_l_per_100km / Van,8"}, "column fuel_l_per_100km: fuel needs distances"),
        ({"depots": "id,x_km,y_km / Yard,0,0"}, "sheet visits, row 2, column x_km: it is not known where"),
    ],
)
def test_what_times_alone_cannot_give(changes, cause, tmp_path):
    assert cause in refusal("csv", typed(**DAY | changes, durations_min=FULL), tmp_path)


@in_every_form
def test_labels_and_places_match_in_any_letter_case(kind, tmp_path):
    sheets = day(
        depots="id,place / Yard,YARD",
        vehicles="id,depot / Van,yard",
        visits="id,place,together_with / One,a,TWO / Two,B / Three,A",
        distances_km="from,yard,a,b / Yard,0,4,9 / A,4,0,5 / B,9,5,0",
        durations_min=FULL.upper(),
    )
    instance, notes = noted(kind, sheets, tmp_path)
    assert instance.distances.tolist() == instance.durations.tolist() == LEGS
    assert [visit.place for visit in instance.visits] == [1, 2, 1]
    assert (instance.pairs, instance.vehicle_types[0].depot) == ((("One", "Two"),), "Yard")
    assert (
        "sheet vehicles, row 2, column depot: 'yard' is read as 'Yard': ids match in any letter case" in notes
    )


RIDES = {
    "settings": "setting,value / speed_kmh,60",
    "depots": "id / Yard",
    "vehicles": "id / Bus / Van",
    "places": "id,x_km,y_km / Yard,0,0 / Mill,1,0 / MILL,2,0 / Straße,3,0",
}


@in_every_form
def test_an_exact_match_wins(kind, tmp_path):
    rides, breaks = "id,pickup_place,delivery_place / R,MILL,STRASSE", "id,vehicle,duration_min / Tea,VAN,10"
    instance, _ = noted(kind, typed(**RIDES, rides=rides, breaks=breaks), tmp_path)
    assert instance.coordinates[:, 0].tolist() == [0, 2, 3]
    assert [each.breaks for each in instance.vehicle_types] == [(), (gr.Break("Tea", 10),)]


def test_a_matrix_may_tell_places_apart_by_letter_case(tmp_path):
    matrix = FULL.replace("B", "a")
    instance, notes = noted(
        "csv", day(visits="id / A / a", distances_km=matrix, durations_min=matrix), tmp_path
    )
    assert (instance.distances.tolist(), notes) == (LEGS, [])


def test_an_id_that_is_like_two_is_refused(tmp_path):
    sheets = typed(**RIDES, rides="id,pickup_place,delivery_place / R,mill,Yard")
    assert refusal("frames", sheets, tmp_path) == (
        "sheet rides, row 2, column pickup_place: "
        "'mill' could be 'Mill' or 'MILL': write it in the same letter case"
    )
