"""What the first words of a row suggest that it is: a total, a note, or a name."""

import re
from enum import IntEnum

_TOTAL = (
    r"(?:(?:sub|grand|sous|gran|eind)[- ]?)?tota(?:ls?|le|les|li|lt|al|ux)|tot|sums?"
    r"|summ[ae]|somm[ae]|s[ou]ma"
    r"|(?:gesamt|zwischen|end)(?:summe|ergebnis)|(?:ins)?gesamt|ergebnis|delsumma|som|i alt|yhteensä|razem"
    r"|ogółem|celkem|spolu|összesen|toplam|ukupno|skupaj|jumlah|σύνολο|σ|∑|итого?|всего|сумма|разом|всього"  # noqa: RUF001
    r"|合计|合計|总计|總計|総計|小计|小計|합계|총계|소계|المجموع|الإجمالي|مجموع|جمع|कुल|รวม|tổng(?: cộng)?"
)
_AVERAGE = r"averages?|avg|mean|durchschnitt|mittelwert|moyenne|gemiddelde?|promedio|m[eé]dia|平均"
_SUMMARY = re.compile(rf"\W*(?:{_TOTAL}|{_AVERAGE})\W*")
_IN_A_SUMMARY = re.compile(
    rf"(?<!\w)(?:{_TOTAL}|{_AVERAGE}|all|alle|overall|altogether|together|combined|fleet|zusammen)(?!\w)"
)
_AN_AVERAGE = re.compile(rf"(?<!\w)(?:{_AVERAGE})(?!\w)")
_MARKED = re.compile(
    r"\W*(?:n\.?b|p\.?s|not(?:es?|as?|iz)|remarks?|remarques?|comments?|sources?|todo|warning"
    r"|important|hinweis|achtung|anmerkung|bemerkung|quelle|opmerking|let op|attention|obs|uwaga"
    r"|примечание|注|备注|備考)\s?[:!\uff1a]"
)
_SENTENCE = re.compile(
    r"\b(?:is|are|was|were|has|have|must|may|will|can|not|please|see|ist|sind|wird|muss|nicht|bitte|est|sont"
    r"|pas|wordt|niet|está|están)\b|[.!?]$|^(?:[*#†(]|//|n\.?b\b|note\b)"
)
_RULE = re.compile(r"[-=_*~`. ]{3,}")  # a line that is drawn with signs
_LONGEST = 300


class Wording(IntEnum):
    """As evidence that a row is a note. `PROSE` is enough by itself."""

    NAME = 0
    PHRASE = 1
    PROSE = 3


def wording(text: str) -> Wording:
    words = text[:_LONGEST].split()
    is_sentence = len(words) >= 7 or (len(words) >= 3 and _SENTENCE.search(_plain(text))) or "。" in text
    if is_sentence or _RULE.fullmatch(text):
        return Wording.PROSE
    is_phrase = ":" in text or (len(words) >= 3 and any(word.islower() for word in words))
    return Wording.PHRASE if is_phrase else Wording.NAME


def is_marked_as_note(text: str) -> bool:
    return bool(_MARKED.match(_plain(text)))


def is_summary(text: str) -> bool:
    """Whether it is a word like Total, and nothing else."""
    return bool(_SUMMARY.fullmatch(_plain(text)))


def may_be_summary(text: str) -> bool:
    """Like North total or All vans, but also like Total Energies."""
    return bool(_IN_A_SUMMARY.search(_plain(text)))


def may_be_average(text: str) -> bool:
    return bool(_AN_AVERAGE.search(_plain(text)))


def _plain(text: str) -> str:
    return " ".join(text[:_LONGEST].lower().split())
