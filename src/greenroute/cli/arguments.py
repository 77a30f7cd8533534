"""The argument parser: the commands and their flags."""

import glob
import os
from argparse import ArgumentParser, ArgumentTypeError
from importlib.metadata import version
from pathlib import Path

from greenroute.instances.choices import FORMULATIONS, OBJECTIVES, RECIPES, SAMPLES

RECIPE_OPTIONS = {  # type, metavar, help
    "set": (
        str,
        "NAME",
        "U, E or I redraws riders and fleet; without --from, A0, A1 or A2 for mf-hdarp, and A4 for hf-vrps",
    ),
    "service": (
        float,
        "TIME",
        "for the 2016 recipes: at every stop (default: 3 on the pr files, else as it is)",
    ),
    "requests": (int, "N", "for the sets A0, A1 and A2 (default: 100)"),
    "tank": (float, "LITRES", "for mf-hdarp (default: 15)"),
    "fill_time": (float, "MINUTES", "for mf-hdarp (default: 5)"),
    "tank_share": (float, "SHARE", "for mf-hdarp: of the vehicles, that have a tank (default: a third)"),
    "patients": (int, "N", "for the set A4 (default: drawn from 80 to 140)"),
    "windows": (str, "S|M|L", "for the set A4 (default: M)"),
    "customers": (int, "N", "for td-fsmgvrp: only the first N"),
    "depots": (int, "N", "for td-fsmgvrp: only the first N"),
    "profile": (str, "HOUR:KMH,...", "for td-fsmgvrp: the speed cap (default: 0:30,4:70,6:70,10:30,14:70)"),
    "slopes": (float, "PERCENT", "for td-fsmgvrp: draw each arc's slope, up to this (default: 0)"),
}
_EXIT = "Exit status: 0 a complete feasible plan, 1 none (or violations), 2 bad input or usage."


def new_parser() -> ArgumentParser:
    # Abbreviated flags are off: a later flag could make one ambiguous, and break a script.
    parser = ArgumentParser(
        prog="greenroute",
        description="Plan vehicle routes, check them, and say how far they can be from the best.",
        epilog=_EXIT,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"greenroute {version('greenroute')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        return commands.add_parser(
            name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False
        )

    solve = command("solve", "find a plan, and a bound on the best")
    _add_instance(solve)
    _add_solving(solve)

    check = command("check", "list a plan's violations, and work out its cost")
    _add_given_plan(check)
    check.add_argument("--json", action="store_true", help="print the verdict as JSON")

    certify = command("certify", "say how good a plan is, and look for a better one")
    _add_given_plan(certify)
    _add_limits(certify)

    validate = command("validate", "test heuristics and formulations on small instances that are proved")
    _add_validation(validate)

    generate = command("generate", "make an instance by a recipe")
    generate.add_argument("recipe", choices=RECIPES, metavar="RECIPE", help=", ".join(RECIPES))
    _add_recipe(generate)
    _add_output(generate, "INSTANCE.json")

    template = command("template", "write a small, filled example of the tables that solve reads")
    template.add_argument("family", choices=("rides", "visits", "freight"))
    _add_output(template, "PATH", "a .xlsx workbook, or a folder for CSV")

    export = command("export", "write a formulation for another solver")
    _add_instance(export)
    _add_model(export)
    _add_output(export, "MODEL", "ends in .mps or .lp")

    methods = command("methods", "list the methods, their sources and their parameters")
    methods.add_argument("name", nargs="?", metavar="NAME", help="explain this method's parameters")

    _add_bench(command("bench", "run methods on instances with several seeds, and keep every result"))
    _add_compare(command("compare", "compare the runs in a store, with statistics"))
    _add_tune(command("tune", "find good parameters for a method, by a Taguchi design"))

    demo = command("demo", "solve a built-in sample to a proof")
    demo.add_argument("sample", nargs="?", default="town", choices=SAMPLES, help="default: town")
    _add_solving(demo)
    return parser


def _param(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected NAME=VALUE, found {text!r}")
    return name.strip().replace("-", "_"), value.strip()


def _matches(pattern: str) -> list[str]:
    """Expand a pattern, as the shells of Windows do not. If a file has that very name, it alone is meant."""
    return ([] if os.path.lexists(pattern) else sorted(glob.glob(pattern))) or [pattern]  # noqa: PTH207


def _one_match(pattern: str) -> str:
    first, *others = _matches(pattern)
    if others:
        raise ArgumentTypeError(f"expected one file, but {pattern!r} matches {1 + len(others)}")
    return first


def _input(pattern: str) -> Path:
    return Path(_one_match(pattern))


def _inputs(pattern: str) -> list[Path]:
    return list(map(Path, _matches(pattern)))


def _add_instance(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=_input, metavar="FILE", help="an instance; its format is detected")
    _add_reading(parser)


def _add_given_plan(parser: ArgumentParser) -> None:
    _add_instance(parser)
    parser.add_argument("solution", type=_input, metavar="SOLUTION", help="a result, or a published solution")
    _add_objective(parser)


def _add_output(parser: ArgumentParser, metavar: str, purpose: str | None = None) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=purpose)


def _add_reading(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--no-seat-upgrades", action="store_true", help="each rider needs their own kind of seat"
    )
    parser.add_argument(
        "--service-scale", type=float, metavar="X", help="multiply service times by X, and round them down"
    )


