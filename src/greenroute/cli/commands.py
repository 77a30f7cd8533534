"""One function for each command. Each returns the exit status."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import greenroute as gr
from greenroute.api.options import seconds
from greenroute.cli import tables
from greenroute.cli.arguments import RECIPE_OPTIONS
from greenroute.cli.progress import live_progress
from greenroute.instances.formats.documents import dumps
from greenroute.instances.formats.output import require_writable
from greenroute.instances.samples import SAMPLES


def solve(arguments: Namespace) -> int:
    instance = _read(arguments)
    _require_output(arguments)
    with live_progress(seconds(arguments.time_limit, arguments.iterations)) as on_progress:
        result = gr.solve(
            instance,
            method=arguments.method,
            formulation=arguments.formulation,
            time_limit=arguments.time_limit,
            iterations=arguments.iterations,
            seed=arguments.seed,
            threads=arguments.threads,
            params=dict(arguments.param),
            on_progress=on_progress,
        )
    try:  # first the file, which a closed pipe must not cost; and the print even if the file fails
        if arguments.output:
            gr.write(result, arguments.output)
    finally:
        sys.stdout.write(dumps(result)) if arguments.json else tables.show_result(result)
    return 0 if result.status in ("optimal", "feasible") else 1


def demo(arguments: Namespace) -> int:
    file = SAMPLES[arguments.sample]
    print(f"Solving the sample {file}", file=sys.stderr)
    return solve(Namespace(**vars(arguments), file=file, no_seat_upgrades=False, service_scale=None))


def methods(arguments: Namespace) -> int:
    from greenroute.hybrid.methods import all_methods, find

    tables.show_method(arguments.name, find(arguments.name)) if arguments.name else tables.show_methods(
        all_methods()
    )
    return 0


def check(arguments: Namespace) -> int:
    instance = _read(arguments)
    verdict = gr.check(instance, gr.read_solution(arguments.solution, instance))
    sys.stdout.write(dumps(verdict)) if arguments.json else tables.show_verdict(verdict)
    return 0 if verdict.feasible else 1


def generate(arguments: Namespace) -> int:
    source = arguments.file and gr.read(arguments.file, service_scale=arguments.service_scale)
    _require_output(arguments)
    options = {name: value for name in RECIPE_OPTIONS if (value := getattr(arguments, name)) is not None}
    with _about(arguments.file):
        instance = _as_asked(gr.generate(arguments.recipe, source, seed=arguments.seed, **options), arguments)
    gr.write(instance, arguments.output)
    print(f"Wrote {arguments.output}: {instance!r}", file=sys.stderr)
    return 0


def export(arguments: Namespace) -> int:
    from greenroute.models import formulations

    instance = _read(arguments)
    formulations.file_format(arguments.output)
    _require_output(arguments)
    model = gr.build_model(instance, arguments.formulation)
    formulations.export(model, arguments.output)
    size = f"{model.nvariables():,} variables, {model.nconstraints():,} constraints"
    print(f"Wrote {arguments.output}: {size}", file=sys.stderr)
    return 0


def _read(arguments: Namespace) -> gr.Instance:
    instance = gr.read(arguments.file, service_scale=arguments.service_scale)
    with _about(arguments.file):
        return _as_asked(instance, arguments)


def _as_asked(instance: gr.Instance, arguments: Namespace) -> gr.Instance:
    return instance.replace(
        seat_upgrades=instance.seat_upgrades and not arguments.no_seat_upgrades,
        objective=getattr(arguments, "objective", None) or instance.objective,
    )


@contextmanager
def _about(file: Path | None) -> Iterator[None]:
    try:
        yield
    except gr.InputError as error:
        raise gr.InputError(f"{file}: {error}" if file else str(error)) from None


def _require_output(arguments: Namespace) -> None:
    output: Path | None = arguments.output
    if output is not None:
        require_writable(output)
        if arguments.file and output.is_file() and output.samefile(arguments.file):
            raise gr.InputError(f"{output}: this is the input file, which would be lost")
