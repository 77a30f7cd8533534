"""Telling a table's real rows from the totals and notes that people put among them."""

from collections.abc import Callable, Iterator, Mapping
from enum import Enum, auto
from functools import cached_property

from greenroute.instances.tables import cells, schema, wording
from greenroute.instances.tables.headings import Heading
from greenroute.instances.tables.mistakes import Mistakes
from greenroute.instances.tables.sheets import Row, Sheet, Unreadable
from greenroute.instances.tables.sums import Sums
from greenroute.instances.tables.wording import Wording


class _Kind(Enum):
    REAL = auto()
    TOTAL = auto()
    NOTE = auto()
    TOTAL_OR_REAL = auto()
    NOTE_OR_REAL = auto()
    REAL_LIKE_A_TOTAL = auto()
    REAL_LIKE_A_NOTE = auto()


_SKIPPED = {
    _Kind.TOTAL: "{} is read as a row of totals, and is skipped",
    _Kind.NOTE: "{} is read as a note, and is skipped",
}
_REFUSED = {
    _Kind.TOTAL_OR_REAL: "{} could be a row of totals or a real one: delete the row, or give it another id",
    _Kind.NOTE_OR_REAL: "{} could be a note or an id: start a note with 'Note:', or fill another cell",
}
_KEPT = {
    _Kind.REAL_LIKE_A_TOTAL: "{} is read as a vehicle: if it is a row of totals, delete it",
    _Kind.REAL_LIKE_A_NOTE: "{} is read as a vehicle without limits: if it is a note, start it with 'Note:'",
}


