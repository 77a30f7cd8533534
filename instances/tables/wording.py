"""Patterns, in many languages, for whether a row's label reads as a total, a note or a name."""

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
_ALL = r"all|alle|overall|altogether|together|combined|fleet|zusammen"
_COUNTED = (
    r"vehicles|vans|trucks|cars|buses|customers|stops|visits|rides|breaks|rows|capacity|seats|demand|load|kg"
    r"|fahrzeuge|kunden|kapazität|of|in|the|whole"
)
_ONLY_A_TOTAL = (
    r"(?:sub|grand|sous)[- ]?totals?|(?:gesamt|zwischen|end)(?:summe|ergebnis|kapazität)|count|anzahl"
)
_BESIDE = rf"(?:{_COUNTED}|{_ALL})"
_SUMMARY = re.compile(rf"\W*(?:{_TOTAL}|{_AVERAGE})\W*|.* (?:total|subtotal|summe|ergebnis)\W*")
_SURELY_SUMMARY = re.compile(
    rf"\W*(?:{_ONLY_A_TOTAL})\W*|(?:{_TOTAL}) ?[:=] ?\d+|(?=.*\b{_BESIDE}\b)(?=.*\b(?:{_TOTAL})\b)"
    rf"\W*(?>(?:{_TOTAL}|{_ONLY_A_TOTAL}|{_BESIDE}|\d+)\b\W*)+"
)
_IN_A_SUMMARY = re.compile(
    rf"(?<!\w)(?:{_TOTAL}|{_AVERAGE})(?!\w)|^(?=.*\b(?:{_ALL})\b)\W*(?:{_BESIDE}\b\W*)+$"
)
_AN_AVERAGE = re.compile(rf"(?<!\w)(?:{_AVERAGE})(?!\w)")
_NOTE = (
    r"not(?:es?|as?|iz)|remarks?|remarques?|comments?|sources?|todo|warning|important|legend|hinweis|achtung"
    r"|anmerkung|bemerkung|quelle|opmerking|let op|attention|uwaga|примечание|注|备注|備考"
)
_MARKED = re.compile(rf"\W*(?:n\.?b|p\.?s|obs|{_NOTE})\s?[:!\uff1a]")
_FOOTER = re.compile(
    rf"\W*(?:{_NOTE})\W*$|\(.*\)$|(?:#|//|\*+\)?|†)\s*[^\W\d_]+\b|page \d|stand:? \d\d?\.\d|as (?:of|at)\b"
    r"|(?:last )?(?:updated|checked|printed|generated|exported|prepared|created|approved)\b"
    r"|\d+ (?:vehicles|rows|records)$"
)
# In lower case only, because Will and May are also names.
_SENTENCE = re.compile(
    r"\b(?:is|are|was|were|has|have|must|may|will|can|not|[Pp]lease|[Ss]ee|ist|sind|wird|muss|nicht|[Bb]itte"
    r"|est|sont|pas|wordt|niet|está|están)\b|(?:\b[a-z]\w*|\d)[.!?]$|^(?:[*†]|N\.?B\b|[Nn]ote\b)"
)
_BRACKETED = re.compile(r"(?<=\w) ?\(.*\)$")  # a remark on a name
_RULE = re.compile(r"[-=_*~`. ]{3,}")  # a line that is drawn with signs
_LONGEST = 300


class Wording(IntEnum):
    """A label's style, valued as evidence that its row is a note. `PROSE` is enough by itself."""

    NAME = 0
    PHRASE = 1
    PROSE = 3


def wording(text: str) -> Wording:
    text = _BRACKETED.sub("", text[:_LONGEST])
    words, has_verb = text.split(), _SENTENCE.search(text.lower() if text.isupper() else text)
    is_sentence = len(words) >= 7 or (len(words) >= 3 and has_verb) or "。" in text
    if is_sentence or _RULE.fullmatch(text):
        return Wording.PROSE
    is_phrase = ":" in text or (len(words) >= 3 and any(word.islower() for word in words))
    return Wording.PHRASE if is_phrase else Wording.NAME


def is_marked_as_note(text: str) -> bool:
    return bool(_MARKED.match(_plain(text)))


def is_like_a_footer(text: str) -> bool:
    """Like Notes, Page 1 or Last updated."""
    return bool(_FOOTER.match(_plain(text)))


def is_surely_summary(text: str) -> bool:
    """Like Subtotal or Total vans, which are nobody's name."""
    return bool(_SURELY_SUMMARY.fullmatch(_plain(text)))


def is_summary(text: str) -> bool:
    """Like Total or North total, which may also be names."""
    return bool(_SUMMARY.fullmatch(_plain(text)))


def may_be_summary(text: str) -> bool:
    """Like Total north or All vans, but also like Total Energies."""
    return bool(_IN_A_SUMMARY.search(_plain(text))) or is_surely_summary(text)


def may_be_average(text: str) -> bool:
    return bool(_AN_AVERAGE.search(_plain(text)))


def _plain(text: str) -> str:
    return " ".join(text[:_LONGEST].lower().split())