def _add_recipe(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--from", dest="source", type=_input, metavar="FILE", help="the instance that a recipe starts from"
    )
    _add_reading(parser)
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="for what is drawn (default: 1)")
    for name, (kind, metavar, purpose) in RECIPE_OPTIONS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=purpose)


def _add_validation(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", type=_one_match, metavar="FILE|RECIPE", help="what the small instances are cut from")
    add("--methods", type=_names, default=["search"], metavar="A,B", help="default: search")
    add("--jobs", type=int, default=8, metavar="N", help="in each small instance (default: 8)")
    add("--instances", type=int, default=5, metavar="N", help="default: 5")
    add("--iterations", type=int, default=5_000, metavar="N", help="for each heuristic (default: 5000)")
    add("--time-limit", type=float, default=30, metavar="S", help="for each proof (default: 30)")
    add("--solver", default="highs", metavar="NAME", help="for the proofs (default: highs)")
    add("--json", action="store_true", help="print the outcome as JSON")
    _add_objective(parser)
    _add_recipe(parser)
    parser.epilog = "Exit status: 0 all agree, 1 a disagreement or nothing proved, 2 bad input or usage."


def _add_grid(parser: ArgumentParser, store: str) -> None:
    add = parser.add_argument
    add("files", type=_inputs, nargs="+", metavar="FILE", help="instances, folders of them, or patterns")
    add("--param", type=_param, action="append", default=[], metavar="NAME=A,B", help="the values to try")
    add("--time-limit", type=float, metavar="S", help="for each run")
    add("--iterations", type=int, metavar="N", help="for each run")
    add("--store", type=Path, default=Path(store), metavar="STORE", help=f"default: {store}")
    add("--jobs", type=int, default=1, metavar="N", help="runs at once (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster that does the runs")
    _add_objective(parser)
    _add_reading(parser)


def _add_bench(parser: ArgumentParser) -> None:
    _add_grid(parser, "runs.sqlite")
    add = parser.add_argument
    add("--methods", type=_names, metavar="A,B", help="default: auto")
    add("--seeds", type=int, metavar="N", help="the seeds 1 to N (default: 1)")
    add("--threads", type=int, metavar="N", help="for each run (default: 1)")
    add("--timeout", type=float, metavar="S", help="after which a run counts as hung")
    add("--retry-failed", action="store_true", help="also do the runs that failed or hung before")
    size_help = "if FILE is a study in TOML (default: small)"
    add("--size", choices=("small", "full"), default="small", help=size_help)
    add("--data", type=Path, metavar="FOLDER", help="where a study's files are (default: beside it)")
    parser.epilog = "Exit status: 0 done, 1 some runs failed, 2 bad input or usage."


def _add_tables(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--format", choices=("text", "csv", "markdown", "latex"), help="default: by the name of -o, or text")
    add("-o", "--output", type=Path, metavar="TABLE", help="save it, in place of printing it")
    add("--plot", type=Path, metavar="PICTURE", help=".png, .svg or .pdf")


def _add_compare(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("store", type=_input, metavar="STORE")
    add("--methods", type=_names, metavar="A,B", help="default: all in the store")
    add("--by", default="objective", metavar="FIGURE", help="such as co2 or distance (default: objective)")
    references_help = "your own reference values"
    add("--references", type=_inputs, action="extend", default=[], metavar="CSV", help=references_help)
    add("--table", choices=("instances", "overall", "tests"), help="only this one")
    _add_tables(parser)


def _add_tune(parser: ArgumentParser) -> None:
    _add_grid(parser, "tuning.sqlite")
    parser.add_argument("--method", required=True, metavar="NAME")
    parser.add_argument("--seeds", type=int, default=3, metavar="N", help="for each trial (default: 3)")
    _add_tables(parser)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _add_model(parser: ArgumentParser) -> None:
    parser.add_argument("--formulation", choices=FORMULATIONS, default="tight", help="default: tight")
    _add_objective(parser)


def _add_objective(parser: ArgumentParser) -> None:
    parser.add_argument("--objective", choices=OBJECTIVES, help="default: the instance's own")


def _add_solving(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", default="auto", metavar="NAME", help="auto (the default), search, milp, or see `methods`")
    add("--param", type=_param, action="append", default=[], metavar="NAME=VALUE", help="of the method")
    _add_model(parser)
    add("--initial", type=_input, metavar="SOLUTION", help="a plan to start from; it is repaired if need be")
    add("--warm-start", choices=["milp", "search"], help="milp, for a heuristic; search, for the MILP")
    _add_limits(parser)
    add("--plot", type=Path, metavar="PICTURE", help="draw the result: .png, .svg or .pdf")
    add("--report", type=Path, metavar="REPORT.html", help="one page to read offline, with drivers' sheets")


def _add_limits(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--solver", default="highs", metavar="NAME", help="highs (the default), cbc, or any that Pyomo knows")
    add("--time-limit", type=float, metavar="S", help="seconds (default: 60, or none with --iterations)")
    iterations_help = "of the search, or nodes of the MILP; makes a run repeatable"
    add("--iterations", type=int, metavar="N", help=iterations_help)
    add("--seed", type=int, default=1, metavar="N", help="default: 1")
    add("--threads", type=int, default=1, metavar="N", help="default: 1")
    add("--json", action="store_true", help="print the result as JSON")
    add("-o", "--output", type=Path, metavar="RESULT", help="save it: JSON, or a .xlsx or .csv schedule")
    parser.epilog = _EXIT
