"""Whether a cell's number format shows its value as a percentage (ECMA-376, part 1, 18.8.31)."""

import operator
import re
from functools import lru_cache

# Quoted text, and the character after \ (shown as it is), _ (a space as wide) or * (repeated to fill).
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_BRACKETS = re.compile(r"\[[^\]]*\]")  # a colour, a currency or a condition
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*\]")
_DIGITS = re.compile(r"[0#?]|general", re.IGNORECASE)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


def is_percentage(value: float, number_format: str) -> bool:
    if "%" not in number_format:
        return False
    sections = _sections(number_format)
    shown = next((code for code, sign, limit in sections if not sign or _COMPARISONS[sign](value, limit)), "")
    # A section without digits hides the number, which is then of the kind that the others show.
    return "%" in shown if _DIGITS.search(shown) else any("%" in code for code, _, _ in sections)


@lru_cache
def _sections(number_format: str) -> list[tuple[str, str, float]]:
    """Each section's format code, and the comparison that selects it. A fourth, for text, is dropped."""
    parts = _LITERAL.sub("", number_format).split(";")[:3]
    usual_signs = ([""], [">=", ""], [">", "<", ""])[len(parts) - 1]
    sections = []
    for part, usual in zip(parts, usual_signs, strict=True):
        sign, limit = stated.groups() if (stated := _CONDITION.search(part)) else (usual, 0)
        sections.append((_BRACKETS.sub("", part), sign, float(limit)))
    return sections
