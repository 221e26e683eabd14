"""The command line. Each command is a module of that name with `configure(parser)` and `run(arguments)`."""

from __future__ import annotations

import sys


def run() -> None:
    """The `symstat` program."""
    from symstat.cli.console import prepare_streams
    from symstat.cli.supervisor import supervise

    prepare_streams()
    sys.exit(supervise(sys.argv[1:]))
