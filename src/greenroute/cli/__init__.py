"""The command line. Results go to standard output, and progress and errors to standard error."""

import os
import sys
from collections.abc import Sequence

from greenroute.cli.arguments import new_parser
from greenroute.instances.errors import InputError

_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    arguments = new_parser().parse_args(argv)
    from greenroute.cli import commands, experiment_commands  # after parsing, so that --help is quick

    try:
        module = commands if hasattr(commands, arguments.command) else experiment_commands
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
