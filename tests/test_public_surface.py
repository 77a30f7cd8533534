"""`public_surface.txt` is promised to every later release. Add to it with care, and take nothing from it."""

import argparse
import doctest
import inspect
import re
from pathlib import Path

import pytest
from matplotlib import pyplot

import greenroute as gr
from greenroute.cli.arguments import new_parser
from greenroute.solving.methods import all_methods, registered

ROOT = Path(__file__).parent.parent


def arguments(function):
    """Their names and order. `=` marks one that may be left out, and `*` where keywords begin."""
    parameters = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else ...)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "")


def in_python():
    for name in gr.__all__:
        item = getattr(gr, name)
        yield name + arguments(item)
        for attribute in dir(item) if inspect.isclass(item) and not issubclass(item, Exception) else ():
            if not attribute.startswith("_") and attribute not in inspect.signature(item).parameters:
                member = getattr(item, attribute)
                yield f"{name}.{attribute}{arguments(member) if callable(member) else ''}"


def on_the_command_line():
    (commands,) = (each for each in new_parser()._actions if isinstance(each, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        words = (
            word for action in command._actions[1:] for word in action.option_strings or [action.dest.upper()]
        )
        yield " ".join(["greenroute", name, *words])
    for name, method in all_methods().items():
        yield " ".join(["--method", name, *method.parameters])


def test_the_surface_is_the_one_that_is_listed():
    assert [*in_python(), *on_the_command_line()] == (
        ROOT / "tests/public_surface.txt"
    ).read_text().splitlines()


def test_every_name_has_a_docstring_and_is_in_the_manual():
    manual = set(re.findall(r"`(\w+)", (ROOT / "docs/python.md").read_text(encoding="utf-8")))
    assert [name for name in gr.__all__ if not getattr(gr, name).__doc__ or name not in manual] == []


@pytest.mark.parametrize("name", [name for name in gr.__all__ if inspect.isfunction(getattr(gr, name))])
def test_a_function_describes_each_argument_and_has_an_example_that_runs(name, tmp_path, monkeypatch):
    function = getattr(gr, name)
    text = inspect.getdoc(function)
    described = re.findall(r"^    \**(\w+):", text.partition("Args:")[2], re.MULTILINE)
    assert set(inspect.signature(function).parameters) <= set(described)
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, {"gr": gr}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    registered.pop("example", None)
    pyplot.close("all")
    assert (failed, attempted > 0) == (0, True)
