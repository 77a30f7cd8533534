"""A function for each command, except those in `experiment_commands`. Each returns the exit status."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import greenroute as gr
from greenroute.cli import outputs, tables
from greenroute.cli.arguments import RECIPE_OPTIONS
from greenroute.cli.progress import live_progress
from greenroute.instances.choices import RECIPES, SAMPLES
from greenroute.instances.formats.documents import dumps
from greenroute.instances.tables.templates import write_template
from greenroute.solving.options import seconds


def solve(arguments: Namespace) -> int:
    instance = _read(arguments)
    options = {name: getattr(arguments, name) for name in ("method", "formulation", "warm_start")}
    initial = arguments.initial and gr.read_solution(arguments.initial, instance)
    call = partial(gr.solve, instance, initial=initial, params=dict(arguments.param), **options)
    return _run(arguments, instance, call)


def certify(arguments: Namespace) -> int:
    instance = _read(arguments)
    solution = gr.read_solution(arguments.solution, instance)
    return _run(arguments, instance, partial(gr.certify, instance, solution))


def _run(arguments: Namespace, instance: gr.Instance, call: Callable[..., gr.Result]) -> int:
    writers = outputs.writers(arguments, instance)
    names = "time_limit", "iterations", "seed", "threads", "solver"
    limits = {name: getattr(arguments, name) for name in names}
    with live_progress(seconds(arguments.time_limit, arguments.iterations)) as on_progress:
        result = call(on_progress=on_progress, **limits)

    def show() -> None:
        sys.stdout.write(dumps(result)) if arguments.json else tables.show_result(result, instance)

    # Callbacks run in reverse, each even if another fails: first the files, then a pipe that may be closed.
    with ExitStack() as stack:
        stack.callback(show)
        for write in reversed(writers):
            stack.callback(write, result)
    return 0 if result.status in ("optimal", "feasible") else 1


def validate(arguments: Namespace) -> int:
    if arguments.subject in RECIPES and not Path(arguments.subject).exists():
        instance = _by_recipe(arguments.subject, arguments)
    else:
        instance = _read(Namespace(**vars(arguments), file=Path(arguments.subject)))
    names = "methods", "jobs", "instances", "iterations", "time_limit", "seed", "solver"
    outcome = gr.validate(instance, **{name: getattr(arguments, name) for name in names})
    sys.stdout.write(dumps(outcome)) if arguments.json else tables.show_validation(outcome)
    return 0 if outcome.proved and not outcome.disagreements else 1


def demo(arguments: Namespace) -> int:
    file = SAMPLES[arguments.sample]
    print(f"Solving the sample {file}", file=sys.stderr)
    return solve(Namespace(**vars(arguments), file=file, no_seat_upgrades=False, service_scale=None))


def methods(arguments: Namespace) -> int:
    from greenroute.solving.methods import all_methods, find

    if arguments.name:
        tables.show_method(arguments.name, find(arguments.name))
    else:
        tables.show_methods(all_methods())
    return 0


def check(arguments: Namespace) -> int:
    instance = _read(arguments)
    verdict = gr.check(instance, gr.read_solution(arguments.solution, instance))
    sys.stdout.write(dumps(verdict)) if arguments.json else tables.show_verdict(verdict)
    return 0 if verdict.feasible else 1


def generate(arguments: Namespace) -> int:
    outputs.require_free(arguments.output, arguments.source)
    instance = _by_recipe(arguments.recipe, arguments)
    gr.write(instance, arguments.output)
    print(f"Wrote {arguments.output}: {instance!r}", file=sys.stderr)
    return 0


def template(arguments: Namespace) -> int:
    write_template(arguments.family, arguments.output)
    print(f"Wrote {arguments.output}. Its sheet `help` explains every column.", file=sys.stderr)
    return 0


def export(arguments: Namespace) -> int:
    from greenroute.models import formulations

    instance = _read(arguments)
    formulations.file_format(arguments.output)
    outputs.require_free(arguments.output, arguments.file)
    model = gr.build_model(instance, arguments.formulation)
    formulations.export(model, arguments.output)
    size = f"{model.nvariables():,} variables, {model.nconstraints():,} constraints"
    print(f"Wrote {arguments.output}: {size}", file=sys.stderr)
    return 0


def _read(arguments: Namespace) -> gr.Instance:
    instance = gr.read(arguments.file, service_scale=arguments.service_scale)
    with _errors_naming(arguments.file):
        return _with_flags(instance, arguments)


def _with_flags(instance: gr.Instance, arguments: Namespace) -> gr.Instance:
    return instance.replace(
        seat_upgrades=instance.seat_upgrades and not arguments.no_seat_upgrades,
        objective=getattr(arguments, "objective", None) or instance.objective,
    )


@contextmanager
def _errors_naming(file: Path | None) -> Iterator[None]:
    try:
        yield
    except gr.InputError as error:
        raise gr.InputError(f"{file}: {error}" if file else str(error)) from None


def _by_recipe(recipe: str, arguments: Namespace) -> gr.Instance:
    source = arguments.source and gr.read(arguments.source, service_scale=arguments.service_scale)
    options = {name: value for name in RECIPE_OPTIONS if (value := getattr(arguments, name)) is not None}
    with _errors_naming(arguments.source):
        return _with_flags(gr.generate(recipe, source, seed=arguments.seed, **options), arguments)
