"""Reading solutions and results, and saving them and instances."""

from pathlib import Path

from greenroute.instances.errors import InputError
from greenroute.instances.formats import (
    FilePath,
    documents,
)
from greenroute.instances.formats.output import write_text
from greenroute.instances.formats.text import read_text, split_lines
from greenroute.instances.instance import Instance
from greenroute.plans import published
from greenroute.plans.result import Certificate, Result
from greenroute.plans.solution import Solution


def read_solution(path: FilePath, instance: Instance) -> Solution:
    """Read a plan for `instance`: any JSON with `routes`, such as a result, or a published solution."""
    path = Path(path)
    text = read_text(path)
    if documents.is_json(text):
        return documents.loads(Solution, path, text, only_known_keys=False)
    return Solution.from_orders(instance, published.read_orders(split_lines(path, text), instance))


def read_result(path: FilePath) -> Result:
    """Read a result that `write` or `greenroute solve -o` saved."""
    path = Path(path)
    return documents.loads(Result, path, read_text(path), subclasses={"better": Certificate})


def write(item: Instance | Result | Solution, path: FilePath) -> None:
    """Save as JSON, from which an equal object is read back."""
    if not isinstance(item, Instance | Result | Solution):
        raise InputError(f"expected an Instance, a Result or a Solution to write, found {item!r:.40}")
    write_text(Path(path), documents.dumps(item))
