"""Data frames as tables for the terminal, CSV, Markdown and LaTeX, with the user's text escaped."""

import csv
import io
import math
import re
from typing import Any

import pandas as pd

from greenroute.instances.formats.output import as_cell

FORMATS = ("text", "csv", "markdown", "latex")
_HEADINGS = {
    "over_reference": "over reference (%)",
    "gap_to_bound": "gap to bound (%)",
    "vehicles_used": "vehicles",
    "p_holm": "p (Holm)",
    "signal_to_noise": "S/N (dB)",
}
_DIGITS = {"p": ".3g", "p_holm": ".3g", "seconds": ".1f", "mean_rank": ".3f", "signal_to_noise": ".3f"}
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
}


def table(frame: pd.DataFrame, form: str) -> str:
    """CSV has every column and digit. Other forms round, and omit empty columns and counts that are all 0."""
    if form == "csv":
        text = io.StringIO()
        rows = (
            [as_cell(v) if isinstance(v, str) else "" if pd.isna(v) else v for v in row]
            for row in frame.itertuples(index=False)
        )
        csv.writer(text, lineterminator="\n").writerows([list(frame), *rows])
        return text.getvalue()
    zeros = [name for name in frame if name in ("partial", "failed", "proved") and not frame[name].any()]
    frame = frame[[name for name in frame if name not in zeros and not frame[name].isna().all()]]
    is_text = [not pd.api.types.is_numeric_dtype(frame[name]) for name in frame]
    heading = [_HEADINGS.get(name, name.replace("_", " ")) for name in frame]
    columns = [
        [escaped(word, form) for word in (top, *(_shown(value, name) for value in frame[name]))]
        for top, name in zip(heading, frame, strict=True)
    ]
    widths = [max(map(len, column)) for column in columns]
    specs = [f"{'<' if left else '>'}{width}" for width, left in zip(widths, is_text, strict=True)]
    lines = [list(map(format, row, specs)) for row in zip(*columns, strict=True)]
    if form == "latex":
        head, *body = (" & ".join(line) + r" \\" for line in lines)
        begin = r"\begin{tabular}{" + "".join("l" if left else "r" for left in is_text) + "}"
        return "\n".join([begin, r"\toprule", head, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", ""])
    if form == "markdown":
        rules = [
            "-" * max(3, width) if left else "-" * max(2, width - 1) + ":"
            for width, left in zip(widths, is_text, strict=True)
        ]
        lines.insert(1, rules)
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)
    lines.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(line).rstrip() + "\n" for line in lines)


def escaped(text: str, form: str) -> str:
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text)
    if form == "latex":
        return re.sub(r"[\\~^<>|[&%$#_{}]", lambda found: _LATEX.get(found[0], "\\" + found[0]), text)
    return re.sub(r"[\\`*_[\]<>|$&]", r"\\\g<0>", text) if form == "markdown" else text


def _shown(value: Any, column: str) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if math.isnan(value):
        return ""
    return format(value, _DIGITS.get(column, ".2f"))
