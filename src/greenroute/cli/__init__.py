"""The command line, which prints results to standard output, and progress and errors to standard error."""

import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from greenroute.cli.arguments import new_parser
from greenroute.instances.errors import InputError
from greenroute.instances.memory import OutOfMemory, explaining_lack_of_memory

_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def command() -> NoReturn:
    """The entry point of `greenroute`. It exits without waiting for a HiGHS run that was abandoned."""
    status, running = main(), sys.modules.get("greenroute.backends.highs")
    if running and running.abandoned_runs():
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. Bad input gives one line, not a traceback."""
    arguments = new_parser().parse_args(argv)
    try:
        with explaining_lack_of_memory(), _plain_warnings():
            from greenroute.cli import commands, experiment_commands  # late, so that --help is quick

            module = commands if hasattr(commands, arguments.command) else experiment_commands
            status: int = getattr(module, arguments.command)(arguments)
        sys.stdout.flush()
    except OutOfMemory as error:
        place = f"{arguments.file}: " if "file" in arguments else ""
        print(f"greenroute: {place}{error}", file=sys.stderr)
        return _BAD_INPUT
    except InputError as error:
        print(f"greenroute: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return _PIPE_CLOSED
    except OSError as error:  # such as a full disk under the output, or under the temporary files
        print(f"greenroute: {error}", file=sys.stderr)
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return _BAD_INPUT
    return status


def _drop_output() -> None:
    """Discard what is left of standard output, or Python would try to write it on exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show each warning about the input as one line, without a file and line of our code."""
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
