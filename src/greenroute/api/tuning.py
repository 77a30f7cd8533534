"""`tune`: a Taguchi design over a method's parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import frozen

from greenroute.api.benching import GridProgress, Instances, listed, run_grid
from greenroute.instances.errors import InputError, whole
from greenroute.instances.formats import FilePath
from greenroute.solving import options

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from greenroute.experiments.grid import Setting


@frozen(kw_only=True, eq=False, repr=False)
class Tuning:
    """The outcome of `tune`. `best` has each parameter's level with the highest mean signal-to-noise ratio.

    `design` has a row for each trial, and `effects` one for each level. `confirmation` sets `best` beside the
    defaults, on seeds that the design did not use.
    """

    best: dict[str, Any]
    design: pd.DataFrame
    effects: pd.DataFrame
    confirmation: pd.DataFrame

    def text(self, form: str = "text") -> str:
        """As `text`, `csv`, `markdown` or `latex`."""
        from greenroute.experiments.printing import sentence, table

        if form == "csv":
            return table(self.design, form)
        best = sentence(
            "The best levels: " + " ".join(f"{name}={level}" for name, level in self.best.items()), form
        )
        return "\n".join(
            [table(self.design, form), table(self.effects, form), f"{best}\n", table(self.confirmation, form)]
        )

    def plot_effects(self, ax: Axes | None = None) -> Axes:
        """The main-effects plot."""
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
    """Try an orthogonal array of levels, two to five for each parameter. The rest is as in `bench`."""
    import pandas as pd

    from greenroute.experiments import grid, taguchi
    from greenroute.experiments.comparison import read_runs
    from greenroute.experiments.store import open_store

    factors = _factors(method, options.parameters(params), taguchi.MOST_LEVELS)
    count = whole("seeds", seeds, 1)
    rows = [options.with_objective(instance, objective) for instance in grid.gather(listed(instances))]

    def setting(chosen: Mapping[str, Any]) -> Setting:
        return grid.new_setting(
            {"method": method, "params": chosen, "time_limit": time_limit, "iterations": iterations}
        )

    def tried(settings: list[Setting], seeds: range) -> pd.DataFrame:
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
    design = pd.DataFrame(trials, dtype=object).join(tried(list(map(setting, trials)), range(1, count + 1)))
    effects = taguchi.main_effects(design, factors)
    best = {
        name: levels[effects[effects["parameter"] == name]["signal_to_noise"].argmax()]
        for name, levels in factors.items()
    }
    confirmation = tried([setting(best), setting({})], range(count + 1, 2 * count + 1))
    confirmation.insert(0, "on new seeds", ["the best levels", "the defaults"])
    return Tuning(best=best, design=design, effects=effects, confirmation=confirmation)


def _factors(method: str, params: Mapping[str, Any], most: int) -> dict[str, list[Any]]:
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
