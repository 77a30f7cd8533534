"""Loading all the sheets of one instance, and reading them into settings, records and matrices."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from greenroute.instances.errors import InputError
from greenroute.instances.tables import cells, matrices, names, schema
from greenroute.instances.tables.mistakes import Mistakes, Spot
from greenroute.instances.tables.records import Record, RecordReader, Records
from greenroute.instances.tables.sheets import Sheet, Source

_JOBS = "rides", "visits", "customers"
# The ids in these sheets tell real rows from totals and notes in the others. The depots set the time zone.
_READ_FIRST = "places", "depots", "breaks"


class Book:
    """The sheets of one instance, by their names in the schema. A missing sheet has no rows."""

    def __init__(self, sources: Iterable[Source], mistakes: Mistakes) -> None:
        self.mistakes = mistakes
        sheets = self._load(sources)
        mistakes.require_none()  # a sheet that failed to load would cause false mistakes in the others
        reader = RecordReader(mistakes)
        self.settings = Record(Spot("settings"))
        if "settings" in sheets:
            self.settings = reader.settings(sheets["settings"][1])
        self.matrices = {name: pair for name, pair in sheets.items() if pair[0].is_matrix and pair[1].rows}
        self._tables: dict[str, Records] = defaultdict(lambda: Records({}, []))
        self.labels = [label for _, sheet in self.matrices.values() for label in matrices.labels(sheet)]
        for table in sorted(schema.TABLES, key=lambda table: (*_READ_FIRST, table.name).index(table.name)):
            if table.name in sheets and table is not schema.SETTINGS:
                self._tables[table.name] = reader.table(sheets[table.name][1], table, self._is_named(table))
        reader.settle_times()
        self.has_clock_times = reader.has_read_a_clock
        for choices in _JOBS, ("vehicles",), ("depots",):
            self._require_rows(choices, [sheets[name][1] for name in choices if name in sheets])

    def rows(self, *tables: str) -> list[Record]:
        return [record for table in tables for record in self._tables[table].rows]

    def header(self, table: str) -> dict[str, Spot]:
        return self._tables[table].header

    def _is_named(self, table: schema.Table) -> Callable[[str], bool]:
        """A test of whether a text in `table` is an id that other sheets know."""
        if table.name == "vehicles":
            ids = [rest.get("vehicle", "") for rest in self.rows("breaks")]
            ids += [depot.id for depot in self.rows("depots")]
        else:
            ids = [*self.labels, *(place.id for place in self.rows("places"))]
        folded = {id.casefold() for id in ids if id}
        return lambda text: cells.identifier(text).casefold() in folded

    def _load(self, sources: Iterable[Source]) -> dict[str, tuple[names.Meaning, Sheet]]:
        sheets: dict[str, tuple[names.Meaning, Sheet]] = {}
        for title, load in sources:
            meaning = names.sheet(title)
            if meaning is None:
                known = (each.name for each in (*schema.TABLES, *schema.MATRICES))
                self.mistakes.warn(Spot(title), names.unknown(title, known))
            elif meaning.name in sheets:
                self.mistakes.add(Spot(title), f"there are two sheets of {meaning.name}: keep one")
            elif meaning.name != schema.HELP:
                if meaning.lacks_unit:
                    self.mistakes.warn(Spot(title), names.without_unit(title, meaning))
                try:
                    sheets[meaning.name] = meaning, load()
                except InputError as error:
                    self.mistakes.add(Spot(title), str(error))
        return sheets

    def _require_rows(self, choices: tuple[str, ...], found: list[Sheet]) -> None:
        if not found:
            cause = f"there is no sheet named {' or '.join(choices)}: `greenroute template` writes an example"
            self.mistakes.add(Spot(), cause)
        elif not self.rows(*choices):
            self.mistakes.add(Spot(found[0].name), "there must be a row below the headers")
