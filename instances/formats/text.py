"""Reading text files as lines of words, with positions, so that an error can give its line and column."""

import codecs
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from greenroute.instances.consistency import require_few_sites
from greenroute.instances.errors import InputError
from greenroute.instances.fields import LARGEST

MOST_BYTES, MOST_LINES = 256_000_000, 1_000_000

_WORD = re.compile(r"\S+")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how workbooks begin


def error_at(path: Path, line: int, column: int, cause: str) -> InputError:
    return InputError(f"{path}, line {line}, column {column}: {cause}")


def too_large(what: str) -> str:
    return f"too large: {what} may have {MOST_BYTES // 10**6} MB"


def read_bytes(path: Path) -> bytes:
    """Read in pieces up to the size limit, because a pipe or a device does not tell its size."""
    data = bytearray()
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while max(size, len(data)) <= MOST_BYTES:
                if not (piece := file.read(2**20)):
                    return bytes(data)
                data += piece
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    raise InputError(f"{path}: {too_large('a file')}")


def decode(data: bytes) -> tuple[str, bool]:
    """The text, with every line ending in a line feed, and whether its encoding had to be guessed."""
    try:
        text, is_guessed = data.decode(_encoding(data)), False
    except UnicodeDecodeError:
        text, is_guessed = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"), True
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a")), is_guessed


def _encoding(data: bytes) -> str:
    unmarked = "utf-8" if b"\0" not in data[:2] else "utf-16-be" if data[0] == 0 else "utf-16-le"
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), unmarked)


def read_text(path: Path) -> str:
    return text_of(path, read_bytes(path))


def text_of(path: Path, data: bytes) -> str:
    """JSON must be Unicode. A guessed encoding will do for a benchmark file, as its numbers are ASCII."""
    text, is_guessed = decode(data)
    if is_guessed and text.lstrip().startswith("{"):
        before = data.decode(errors="replace").partition("\ufffd")[0]
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        raise error_at(path, line, column, "this is not UTF-8: save the file as UTF-8")
    if not text.strip():
        raise error_at(path, 1, 1, "the file is empty")
    return text


class Line(NamedTuple):
    path: Path
    row: int
    text: str
    words: list[str]

    def error(self, word: int, cause: str) -> InputError:
        """An error at the given word, or at the line's end if it has no such word."""
        starts = [match.start() for match in _WORD.finditer(self.text)]
        column = starts[word] if word < len(starts) else len(self.text.rstrip())
        return error_at(self.path, self.row, column + 1, cause)

    def require_few_sites(self, count: int) -> None:
        try:
            require_few_sites(count)
        except InputError as error:
            raise self.error(0, str(error)) from None

    def only(self, words: Sequence[int]) -> "Line":
        """The line with all other words blanked out, so that the columns stay as they are."""
        kept = iter(at in words for at in range(len(self.words)))
        text = _WORD.sub(lambda word: word[0] if next(kept) else " " * len(word[0]), self.text)
        return self._replace(text=text, words=text.split())

    def number(self, word: int, name: str) -> float:
        found = self.words[word]
        if not _NUMBER.fullmatch(found):
            hint = ": write decimals with a point" if _NUMBER.fullmatch(found.replace(",", ".")) else ""
            raise self.error(word, f"expected a number for {name}, found {found!r:.40}{hint}")
        if abs(float(found)) > LARGEST:
            raise self.error(word, f"{name} is beyond 1e12: {found:.40}")
        return float(found)

    def amount(self, word: int, name: str) -> float:
        if (value := self.number(word, name)) < 0:
            raise self.error(word, f"{name} cannot be negative, but is {value:g}")
        return value

    def whole(self, word: int, name: str) -> int:
        if not (value := self.amount(word, name)).is_integer():
            raise self.error(word, f"expected a whole number for {name}, found {value:g}")
        return int(value)


class Row:
    """A line of numbers under the given column names."""

    def __init__(self, line: Line, columns: str) -> None:
        self.line = line
        self._columns = columns.split()
        expected, found = len(self._columns), len(line.words)
        for word, name in enumerate(self._columns[:found]):
            line.number(word, name)
        if found != expected:
            raise line.error(min(found, expected), f"expected {expected} values ({columns}), found {found}")

    def number(self, name: str) -> float:
        return self.line.number(self._columns.index(name), name)

    def amount(self, name: str) -> float:
        return self.line.amount(self._columns.index(name), name)

    def whole(self, name: str) -> int:
        return self.line.whole(self._columns.index(name), name)

    def error(self, name: str, cause: str) -> InputError:
        return self.line.error(self._columns.index(name) if name in self._columns else 0, cause)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Point at this row when the data model refuses a value."""
        try:
            yield
        except InputError as error:
            if not error._field:
                raise
            raise self.error(str(error._field[-1]), str(error)) from None


def split_lines(path: Path, text: str) -> list[Line]:
    """The lines that are not blank."""
    if text.count("\n") > MOST_LINES:
        raise error_at(path, MOST_LINES + 1, 1, f"too large: a file may have {MOST_LINES:,} lines")
    lines = (Line(path, row, line, line.split()) for row, line in enumerate(text.split("\n"), 1))
    return [line for line in lines if line.words]


def ends_early(lines: list[Line], cause: str) -> InputError:
    return lines[-1].error(len(lines[-1].words), f"the file ends here, but {cause}")
