"""Sets the stores of the studies beside the papers' tables: `python studies/findings.py STORE...`.

A store is named after its study. The papers' figures are the CSV files in `figures/`.
"""

import argparse
import re
from pathlib import Path

import pandas as pd
from scipy import stats

import greenroute as gr

FIGURES = Path(__file__).parent / "figures"


def without_limits(label: str) -> str:
    """A method's label, without the parameters that only say when it stops."""
    return re.sub(r" (own_rule|seconds)=\S+", "", label)


def interval(differences: pd.Series) -> tuple[float, float]:
    """Student's 95% interval for the mean."""
    reach = stats.t.ppf(0.975, len(differences) - 1) * differences.sem()
    return differences.mean() - reach, differences.mean() + reach


def verdict(paper: float, low: float, high: float) -> str:
    holds_figure = low <= paper <= high
    if low > 0 if paper > 0 else high < 0:
        return "confirmed" if holds_figure else "confirmed, at another size"
    return "cannot tell" if holds_figure else "not confirmed"


def by_instance(runs: pd.DataFrame, method: str, figure: str, statistic: str) -> pd.Series:
    """The best or the mean of a method's runs, where all of them are complete."""
    own = runs[runs["method"] == method]
    values = own.eval(figure).groupby(own["instance"]).agg({"best": "min", "mean": "mean"}[statistic])
    return values[own.groupby("instance")["complete"].all()]


def over(ours: pd.Series, reference: pd.Series) -> pd.Series:
    return (100 * (ours / reference - 1)).dropna()


def at_checkpoint(store: Path, runs: pd.DataFrame, share: float) -> pd.DataFrame:
    """The runs as they stood after that share of their time."""

    def objective(key: str) -> float | None:
        history = gr.load_run(store, key)[1].history
        seen = [point.objective for point in history if point.seconds <= share * history[-1].seconds]
        return seen[-1] if seen else None

    objectives = runs["key"].map(objective).astype(float)
    return runs.assign(objective=objectives, complete=objectives.notna())


def differences(store: Path, runs: pd.DataFrame) -> list[dict[str, object]]:
    rows = []
    for finding in _figures("differences", store).itertuples():
        then = at_checkpoint(store, runs, finding.checkpoint) if finding.checkpoint < 1 else runs
        ours = over(
            by_instance(then, finding.method, finding.figure, finding.statistic),
            by_instance(runs, finding.against, finding.figure, finding.statistic),
        )
        low, high = interval(ours)
        rows.append(
            {
                "Table": finding.table,
                "%": finding.finding,
                "the paper": f"{finding.paper:.2f}",
                "we": f"{ours.mean():.2f}",
                "95% interval": f"{low:.2f} to {high:.2f}",
                "instances": len(ours),
                "verdict": verdict(finding.paper, low, high),
            }
        )
    return rows


def levels(store: Path, runs: pd.DataFrame, published: pd.Series) -> list[dict[str, object]]:
    """Per cent over the published value, or over the best plan of the methods that the paper takes."""
    rows = []
    for level in _figures("levels", store).itertuples():
        rivals = runs[runs["method"].isin(level.reference.split()) & runs["complete"]]
        reference = rivals.groupby("instance")["objective"].min() if len(rivals) else published
        row = {"Table": level.table, "method": level.method}
        for statistic in ("best", "mean"):
            ours = over(by_instance(runs, level.method, "objective", statistic), reference)
            row[f"{statistic}: the paper"] = f"{getattr(level, statistic):.2f}".replace("nan", "")
            row[f"{statistic}: we"] = f"{ours.mean():.2f}"
        rows.append(row | {"instances": len(ours)})
    return rows


def file_by_file(store: Path, runs: pd.DataFrame, published: pd.Series) -> list[dict[str, object]]:
    """For the studies of public files, with the paper's own rows if it prints them."""
    if published.isna().any():
        return []
    table = published.to_frame("published")
    if (paper := FIGURES / f"{store.stem}.csv").exists():
        table = table.join(pd.read_csv(paper, index_col="file"))
    for method in runs["method"].unique():
        for statistic in ("best", "mean"):
            table[f"{method}: {statistic}"] = by_instance(runs, method, "objective", statistic)
    table.loc["mean"] = table.mean(skipna=False)
    return table.map("{:.2f}".format).rename_axis("file").reset_index().to_dict("records")


def markdown(rows: list[dict[str, object]]) -> str:
    lines = [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def _figures(name: str, store: Path) -> pd.DataFrame:
    figures = pd.read_csv(FIGURES / f"{name}.csv", dtype={"table": str})
    return figures[figures["study"] == store.stem]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stores", nargs="+", type=Path)
    for store in parser.parse_args().stores:
        try:
            comparison = gr.compare(store)
        except gr.InputError as error:
            parser.error(str(error))
        runs = comparison.runs.assign(method=comparison.runs["method"].map(without_limits))
        published = comparison.instances.groupby("instance")["reference"].first()
        print(f"## {store.stem}: {runs['complete'].sum()} of {len(runs)} runs are complete\n")
        tables = (
            levels(store, runs, published),
            differences(store, runs),
            file_by_file(store, runs, published),
        )
        print("\n".join(markdown(rows) for rows in tables if rows))


if __name__ == "__main__":
    main()
