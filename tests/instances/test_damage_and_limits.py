"""Whatever a file holds, the outcome is an instance or our own error."""

import contextlib
import random
import re
import zipfile
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import greenroute as gr
from tests.instances.sheets import FAMILIES, as_folder, as_workbook, example, from_rows, parsed
from tests.instances.test_formats import TEXTS
from tests.instances.test_formats_visits import MDVRP, PRP, VRPS
from tests.strategies import seeds

pytestmark = pytest.mark.filterwarnings("ignore::greenroute.instances.tables.mistakes.InputWarning")

LAYOUTS = TEXTS | {"vrps": VRPS, "prp": PRP, "mdvrp": MDVRP}
WORDS = [
    "",
    "-1",
    "0",
    "1e999",
    "1e-320",
    "nan",
    "x",
    "7",
    "2,5",
    "9" * 400,
    "25:61",
    "8:30",
    "any",
    "id",
    "²",
    "=A1",
]
MARKS = ["\n", '"', ";", ",", ":", "\0", "<", "\ufeff", " ", "\x85"]
VALUES = [None, True, 0, -1, 1e12, 1e300, 0.5, time(8), timedelta(-1), date(2025, 3, 3), datetime(1900, 1, 2)]
HEADERS = [
    "tank_l",
    "height_m",
    "x_km",
    "place",
    "load_kg",
    "demand",
    "capacity",
    "fuel_model",
    "latest_min",
    "drag",
]
SAMPLES = {family: example(family) for family in FAMILIES} | {
    "matrices": parsed(
        depots="id / D",
        visits="id,place / a,P / b,P",
        vehicles="id,fuel_model / V,cmem",
        distances_km="from,D,P / D,0,2 / P,3,0",
        durations_min="from,D,P / D,0,4 / P,5,0",
        slopes_percent="from,D,P / D,0,4 / P,-4,0",
    )
}
samples = st.sampled_from(list(SAMPLES))


def read_or_refuse(read, source):
    with contextlib.suppress(gr.InputError):
        assert isinstance(read(source), gr.Instance)


def damaged_bytes(data, rng):
    pieces = re.split(rb'([\s,:;"<>\[\]{}])', data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces))
        junk = rng.choice([rng.choice(WORDS + MARKS).encode(), rng.choice(pieces), rng.randbytes(2)])
        pieces[at : at + rng.choice([0, 1, 1, 1, 1, 20, 1000])] = [junk]
    return b"".join(pieces)


def damaged_sheets(name, rng):
    sheets = {name: [list(row) for row in rows] for name, rows in SAMPLES[name].items()}
    sheets |= dict(rng.sample(list(example(rng.choice(FAMILIES)).items()), rng.choice([0, 0, 1])))
    for _ in range(rng.randint(1, 4)):
        rows = rng.choice(list(sheets.values()))
        row, at, change = rng.choice(rows), rng.randrange(len(rows[0])), rng.random()
        if change < 0.1:
            rows.append(list(row))
        elif change < 0.2 and len(rows) > 1:
            rows.remove(row)
        elif change < 0.4:
            rows[0][at] = rng.choice(HEADERS)
        else:
            row[at] = rng.choice([*WORDS, *VALUES, *rng.choice(rows)])
    return sheets


