"""The command line. Each command is a module of that name with `configure(parser)` and `run(arguments)`."""

from __future__ import annotations

import sys


def run() -> None:
    """The `symstat` program."""
    from symstat.cli.main import main

    sys.exit(main(sys.argv[1:]))
