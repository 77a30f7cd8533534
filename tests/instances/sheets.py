"""The templates as plain rows, and ways to save them."""

import csv
import io
import warnings

import openpyxl
import pandas as pd
import pytest

import greenroute as gr
from greenroute.instances.tables.examples import EXAMPLES

FAMILIES = list(EXAMPLES)
JOBS = {"rides": "rides", "visits": "visits", "freight": "customers"}
in_every_form = pytest.mark.parametrize("kind", ["csv", "xlsx", "frames"])


def example(family):
    return {name: [list(row) for row in rows] for name, rows in EXAMPLES[family].items()}


def parsed(**texts):
    """Sheets from text, with ` / ` between rows."""
    return {name: list(csv.reader(text.split(" / "))) for name, text in texts.items()}


def put(sheets, name, row, column, value):
    """Rows count as in a spreadsheet. A column that is not there is added."""
    header = sheets[name][0]
    if column not in header:
        for each in sheets[name]:
            each.append(column if each is header else None)
    sheets[name][row - 1][header.index(column)] = value


def each_cell(sheets, change):
    return {name: [list(map(change, row)) for row in rows] for name, rows in sheets.items()}


def as_folder(sheets, path, encoding="utf-8", **dialect):
    path.mkdir(exist_ok=True)
    for name, rows in sheets.items():
        csv.writer(text := io.StringIO(), **dialect).writerows(rows)
        (path / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    return path


def as_workbook(sheets, path, finish=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    finish(book)
    book.save(path)
    return path


def from_rows(sheets):
    """Through frames whose index is a spreadsheet's row numbers."""
    return gr.from_frames(
        {
            name: pd.DataFrame(rows, columns=header, index=range(2, len(rows) + 2))
            for name, (header, *rows) in sheets.items()
        }
    )


def read_as(kind, sheets, folder):
    if kind == "frames":
        return from_rows(sheets)
    return gr.read({"csv": as_folder, "xlsx": as_workbook}[kind](sheets, folder / "day"))


def noted(kind, sheets, folder):
    """The instance and its notes, each of which was also a warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        instance = read_as(kind, sheets, folder)
    assert [str(each.message).removeprefix(f"{folder / 'day'}: ") for each in caught] == list(instance._notes)
    return instance, list(instance._notes)


def refusal(kind, sheets, folder):
    with warnings.catch_warnings(action="ignore"), pytest.raises(gr.InputError) as raised:
        read_as(kind, sheets, folder)
    return str(raised.value)


def typed(**texts):
    """As `parsed`, with numbers as numbers, and every row as wide as the widest."""

    def value(cell):
        try:
            return float(cell) if cell[-1].isdigit() else cell
        except (ValueError, IndexError):
            return cell or None

    return {
        name: [[*map(value, row), *[None] * (max(map(len, rows)) - len(row))] for row in rows]
        for name, rows in parsed(**texts).items()
    }
