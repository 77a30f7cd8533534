"""The cache, on kernels that compile at once. Each `load` is like the start of a new process."""

import errno
import runpy
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import grimp
import pytest

from greenroute.backends import cache
from greenroute.backends.sources import kernel_sources

ROOT = Path(__file__).parents[2]
TINY = """
from greenroute.backends.jit import entry
from greenroute.instances.instance import TOLERANCE


@entry
def loosened(limit):
    return limit + TOLERANCE
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """It gives the entry of a new module, once that has been called."""
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "tiny.py").write_text(TINY)

    def load():
        loosened = runpy.run_path(tmp_path / "tiny.py", run_name=__name__)["loosened"]
        assert loosened(1) == 1.000001
        return loosened

    return load


def is_from_disk(entry):
    return not entry.stats.cache_misses


def saved(folder):
    return sorted(folder.rglob("*.nb?"))


def test_each_signature_is_compiled_once(load):
    first = load()
    assert (first(0.5), is_from_disk(first)) == (0.500001, False)
    second = load()
    assert (second(0.5), is_from_disk(second)) == (0.500001, True)


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda code: code[:-100], lambda code: code.replace(b"\x7fELF", b"\0ELF") + b"\0"],
    ids=["empty", "truncated", "corrupt"],
)
def test_damaged_code_is_compiled_again_and_replaced(load, tmp_path, damage):
    load()
    (file,) = saved(tmp_path)
    file.write_bytes(damage(file.read_bytes()))
    assert [is_from_disk(load()) for _ in range(2)] == [False, True]


def test_a_full_disk_is_named_once_and_no_half_file_is_left(load, tmp_path, monkeypatch, caplog):
    def fill_up(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    cache._warn_once.cache_clear()
    monkeypatch.setattr(Path, "write_bytes", fill_up)
    load(), load()
    assert caplog.text.count("cannot be saved (No space left on device)") == 1
    assert saved(tmp_path) == []


def test_without_any_folder_to_write_to(load, tmp_path, monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert [is_from_disk(load()) for _ in range(2)] == [False, False]


def test_the_sources_are_all_that_files_with_kernels_import():
    graph = grimp.build_graph("greenroute", cache_dir=None)
    with_kernels = graph.find_modules_that_directly_import("greenroute.backends.jit")
    needed = with_kernels.union(*map(graph.find_upstream_modules, with_kernels))
    assert {Path(find_spec(module).origin) for module in needed} <= set(kernel_sources())
    assert {"greenroute.heuristics.settings", "greenroute.instances.instance"} <= needed


def test_a_changed_constant_is_compiled_in_and_the_stale_code_goes(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "src", tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "tiny.py").write_text(TINY + "print(loosened(0))")
    constants = tmp_path / "greenroute/instances/instance.py"
    for tolerance in "1e-06", "0.5":
        constants.write_text(f"{constants.read_text(encoding='utf-8')}\nTOLERANCE = {tolerance}\n", "utf-8")
        printed = subprocess.check_output([sys.executable, tmp_path / "tiny.py"], text=True)
        assert (printed.strip(), len(saved(tmp_path))) == (tolerance, 1)
