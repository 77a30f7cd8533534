"""Whatever is wrong with a store is named before a run is done, and the file is left as it is."""

import sqlite3
from contextlib import closing

import pytest

import greenroute as gr
from greenroute.experiments import database
from greenroute.experiments.store import open_store
from tests.experiments.stores import made_up, query

PAGE = 4096


@pytest.fixture
def store(tiny, tmp_path, monkeypatch):
    monkeypatch.setattr("greenroute.experiments.running.carry_out", lambda *_: pytest.fail("a run began"))
    return made_up(tmp_path / "runs.sqlite", [(tiny, "a", 1, 10), (tiny, "a", 2, "failed")])


@pytest.fixture
def uses(store, tiny):
    return [
        lambda: gr.bench(tiny, store=store, iterations=1),
        lambda: gr.tune(tiny, "ialns", {"segment": [5, 10]}, store=store, iterations=1),
        lambda: gr.compare(store),
    ]


def assert_refused(store, uses, cause):
    before = store.read_bytes()
    for use in uses:
        with pytest.raises(gr.InputError, match=rf"runs\.sqlite: .*{cause}"):
            use()
    assert store.read_bytes() == before


def opening_with(monkeypatch, pragma):
    """SQLite's own stand-ins for a full disk, and for permissions, which do not bind root."""
    connect = database.Database.__init__

    def limited(self, path):
        connect(self, path)
        self.execute(f"PRAGMA {pragma}")

    monkeypatch.setattr(database.Database, "__init__", limited)


@pytest.mark.parametrize("size", [50, 100, PAGE, 3 * PAGE + 7, -PAGE, -10])
def test_a_truncated_store(store, uses, size):
    store.write_bytes(store.read_bytes()[:size])
    assert_refused(store, uses, "(damaged|not a store)")


@pytest.mark.parametrize("page", range(7))
def test_a_bad_page(store, uses, page):
    content = store.read_bytes()
    store.write_bytes(content[: page * PAGE] + b"\xa5" * PAGE + content[(page + 1) * PAGE :])
    assert_refused(store, uses, "damaged")


def test_a_schema_that_is_not_text(store, uses):
    store.write_bytes(store.read_bytes().replace(b"CREATE TABLE runs", b"CREATE \xff\xfeBLE runs"))
    assert_refused(store, uses, "damaged")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("UPDATE runs SET options = '{'", r"the run \w+ has a bad value for options"),
        ("UPDATE runs SET options = '[]'", "options"),
        ("UPDATE runs SET objective = 'ten'", "objective"),
        ("UPDATE runs SET objective = NULL", "objective"),
        ("UPDATE runs SET label = NULL", "label"),
        ("UPDATE runs SET status = 'fine'", "status"),
        ("UPDATE runs SET curve = x'00'", "curve"),
        ("UPDATE results SET document = substr(document, 1, 20)", "the result of the run"),
        ("UPDATE instances SET document = NULL", "the instance"),
        ("DELETE FROM instances", "solved"),
        ("DROP TABLE results", "no such table: results"),
        ("ALTER TABLE runs DROP COLUMN co2", "no such column: co2"),
    ],
)
def test_a_bad_row_or_table(store, uses, change, cause):
    query(store, change)
    assert_refused(store, uses, f"damaged .*{cause}")


def test_a_run_with_a_bad_result_can_be_deleted_and_done_again(store, tiny):
    ((key,),) = query(store, "SELECT key FROM results")
    query(store, "UPDATE results SET document = 'lost'")
    assert_refused(store, [lambda: gr.load_run(store, key)], f"{key} cannot be unpacked")
    query(store, f"DELETE FROM runs WHERE key = '{key}'")
    assert len(gr.compare(store).runs) == 1
    assert gr.load_run(made_up(store, [(tiny, "a", 1, 10)]), key)[1].objective == 10


def test_a_locked_store_is_waited_for(store, uses, monkeypatch, caplog):
    monkeypatch.setattr(database, "_SECONDS_A_TRY", 0)
    with closing(sqlite3.connect(store)) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert_refused(store, uses, "another program has locked")
    assert caplog.text.count("Waiting for") == len(uses)


def test_a_read_only_store_can_only_be_compared(store, uses, monkeypatch):
    opening_with(monkeypatch, "query_only = 1")
    assert_refused(store, uses[:2], "read-only")
    assert len(gr.compare(store).runs) == 2


def test_a_full_disk_keeps_the_runs_so_far(store, tiny, monkeypatch):
    opening_with(monkeypatch, "max_page_count = 1")
    with pytest.raises(gr.InputError, match=r"runs\.sqlite: the disk is full"):
        made_up(store, [(tiny, "b", seed, 10) for seed in range(100)])
    with open_store(store) as opened:
        assert 2 < len(opened.known(with_failures=True)) == len(gr.compare(store).runs) < 102
