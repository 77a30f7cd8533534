"""`tune`: parameter tuning by a Taguchi design of experiments."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import frozen

from greenroute.api.benching import GridProgress, Instances, as_sources, run_grid
from greenroute.instances.errors import InputError, require_one_of, whole
from greenroute.instances.formats import FilePath
from greenroute.solving import options

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from greenroute.experiments.grid import Setting


@frozen(kw_only=True, eq=False, repr=False)
class Tuning:
    """The outcome of `tune`. `best` has each parameter's level with the highest mean signal-to-noise ratio.

    `design` has a row for each trial, and `effects` one for each level. `confirmation` compares `best` with
    the defaults, on seeds that the design did not use.
    """

    best: dict[str, Any]
    design: pd.DataFrame
    effects: pd.DataFrame
    confirmation: pd.DataFrame

    def text(self, form: str = "text") -> str:
        """The tables as a string, in the `form` `text`, `markdown` or `latex`. `csv` gives only `design`."""
        from greenroute.experiments.printing import FORMATS, escaped, table

        require_one_of("form", form, FORMATS)
        if form == "csv":
            return table(self.design, form)
        levels = " ".join(f"{name}={level}" for name, level in self.best.items())
        best = escaped(f"The best levels: {levels}", form) + "\n"
        parts = table(self.design, form), table(self.effects, form), best, table(self.confirmation, form)
        return "\n".join(parts)

    def plot_effects(self, ax: Axes | None = None) -> Axes:
        """Draw the main effects on `ax`, or a new figure: each level's mean signal-to-noise ratio."""
        from greenroute.experiments.figures import main_effects

        return main_effects(self.effects, ax)

    def __repr__(self) -> str:
        return self.text()


def tune(
    instances: Instances,
    method: str,
    params: Mapping[str, Sequence[Any]],
    *,
    store: FilePath = "tuning.sqlite",
    seeds: int = 3,
    objective: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[GridProgress], None] | None = None,
) -> Tuning:
    """Choose a method's parameters by Taguchi's method: run an orthogonal array of their levels.

    Args:
        instances: instances, files or folders to tune on.
        method: the method's name.
        params: two to five levels for each parameter to tune.
        store: the SQLite file of runs. Runs that it has are not repeated.
        seeds: the number of seeds for each trial. As many new ones confirm the best levels.
        objective: as in `solve`.
        time_limit: for each run, as in `solve`.
        iterations: for each run, as in `solve`.
        jobs: as in `bench`.
        scheduler: as in `bench`.
        on_progress: as in `bench`.

    Returns:
        A `Tuning`, with the best levels and the tables behind them.

    Example:
        >>> levels = {"partitioning": [False, True]}
        >>> tuning = gr.tune(gr.sample("tiny"), "search", levels, seeds=1, iterations=100)
        >>> list(tuning.best)
        ['partitioning']
    """
    import pandas as pd

    from greenroute.experiments import grid, taguchi
    from greenroute.experiments.comparison import read_runs
    from greenroute.experiments.store import open_store

    factors = _factors(method, options.parameters(params), taguchi.MOST_LEVELS)
    count = whole("seeds", seeds, 1)
    rows = [options.with_objective(instance, objective) for instance in grid.gather(as_sources(instances))]

    def setting(chosen: Mapping[str, Any]) -> Setting:
        limits = {"time_limit": time_limit, "iterations": iterations}
        return grid.new_setting({"method": method, "params": chosen, **limits})

    def scored(settings: list[Setting], seeds: range) -> pd.DataFrame:
        """Run the settings on every instance, and return a row of figures for each setting."""
        keys = [
            [task.key for task in grid.tasks_of([grid.Case(row, row, each) for row in rows], seeds)]
            for each in settings
        ]
        tasks = grid.tasks_of([grid.Case(row, row, each) for each in settings for row in rows], seeds)
        run_grid(tasks, Path(store), jobs, scheduler, None, False, on_progress)
        with open_store(Path(store)) as opened:
            runs = read_runs(opened).set_index("key").loc[[task.key for task in tasks]]
        response = taguchi.responses(runs)
        return pd.DataFrame(
            {
                "over best (%)": 100 * (response[each][runs["complete"][each]].mean() - 1),
                "partial": int((~runs["complete"][each]).sum()),
                "signal_to_noise": taguchi.signal_to_noise(response[each]),
            }
            for each in keys
        )

    array = taguchi.orthogonal_array([len(levels) for levels in factors.values()])
    trials = [
        {name: factors[name][at] for name, at in zip(factors, row, strict=True)} for row in array.tolist()
    ]
    design = pd.DataFrame(trials, dtype=object).join(scored(list(map(setting, trials)), range(1, count + 1)))
    effects = taguchi.main_effects(design, factors)
    best = {
        name: levels[effects[effects["parameter"] == name]["signal_to_noise"].argmax()]
        for name, levels in factors.items()
    }
    confirmation = scored([setting(best), setting({})], range(count + 1, 2 * count + 1))
    confirmation.insert(0, "on new seeds", ["the best levels", "the defaults"])
    return Tuning(best=best, design=design, effects=effects, confirmation=confirmation)


def _factors(method: str, params: Mapping[str, Any], most: int) -> dict[str, list[Any]]:
    """Each parameter's distinct levels, checked and converted to its type."""
    from greenroute.solving.methods import find

    found, factors = find(method), {}
    if not params:
        raise InputError(
            f"give levels for some of {', '.join(found.parameters) or 'its parameters'}", ("params",)
        )
    for name, levels in params.items():
        given = levels if isinstance(levels, Sequence) and not isinstance(levels, str) else [levels]
        factors[name] = list(dict.fromkeys(found.settle({name: level})[name] for level in given))
        if not 2 <= len(factors[name]) <= most:
            raise InputError(f"expected 2 to {most} different levels, found {len(factors[name])}", (name,))
    return factors