def repacked(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    change(parts)
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return path


@pytest.mark.parametrize("layout", LAYOUTS)
@given(seed=seeds)
def test_damaged_text(tmp_path, layout, seed):
    (path := tmp_path / "file").write_bytes(damaged_bytes(LAYOUTS[layout].encode(), random.Random(seed)))
    read_or_refuse(gr.read, path)


@given(name=samples, seed=seeds)
def test_damaged_folders(tmp_path_factory, name, seed):
    rng = random.Random(seed)
    folder = as_folder(damaged_sheets(name, rng), tmp_path_factory.mktemp("day"), delimiter=rng.choice(",;"))
    read_or_refuse(gr.read, folder)
    file = rng.choice(sorted(as_folder(SAMPLES[name], folder).iterdir()))
    file.write_bytes(damaged_bytes(file.read_bytes(), rng))
    read_or_refuse(gr.read, folder)


@given(name=samples, seed=seeds)
def test_damaged_frames(name, seed):
    read_or_refuse(from_rows, damaged_sheets(name, random.Random(seed)))


@given(name=samples, seed=seeds)
def test_damaged_workbooks(tmp_path, name, seed):
    def damage(parts):
        part = rng.choice(sorted(parts))
        parts[part] = damaged_bytes(parts[part], rng)

    rng = random.Random(seed)
    read_or_refuse(gr.read, path := as_workbook(damaged_sheets(name, rng), tmp_path / "day"))
    read_or_refuse(gr.read, repacked(path, damage))
    path.write_bytes(damaged_bytes(path.read_bytes(), rng))
    read_or_refuse(gr.read, path)


@pytest.mark.parametrize("layout", ["vrps", "prp", "mdvrp"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r", " \n\n"])
def test_encodings_and_line_ends(tmp_path, layout, encoding, newline):
    text, path = LAYOUTS[layout].replace("Louth", "Löuth"), tmp_path / "file"
    path.write_bytes(text.encode())
    clean = gr.read(path)
    path.write_bytes((newline + text.replace("\n", newline)).encode(encoding))
    assert gr.read(path) == clean


def test_a_file_that_is_too_large(tmp_path):
    with (tmp_path / "file").open("wb") as file:
        file.truncate(256_000_001)
    with pytest.raises(gr.InputError, match="too large: a file may have 256 MB"):
        gr.read(tmp_path / "file")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        pytest.param(b"1\n" * 1_000_001, "too large: a file may have 1,000,000 lines", id="lines"),
        pytest.param(
            b"D d 0 0\n" * 12_001 + b"Q /1/\nr /1/\nTL /1/\nv /1/", "may have 12,000 stops", id="sites"
        ),
        pytest.param(VRPS.replace("Visits = 2", "Visits = 99999").encode(), "from 1 to 11,999", id="vrps"),
        pytest.param(
            b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an old .xls workbook, or has a password", id="xls"
        ),
        pytest.param(b"PK\x03\x04 cut short", "the workbook is damaged", id="cut"),
    ],
)
def test_files_that_are_refused(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(gr.InputError, match=message):
        gr.read(tmp_path / "file")


@pytest.mark.parametrize(
    ("part", "megabytes", "message"),
    [
        ("content.xml", 0, r"\(.ods\) file"),
        ("rides.csv", 0, "unpack it"),
        ("xl/a.xml", 257, "unpacked, may have 256 MB"),
    ],
)
def test_archives_that_are_refused(tmp_path, part, megabytes, message):
    path = tmp_path / "day.xlsx"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(part, "w") as file,
    ):
        file.writelines([bytes(10**6)] * megabytes)
    with pytest.raises(gr.InputError, match=message):
        gr.read(path)


def test_a_row_beyond_any_spreadsheet(tmp_path):
    def stretch(parts):
        name = "xl/worksheets/sheet1.xml"
        parts[name] = parts[name].replace(b'<row r="9"', b'<row r="99999999999"')

    with pytest.raises(gr.InputError, match="sheet rides: the workbook is damaged: it has a row beyond"):
        gr.read(repacked(as_workbook(example("rides"), tmp_path / "day"), stretch))


@pytest.mark.parametrize(
    ("rows", "message"), [(12_000, "may have 12,000 stops"), (50_001, "may have 50,000 rows")]
)
def test_too_many_rows(rows, message):
    with pytest.raises(gr.InputError, match=message):
        gr.from_frames(gr.template("visits") | {"visits": pd.DataFrame({"id": range(rows)})})


def test_instances_that_are_too_large(tiny):
    with pytest.raises(gr.InputError, match="as many places, not 12,001"):
        tiny.replace(coordinates=np.zeros((12_001, 2)))
    with pytest.raises(gr.InputError, match="200,000 vehicles, not 300,000"):
        tiny.replace(vehicle_types=[gr.VehicleType(count=100_000)] * 3)
