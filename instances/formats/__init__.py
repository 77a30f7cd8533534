"""Reading and writing files. A file's format is detected from its content."""

import os
from collections.abc import Callable
from pathlib import Path

from greenroute.instances import tables
from greenroute.instances.errors import InputError
from greenroute.instances.formats import darp, documents, green_vrp, mdvrp, pdptw, prp, published, vrps
from greenroute.instances.formats.output import write_text
from greenroute.instances.formats.scaling import with_scaled_service
from greenroute.instances.formats.text import Line, read_bytes, read_text, split_lines, text_of
from greenroute.instances.instance import Instance
from greenroute.instances.result import Result
from greenroute.instances.solution import Solution

FilePath = str | os.PathLike[str]


def read(path: FilePath, *, service_scale: float | None = None) -> Instance:
    """Read an instance: a workbook, a folder of CSV files, our JSON, or a public benchmark file.

    With `service_scale`, every service time is multiplied by it and rounded down to a whole number.
    """
    instance = _read(Path(path))
    return instance if service_scale is None else with_scaled_service(instance, service_scale)


def _read(path: Path) -> Instance:
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where it may not look
        return tables.read_folder(path)
    data = read_bytes(path)
    if data.startswith((tables.ZIP, tables.OLD_OFFICE)):
        return tables.read_workbook(path, data)
    text = text_of(path, data)
    if _is_json(text):
        return documents.loads(Instance, path, text)
    lines = split_lines(path, text)
    name = path.stem if path.suffix in (".txt", ".dat") else path.name
    try:
        return _reader(lines)(lines).replace(name=name)
    except InputError as error:
        if path.suffix.lower() in (".csv", ".tsv"):
            raise InputError(
                f"{path}: a CSV file is one sheet: give the folder that holds them all"
            ) from None
        if not str(error).startswith(str(path)):  # the data model refuses the whole, and knows no line
            raise lines[0].error(0, str(error)) from None
        raise


def read_solution(path: FilePath, instance: Instance) -> Solution:
    """Read a plan for `instance`: any JSON with `routes`, such as a result, or a published solution."""
    path = Path(path)
    text = read_text(path)
    if _is_json(text):
        return documents.loads(Solution, path, text, only_known_keys=False)
    return Solution.from_orders(instance, published.read_orders(split_lines(path, text), instance))


def read_result(path: FilePath) -> Result:
    """Read a result that `write` or `greenroute solve -o` saved."""
    path = Path(path)
    return documents.loads(Result, path, read_text(path))


def write(item: Instance | Result | Solution, path: FilePath) -> None:
    """Save as JSON, from which an equal object is read back."""
    if not isinstance(item, Instance | Result | Solution):
        raise InputError(f"expected an Instance, a Result or a Solution to write, found {item!r:.40}")
    write_text(Path(path), documents.dumps(item))


def _is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def _reader(lines: list[Line]) -> Callable[[list[Line]], Instance]:
    if ":" in lines[0].text and any(line.words[0].upper().startswith(("NODES", "SIZE")) for line in lines):
        return pdptw.read_sartori_buriol
    for layout in vrps, green_vrp, prp, mdvrp:
        if layout.recognises(lines):
            reader: Callable[[list[Line]], Instance] = layout.read
            return reader
    # The widths of the header and of the line below it. Either is enough, so that a slip in one is named.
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
