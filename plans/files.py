"""Reading solutions and results from files, and writing those and instances as JSON."""

from pathlib import Path

from greenroute.instances.errors import InputError
from greenroute.instances.formats import FilePath, documents
from greenroute.instances.formats.output import write_text
from greenroute.instances.formats.text import read_text, split_lines
from greenroute.instances.instance import Instance
from greenroute.plans import published
from greenroute.plans.result import Certificate, Result
from greenroute.plans.solution import Solution


def read_solution(path: FilePath, instance: Instance) -> Solution:
    """Read a plan from a file, without checking it.

    Args:
        path: any JSON with `routes`, such as a result, or a published solution (SINTEF's or Cordeau's).
        instance: the instance that the plan is for.

    Returns:
        The plan. From a published solution it has only the order of the stops, and no times.

    Raises:
        InputError: if the file cannot be read or understood.

    Example:
        >>> tiny = gr.sample("tiny")
        >>> gr.write(gr.solve(tiny, method="milp"), "result.json")
        >>> gr.check(tiny, gr.read_solution("result.json", tiny)).feasible
        True
    """
    path = Path(path)
    text = read_text(path)
    if documents.is_json(text):
        return documents.loads(Solution, path, text, only_known_keys=False)
    return Solution.from_orders(instance, published.read_orders(split_lines(path, text), instance))


def read_result(path: FilePath) -> Result:
    """Read a saved result.

    Args:
        path: a JSON file from `write` or `greenroute solve -o`.

    Returns:
        The result, which is a `Certificate` if it came from `certify`.

    Raises:
        InputError: if the file cannot be read, or is not a result.

    Example:
        >>> gr.write(gr.solve(gr.sample("tiny"), method="milp"), "result.json")
        >>> gr.read_result("result.json").status
        'optimal'
    """
    path = Path(path)
    return documents.loads(Result, path, read_text(path), subclasses={"better": Certificate})


def write(item: Instance | Result | Solution, path: FilePath) -> None:
    """Save as JSON, from which an equal object is read back.

    Args:
        item: an instance, a result or a solution.
        path: the file to write. An existing one is replaced.

    Raises:
        InputError: if `item` is anything else, or the file cannot be written.

    Example:
        >>> gr.write(gr.sample("tiny"), "copy.json")
        >>> len(gr.read("copy.json").requests)
        3
    """
    if not isinstance(item, Instance | Result | Solution):
        raise InputError(f"expected an Instance, a Result or a Solution to write, found {item!r:.40}")
    write_text(Path(path), documents.dumps(item))
