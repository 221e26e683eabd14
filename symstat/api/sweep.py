"""`Sweep`: a table of results that is computed as it is read."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import numpy as np
from sympy import Expr

from symstat.api.result import FileName
from symstat.core import limits
from symstat.core.errors import InputError
from symstat.core.numerics.arrays import Array
from symstat.core.text.files import atomic
from symstat.kernels.kernel import BACKENDS as BACKENDS
from symstat.studies import tables
from symstat.studies.sweeps import Grid, chunks

_BAR = 30  # characters
_REDRAW_SECONDS = 0.1


@dataclass(eq=False, repr=False)
class Sweep:
    """Made by `symstat.sweep`. Iterating gives arrays of rows, in order and in constant memory."""

    _grid: Grid
    _labels: Sequence[Expr]
    _executor: Executor | None
    _progress: bool
    _seconds: float | None

    @property
    def columns(self) -> tuple[str, ...]:
        """The axes, and then the quantities."""
        return self._grid.columns

    def __len__(self) -> int:
        return self._grid.size

    def __iter__(self) -> Iterator[Array]:
        with self._bar() as advance:
            yield from chunks(self._grid, np.asarray, self._executor, advance)

    def array(self) -> Array:
        """A row for each design, with nan in the gaps."""
        with limits.budget(self._seconds, lock=False):
            limits.checkpoint("holding the whole sweep", megabytes=16e-6 * len(self) * len(self.columns))
            return np.concatenate(list(self))

    def save(self, path: FileName, *, digits: int | None = None) -> None:
        """Write to `path`: .csv, or a LaTeX table as .tex. The results have 15 and 4 `digits` by default."""
        form = self._form(check_table(path), digits)
        with atomic(path) as scratch, open(scratch, "w", encoding="utf-8", newline="") as file:
            self._write(form, file)

    def write(self, file: TextIO, *, digits: int | None = None) -> None:
        """Write CSV to an open `file`, as the command does. The results have 15 `digits` by default."""
        self._write(self._form(".csv", digits), file)

    @limits.locked()
    def _form(self, suffix: str, digits: int | None) -> tables.TableForm:
        if digits is not None and not (isinstance(digits, int) and 1 <= digits <= 17):
            raise InputError(f"digits must be a whole number from 1 to 17, not {digits}.")
        if suffix == ".tex":
            return tables.as_latex(self._grid, self._labels, digits)
        return tables.as_csv(self._grid, digits)

    def _write(self, form: tables.TableForm, file: TextIO) -> None:
        with limits.budget(self._seconds, lock=False), self._bar() as advance:
            file.write(form.head)
            with closing(chunks(self._grid, form.body, self._executor, advance)) as texts:
                file.writelines(texts)
            file.write(form.foot)

    @contextmanager
    def _bar(self) -> Iterator[Callable[[int], None] | None]:
        """A progress bar on standard error."""
        drawn = 0.0

        def advance(done: int) -> None:
            nonlocal drawn
            if done == len(self) or time.monotonic() - drawn > _REDRAW_SECONDS:
                drawn, filled = time.monotonic(), _BAR * done // len(self)
                line = f"[{'#' * filled:<{_BAR}}] {100 * done // len(self):3d}%  {done:,} of {len(self):,}"
                print("\r" + line, end="", file=sys.stderr, flush=True)

        try:
            yield advance if self._progress else None
        finally:
            if drawn:
                print(file=sys.stderr)

    def __repr__(self) -> str:
        return f"<Sweep of {len(self):,} designs: {', '.join(self.columns)}>"


def check_table(path: FileName) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".tex"):
        raise InputError(f"{path}: a table's name must end in .csv or .tex.")
    return suffix
