import attrs
import pytest

import greenroute as gr
from tests.lines import on_a_line
from tests.reports.cases import ON_THE_CLOCK, morning, page_of, solved
from tests.strategies import FEATURES, GEOMETRIES, VISIT_FEATURES, with_features, with_visits


def test_totals_routes_and_reasons(tmp_path):
    text = page_of(morning(), solved(morning()), tmp_path).text
    assert "1 of 3 jobs not served. It is proved that no plan can serve every job." in text
    assert "Jobs served 2 of 3 Vehicles 2 Distance 70.0 km Fuel 7.0 litres CO₂ 14.0 kg" in text
    assert "Bus 1 08:20\N{EN DASH}08:54 30.0 3.0 6.0" in text
    assert "Choir (c) Its load of (9, 0) is over every vehicle's capacity, at best (4, 0)." in text


def test_a_sheet_for_each_driver(tmp_path):
    page = page_of(morning(), solved(morning()), tmp_path)
    assert page.count("article", "sheet") == 2
    rows = [
        "08:20 Leave garage 08:20 0 10.0",
        "1 08:30 Pick up Ada a to Clinic 08:30\N{EN DASH}08:30 08:32 1 5.0",
        "2 08:37 Drop off Clinic A from Ada 08:39 0 15.0",
        "08:54 Return garage",
    ]
    assert " ".join(rows) in page.text


def test_the_page_refers_to_no_other_file(tmp_path):
    tags = page_of(morning(), solved(morning()), tmp_path).tags
    links = [each[name] for _, each in tags for name in ("href", "src") if name in each]
    assert all(link.startswith(("#", "data:")) for link in links)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Best possible plan. Every job is served. It is proved that no plan has a lower distance."),
        ({"status": "feasible", "bound": 19.8, "gap": 0.1}, "none can lower the distance by over 10.00%."),
        ({"status": "feasible", "bound": None, "gap": None}, "no bound on the best one was found."),
        ({"notes": ["The run was interrupted."]}, "Notes The run was interrupted."),
    ],
)
def test_the_status_in_plain_words(tiny, tmp_path, changes, words):
    assert words in page_of(tiny, attrs.evolve(solved(tiny), **changes), tmp_path).text


def test_a_matrix_has_no_map(tmp_path):
    instance = gr.Instance(
        depots=[gr.Depot("depot", 0)],
        vehicle_types=[gr.VehicleType()],
        visits=[gr.Visit("v", 1, demand=2)],
        distances=[[0, 3], [4, 0]],
    )
    page = page_of(instance, solved(instance), tmp_path)
    assert (page.count("svg", "map"), page.count("div", "day")) == (0, 1)
    assert "Distance 7.00" in page.text


def test_a_pair_names_the_other_vehicle(tmp_path):
    instance = on_a_line(gr.Visit("a", 5), gr.Visit("b", 5), count=2).replace(pairs=[("a", "b")])
    text = page_of(instance, solved(instance), tmp_path).text
    assert all(f"start together with Vehicle {vehicle}" in text for vehicle in (0, 1))


def test_a_break_has_its_length_and_place(tmp_path):
    """The vehicle is out from 00:00 to 00:10 and must then rest at once."""
    visit = gr.Visit("v", 10, name="Mill", late=10)
    instance = on_a_line(visit, breaks=[gr.Break("tea", 15, early=10, late=10)]).replace(**ON_THE_CLOCK)
    assert "00:10 Break tea 15 min at Mill" in page_of(instance, solved(instance), tmp_path).text


def test_no_routes(tiny, tmp_path):
    hopeless = tiny.replace(vehicle_types=[gr.VehicleType(capacity=0.5)])
    page = page_of(hopeless, solved(hopeless), tmp_path)
    assert "No plan. It is proved that no plan can serve every job." in page.text
    assert page.count("article") == 0
    bound = gr.solve(tiny, method="bound", iterations=100)
    assert "Only a bound was asked for." in page_of(tiny, bound, tmp_path).text
    idle = tiny.replace(requests=[])
    assert "Jobs served 0 of 0" in page_of(idle, solved(idle), tmp_path).text


@pytest.mark.parametrize(
    ("order", "words"), [("abABcC", "Best possible plan."), ("AabBcCz", "This plan breaks a rule.")]
)
def test_a_certified_plan_without_times(tiny, tmp_path, order, words):
    certificate = gr.certify(tiny, gr.Solution.from_orders(tiny, [order]), iterations=100)
    page = page_of(tiny, certificate, tmp_path)
    assert words in page.text
    assert (page.count("article"), page.count("div", "timeline")) == (1, 0)
    assert "nan" not in page.text


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_every_feature_can_be_written(tmp_path, geometry):
    instances = [with_features(seed, geometry, each) for seed, each in enumerate(FEATURES)]
    for instance in instances + [
        with_visits(seed, geometry, each) for seed, each in enumerate(VISIT_FEATURES)
    ]:
        result = gr.solve(instance, method="search", iterations=20)
        page = page_of(instance, result, tmp_path)
        assert page.count("article") == result.vehicles_used
        assert not {"nan", "inf", "None"} & set(page.text.split())
        assert not any("nan" in value for _, each in page.tags for value in each.values())
        for suffix in "csv", "xlsx":
            gr.write_report(instance, result, tmp_path / f"plan.{suffix}")
