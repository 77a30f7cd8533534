"""The command line. Results go to standard output, and progress and errors to standard error."""

import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from greenroute.cli.arguments import new_parser
from greenroute.instances.errors import InputError

_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def command() -> NoReturn:
    """The process does not wait for a HiGHS that was left behind."""
    status, running = main(), sys.modules.get("greenroute.models.running")
    if running and running.left_behind():
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = new_parser().parse_args(argv)
    from greenroute.cli import commands, experiment_commands  # after parsing, so that --help is quick

    try:
        module = commands if hasattr(commands, arguments.command) else experiment_commands
        with _plain_warnings():
            status: int = getattr(module, arguments.command)(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"greenroute: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains on exit
        return _PIPE_CLOSED
    return status


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """A warning about the input is one line, without a place in our code."""
    from greenroute.instances.tables.mistakes import InputWarning

    show_others = warnings.showwarning

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if isinstance(message, InputWarning):
            print(f"greenroute: warning: {message}", file=sys.stderr)
        else:
            show_others(message, *details, **more)

    with warnings.catch_warnings(action="default", category=InputWarning):
        warnings.showwarning = show
        yield
