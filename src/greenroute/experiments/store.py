"""The store: one SQLite file of runs, with their instances and results. Each run is one transaction."""

import json
import os
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from greenroute.experiments.database import Database, cause_of, damaged
from greenroute.instances.errors import InputError
from greenroute.instances.formats import documents
from greenroute.instances.instance import Instance
from greenroute.plans.result import STATUSES, Result

if TYPE_CHECKING:
    from greenroute.experiments.grid import Task
    from greenroute.experiments.worker import Report

FORMAT = 1
PARTS = ("vehicles_used", "distance", "litres", "co2", "wages", "fixed_costs", "cost", "time")
FIGURES = ("objective", "bound", "seconds", *PARTS)  # the numeric columns of a run, in the file's order
MOMENTS = 10 ** np.arange(-2, 5.01, 0.125)  # the seconds at which a run's convergence curve is sampled

_APPLICATION_ID = 0x67725274  # marks an SQLite file as a store
_TABLES = (
    "instances (fingerprint TEXT PRIMARY KEY, objective TEXT, document BLOB)",
    "runs (key TEXT PRIMARY KEY, row TEXT, instance TEXT, solved TEXT, label TEXT, options TEXT, "
    "seed INTEGER, status TEXT, error TEXT, machine TEXT, ended REAL, curve BLOB, "
    f"{', '.join(f'{name} REAL' for name in FIGURES)})",
    "results (key TEXT PRIMARY KEY, document BLOB)",  # apart, so that a comparison need not read past them
)

_TEXTS = ("key", "row", "instance", "label", "options", "error", "machine")
_RULES = {  # what each column of an undamaged run holds
    **{name: f"typeof({name}) = 'text'" for name in _TEXTS},
    **{name: f"typeof({name}) IN ('real', 'null')" for name in ("ended", *FIGURES)},
    "objective": "typeof(objective) = 'real' OR objective IS NULL AND status NOT IN ('optimal', 'feasible')",
    "solved": "solved IN (SELECT fingerprint FROM instances)",
    "seed": "typeof(seed) = 'integer'",
    "status": f"status IN {(*STATUSES, 'failed', 'hung')}",
    "curve": f"typeof(curve) = 'blob' AND length(curve) = {4 * len(MOMENTS)}",
}
_DOCUMENTS = {
    "instance": "SELECT fingerprint, document FROM instances",
    "result of the run": "SELECT key, document FROM results JOIN runs USING (key)",
}