class Body:
    """The rows under a header. `is_named` tells whether the other sheets know a text as an id."""

    def __init__(
        self,
        sheet: Sheet,
        table: schema.Table,
        rows: list[Row],
        headings: Mapping[str, Heading],
        is_named: Callable[[str], bool],
    ) -> None:
        self._sheet, self._rows, self._headings, self._is_named = sheet, rows, headings, is_named
        self._key = headings.get("id") or headings.get("setting")
        self._where = [heading.at for heading in headings.values() if heading.says_where]
        # A vehicle needs only an id, so any row would pass for one. Elsewhere a stray row fails or is unused.
        self._is_fleet = table.name == "vehicles"
        self._is_harmless = table.name in ("places", "settings")

    def real_rows(self, mistakes: Mistakes) -> Iterator[Row]:
        for position, row in enumerate(self._rows):
            kind, label = self._kind(position), self._label(row)
            called = cells.shown(label) if label else "this"
            if kind in _SKIPPED:
                mistakes.warn(self._sheet.spot(row), _SKIPPED[kind].format(called))
            elif kind in _REFUSED and not self._is_harmless:
                column = self._key.title if self._key else ""
                mistakes.add(self._sheet.spot(row, column), _REFUSED[kind].format(called))
            else:
                if kind in _KEPT and self._is_fleet:
                    mistakes.warn(self._sheet.spot(row), _KEPT[kind].format(called))
                yield row

    def _kind(self, position: int) -> _Kind:
        row = self._rows[position]
        if self._is_plainly_a_note(row) and not self._is_anchored(row):
            return _Kind.NOTE
        if self._may_be_total[position] and (kind := self._as_total(position)) is not _Kind.REAL:
            return kind
        if not self._has_values(row):
            return self._as_note(position)
        return self._as_vehicle(position) if self._is_fleet else _Kind.REAL

    def _as_vehicle(self, position: int) -> _Kind:
        """Classify a vehicle's row that has more than an id. It is kept, perhaps with a warning."""
        if self._has_limits and not self._typed_cells(self._rows[position]):
            return _Kind.REAL_LIKE_A_NOTE
        if position == len(self._rows) - 1 and position > 1:
            sums, others = self._sums.agreement(position, 0, position)
            return _Kind.REAL_LIKE_A_TOTAL if len(sums) > 1 and not others else _Kind.REAL
        return _Kind.REAL

    @cached_property
    def _has_limits(self) -> bool:
        return any(map(self._typed_cells, self._rows))

    def _typed_cells(self, row: Row) -> list[Heading]:
        """The columns that the row fills, among those that take a number, a time or a choice."""
        return [h for h in self._headings.values() if not h.takes_any_text and row.cell(h.at) is not None]

    def _is_anchored(self, row: Row) -> bool:
        """Whether the row has coordinates, or an id that other sheets know."""
        has_coordinates = any(h.says_where and h.has_value(row) for h in self._headings.values())
        return has_coordinates or any(self._is_named(cells.text(c)) for c in row.cells if c is not None)

    def _id(self, row: Row) -> object:
        return row.cell(self._key.at) if self._key else None

    def _label(self, row: Row) -> str:
        """The row's id, or else its first cell with letters."""
        if (id := self._id(row)) is not None:
            return "" if isinstance(id, Unreadable) else cells.text(id)
        return next((c for c in row.cells if isinstance(c, str) and any(map(str.isalpha, c))), "")

    # Notes

    def _is_plainly_a_note(self, row: Row) -> bool:
        label = self._label(row)
        return wording.is_marked_as_note(label) or (
            wording.is_like_a_footer(label) and not any(h.has_value(row) for h in self._headings.values())
        )

    def _has_values(self, row: Row) -> bool:
        """Whether the row has more than a label. A sentence that CSV cut at its commas has no values."""
        filled = [cell for cell in row.cells if cell is not None]
        if not all(isinstance(cell, str) for cell in filled if cell is not self._id(row)):
            return True
        if len(filled) > 1 and wording.wording(self._label(row)) is not Wording.PROSE:
            return True
        return any(heading.has_value(row) for heading in self._headings.values())

    def _as_note(self, position: int) -> _Kind:
        """Classify a row of nothing but words, by how much it differs from the table's ordinary rows."""
        row = self._rows[position]
        if self._is_anchored(row):
            return _Kind.REAL
        style, (usual_style, others_have_values) = wording.wording(self._label(row)), self._usual
        evidence = (style if style > usual_style else 0) + others_have_values + self._is_set_off[position]
        if evidence >= (2 if self._id(row) is None else 3):
            return _Kind.NOTE
        if evidence == 2:
            return _Kind.NOTE_OR_REAL
        return _Kind.REAL_LIKE_A_NOTE if evidence else _Kind.REAL

    @cached_property
    def _usual(self) -> tuple[Wording, bool]:
        """The wordiest style of id among the ordinary rows, and whether those rows have more than an id."""
        full = [row for row in self._rows if self._has_values(row)]
        ids = (self._label(row) for row in full or self._rows[:1] if self._id(row) is not None)
        styles = (wording.wording(id) for id in ids if not wording.is_marked_as_note(id))
        return max(styles, default=Wording.NAME), bool(full)

    @cached_property
    def _is_set_off(self) -> list[bool]:
        """For each row, whether a gap parts it from the values above. Never if gaps part all the rows."""
        is_spaced = len(self._rows) > 2 and all(row.follows_a_gap for row in self._rows[1:])
        set_off, is_apart = [], False
        for position, row in enumerate(self._rows):
            is_apart = (is_apart or (row.follows_a_gap and position > 0)) and not self._has_values(row)
            set_off.append(is_apart and not is_spaced)
        return set_off

    # Totals

    @cached_property
    def _may_be_total(self) -> list[bool]:
        joined = "".join(self._label(row) for row in self._rows[:-1])  # as pandas sums a column of text
        name = self._headings.get("name") if self._is_fleet else None
        return [
            wording.may_be_summary(self._label(row))
            or bool(self._key and self._id(row) is None)
            or bool(name and wording.is_summary(str(row.cell(name.at))))
            or (len(self._rows) > 2 and self._label(row) == joined)
            for row in self._rows
        ]

    @cached_property
    def _sums(self) -> Sums:
        return Sums(self._rows, self._headings, self._may_be_total)

    def _as_total(self, position: int) -> _Kind:
        row, sums = self._rows[position], self._sums
        label, has_id = self._label(row), self._id(row) is not None
        is_called_total = wording.is_summary(label)
        summed = sums.rows_summed(position, or_averaged=wording.may_be_average(label))
        where = [cells.text(cell) for at in self._where if (cell := row.cell(at)) is not None]
        if has_id and self._is_named(label):
            return _Kind.TOTAL_OR_REAL if is_called_total and summed > 1 and not where else _Kind.REAL
        if any(map(self._is_named, where)) or (not self._key and wording.may_be_average(label)):
            return _Kind.REAL  # a speed level may be called average
        if where and summed < 2:
            return self._as_total_of_coordinates(position) if is_called_total else _Kind.REAL
        if summed > 1 or (summed and (is_called_total or not has_id)) or wording.is_surely_summary(label):
            return _Kind.TOTAL
        if self._is_fleet and has_id:
            return self._as_total_of_other_numbers(position)
        is_a_break = has_id and not self._where and self._has_a_time(row)
        return _Kind.TOTAL if is_called_total and not is_a_break else _Kind.REAL

    def _as_total_of_coordinates(self, position: int) -> _Kind:
        """A sum of coordinates means nothing, but a row that totals every column has one."""
        if not self._sums.sums_coordinates(position):
            return _Kind.REAL
        row = self._rows[position]
        is_on_earth = all(h.has_value(row) for h in self._typed_cells(row) if h.says_where)
        return _Kind.TOTAL_OR_REAL if is_on_earth else _Kind.TOTAL

    def _has_a_time(self, row: Row) -> bool:
        return any(heading.meaning.is_time and heading.has_value(row) for heading in self._headings.values())

    def _as_total_of_other_numbers(self, position: int) -> _Kind:
        """Classify a vehicle whose id or name suggests a total, but whose numbers do not add up."""
        row, is_large = self._rows[position], self._sums.could_be_out_of_date(position)
        if not wording.is_summary(self._label(row)):
            return _Kind.REAL_LIKE_A_TOTAL if is_large else _Kind.REAL
        if self._sums.has_numbers(position):
            return _Kind.TOTAL_OR_REAL if is_large else _Kind.REAL_LIKE_A_TOTAL
        if not all(heading.has_value(row) for heading in self._typed_cells(row)):
            return _Kind.TOTAL  # like "3 vans", or a formula without a value
        if self._has_values(row):
            return _Kind.REAL
        return _Kind.TOTAL_OR_REAL if self._has_limits or position > 1 else _Kind.REAL_LIKE_A_TOTAL
