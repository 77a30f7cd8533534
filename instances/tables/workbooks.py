"""Loading sheets from an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from greenroute.instances.errors import InputError
from greenroute.instances.formats.text import MOST_BYTES, OLD_OFFICE, too_large
from greenroute.instances.tables.percentages import is_percentage
from greenroute.instances.tables.sheets import Row, Sheet, Source, Unreadable, filled_rows, require_size

_LAST_ROW = 1_048_576  # of any spreadsheet
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NEVER_CALCULATED = re.compile(rb"""calcPr\s[^>]*(fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false))""")
_ZEROS = 0, "0", time(0), timedelta(0)  # as each kind of number format gives it
_NOT_COMPUTED = Unreadable(
    "this formula has no saved value: open the workbook in a spreadsheet, recalculate it, and save it"
)


def sources(path: Path, data: bytes) -> list[Source]:
    try:
        with _guarded():
            _require_xlsx(data)
            book = _Book(data)
            return [(sheet.title, partial(book.load, sheet.title)) for sheet in book.formulas.worksheets]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@contextmanager
def _guarded() -> Iterator[None]:
    """Report any exception from openpyxl as a damaged workbook, and silence its warnings about styles."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the workbook is damaged ({error!r:.80}): save it again as .xlsx") from None


def _require_xlsx(data: bytes) -> None:
    if data.startswith(OLD_OFFICE):
        raise InputError("this is an old .xls workbook, or has a password: save it as .xlsx, without one")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {part.filename for part in archive.infolist()}
        # zipfile unpacks no more than a part declares, so these sizes can be trusted.
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise InputError(too_large("the workbook, unpacked,"))
    if "content.xml" in parts:
        raise InputError("this is an OpenDocument (.ods) file: save it as .xlsx")
    if "[Content_Types].xml" not in parts or "xl/workbook.bin" in parts:
        raise InputError("this archive is not an .xlsx workbook: unpack it, or save it as .xlsx")


class _Book:
    """openpyxl gives formulas or their saved values, so a sheet that has a formula is read twice."""

    def __init__(self, data: bytes) -> None:
        from openpyxl import load_workbook

        self._open = partial(load_workbook, io.BytesIO(data), read_only=True, keep_links=False)
        self.formulas = self._open()
        # XlsxWriter saves 0 for every formula, and asks for a calculation on loading. The request is read
        # from the XML, because openpyxl reports it even where there is none.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
            self._has_false_zeros = any(map(_NEVER_CALCULATED.search, parts))

    @cached_property
    def _values(self) -> Any:
        return self._open(data_only=True)

    def load(self, name: str) -> Sheet:
        with _guarded():
            rows = filled_rows(self._rows(name))
            _fill_merged(self.formulas[name], rows)
        return Sheet(name, rows)

    def _rows(self, name: str) -> Iterator[tuple[int, list[object]]]:
        saved = None
        for number, cells in _numbered(self.formulas[name]):
            if any(cell.data_type == "f" for cell in cells):
                saved = saved or _numbered(self._values[name])
                values = next(row for at, row in saved if at == number)
                yield number, [self._saved(*both) for both in zip(cells, values, strict=True)]
            else:
                yield number, list(map(self._value, cells))

    def _saved(self, formula: Any, cell: Any) -> object:
        is_missing = cell.value is None and cell.data_type != "str"
        is_false = self._has_false_zeros and cell.value in _ZEROS
        return _NOT_COMPUTED if formula.data_type == "f" and (is_missing or is_false) else self._value(cell)

    def _value(self, cell: Any) -> object:
        value = cell.value
        if cell.data_type == "e":
            return Unreadable(f"this cell holds the error {value!r:.20}")
        if isinstance(value, datetime) and value.year <= self.formulas.epoch.year + 1:
            from openpyxl.utils.datetime import to_excel

            return timedelta(days=to_excel(value, self.formulas.epoch))  # a time from 24:00 on
        if type(value) in (int, float) and is_percentage(value, cell.number_format):
            return f"{100 * value:.10f}%"
        return value


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # the size that a file states is often wrong
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise InputError(f"the workbook is damaged: it has a row beyond {_LAST_ROW:,}")
        yield number, cells


def _fill_merged(sheet: Any, rows: list[Row]) -> None:
    """Copy a cell that is merged downwards into each of its rows. The file has it in the first only."""
    from openpyxl.utils import range_boundaries

    by_number, size = {row.number: row for row in rows}, 0
    with sheet._get_source() as source:  # read-only sheets have no other way to their merged cells
        areas = _MERGED.findall(source.read())
    for area in areas:
        column, top, _, bottom = range_boundaries(area.decode())
        size += column * max(0, bottom - top)
        require_size(0, size)
        below = (by_number[number] for number in range(top + 1, bottom + 1) if number in by_number)
        if top in by_number and (value := by_number[top].cell(column - 1)) is not None:
            for row in below:
                row.cells.extend([None] * (column - len(row.cells)))
                row.cells[column - 1] = value
