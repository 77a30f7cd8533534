"""A result for the people who carry it out: a page to read and print, or a schedule for a spreadsheet."""

import os
from importlib import import_module
from pathlib import Path

from greenroute.instances.errors import InputError
from greenroute.instances.instance import Instance
from greenroute.plans.result import Result

_WRITERS = {".html": "page", ".xlsx": "workbook", ".csv": "csv_file"}  # each is imported when it is needed
SUFFIXES = tuple(_WRITERS)


def write_report(instance: Instance, result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result of `instance` for people to read. The end of the name chooses the form.

    `.html` is one page that works offline: totals, a map, a timeline, the unserved jobs and a printable sheet
    for each driver. `.xlsx` and `.csv` are the schedule, with a row for each stop.
    """
    from greenroute.reports.plan import plan_of

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, found {path!r:.40}", ("path",))
    path = Path(path)
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the name must end in .html, .xlsx or .csv")
    plan = plan_of(instance, result)
    import_module(f"{__name__}.{_WRITERS[path.suffix.lower()]}").write(plan, path)
