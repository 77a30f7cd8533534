"""`read`: an instance from any kind of file or folder. The content decides the format."""

import os
from pathlib import Path

from greenroute.instances import tables
from greenroute.instances.errors import InputError
from greenroute.instances.formats import FilePath, documents, reader_for
from greenroute.instances.formats.scaling import with_scaled_service
from greenroute.instances.formats.text import OLD_OFFICE, ZIP, read_bytes, split_lines, text_of
from greenroute.instances.instance import Instance


def read(path: FilePath, *, service_scale: float | None = None) -> Instance:
    """Read an instance from a workbook, a folder of CSV files, greenroute's JSON or a public benchmark file.

    Args:
        path: The file or folder. Its content decides the format.
        service_scale: Multiply every service time by this, and round it down to a whole number.

    Returns:
        The instance.

    Raises:
        InputError: The input cannot be read or used. The message gives the place and the cause.

    Example:
        >>> gr.write(gr.sample("tiny"), "tiny.json")
        >>> gr.read("tiny.json")
        <Instance 'tiny': 3 requests, 2 vehicles, 1 depots>
    """
    instance = _read(Path(path))
    return instance if service_scale is None else with_scaled_service(instance, service_scale)


def _read(path: Path) -> Instance:
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where it may not look
        return tables.read_folder(path)
    data = read_bytes(path)
    if data.startswith((ZIP, OLD_OFFICE)):
        return tables.read_workbook(path, data)
    text = text_of(path, data)
    if documents.is_json(text):
        return documents.loads(Instance, path, text)
    lines = split_lines(path, text)
    name = path.stem if path.suffix in (".txt", ".dat") else path.name
    try:
        return reader_for(lines)(lines).replace(name=name)
    except InputError as error:
        if path.suffix.lower() in (".csv", ".tsv"):
            cause = "a CSV file is one sheet: give the folder that holds them all"
            raise InputError(f"{path}: {cause}") from None
        if not str(error).startswith(str(path)):  # an error from `Instance` has no file or line yet
            raise lines[0].error(0, str(error)) from None
        raise
