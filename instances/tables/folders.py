"""Loading sheets from a folder of CSV files, with their encoding and separator detected."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from greenroute.instances.errors import InputError
from greenroute.instances.formats.text import decode, read_bytes
from greenroute.instances.tables import names
from greenroute.instances.tables.mistakes import Mistakes, Spot
from greenroute.instances.tables.sheets import Sheet, Source, filled_rows, require_size

_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 60


def sheet_files(folder: Path) -> list[Path]:
    """The CSV and TSV files, and .txt files (Excel's "Unicode text") that are named after a sheet."""
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    named = [file for file in files if file.suffix.lower() != ".txt" or names.sheet(file.stem)]
    return [file for file in named if file.suffix.lower() in (".csv", ".tsv", ".txt")]


def sources(folder: Path, mistakes: Mistakes) -> list[Source]:
    return [(file.stem, partial(_load, file, mistakes)) for file in sheet_files(folder)]


def _load(file: Path, mistakes: Mistakes) -> Sheet:
    text, is_guessed = decode(read_bytes(file))
    if "\0" in text:
        raise InputError("this is not a text file: save it as CSV UTF-8")
    if is_guessed and (word := re.search(r"\w{0,30}[^\x00-\x7f]\w{0,30}", text)):
        remedy = f"If {word[0]!r} is wrong, save it as CSV UTF-8"
        mistakes.warn(Spot(file.stem), f"this is not UTF-8, and was read as Windows-1252. {remedy}")
    require_size(0, max(map(text.count, _SEPARATORS)))
    sample = [line[:10_000] for line in islice(filter(str.strip, io.StringIO(text)), _SAMPLE_LINES)]
    separator = max(_SEPARATORS, key=partial(_separator_score, sample))
    return Sheet(file.stem, filled_rows(_rows(text, separator)), separator)


def _separator_score(sample: list[str], separator: str) -> tuple[int, int]:
    """How many known headers a separator yields, then how many lines it cuts into equally many cells."""
    rows = [next(csv.reader([line], delimiter=separator)) for line in sample]
    headers = max((sum(map(names.is_header, row)) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return headers, max(widths.values(), default=0)


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error:
        cause = "a quoted cell does not end at a closing quote, or a cell is far too long"
        raise InputError(f"in row {number + 1}, {cause}") from None
