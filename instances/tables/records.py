"""Parsing a sheet's rows into records, whose values remember the cells that they came from."""

from collections.abc import Callable
from typing import Any, NamedTuple

from greenroute.instances.errors import InputError
from greenroute.instances.tables import cells, names, schema
from greenroute.instances.tables.asides import Body
from greenroute.instances.tables.headings import Heading, value_of
from greenroute.instances.tables.mistakes import Mistakes, Spot
from greenroute.instances.tables.sheets import HEADER_WITHIN, Row, Sheet, Unreadable, letters
from greenroute.instances.tables.timescale import Time, on_one_scale


class Record:
    """A row, by the schema's column names. A cell that failed to parse is in `filled`, not in `values`."""

    def __init__(self, home: Spot) -> None:
        self.home = home
        self.values: dict[str, Any] = {}
        self.filled: dict[str, object] = {}
        self.spots: dict[str, Spot] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def get(self, name: str, default: Any = None) -> Any:
        return self.values.get(name, default)

    def spot(self, name: str) -> Spot:
        """The cell in a column. A column that the sheet lacks goes by its name in the schema."""
        return self.spots.get(name) or self.home._replace(column=name)

    @property
    def id(self) -> str:
        """A missing id, which is already reported, gets a stand-in so that the other checks can go on."""
        return str(self.get("id", f"({self.home})"))


class Records(NamedTuple):
    header: dict[str, Spot]
    rows: list[Record]


class RecordReader:
    def __init__(self, mistakes: Mistakes) -> None:
        self._mistakes = mistakes
        self._times: list[tuple[Record, str, Time]] = []
        self.has_read_a_clock = False

    def table(self, sheet: Sheet, table: schema.Table, is_named: Callable[[str], bool]) -> Records:
        """Parse a sheet. Times get their values later, from `settle_times`. For `is_named`, see `Body`."""
        if not sheet.rows:
            return Records({}, [])
        known = [sum(bool(names.column(table, c)) for c in row.cells) for row in sheet.rows[:HEADER_WITHIN]]
        if not any(known):
            some = ", ".join(column.name for column in table.columns[:4])
            self._mistakes.add(sheet.spot(sheet.rows[0]), f"expected a row of headers, such as {some}")
            return Records({}, [])
        header, *body = sheet.rows[known.index(max(known)) :]
        headings = self._headings(sheet, table, header, body)
        required = [column.name for column in table.columns if column.is_required]
        for name in required:
            if name not in headings:
                self._mistakes.add(sheet.spot(header, name), "this column is missing")
        records, untitled = [], dict[int, Row]()
        body = [row for row in body if row.cells != header.cells and not self._is_beside(sheet, header, row)]
        for row in Body(sheet, table, body, headings, is_named).real_rows(self._mistakes):
            untitled = dict.fromkeys(self._untitled(sheet, header, row), row) | untitled
            records.append(self._record(sheet, row, headings, required))
        for at, row in sorted(untitled.items()):
            self._mistakes.warn(sheet.spot(row, letters(at)), "this column has no header, and is ignored")
        return Records({name: sheet.spot(header, each.title) for name, each in headings.items()}, records)

    def settle_times(self) -> None:
        """Give all times their values, once every sheet is read and the first day and zones are known."""
        minutes = on_one_scale([time for _, _, time in self._times], self._mistakes)
        for (record, name, _), minute in zip(self._times, minutes or (), strict=False):
            record.values[name] = minute

    def settings(self, sheet: Sheet) -> Record:
        settings, seen = Record(Spot(sheet.name)), dict[str, Spot]()
        header, rows = self.table(
            sheet, schema.SETTING_ROWS, lambda text: bool(names.column(schema.SETTINGS, text))
        )
        if "setting" in header and "value" not in header:
            self._mistakes.add(header["setting"]._replace(column="value"), "this column is missing")
        for row in rows:
            title, spot, cell = row.get("setting"), row.spot("setting"), row.get("value")
            if "setting" in row and (meaning := self._meaning(schema.SETTINGS, title, spot, seen)):
                mark = cells.decimal_mark([cell], sheet.separator)
                self._read(settings, meaning, cell, mark, row.spot("value"))
        return settings

    def _headings(
        self, sheet: Sheet, table: schema.Table, header: Row, body: list[Row]
    ) -> dict[str, Heading]:
        headings, seen = {}, dict[str, Spot]()
        for at, cell in enumerate(header.cells):
            title = " ".join(str(cell).split())
            spot = sheet.spot(header, title)
            if isinstance(cell, Unreadable):
                self._mistakes.add(sheet.spot(header, letters(at)), cell.cause)
            elif cell is not None and (meaning := self._meaning(table, title, spot, seen)):
                headings[meaning.name] = Heading(at, title, meaning, "")
        numeric = [each.at for each in headings.values() if isinstance(each.meaning.read, cells.Number)]
        nearby = cells.marks_in(row.cell(at) for row in body for at in numeric)
        for name, each in headings.items():
            column = (row.cell(each.at) for row in body)
            headings[name] = each._replace(mark=cells.decimal_mark(column, sheet.separator, nearby))
        return headings

    def _meaning(
        self, table: schema.Table, title: str, spot: Spot, seen: dict[str, Spot]
    ) -> names.Meaning | None:
        """Look up a column's header or a setting's name. None if it is unknown or repeated."""
        meaning = names.column(table, title)
        if meaning is None:
            self._mistakes.warn(spot, names.unknown(title, (column.name for column in table.columns)))
        elif meaning.name in seen:
            self._mistakes.add(spot, f"{meaning.name} is given twice")
            return None
        else:
            seen[meaning.name] = spot
            if meaning.lacks_unit:
                self._mistakes.warn(spot, names.without_unit(title, meaning))
        return meaning

    def _is_beside(self, sheet: Sheet, header: Row, row: Row) -> bool:
        if is_beside := row.start >= len(header.cells) or len(row.cells) <= header.start:
            self._mistakes.warn_once("beside", sheet.spot(row), "what is beside the table is ignored")
        return is_beside

    def _untitled(self, sheet: Sheet, header: Row, row: Row) -> list[int]:
        """The positions of the row's filled cells that have no header, such as notes beside the table."""
        if sheet.is_overlong(row, header):
            cause = f"this row is longer than the header: put a cell that has a {sheet.separator!r} in quotes"
            self._mistakes.add(sheet.spot(row, letters(len(row.cells) - 1)), cause)
            return []
        return [at for at, cell in enumerate(row.cells) if cell is not None and header.cell(at) is None]

    def _record(self, sheet: Sheet, row: Row, headings: dict[str, Heading], required: list[str]) -> Record:
        record = Record(sheet.spot(row))
        for name, (at, title, meaning, mark) in headings.items():
            self._read(record, meaning, row.cell(at), mark, sheet.spot(row, title))
            if name in required and name not in record.filled:
                self._mistakes.add(record.spot(name), "this cell must be filled")
        return record

    def _read(self, record: Record, meaning: names.Meaning, cell: object, mark: str, spot: Spot) -> None:
        record.spots[meaning.name] = spot
        if cell is None:
            return
        record.filled[meaning.name] = cell
        self.has_read_a_clock |= meaning.read is cells.clock
        try:
            value = value_of(cell, meaning, mark)
        except InputError as error:
            self._mistakes.add(spot, str(error))
            return
        if meaning.is_time:
            self._times.append((record, meaning.name, Time(value, cell, spot)))
        else:
            record.values[meaning.name] = value
