"""From a store's runs to tables. A run that failed, or left jobs out, is counted but never averaged in."""

import json
from collections.abc import Mapping

import numpy as np
import pandas as pd

from greenroute.experiments import statistics
from greenroute.experiments.references import Reference
from greenroute.experiments.store import FIGURES, PARTS, Store

MEASURES = tuple(name for name in FIGURES if name != "bound")
_ROUNDING = 0.01  # of published values


def read_runs(store: Store) -> pd.DataFrame:
    """A row for each run. `counts` says whether the number of vehicles is the first objective.

    Instances of the same name are told apart by their fingerprints, and methods by the options that differ.
    """
    found = store.database.execute(
        "SELECT runs.*, instances.objective = 'vehicles' AS counts "
        "FROM runs JOIN instances ON fingerprint = solved ORDER BY runs.rowid"
    )
    columns = [name for name, *_ in found.description]
    runs = pd.DataFrame(found.fetchall(), columns=columns).astype(dict.fromkeys(FIGURES, float))
    rows = runs.drop_duplicates("row")
    names = rows["instance"].where(rows["instance"] != "", "instance")
    names = names.where(~names.duplicated(keep=False), names + " #" + rows["row"].str[:6])
    runs["instance"] = runs["row"].map(dict(zip(rows["row"], names, strict=True)))
    runs["method"] = runs["label"]
    for label, same in runs.drop_duplicates(["label", "options"]).groupby("label"):
        options = {text: _flat(json.loads(text)) for text in same["options"]}
        first = next(iter(options.values()))
        differing = [key for key in first if len({repr(each.get(key)) for each in options.values()}) > 1]
        for text, each in options.items() if differing else ():
            more = (f"{key}={each.get(key)}" for key in differing if each.get(key) is not None)
            name = " ".join([str(label), *more])
            runs.loc[(runs["label"] == label) & (runs["options"] == text), "method"] = name
    runs["complete"] = runs["status"].isin(["optimal", "feasible"])
    return runs.drop(columns="label")


def by_instance(runs: pd.DataFrame, by: str, references: Mapping[str, Reference]) -> pd.DataFrame:
    """A row for each instance and method. Gaps are means over the complete runs, in per cent."""
    whole = runs[list(FIGURES)].where(runs["complete"])
    fleet = whole["vehicles_used"] * runs["counts"] * (by == "objective")
    # Under `vehicles`, a bound holds only for plans with the same number of vehicles.
    bound = runs["bound"].groupby([runs["solved"], fleet.fillna(0)]).transform("max")
    value, vehicles = (
        runs["solved"].map({key: each[at] for key, each in references.items()}).astype(float) for at in (0, 1)
    )
    extra = (whole["vehicles_used"] - vehicles).where(runs["counts"] > 0)
    over = (100 * (whole["objective"] / value - 1)).mask((whole["objective"] - value).abs() <= _ROUNDING, 0)
    table = whole.assign(
        **{name: runs[name] for name in ("instance", "method", "complete", "seconds")},
        measure=whole[by],
        fleet=fleet,
        least=whole[by].where(fleet == fleet.groupby([runs["instance"], runs["method"]]).transform("min")),
        proved=runs["status"] == "optimal",
        failed=runs["status"].isin(["failed", "hung"]),
        reference=value,
        extra=extra,
        over=over.where(extra.fillna(0) == 0),
        gap=(100 * (1 - bound / whole["objective"])).clip(lower=0),
    )
    cells = table.groupby(["instance", "method"], sort=False).agg(
        runs=("complete", "size"),
        complete=("complete", "sum"),
        failed=("failed", "sum"),
        proved=("proved", "sum"),
        best=("least", "min"),
        mean=("measure", "mean"),
        reference=("reference", "first"),
        extra_vehicles=("extra", "mean"),
        over_reference=("over", "mean"),
        gap_to_bound=("gap", "mean"),
        seconds=("seconds", "mean"),
        fleet=("fleet", "mean"),
        **{name: (name, "mean") for name in PARTS},
    )
    cells.insert(2, "partial", cells["runs"] - cells["complete"] - cells["failed"])
    order = pd.MultiIndex.from_product(
        [sorted(set(runs["instance"])), list(dict.fromkeys(runs["method"]))], names=cells.index.names
    )
    return cells.loc[order[order.isin(cells.index)]].reset_index()


def scores(cells: pd.DataFrame) -> pd.DataFrame:
    """Each mean as a ratio to the instance's best, for the instances that every method has run.

    One more vehicle, where they count, outweighs any distance. A method with an incomplete run comes after
    all the others, by its share of such runs.
    """
    by_row = cells.groupby("instance")
    best = by_row["mean"].transform("min")
    ratio = (cells["mean"] / best).where(best > 0, 1 + cells["mean"]).round(6)
    ratio += (cells["fleet"] - by_row["fleet"].transform("min")) * 10 * ratio.max()
    incomplete = 1 - cells["complete"] / cells["runs"]
    ratio = ratio.fillna(0).where(incomplete == 0, np.nan_to_num(ratio.max(), nan=1) * 10 * (1 + incomplete))
    table = cells.assign(ratio=ratio).pivot(index="instance", columns="method", values="ratio")
    return table[list(dict.fromkeys(cells["method"]))].dropna()


def overall(cells: pd.DataFrame, ratios: pd.DataFrame) -> pd.DataFrame:
    """A row for each method. Means are over the instances that every run of every method completed."""
    methods = cells["method"].nunique()
    is_complete = (cells["complete"] == cells["runs"]).groupby(cells["instance"]).transform("sum") == methods
    counts = cells.groupby("method", sort=False)[["runs", "complete", "partial", "failed", "proved"]].sum()
    figures = ["mean", "extra_vehicles", "over_reference", "gap_to_bound", "seconds", *PARTS]
    shared = cells[is_complete].groupby("method")
    means = shared[figures].mean().reindex(counts.index)
    instances, ranks = cells[is_complete]["instance"].nunique(), statistics.mean_ranks(ratios)
    return counts.assign(instances=instances, mean_rank=ranks).join(means).reset_index()


def _flat(options: dict[str, object]) -> dict[str, object]:
    params = options.pop("params")
    return options | (params if isinstance(params, dict) else {})
