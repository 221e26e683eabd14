"""Choose the command, run it within its budget, and turn every failure into one plain message."""

from __future__ import annotations

import argparse
import importlib
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from symstat import __version__
from symstat.core import limits
from symstat.core.errors import InputError, SymstatError, SymstatWarning, given, suggestion

COMMANDS = {
    "solve": "closed-form results of a frame",
    "buckle": "characteristic equation, critical factors and modes",
    "formula": "list the catalogue, or derive one entry",
    "verify": "check printed formulas",
    "chart": "draw a design chart",
    "sweep": "tabulate a result over its parameters",
    "export": "write a result as Python, C or a spreadsheet formula",
    "influence": "influence lines, axle trains and envelopes",
    "check": "EN 1993-1-1 global analysis and resistance checks",
    "formfind": "the shape of a cable net",
    "new": "write a commented starter file",
}


class CommandParser(argparse.ArgumentParser):
    def _parse_optional(self, arg_string: str) -> Any:
        """A formula may start with a minus sign: only -h and words after -- are options."""
        is_option = arg_string == "-h" or arg_string.startswith("--")
        return super()._parse_optional(arg_string) if is_option else None

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def main(argv: Sequence[str]) -> int:
    """Run one command in this process and return its exit status."""
    token = limits.listener.set(lambda message: say(f"... {message}"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", SymstatWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"note: {message}")
            status = _dispatch(list(argv))
        sys.stdout.flush()
    except SystemExit as finished:  # argparse, after --help
        return int(finished.code or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's last flush complains
        return 0
    except KeyboardInterrupt:
        say("symstat: interrupted.")
        return 130
    except Exception as error:
        if os.environ.get("SYMSTAT_TRACEBACK") and not isinstance(error, SymstatError):
            traceback.print_exc()
        say(f"symstat: {_message(error)}")
        return 2
    finally:
        limits.listener.reset(token)
    return status


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _message(error: Exception) -> str:
    if isinstance(error, SymstatError):
        return str(error)
    if isinstance(error, MemoryError):
        return "the machine ran out of memory."
    return (
        f"internal error ({type(error).__name__}: {error}). This is a fault in symstat; "
        "set SYMSTAT_TRACEBACK=1 to see where."
    )


def _dispatch(argv: list[str]) -> int:
    if not argv or argv[0] in ("-h", "--help", "help"):
        print(_overview())
        return 0
    if argv[0] == "--version":
        print(f"symstat {__version__}")
        return 0
    if argv[0] not in COMMANDS:
        raise InputError(f"unknown command '{argv[0]}'. {suggestion(argv[0], COMMANDS)}")
    command = importlib.import_module(f"symstat.cli.{argv[0]}")
    parser = CommandParser(
        prog=f"symstat {argv[0]}",
        description=command.__doc__,
        epilog="examples:\n" + "".join(f"  {example}\n" for example in command.EXAMPLES),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.configure(parser)
    seconds = f"stop after this long (default {limits.SECONDS:g})"
    megabytes = f"stop at this much memory (default {limits.MEGABYTES:g})"
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help=seconds)
    parser.add_argument("--memory-limit", type=float, metavar="MB", help=megabytes)
    arguments = parser.parse_args(argv[1:])
    with given("command", **vars(arguments)), limits.budget(arguments.time_limit, arguments.memory_limit):
        if getattr(arguments, "report", None):
            from symstat.report.writer import check_target

            check_target(arguments.report)
        return int(command.run(arguments))


def _overview() -> str:
    commands = "".join(f"  {name:<10} {job}\n" for name, job in COMMANDS.items())
    return (
        "usage: symstat COMMAND ...\n\nSymbolic statics and stability of frames.\n\n"
        f"commands:\n{commands}\n"
        "'symstat COMMAND --help' describes one; 'symstat --version' names the release.\n\n"
        "examples:\n  symstat new portal portal.toml\n"
        "  symstat solve portal.toml --get 'M(B,A)' --report portal.html"
    )
