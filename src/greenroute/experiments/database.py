"""A store's SQLite connection, which waits for locks with a warning, and its errors in plain words."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from greenroute.instances.formats.output import printable

_SECONDS_A_TRY, _TRIES = 3.0, 40


class Database(sqlite3.Connection):
    def __init__(self, path: Path) -> None:
        super().__init__(path, timeout=_SECONDS_A_TRY, isolation_level=None)
        self._path = path

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        """Retry while the file is locked. SQLite's own waiting would be silent, and would ignore Ctrl-C."""
        tries = 0
        while True:
            try:
                return super().execute(sql, parameters)
            except UnicodeDecodeError:  # its message quotes a damaged schema
                raise sqlite3.DatabaseError("malformed database schema") from None
            except sqlite3.OperationalError as error:
                tries += 1
                if _code(error) != sqlite3.SQLITE_BUSY or tries == _TRIES:
                    raise
                if tries == 1:
                    logging.getLogger("greenroute").warning("Waiting for %s, which is locked.", self._path)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with self:  # which rolls back on an error
            self.execute("BEGIN IMMEDIATE")
            yield
            self.execute("COMMIT")


def damaged(how: object) -> str:
    return f"the store is damaged ({printable(str(how)):.120}). Restore a copy, or use another"


def cause_of(error: sqlite3.Error) -> str:
    kept = "The runs in it are kept"
    match _code(error):
        case sqlite3.SQLITE_BUSY:
            return f"another program has locked the store. {kept}: close that, and run this again"
        case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
            return f"the disk is full, or failing ({error}). {kept}: make room, and run this again"
        case sqlite3.SQLITE_READONLY:
            return "the store or its folder is read-only: copy it to a place that can be written to"
        case sqlite3.SQLITE_CANTOPEN:
            return "cannot be opened as a store: it must be a file, in a folder that can be written to"
        case sqlite3.SQLITE_NOTADB:
            return "this is not a store of greenroute's, or its start is damaged"
    return damaged(error)


def _code(error: sqlite3.Error) -> int:
    """SQLite's primary result code, without the extended bits. 0 for errors that Python raises itself."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
