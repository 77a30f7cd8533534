"""Detecting a row of totals: whether its numbers are the sums or means of other rows."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from greenroute.instances.errors import InputError
from greenroute.instances.fields import LARGEST, Table
from greenroute.instances.tables.cells import Number
from greenroute.instances.tables.headings import Heading
from greenroute.instances.tables.sheets import Row

_ANY_NUMBER = Number(lowest=-LARGEST)
_ROUNDING = 0.002  # a CSV file has numbers as they were shown
_FURTHER = 10  # columns, past the last that is known, in which sums are looked for


class Sums:
    """Prefix sums of a table's columns, by row position. Rows that `may_be_total` are left out of them."""

    def __init__(self, rows: list[Row], headings: Mapping[str, Heading], may_be_total: list[bool]) -> None:
        self._numbers = _numbers(rows, headings)
        self._may_be_total = may_be_total
        self._is_part = ~np.array(may_be_total) & ~np.isnan(self._numbers).all(axis=1)
        self._count = headings["count"].at if "count" in headings else None
        self._where = {heading.at for heading in headings.values() if heading.says_where}
        numbers = np.nan_to_num(self._numbers)
        by_count = numbers.copy()
        if self._count is not None:
            counts = np.nan_to_num(self._numbers[:, self._count], nan=1)
            by_count *= counts[:, None]
            by_count[:, self._count] = counts
        parts = np.stack([numbers, by_count, ~np.isnan(self._numbers)], axis=1)
        parts[~self._is_part] = 0
        self._prefix_sums = np.concatenate([np.zeros_like(parts[:1]), parts.cumsum(axis=0)])

    def has_numbers(self, position: int) -> bool:
        return not np.isnan(self._numbers[position]).all()

    def rows_summed(self, position: int, *, or_averaged: bool = False) -> int:
        """How many rows this one totals, or 0. Tries those above, those since the last total, then all."""
        since = position
        while since and not self._may_be_total[since - 1]:
            since -= 1
        for start, end in (0, position), (since, position), (0, len(self._numbers)):
            summed, others = self.agreement(position, start, end, or_averaged=or_averaged)
            summed -= self._where
            count = int(self._is_part[start:end].sum())
            if summed and not others and (count > 1 or end == position):
                return count
            if len(summed) > 1 and count > 1 and not others & self._where:  # two sums are no coincidence
                return count
        return 0

    def sums_coordinates(self, position: int) -> bool:
        """Whether the row totals the coordinates above, on two axes: one could be a coincidence."""
        summed, others = self.agreement(position, 0, position)
        return len(summed & self._where) > 1 and not others and bool(self._is_part[:position].sum() > 1)

    def agreement(
        self, position: int, start: int, end: int, *, or_averaged: bool = False
    ) -> tuple[set[int], set[int]]:
        """The columns where a row has the sum of rows `start:end`, and those with neither sum nor mean."""
        sums, by_count, filled = self._prefix_sums[end] - self._prefix_sums[start]
        numbers = self._numbers[position]

        def has(values: Table) -> set[int]:
            return set(np.flatnonzero(np.isclose(numbers, values, rtol=_ROUNDING)).tolist())

        summed, averaged = has(sums) | has(by_count), has(sums / np.maximum(filled, 1))
        others = set(np.flatnonzero(~np.isnan(numbers)).tolist()) - summed - averaged
        matching = summed | averaged if or_averaged else summed
        return {at for at in matching if numbers[at]}, others

    def could_be_out_of_date(self, position: int) -> bool:
        """Whether a row is as large as a total of those above must be."""
        numbers, above = self._numbers[position], self._numbers[:position][self._is_part[:position]]
        has_too_few = self._count is not None and numbers[self._count] < len(above)
        return bool((numbers > above).any() and not (numbers < above).any() and not has_too_few)


def _numbers(rows: list[Row], headings: Mapping[str, Heading]) -> Table:
    """The table's numbers by row and column, with NaN for ids and for cells that are not numbers."""
    marks = {heading.at: heading.mark for heading in headings.values()}
    numbers = np.full((len(rows), max(marks) + _FURTHER), math.nan)
    for position, row in enumerate(rows):
        for at, cell in enumerate(row.cells[: numbers.shape[1]]):
            if cell is not None:
                with suppress(InputError):
                    numbers[position, at] = _ANY_NUMBER(cell, marks.get(at, "."))
    if "id" in headings:
        numbers[:, headings["id"].at] = math.nan
    return numbers
