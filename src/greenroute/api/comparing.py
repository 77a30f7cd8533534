"""`compare`: the runs in a store as tables, statistical tests and pictures."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from greenroute.instances.errors import InputError, require_one_of
from greenroute.instances.formats import FilePath

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

TABLES = ("instances", "overall", "tests")


class Comparison:
    """The outcome of `compare`. Its tables are pandas frames.

    `runs` has a row for each run, `instances` one for each instance and method, `overall` one for each
    method, and `tests` a Wilcoxon test for each two methods. `friedman` is Friedman's statistic and its
    p-value, or None. Use `compare` to make one.
    """

    def __init__(self, runs: pd.DataFrame, by: str, references: Iterable[FilePath] = ()) -> None:
        from greenroute.experiments import comparison, statistics
        from greenroute.experiments.references import references as read_references

        cells = comparison.by_instance(runs, by, read_references(*map(Path, references)))
        self._runs, self._scores, self._by = runs, comparison.scores(cells), by
        self.runs = runs.drop(columns=["curve", "counts", "row", "solved"])
        self.instances = cells.drop(columns="fleet")
        self.overall = comparison.overall(cells, self._scores)
        self.tests = statistics.pairwise_tests(self._scores)
        self.friedman = statistics.friedman(self._scores)

    def text(self, form: str = "text", table: str | None = None) -> str:
        """The tables as a string, in the `form` `text`, `csv`, `markdown` or `latex`.

        `table` is `instances`, `overall` or `tests`. By default: all with their notes, or in CSV the first.
        """
        from greenroute.experiments import printing, store

        require_one_of("form", form, printing.FORMATS)
        if table is not None or form == "csv":
            require_one_of("table", table or "instances", TABLES)
            return printing.table(getattr(self, table or "instances"), form)
        ranked, total = len(self._scores), self.instances["instance"].nunique()
        notes = [
            f"Best and mean are of the {self._by.replace('_', ' ')}, over complete runs only.",
            f"Ranks and tests are over the {ranked} of {total} instances that every method has run. "
            "A method with a partial or failed run ranks last there.",
        ]
        if self.friedman:
            notes.append("Friedman's statistic is {:.3f} (p = {:.3g}).".format(*self.friedman))
        errors = self.runs[self.runs["error"] != ""].groupby(["method", "error"]).size()
        notes += [
            f"{count} run(s) of {method} failed: {error}"
            for (method, error), count in errors.head(10).items()
        ]
        frames = [self.instances.drop(columns=list(store.PARTS)), self.overall]
        frames += [self.tests] if len(self.tests) else []
        end = "\n" if form == "text" else "\n\n"
        below = "".join(printing.escaped(note, form) + end for note in notes)
        return "\n".join([*(printing.table(frame, form) for frame in frames), below])

    def plot_profile(self, ax: Axes | None = None) -> Axes:
        """Draw the performance profile on `ax`, or a new figure: how often each method is near the best."""
        from greenroute.experiments.figures import profile

        return profile(self._scores, ax)

    def plot_convergence(self, ax: Axes | None = None) -> Axes:
        """Draw each method's mean excess over the best plan against time, on `ax` or a new figure."""
        from greenroute.experiments.figures import convergence

        return convergence(self._runs, ax)

    def __repr__(self) -> str:
        return self.text(table="overall")


def compare(
    store: FilePath = "runs.sqlite",
    *,
    methods: Collection[str] | None = None,
    by: str = "objective",
    references: Iterable[FilePath] = (),
) -> Comparison:
    """Compare the methods whose runs `bench` has saved, with ranks and statistical tests.

    Args:
        store: the SQLite file that `bench` wrote.
        methods: only these, as named in the tables. By default all.
        by: the figure to compare: `objective`, or another such as `co2`, `distance` or `seconds`.
        references: CSV files of your own best known values, beside the published ones in the package.

    Returns:
        A `Comparison`, with the tables, tests and plots.

    Raises:
        InputError: if the store is missing, empty or damaged, or a complete run lacks the figure `by`.

    Example:
        >>> done = gr.bench(gr.sample("tiny"), methods=["milp"], store="runs.sqlite")
        >>> gr.compare("runs.sqlite").instances["best"].round(2).tolist()
        [22.0]
    """
    from greenroute.experiments.comparison import MEASURES, read_runs
    from greenroute.experiments.store import open_store

    require_one_of("by", by, MEASURES)
    with open_store(Path(store)) as opened:
        opened.require_sound()
        runs = read_runs(opened)
    for method in methods or ():
        require_one_of("methods", method, set(runs["method"]))
    if runs.empty:
        raise InputError(f"{store}: the store has no runs yet")
    if runs["complete"].any() and runs[by][runs["complete"]].isna().any():
        raise InputError(f"not every run in {store} has this figure", ("by",))
    chosen = runs[runs["method"].isin(methods)] if methods else runs
    return Comparison(chosen, by, [references] if isinstance(references, str | Path) else references)
