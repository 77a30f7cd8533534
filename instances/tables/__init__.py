"""Reading an instance from tables (a workbook, a folder of CSV files, or pandas frames), and templates.

The submodules are imported when they are needed, so that start-up stays quick.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from greenroute.instances.instance import Instance
from greenroute.instances.tables.mistakes import Mistakes

if TYPE_CHECKING:
    from pandas import DataFrame

    from greenroute.instances.tables.sheets import Source


def from_frames(frames: Mapping[str, "DataFrame"]) -> Instance:
    """Build an instance, in kilometres and minutes, from a pandas frame for each sheet.

    What is skipped, ignored or assumed gives a warning. docs/tables.md describes the sheets and columns.

    Args:
        frames: The frames by their sheets' names, as `template` gives them. NaN is an empty cell.

    Returns:
        The instance.

    Raises:
        InputError: Listing all the mistakes, up to 200, by sheet, index label and column.

    Example:
        >>> gr.from_frames(gr.template("rides")).family
        'rides'
    """
    from greenroute.instances.tables import dataframes

    return _assemble(dataframes.sources(frames), Mistakes(), "")


def template(family: str) -> dict[str, "DataFrame"]:
    """Give a small, filled example of a family's sheets, to change and pass to `from_frames`.

    Args:
        family: `rides`, `visits` or `freight`.

    Returns:
        A pandas frame for each sheet, by the sheet's name.

    Raises:
        InputError: If the family is not known.

    Example:
        >>> list(gr.template("visits"))
        ['visits', 'vehicles', 'depots', 'settings']
    """
    from pandas import DataFrame

    from greenroute.instances.tables import templates

    sheets = templates.example(family)
    return {name: DataFrame(rows, columns=header) for name, (header, *rows) in sheets.items()}


def is_one_instance(folder: Path) -> bool:
    """Whether this is a folder of one instance's sheets, rather than of many instances."""
    from greenroute.instances.tables import folders, names

    sheets = (names.sheet(file.stem) for file in folders.sheet_files(folder)) if folder.is_dir() else ()
    return any(sheet and sheet.name == "vehicles" for sheet in sheets)


def read_folder(folder: Path) -> Instance:
    from greenroute.instances.tables import folders

    mistakes = Mistakes(str(folder))
    return _assemble(folders.sources(folder, mistakes), mistakes, folder.resolve().name)


def read_workbook(path: Path, data: bytes) -> Instance:
    from greenroute.instances.tables import workbooks

    return _assemble(workbooks.sources(path, data), Mistakes(str(path)), path.stem)


def _assemble(sources: "list[Source]", mistakes: Mistakes, name: str) -> Instance:
    from greenroute.instances.tables.assembly import Assembly
    from greenroute.instances.tables.book import Book

    return Assembly(Book(sources, mistakes)).instance(name)
