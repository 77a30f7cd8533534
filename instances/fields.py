"""Converters and validators for the fields of the data model.

A converter leaves what it cannot convert as it is. The validator then refuses it, and knows the field's name.
"""

import math
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from greenroute.instances.errors import InputError, require_one_of

Table = NDArray[np.float64]
Validator = Callable[[Any, Any, Any], None]

LARGEST = 1e12  # beyond this, sums of doubles lose the digits that plans differ by
same_table = attrs.cmp_using(eq=np.array_equal, require_same_type=False)


def _is(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def to_float(value: Any) -> Any:
    try:
        return float(value) if _is(value, Real) else value
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def to_int(value: Any) -> Any:
    whole = _is(value, Integral) or (isinstance(value, float) and value.is_integer())
    return int(value) if whole else value


def to_id(value: str | int | None) -> Any:
    return str(value) if _is(value, Integral) else value


def to_tuple(values: Any) -> Any:
    return tuple(values) if isinstance(values, Iterable) and not isinstance(values, str | dict) else values


def to_amounts(value: float | Iterable[float]) -> tuple[float, ...]:
    values = to_tuple(value)
    return tuple(map(to_float, values if isinstance(values, tuple) else [values]))


def _to_each(convert: Callable[[Any], Any], values: Any) -> Any:
    values = to_tuple(values)
    return tuple(map(convert, values)) if isinstance(values, tuple) else values


def to_numbers(values: Any) -> Any:
    return _to_each(to_float, values)


def to_rows_of_numbers(rows: Any) -> Any:
    return _to_each(to_numbers, rows)


def to_rows_of_ids(rows: Any) -> Any:
    return _to_each(lambda row: _to_each(to_id, row), rows)


def to_table(value: ArrayLike | None) -> Any:
    try:
        table = np.array(value)
    except ValueError:
        return value
    if table.dtype.kind not in "iuf":
        return value
    table = np.ascontiguousarray(table, dtype=np.float64)
    table.setflags(write=False)
    return table


def to_legs(value: Any) -> Any:
    """A matrix of legs. None closes a leg, as infinity does, but never from a place to itself."""
    if isinstance(value, list | tuple) and all(isinstance(row, list | tuple) for row in value):
        value = [[math.inf if leg is None else leg for leg in row] if None in row else row for row in value]
    legs = to_table(value)
    if isinstance(legs, np.ndarray) and legs.ndim == 2 and legs.dtype == np.float64:
        legs.setflags(write=True)
        closed = np.flatnonzero(legs.diagonal() == math.inf)
        legs[closed, closed] = 0
        legs.setflags(write=False)
    return legs


def rule(holds: Callable[[Any], bool], expected: str) -> Validator:
    def validate(_: Any, field: Any, value: Any) -> None:
        if not holds(value):
            raise InputError(f"expected {expected}, found {value!r:.60}", (field.name,))

    return validate


def _is_amount(value: Any) -> bool:
    return isinstance(value, float) and 0 <= value <= LARGEST


def _are_amounts(values: Any) -> bool:
    return bool(values) and all(map(_is_amount, values))


signed = rule(lambda value: isinstance(value, float) and abs(value) <= LARGEST, "a number")
finite = rule(lambda value: isinstance(value, float) and math.isfinite(value), "a number")
amount = rule(_is_amount, "a number from 0 to 1e12")
positive = rule(lambda value: _is_amount(value) and value > 0, "a number above 0")
limit = rule(lambda value: isinstance(value, float) and value >= 0, "a number of 0 or more")
amounts = rule(_are_amounts, "numbers from 0 to 1e12")
capacities = rule(lambda values: values == (math.inf,) or _are_amounts(values), "numbers from 0 to 1e12")
index = rule(lambda value: _is(value, int) and value >= 0, "a whole number of 0 or more")
count = rule(lambda value: _is(value, int) and 0 <= value <= 100_000, "a whole number from 0 to 100,000")
identifier = rule(lambda value: isinstance(value, str) and value != "", "text that is not empty")
text = rule(lambda value: isinstance(value, str), "text")
flag = rule(lambda value: isinstance(value, bool), "true or false")


def each(validator: Validator, *, count: int | None = None) -> Validator:
    """A validator for every item of a list, which must have `count` items if that is given."""

    def validate(owner: Any, field: Any, values: Any) -> None:
        if not isinstance(values, tuple) or count not in (None, len(values)):
            expected = "a list" if count is None else f"a list of {count}"
            raise InputError(f"expected {expected}, found {values!r:.60}", (field.name,))
        for at, value in enumerate(values):
            try:
                validator(owner, field, value)
            except InputError as error:
                raise InputError(error._cause, (field.name, at, *error._field[1:])) from None

    return validate


def require_window(owner: Any) -> None:
    if owner.late < owner.early:
        raise InputError(f"the window ends at {owner.late:g}, before it starts at {owner.early:g}", ("late",))


def optional(validator: Validator) -> Validator:
    return lambda owner, field, value: None if value is None else validator(owner, field, value)


def choice(known: tuple[str, ...]) -> Validator:
    return lambda _, field, value: require_one_of(field.name, value, known)


def a(kind: type) -> Validator:
    return rule(lambda value: isinstance(value, kind), f"a {kind.__name__}")


def list_of(kind: type) -> Validator:
    return rule(
        lambda values: isinstance(values, tuple) and all(isinstance(value, kind) for value in values),
        f"a list of {kind.__name__}",
    )


def figure() -> Any:
    """A field for a number that may be unknown."""
    return attrs.field(default=None, converter=to_float, validator=optional(finite), kw_only=True)


def table(*, lowest: float, highest: float = LARGEST, may_close: bool = False) -> Validator:
    def validate(_: Any, field: Any, value: Any) -> None:
        if value is None:
            return
        if not isinstance(value, np.ndarray) or value.dtype != np.float64 or value.ndim != 2:
            raise InputError("expected rows of numbers, all of one length", (field.name,))
        wrong = np.argwhere(~((value >= lowest) & (value <= highest) | (may_close and value == math.inf)))
        if len(wrong):
            row, column = wrong[0].tolist()
            cause = f"expected a number from {lowest:g} to {highest:g}, found {value[row, column]}"
            hint = ". Infinity, or null in JSON, closes a leg" if may_close else ""
            raise InputError(cause.replace("e+", "e") + hint, (field.name, row, column))

    return validate


legs = table(lowest=0, may_close=True)


def label() -> Any:
    """A field for a name that is only shown."""
    return attrs.field(default="", validator=text, kw_only=True)
