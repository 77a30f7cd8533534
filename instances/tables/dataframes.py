"""Loading sheets from pandas frames."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from greenroute.instances.errors import InputError
from greenroute.instances.tables import names
from greenroute.instances.tables.sheets import Sheet, Source, filled_rows, require_size

if TYPE_CHECKING:
    from pandas import DataFrame


def sources(frames: Mapping[str, "DataFrame"]) -> list[Source]:
    if not isinstance(frames, Mapping):
        raise InputError(f"expected a dict of frames by their sheets' names, found a {type(frames).__name__}")
    return [(str(name), partial(_load, str(name), frame)) for name, frame in frames.items()]


def _load(name: str, frame: "DataFrame") -> Sheet:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"expected a pandas DataFrame, found a {type(frame).__name__}")
    require_size(len(frame), frame.size)
    labels = frame.index.tolist() if frame.index.is_unique else range(len(frame))
    numbers = [label if isinstance(label, int) else str(label) for label in labels]
    if _has_ids_in_index(name, frame):
        frame = frame.reset_index(allow_duplicates=True)
    header = [None if str(title).startswith("Unnamed: ") else title for title in frame.columns.tolist()]
    cells = frame.to_numpy(dtype=object, copy=True)
    cells[pd.isna(cells)] = None
    return Sheet(name, filled_rows([("", header), *zip(numbers, cells.tolist(), strict=True)]))


def _has_ids_in_index(name: str, frame: "DataFrame") -> bool:
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        return True
    known = names.sheet(name)
    if not known or not known.is_matrix:
        return False
    # An integer index holds ids only if the first header is one of them.
    return frame.index.dtype.kind != "i" or bool(
        frame.columns[:1].astype(str).isin(frame.index.astype(str)).any()
    )
