"""Shells that expand no patterns, and machines that lack memory or room."""

import errno
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import greenroute as gr
from greenroute.cli.arguments import new_parser
from greenroute.cli.experiment_commands import _instances

only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v, or /dev/full")


def test_patterns_are_expanded_for_inputs_only(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in "b2", "b1", "b[1]":
        Path(name).touch()
    parse = new_parser().parse_args
    assert list(map(str, _instances(parse(["bench", "b?", "b[1]", "none*"])))) == [
        "b1",
        "b2",
        "b[1]",
        "none*",
    ]
    solving = parse(["solve", "*2", "-o", "?1"])
    assert (solving.file, solving.output) == (Path("b2"), Path("?1"))
    with pytest.raises(SystemExit, match="2"):
        parse(["solve", "b?"])
    assert "expected one file, but 'b?' matches 2" in capsys.readouterr().err


def blamed_on_the_file():
    error = gr.InputError("the workbook is damaged")
    error.__context__ = MemoryError()
    return error


@pytest.mark.parametrize(
    "lack",
    [
        MemoryError(),
        OSError(errno.ENOMEM, os.strerror(errno.ENOMEM)),
        RuntimeError("can't start new thread"),
        ImportError("libhighs.so: failed to map segment from shared object"),
        blamed_on_the_file(),
    ],
    ids=repr,
)
def test_every_form_of_a_lack_of_memory_is_explained(run, monkeypatch, lack):
    def fail(_):
        raise lack

    monkeypatch.setattr("greenroute.instances.reading._read", fail)
    with pytest.raises(gr.InputError, match="not enough memory") as caught:
        gr.read("day.xlsx")
    assert isinstance(caught.value, MemoryError)
    status, _, said = run("solve", "day.xlsx")
    assert (status, said) == (2, f"greenroute: day.xlsx: {caught.value}\n")


def test_an_earlier_lack_of_memory_is_not_blamed():
    try:
        raise MemoryError
    except MemoryError:
        with pytest.raises(gr.InputError, match="'none' is not one of"):
            gr.sample("none")


def test_public_functions_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(gr.solve)) is gr.solve


@only_on_linux
def test_eleven_thousand_stops_under_a_cap(tmp_path):
    stops = [f"{stop} {stop} 0 3 {1 if stop <= 5500 else -1} 0 1440" for stop in range(1, 11_001)]
    (tmp_path / "large").write_text("\n".join(["9 11000 480 3 30", "0 0 0 0 0 0 1440", *stops]))
    capped = ["sh", "-c", 'ulimit -v 900000 && exec "$@"', "sh", sys.executable, "-m", "greenroute"]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each takes address space
    done = subprocess.run(
        [*capped, "solve", "large"], cwd=tmp_path, env=one_thread, capture_output=True, text=True
    )
    assert done.returncode == 2
    assert done.stderr.startswith("greenroute: large: there is not enough memory")


@only_on_linux
def test_output_to_a_full_disk():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "greenroute", "methods"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr) == (2, "greenroute: [Errno 28] No space left on device\n")
