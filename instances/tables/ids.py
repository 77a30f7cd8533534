"""Finding the id that a cell refers to, whatever its letter case."""

from collections import defaultdict
from collections.abc import Iterable

from greenroute.instances.tables.mistakes import Mistakes, Spot
from greenroute.instances.tables.records import Record


class Ids:
    """Known ids, matched in any letter case. Two ids may differ in case alone, so an exact match wins."""

    def __init__(self, known: Iterable[str], mistakes: Mistakes) -> None:
        self._mistakes = mistakes
        self._spellings: dict[str, list[str]] = defaultdict(list)
        for id in known:
            self.add(id)

    def __contains__(self, id: str) -> bool:
        return id in self.alike(id)

    def add(self, id: str) -> None:
        if id not in self:
            self._spellings[id.casefold()].append(id)

    def alike(self, word: str) -> list[str]:
        return self._spellings.get(word.casefold(), [])

    def respell(self, records: Iterable[Record], column: str) -> None:
        for record in records:
            if column in record:
                record.values[column] = self.meant(record.get(column), record.spot(column))

    def meant(self, word: str, spot: Spot) -> str:
        """The id that `word` means, or `word` if none matches. If several do, report it and take one."""
        alike = self.alike(word)
        if not alike or word in alike:
            return word
        if len(alike) > 1:
            choices = " or ".join(f"{id!r:.60}" for id in alike)
            self._mistakes.add(spot, f"{word!r:.60} could be {choices}: write it in the same letter case")
        else:
            cause = f"{word!r:.60} is read as {alike[0]!r:.60}: ids match in any letter case"
            self._mistakes.warn_once("letter case", spot, cause)
        return alike[0]
