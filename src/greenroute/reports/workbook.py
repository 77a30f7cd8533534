"""The schedule as a workbook: stops, routes, unserved jobs and a summary, on a sheet each."""

from datetime import timedelta
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from greenroute.instances.formats.output import as_cell, printable, replacing
from greenroute.reports import rows, summary
from greenroute.reports.plan import Plan

_WIDEST = 90  # characters


def write(plan: Plan, path: Path) -> None:
    book = Workbook()
    book.remove(book.active)
    tables = {"Schedule": rows.stops, "Routes": rows.routes, "Unserved": rows.unserved, "Summary": _summary}
    for title, table in tables.items():
        _fill(book.create_sheet(title), table(plan))
    with replacing(path) as draft:
        book.save(draft)


def _summary(plan: Plan) -> rows.Table:
    result = plan.result
    facts: list[tuple[rows.Cell, ...]] = [("Instance", plan.instance.name), ("Status", result.status)]
    facts += [("Meaning", summary.explanation(plan))]
    facts += [(total.label, round(total.value, 4), total.unit) for total in summary.totals(plan)]
    facts += [("Note", note) for note in (*plan.notes, summary.origin(plan))]
    columns = ["item", "value", "unit"]
    return rows.Table(columns, [dict(zip(columns, fact, strict=False)) for fact in facts])


def _fill(sheet: Any, table: rows.Table) -> None:
    for column, name in enumerate(table.columns, 1):
        head = sheet.cell(1, column, name)
        head.font, head.fill = Font(bold=True), PatternFill("solid", fgColor="E4EBF1")
        values = [row.get(name) for row in table.rows]
        for line, value in enumerate(values, 2):
            _put(sheet.cell(line, column), value)
        longest = max(len(text) for text in (name, *values) if isinstance(text, str))
        sheet.column_dimensions[get_column_letter(column)].width = min(_WIDEST, max(longest, 6) + 4)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0


def _put(cell: Any, value: rows.Cell) -> None:
    if not isinstance(value, str):
        cell.value = value
        if isinstance(value, timedelta):
            cell.number_format = "[hh]:mm"
    elif value:
        cell.value = printable(value)
        cell.data_type = "s"  # openpyxl takes =1+1 for a formula, and #N/A for an error
        cell.quotePrefix = as_cell(value) != value  # so that it stays text when it is edited
        if len(value) > _WIDEST:
            cell.alignment = Alignment(wrap_text=True)
