"""Which sheet or column a title means, whatever its case, spacing and unit."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from difflib import SequenceMatcher
from functools import cache
from typing import Any, NamedTuple

import attrs

from greenroute.instances.tables import schema
from greenroute.instances.tables.cells import Number, clock

# For each unit of the schema, the other units that a title may end in, with their conversion factors.
UNITS: dict[str, dict[str, float]] = {
    "min": {"minutes": 1, "mins": 1, "s": 1 / 60, "sec": 1 / 60, "seconds": 1 / 60, "h": 60, "hours": 60},
    "km": {"m": 0.001, "mi": 1.609344, "miles": 1.609344},
    "kmh": {"kph": 1, "mph": 1.609344},
    "kg": {"t": 1000, "lb": 0.45359237},
    "l": {"litres": 1, "liters": 1},
    "m": {"ft": 0.3048},
    "percent": {},
}
_SYNONYMS = ("latitude", "lat"), ("longitude", "lon"), ("longitude", "lng"), ("delivery", "dropoff")
_LONGEST = 100


class Meaning(NamedTuple):
    """What a title stands for: a sheet or column of the schema, and the parser for the title's unit."""

    name: str
    read: Callable[[Any], Any]
    lacks_unit: bool = False
    is_matrix: bool = False
    is_time: bool = False  # a time of day, whether written like 8:30 or as a number


def sheet(title: str) -> Meaning | None:
    return _sheets().get(_key(title))


def column(table: schema.Table, title: object) -> Meaning | None:
    if not isinstance(title, str):
        return None
    if known := _columns(table).get(_key(title)):
        return known
    first, *kind = _words(title) or [""]
    for each in table.columns:
        if each.has_kinds and each.name == first:
            return Meaning(f"{first}_{''.join(kind)}", each.read)
    return None


def is_header(title: str) -> bool:
    return _key(title) in _headers()


def unknown(title: str, known: Iterable[str]) -> str:
    """The warning for an unknown title, with a hint if a known name is near."""
    words = _words(title)
    part, whole, name = max((_likeness(words, name), _in_common(words, _words(name)), name) for name in known)
    is_near = part >= 0.85 or (part > 0.6 and whole >= 0.78)
    hint = f" (did you mean {name!r}?)" if is_near else ""
    return f"{title!r:.60} is not known, and is ignored{hint}"


def without_unit(title: str, meaning: Meaning) -> str:
    return f"{title!r:.60} names no unit, and is read as {meaning.name}"


def _likeness(words: list[str], name: str) -> float:
    """Similarity from 0 to 1, of only the words that differ, or pickup_phone would be near pickup_place."""
    whole = _words(name)
    stem = whole[:-1] if whole[-1] in UNITS else whole
    likeness = 0.0
    for theirs, ours in (words, whole), (words, stem), (words[: len(stem)], stem):
        only_theirs = [word for word in theirs if word not in ours]
        only_ours = [word for word in ours if word not in theirs]
        is_part = bool(theirs) and not only_theirs
        likeness = max(likeness, 1.0 if is_part else _in_common(only_theirs, only_ours))
    return likeness


def _in_common(words: list[str], others: list[str]) -> float:
    return SequenceMatcher(None, "".join(words), "".join(others)).ratio()


def _words(title: str) -> list[str]:
    title = unicodedata.normalize("NFKC", title[:_LONGEST]).replace("%", " percent")
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())


def _key(title: str) -> str:
    return "".join(_words(title))


@cache
def _sheets() -> dict[str, Meaning]:
    known = {_key(name): Meaning(name, str) for name in (schema.HELP, *(t.name for t in schema.TABLES))}
    for matrix in schema.MATRICES:
        spellings = _in_any_unit(matrix.name, matrix.read)
        known |= {_key(title): meaning._replace(is_matrix=True) for title, meaning in spellings}
    return known


@cache
def _columns(table: schema.Table) -> dict[str, Meaning]:
    known = {title: meaning for c in table.columns for title, meaning in _in_any_unit(c.name, c.read)}
    for ours, theirs in _SYNONYMS:
        known |= {title.replace(ours, theirs): meaning for title, meaning in known.items()}
    return {_key(title): meaning for title, meaning in known.items()}


@cache
def _headers() -> set[str]:
    return {key for table in (*schema.TABLES, schema.SETTING_ROWS) for key in _columns(table)}


def _in_any_unit(name: str, read: Callable[[Any], Any]) -> Iterator[tuple[str, Meaning]]:
    yield name, Meaning(name, read, is_time=read is clock)
    stem, _, unit = name.rpartition("_")
    if read is clock:
        for other, factor in {"min": 1, **UNITS["min"]}.items():
            yield f"{name}_{other}", Meaning(name, Number(factor=factor, unit="min"), is_time=True)
    elif isinstance(read, Number) and unit in UNITS and "_per_" not in name:
        yield stem, Meaning(name, read, lacks_unit=True)
        for other, factor in UNITS[unit].items():
            yield f"{stem}_{other}", Meaning(name, attrs.evolve(read, factor=factor))
