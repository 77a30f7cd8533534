"""Small instances whose plans can be worked out on paper, and a reader for the page."""

from functools import cache
from html.parser import HTMLParser

import greenroute as gr

ON_THE_CLOCK = {"clock_times": True, "seconds_per_unit": 60, "metres_per_unit": 1000}


def morning(**changes):
    """A km takes a minute, a stop 2. Each vehicle burns 0.1 litres a km, and a litre is 2 kg of CO2.

    The bus leaves at 08:20 for Ada, 10 km east at 08:30. It is at the clinic, 5 km on, at 08:37, and back at
    08:54: 30 km. Ben is 12 km north at 08:30, so the car takes him 8 km further and returns: 40 km. The
    choir of 9 fits neither. Each vehicle has the kind of seat that one rider needs.
    """

    def ride(name, who, start, end, load):
        pickup = gr.Stop(name, start, name=who, early=510, late=510, service=2)
        return gr.Request(pickup, gr.Stop(name.upper(), end, name="Clinic", service=2), load=load)

    fuel = {"fuel": gr.ConstantFuel(0.1), "co2_per_litre": 2}
    return gr.Instance(
        name="Monday",
        depots=[gr.Depot("garage", 0, early=480, late=720)],
        vehicle_types=[
            gr.VehicleType(name="Bus", capacity=(4, 0), **fuel),
            gr.VehicleType(name="Car", capacity=(0, 1), **fuel),
        ],
        requests=[
            ride("a", "Ada", 1, 2, (1, 0)),
            ride("b", "Ben", 3, 4, (0, 1)),
            ride("c", "Choir", 5, 2, (9, 0)),
        ],
        coordinates=[(0, 0), (10, 0), (15, 0), (0, 12), (0, 20), (9, 9)],
        **ON_THE_CLOCK,
    ).replace(**changes)


@cache
def solved(instance):
    return gr.solve(instance, iterations=100)


class Page(HTMLParser):
    """`text` is what a reader sees, with one space between the pieces. `tags` has names and attributes."""

    def __init__(self, markup):
        super().__init__()
        self.tags, self.pieces = [], []
        self.feed(markup)
        self.text = " ".join(piece.strip() for piece in self.pieces if piece.strip())

    def handle_starttag(self, name, attributes):
        self.tags.append((name, dict(attributes)))

    def handle_data(self, data):
        if self.cdata_elem not in ("script", "style"):
            self.pieces.append(data)

    def count(self, name, kind=None):
        return sum(tag == name and kind in (None, *each.get("class", "").split()) for tag, each in self.tags)


def page_of(instance, result, folder):
    gr.write_report(instance, result, folder / "plan.html")
    return Page((folder / "plan.html").read_text(encoding="utf-8"))
