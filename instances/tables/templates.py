"""Writing an example as a workbook or as a folder of CSV files, with a sheet that explains every column."""

import csv
import os
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.formats.output import replacing
from greenroute.instances.tables import cells, folders, names, schema
from greenroute.instances.tables.examples import EXAMPLES, Rows
from greenroute.instances.tables.sheets import letters

# Ids are text, or a spreadsheet would turn 007 into 7.
_FORMATS: dict[object, str] = {cells.clock: "[hh]:mm", cells.identifier: "@"}


def example(family: str) -> dict[str, Rows]:
    require_one_of("family", family, EXAMPLES)
    return EXAMPLES[family]


def write_template(family: str, path: Path) -> None:
    """Write a workbook if `path` ends in .xlsx, else a folder. A workbook or sheet is never overwritten."""
    sheets = example(family) | {schema.HELP: list(_help(family))}
    try:
        (_write_workbook if path.suffix.lower() == ".xlsx" else _write_folder)(sheets, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _help(family: str) -> Iterator[tuple[str | float | None, ...]]:
    yield "sheet", "column", "required", "meaning"
    for table in schema.TABLES:
        if family in table.families:
            yield table.name, None, None, table.meaning
            for column in table.columns:
                if family in column.families:
                    yield table.name, column.name, "yes" if column.is_required else None, column.meaning
    yield from ((each.name, None, None, each.meaning) for each in schema.MATRICES if family in each.families)


def _require_absent(path: Path) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path}: this is there already, and would be lost: choose another name")


def _write_folder(sheets: dict[str, Rows], folder: Path) -> None:
    is_new = not folder.is_dir()
    at_risk = [folder] if is_new else [file for file in folders.sheet_files(folder) if names.sheet(file.stem)]
    for path in at_risk:
        _require_absent(path)
    with TemporaryDirectory(prefix=".greenroute-", dir=folder.parent if is_new else folder) as scratch:
        draft = Path(scratch, "tables")  # the scratch folder itself is private to its owner
        draft.mkdir()
        for name, rows in sheets.items():
            with (draft / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
        for done in [draft] if is_new else list(draft.iterdir()):
            done.rename(folder if is_new else folder / done.name)


def _write_workbook(sheets: dict[str, Rows], path: Path) -> None:
    from openpyxl import Workbook

    _require_absent(path)
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows)
    with replacing(path) as draft:
        book.save(draft)


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, Font, PatternFill

    table = next((table for table in schema.TABLES if table.name == sheet.title), None)
    sheet.freeze_panes = "B2"
    for at, (title, *values) in enumerate(zip(*rows, strict=True)):
        header = sheet.cell(1, at + 1, title)
        header.font, header.fill = Font(bold=True), PatternFill("solid", fgColor="DDEBDA")
        whole = sheet.column_dimensions[letters(at)]
        whole.width = 3 + max(len(str(value or "")) for value in (title, *values))
        column = table and _column(table, str(title))
        if column:
            header.comment = Comment(column.meaning, "greenroute", height=100, width=320)
            whole.number_format = _FORMATS.get(column.read, "General")  # also for rows yet to be typed
        for row, value in enumerate(values, 2):
            is_time = column and column.read is cells.clock and value
            cell = sheet.cell(row, at + 1, timedelta(minutes=cells.clock(value)) if is_time else value)
            cell.number_format = whole.number_format
            if title == "value":
                cell.alignment = Alignment(horizontal="left")


def _column(table: schema.Table, title: str) -> schema.Column | None:
    stem = title.partition("_")[0]
    return next((c for c in table.columns if c.name == (stem if c.has_kinds else title)), None)
