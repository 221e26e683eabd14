"""What all results share: their budget, their report, their JSON data and their text."""

from __future__ import annotations

import json
import os
import shutil
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from typing import Any, TypeAlias, TypeVar

from sympy import Expr, Symbol

from symstat.core import errors, limits
from symstat.core.text.document import FORMAT
from symstat.report.terminal import render
from symstat.report.writer import check_target, write_report
from symstat.working.steps import Derivation, Step

FileName = str | os.PathLike[str]
Quantities = str | Sequence[str]
Value: TypeAlias = float | Fraction | Decimal | str | Expr
"""A number or an expression."""
Settings: TypeAlias = Mapping[str, Value] | Mapping[Symbol, Value]

_Class = TypeVar("_Class", bound="type[Result]")


class Allowance:
    """The limits and the switches that an analysis was given. Calling it starts a budget with them."""

    def __init__(
        self,
        seconds: float | None = None,
        megabytes: float | None = None,
        advice: Callable[[], str] | None = None,
        **switches: bool,
    ) -> None:
        self.limits, self.switches = (seconds, megabytes, advice), switches

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with errors.given(**self.switches), limits.budget(*self.limits):
            yield


def budgeted(cls: _Class) -> _Class:
    """A class decorator: every method and property runs in the result's `_budget`, and so holds the lock.

    Typesetting, drawing and compiling are no part of the analysis, so those methods only hold the lock.
    """

    def wrap(method: Callable[..., object]) -> Callable[..., object]:
        if method.__name__ in ("__init__", "report", "save", "kernel"):
            return limits.locked()(method)

        @wraps(method)
        def limited(self: Result, /, *arguments: object, **keywords: object) -> object:
            with self._budget():
                return method(self, *arguments, **keywords)

        return limited

    return limits.wrap_methods(cls, wrap)


@limits.locked_methods
class Result(ABC):
    """Something that has a report, and that a notebook can show."""

    _budget = Allowance()

    @abstractmethod
    def _derivation(self) -> Derivation:
        """The report."""

    @abstractmethod
    def _glance(self) -> list[Step]:
        """What a notebook shows."""

    def report(self, path: FileName) -> None:
        """Write the typeset working to `path`, as .tex, .pdf or .html."""
        write(path, self._derivation)

    def _repr_html_(self) -> str:
        from symstat.report.html import fragment

        return fragment(self._glance())


def write(path: FileName, derivation: Callable[[], Derivation]) -> None:
    """Write a report. A wrong name is refused before the work of making it."""
    check_target(path)
    write_report(derivation(), path)


def json_data(content: Mapping[str, object]) -> dict[str, Any]:
    """A command's JSON object as a reader gets it: with its format, and in JSON's own types."""
    return json.loads(json.dumps({"format": FORMAT, **content}, allow_nan=False))


def terminal_width() -> int:
    return max(24, shutil.get_terminal_size((100, 24)).columns)


def terminal_text(steps: Iterable[Step]) -> str:
    """The steps for printing. Through a pipe an equation stays on one line, unless COLUMNS is set."""
    on_screen = sys.stdout is not None and sys.stdout.isatty()
    return render(steps, terminal_width(), fold=on_screen or "COLUMNS" in os.environ)


def spelled(option: str) -> str:
    """An option as its user wrote it, for a message: --set in a command, and set in Python."""
    return f"--{option}" if "command" in errors.switches.get() else option
