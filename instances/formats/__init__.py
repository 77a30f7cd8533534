"""Reading and writing files: greenroute's own JSON, and the formats of the public benchmark sets."""

import os
from collections.abc import Callable

from greenroute.instances.formats import darp, green_vrp, mdvrp, pdptw, prp, vrps
from greenroute.instances.formats.text import Line
from greenroute.instances.instance import Instance

FilePath = str | os.PathLike[str]


def reader_for(lines: list[Line]) -> Callable[[list[Line]], Instance]:
    """The reader for a benchmark file, chosen by the layout of its lines."""
    if ":" in lines[0].text and any(line.words[0].upper().startswith(("NODES", "SIZE")) for line in lines):
        return pdptw.read_sartori_buriol
    for layout in vrps, green_vrp, prp, mdvrp:
        if layout.recognises(lines):
            reader: Callable[[list[Line]], Instance] = layout.read
            return reader
    # The numbers of words in the header and in a row. One match is enough: the reader then names the slip.
    layouts = {(5, 7): darp.read_cordeau, (2, 5): darp.read_hdarp, (3, 9): pdptw.read_li_lim}
    widths = [len(line.words) for line in lines[:3]]
    for (header, row), reader in layouts.items():
        if widths[1:2] == [row] and (widths[0] == header or widths[2:] == [row]):
            return reader
    for (header, row), reader in layouts.items():
        if widths[0] == header and widths[2:] in ([], [row]):
            return reader
    known = (
        "a workbook, a folder of CSV files, greenroute JSON, "
        "or a Cordeau, HDARP, Li and Lim, Sartori and Buriol, G-VRP, VRPS, PRP or MDVRP file"
    )
    raise lines[0].error(0, f"the format is not known: expected {known}")