class Store:
    def __init__(self, path: Path, database: Database) -> None:
        self.path, self.database = path, database

    def require_sound(self) -> None:
        """Refuse a damaged store, which would give wrong tables and must not take new runs."""
        if damage := next(self._damage(), None):
            raise self._damaged(damage)

    def require_writable(self) -> None:
        """Make a write that changes nothing, so that a read-only store is refused before any run."""
        with self.database.transaction():
            self.database.execute(f"PRAGMA user_version = {_pragma(self.database, 'user_version')}")

    def known(self, *, with_failures: bool) -> set[str]:
        where = "" if with_failures else " WHERE status NOT IN ('failed', 'hung')"
        return {key for (key,) in self.database.execute("SELECT key FROM runs" + where)}

    def save(self, task: "Task", report: "Report") -> None:
        """Add a run. If another command has saved it meanwhile, replace only a failed or hung one."""
        result, (_, instance, setting), execute = report.result, task.case, self.database.execute
        figures = [(report.figures or {}).get(name, getattr(result, name, None)) for name in FIGURES]
        status = result.status if result else report.state
        row: list[object] = [task.key, task.row, task.case.row.name, task.solved, setting.label]
        row += [setting.identity, task.seed, status, report.error, json.dumps(report.machine)]
        row += [time.time(), _curve(result), *figures]
        with self.database.transaction():
            if not execute("SELECT 1 FROM instances WHERE fingerprint = ?", [task.solved]).fetchone():
                entry = [task.solved, instance.objective, _packed(instance)]
                execute("INSERT INTO instances VALUES (?, ?, ?)", entry)
            execute("DELETE FROM runs WHERE key = ? AND status IN ('failed', 'hung')", [task.key])
            is_new = execute(f"INSERT OR IGNORE INTO runs VALUES ({', '.join('?' * len(row))})", row).rowcount
            if is_new and result:
                execute("INSERT OR REPLACE INTO results VALUES (?, ?)", [task.key, _packed(result)])

    def load(self, key: str) -> tuple[Instance, Result]:
        found = self.database.execute(
            "SELECT instances.document, results.document FROM runs JOIN results USING (key) "
            "JOIN instances ON fingerprint = solved WHERE key = ?",
            [key],
        ).fetchone()
        if found is None:
            raise InputError(f"{self.path}: there is no run with a result under the key {key!r}")
        instance, result = map(_unpacked, found)
        if instance is None or result is None:
            raise self._damaged(f"the run {key} cannot be unpacked")
        return documents.loads(Instance, self.path, instance), documents.loads(Result, self.path, result)

    def _damage(self) -> Iterator[str]:
        execute = self.database.execute
        (verdict,) = execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            yield verdict.splitlines()[-1]
        first_bad = " ".join(f"WHEN ({rule}) IS NOT 1 THEN '{name}'" for name, rule in _RULES.items())
        for key, column in execute(f"SELECT key, CASE {first_bad} END AS bad FROM runs WHERE bad NOT NULL"):
            yield f"the run {key} has a bad value for {column}"
        for key, options in execute("SELECT min(key), options FROM runs GROUP BY options"):
            if not _are_options(options):
                yield f"the run {key} has a bad value for options"
        # SQLite has no checksums, but the zlib-compressed documents have.
        for what, rows in _DOCUMENTS.items():
            for key, document in execute(rows):
                if _unpacked(document) is None:
                    yield f"the {what} {key} cannot be unpacked"

    def _damaged(self, damage: str) -> InputError:
        return InputError(f"{self.path}: {damaged(damage)}")


@contextmanager
def open_store(path: Path, *, create: bool = False) -> Iterator[Store]:
    if not create and not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises where it may not look
        raise InputError(f"{path}: there is no such store")
    try:
        with closing(Database(path)) as database:
            if create and not _pragma(database, "application_id"):
                _set_up(database)
            owner, version = (_pragma(database, name) for name in ("application_id", "user_version"))
            if owner != _APPLICATION_ID:
                raise InputError(f"{path}: this is not a store of greenroute's")
            if version > FORMAT:
                raise InputError(
                    f"{path}: format {version} needs a newer greenroute: this one reads {FORMAT}"
                )
            yield Store(path, database)
    except sqlite3.Error as error:
        raise InputError(f"{path}: {cause_of(error)}") from None


def _set_up(database: Database) -> None:
    with database.transaction():
        if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            for table in _TABLES:
                database.execute(f"CREATE TABLE {table}")
            database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {FORMAT}")


def _pragma(database: Database, name: str) -> int:
    return int(database.execute(f"PRAGMA {name}").fetchone()[0])


def _packed(item: Any) -> bytes:
    return zlib.compress(documents.dumps(item).encode())


def _unpacked(document: Any) -> str | None:
    try:
        return zlib.decompress(document).decode()
    except (TypeError, ValueError, zlib.error):
        return None


def _are_options(text: str) -> bool:
    try:
        return isinstance(json.loads(text)["params"], dict)
    except (KeyError, TypeError, ValueError):
        return False


def _curve(result: Result | None) -> bytes:
    """The best objective at each of the `MOMENTS`, as 32-bit floats. NaN before the first complete plan."""
    history = result.history if result else ()
    points = [(entry.seconds, entry.objective) for entry in history if entry.objective is not None]
    seconds, best = np.array([(0, np.nan), *points]).T
    return bytes(best[np.searchsorted(seconds, MOMENTS, side="right") - 1].astype("<f4").tobytes())
