"""Reports for the people who carry out a plan: an HTML page to print, or a schedule for a spreadsheet."""

import os
from importlib import import_module
from pathlib import Path

from greenroute.instances.errors import InputError
from greenroute.instances.instance import Instance
from greenroute.plans.result import Result

_WRITERS = {".html": "page", ".xlsx": "workbook", ".csv": "csv_file"}  # each is imported when it is needed
SUFFIXES = tuple(_WRITERS)


def write_report(instance: Instance, result: Result, path: str | os.PathLike[str]) -> None:
    """Write a result for planners and drivers to read.

    Args:
        instance: the problem that was solved.
        result: from `solve` or `certify`.
        path: its suffix chooses the form. `.html` is one page that works offline: totals, a map, a timeline,
            the unserved jobs and a printable sheet for each driver. `.xlsx` and `.csv` are the schedule,
            with a row for each step.

    Raises:
        InputError: if the result does not belong to the instance, or the suffix is none of these.

    Example:
        >>> tiny = gr.sample("tiny")
        >>> gr.write_report(tiny, gr.solve(tiny, method="milp"), "plan.html")
    """
    from greenroute.reports.plan import plan_of

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, found {path!r:.40}", ("path",))
    path = Path(path)
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the name must end in .html, .xlsx or .csv")
    plan = plan_of(instance, result)
    import_module(f"{__name__}.{_WRITERS[path.suffix.lower()]}").write(plan, path)
