"""What is drawn is read back from the axes. The plan is the one in the `tiny` fixture's docstring."""

import attrs
import numpy as np
import pytest
from matplotlib.figure import Figure

import greenroute as gr
from greenroute.cli import main

STARTS = {"a": 20, "b": 25, "A": 30, "B": 34, "c": 40, "C": 45}


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture
def plan():
    stops = [gr.Step("pickup" if name.islower() else "delivery", name, at) for name, at in STARTS.items()]
    return gr.Solution(
        [gr.Route(0, [gr.Step("depot", "garage", 17), *stops, gr.Step("depot", "garage", 50)])]
    )


def drawn(ax, gid):
    (artist,) = ax.findobj(lambda each: each.get_gid() == gid)
    return artist


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_map_has_the_route_and_its_direction(tiny, plan, ax):
    assert gr.plot_routes(tiny, plan, ax) is ax
    corners = [[0, 0], [0, 3], [4, 3], [8, 3], [8, 0], [8, 0], [4, 0], [0, 0]]
    assert drawn(ax, "route-0").get_xydata().tolist() == corners
    assert all(text.xy[1] > text.xyann[1] for text in ax.texts if not text.get_text() and text.xy[0] == 0)
    assert legend(ax) == ["pickup", "delivery", "depot", "vehicle 0"]


def test_a_map_marks_what_is_unserved(tiny, ax):
    assert "unserved" in legend(gr.plot_routes(tiny, gr.Solution.from_orders(tiny, ["aA"]), ax))


def test_a_timeline_has_the_wait(tiny, plan, ax):
    """B ends at 35, and c, at the same place, starts at 40."""
    assert gr.plot_timeline(tiny, plan, ax) is ax
    (wait,) = drawn(ax, "route-0-wait").get_paths()
    assert (wait.vertices[:, 0].min(), wait.vertices[:, 0].max()) == (35, 40)


def test_load_fuel_and_speed_along_a_route(tiny, plan):
    fleet = [attrs.evolve(tiny.vehicle_types[0], fuel=gr.ConstantFuel(0.5))]
    instance = tiny.replace(vehicle_types=fleet, metres_per_unit=1000, seconds_per_unit=60)
    load, fuel, speed = (
        gr.plot_along(instance, plan, what=what, ax=Figure().subplots()) for what in ("load", "fuel", "speed")
    )
    assert list(load.lines[0].get_ydata()) == [0, 1, 2, 1, 0, 2, 0, 0]
    assert fuel.lines[0].get_ydata()[-1] == pytest.approx(11)
    assert np.array(speed.collections[0].get_segments())[:, :, 1] == pytest.approx(60)
    assert (speed.get_xlabel(), speed.get_ylabel()) == ("time (min)", "speed (km/h)")


def test_the_history_ends_at_the_optimum(tiny, ax):
    lines = gr.plot_history(gr.solve(tiny, iterations=200), ax).lines
    ends = {line.get_label(): line.get_ydata()[-1] for line in lines}
    assert (ends["best plan"], ends["bound"]) == pytest.approx((22, 22))


def test_a_bar_for_each_weighted_operator(tiny, ax):
    gr.plot_weights(gr.solve(tiny, method="ialns", iterations=50), ax)
    assert len(ax.patches) == 9 + 4


def test_a_matrix_gets_all_but_the_map(tiny, plan, ax, tmp_path):
    matrix = tiny.replace(coordinates=None, distances=tiny._distances_between(list(range(6))))
    with pytest.raises(gr.InputError, match="a map needs coordinates"):
        gr.plot_routes(matrix, plan, ax)
    gr.write(matrix, tmp_path / "matrix.json")
    assert main(["solve", str(tmp_path / "matrix.json"), "--iterations=99", f"--plot={tmp_path}/a.svg"]) == 0
    assert "route-0-wait" in (tmp_path / "a.svg").read_text()


def test_frames(tiny):
    result = gr.solve(tiny, iterations=200)
    assert result.routes_frame()["distance"].tolist() == [22]
    assert result.stops_frame(tiny)["distance"].sum() == 22
    assert tiny.stops_frame()["id"].tolist() == ["garage", "a", "A", "b", "B", "c", "C"]
    assert "<table" in tiny._repr_html_()
    assert "22.00" in result._repr_html_()
