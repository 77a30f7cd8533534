"""The templates' data: a small day's work for each family. The first row of a sheet is its header."""

Rows = list[tuple[str | float | None, ...]]


def _sheet(header: str, *rows: tuple[str | float | None, ...]) -> Rows:
    return [tuple(header.split()), *rows]


def _settings(**values: str | float) -> Rows:
    return _sheet("setting value", *values.items())


_RIDES = {
    "rides": _sheet(
        "id pickup_place delivery_place pickup_earliest pickup_latest delivery_earliest delivery_latest "
        "load_patient load_wheelchair max_ride_min pickup_service_min delivery_service_min",
        ("R101", "Mill Lane", "Hospital", None, None, "08:15", "08:30", 1, None, 40, 3, 3),
        ("R102", "Care home", "Hospital", None, None, "08:20", "08:45", None, 1, 45, 6, 5),
        ("R103", "Orchard Close", "Dialysis", None, None, "08:30", "08:45", 1, None, 40, 3, 3),
        ("R104", "Station Road", "Day centre", "09:00", "09:20", None, None, 2, None, 35, 3, 3),
        ("R105", "Care home", "Day centre", "09:10", "09:30", None, None, 1, 1, 45, 6, 5),
        ("R106", "Hospital", "Mill Lane", "11:00", "11:20", None, None, 1, None, 40, 3, 3),
        ("R107", "Hospital", "Care home", "11:10", "11:30", None, None, None, 1, 45, 5, 6),
        ("R108", "Dialysis", "Orchard Close", "13:00", "13:20", None, None, 1, None, 40, 3, 3),
    ),
    "vehicles": _sheet(
        "id count depot capacity_patient capacity_wheelchair max_duration_min fuel_l_per_100km",
        ("Minibus", 1, "Garage", 6, 2, 480, 11.5),
        ("Van", 1, "Garage", 3, 1, 480, 7.8),
    ),
    "depots": _sheet("id place earliest latest", ("Garage", "Garage", "07:00", "17:00")),
    "places": _sheet(
        "id name latitude longitude",
        ("Garage", "Garage, Canal Street", 52.6215, -1.1412),
        ("Hospital", "General Hospital, main entrance", 52.6304, -1.0791),
        ("Dialysis", "Dialysis unit", 52.6588, -1.0853),
        ("Day centre", "Riverside day centre", 52.6452, -1.1336),
        ("Care home", "Meadow View care home", 52.5917, -1.1048),
        ("Mill Lane", "14 Mill Lane", 52.6023, -1.1687),
        ("Orchard Close", "3 Orchard Close", 52.6761, -1.1479),
        ("Station Road", "82 Station Road", 52.6398, -1.1925),
    ),
    "breaks": _sheet(
        "id vehicle duration_min earliest latest at_depot", ("Lunch", None, 30, "11:30", "13:00", "no")
    ),
    "settings": _settings(name="Patient transport, Monday", objective="distance", speed_kmh=25),
}

_VISITS = {
    "visits": _sheet(
        "id name latitude longitude earliest latest service_min together_with",
        ("V201", "Insulin, 14 Mill Lane", 52.6023, -1.1687, "07:30", "08:00", 15, None),
        ("V202", "Morning care, 3 Orchard Close", 52.6761, -1.1479, "07:30", "08:30", 40, None),
        ("V203", "Hoist, 82 Station Road", 52.6398, -1.1925, "08:30", "09:30", 30, "V204"),
        ("V204", "Hoist, 82 Station Road, second carer", 52.6398, -1.1925, "08:30", "09:30", 30, "V203"),
        ("V205", "Dressing, 27 Church Walk", 52.6588, -1.0853, "09:30", "11:00", 25, None),
        ("V206", "Blood test, Meadow View care home", 52.5917, -1.1048, "09:30", "10:30", 10, None),
        ("V207", "Medication, 5 Park Terrace", 52.6304, -1.0791, "10:30", "11:30", 15, None),
        ("V208", "Lunch call, 41 Bridge Street", 52.6452, -1.1336, "11:30", "12:30", 30, None),
    ),
    "vehicles": _sheet(
        "id count depot max_duration_min fuel_l_per_100km co2_kg_per_l",
        ("Hybrid car", 1, "Office", 360, 4.4, 2.31),
        ("Diesel car", 2, "Office", 360, 5.9, 2.61),
    ),
    "depots": _sheet(
        "id name latitude longitude earliest latest",
        ("Office", "Home care office", 52.6215, -1.1412, "07:00", "14:00"),
    ),
    "settings": _settings(name="Home care, morning round", objective="co2", speed_kmh=25),
}

_FREIGHT = {
    "customers": _sheet(
        "id name x_km y_km demand_kg service_min",
        ("C301", "Builders' yard", 12.4, 8.1, 1450, 25),
        ("C302", "Farm shop", 18.9, -3.5, 380, 10),
        ("C303", "Garden centre", 6.2, -11.7, 920, 20),
        ("C304", "Hardware store", -7.8, 5.3, 540, 15),
        ("C305", "School kitchen", 27.5, 14.6, 260, 10),
        ("C306", "Supermarket, ring road", 35.1, 2.8, 2100, 30),
    ),
    "vehicles": _sheet(
        "id count depot capacity_kg fixed_cost fuel_model curb_weight_kg displacement_l frontal_area_m2",
        ("Light truck, west", 2, "West", 2600, 42, "cmem", 3500, 2.8, 7.0),
        ("Medium truck, east", 1, "East", 5000, 60, "cmem", 5500, 5.0, 7.6),
    ),
    "depots": _sheet(
        "id name x_km y_km earliest latest",
        ("West", "West warehouse", 0.0, 0.0, "07:00", "17:00"),
        ("East", "East warehouse", 30.0, 6.5, "07:00", "17:00"),
    ),
    "speed_levels": _sheet("speed_kmh", (30,), (50,), (70,)),
    "speed_cap": _sheet("time speed_kmh", ("07:00", 30), ("09:30", 70), ("15:00", 70), ("17:00", 30)),
    "settings": _settings(
        name="Wholesale deliveries", objective="cost", wage_per_h=18, fuel_price_per_l=1.65
    ),
}

EXAMPLES = {"rides": _RIDES, "visits": _VISITS, "freight": _FREIGHT}
