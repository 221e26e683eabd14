"""`Buckling`: a frame's characteristic equation, critical factors and modes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.analysis import Analysis
from symstat.analysis.buckling.numeric.critical import Column
from symstat.assembly.sizing import advice
from symstat.core import errors, limits
from symstat.core.errors import InputError
from symstat.core.staging.stages import written_out
from symstat.model.frame import Frame


@limits.locked_methods
class Buckling:
    """Made by `Model.buckle`. The equation is derived when it is first needed."""

    def __init__(self, frame: Frame, modes: int, budget: tuple[float | None, float | None]) -> None:
        self._frame, self._limits = frame, budget
        self._switches = errors.switches.get()
        with self._budget():
            self._analysis = Analysis(frame, modes)

    @contextmanager
    def _budget(self) -> Iterator[None]:
        with errors.given(*self._switches), limits.budget(*self._limits, self._advice):
            yield

    def _advice(self) -> str:
        numbers_given = self._frame.symbols <= self._frame.values.keys()
        return "Ask for fewer modes." if numbers_given else advice(self._frame)

    def _derived(self) -> Analysis:
        """The analysis with its equation tried. What follows starts a budget of its own."""
        with self._budget():
            _ = self._analysis.attempt
        return self._analysis

    @property
    def factors(self) -> list[float] | None:
        """Ascending, a double root twice. Empty if nothing buckles; None while a symbol has no number."""
        factors = self._analysis.factors
        return None if factors is None else list(factors)

    @property
    def accuracy(self) -> float | None:
        """The relative accuracy of the factors where members were subdivided, else None."""
        return self._analysis.critical.accuracy if self._analysis.critical else None

    @property
    def modes(self) -> list[dict[str, tuple[float, float, float | None]]]:
        """For each factor, ux, uy and rot by node. The largest movement along any member is 1."""
        return [dict(mode.nodes) for mode in self._analysis.critical.modes] if self._analysis.critical else []

    def effective_lengths(self, *, mode: int = 1) -> dict[tuple[str, str], Column]:
        """By the nodes of each compressed member: (critical force, effective length, that over its own)."""
        critical = self._analysis.critical
        if not critical or not critical.factors:
            return {}
        if not isinstance(mode, int) or not 1 <= mode <= len(critical.factors):
            raise InputError(
                f"There is no mode {mode!r}: {len(critical.factors)} were found, counted from 1."
            )
        return {
            self._frame.members[index].nodes: column for index, column in critical.columns(mode - 1).items()
        }

    @property
    def equation(self) -> Expr | None:
        """Zero at each critical factor: in `unknown` and the model's symbols. If None, `notes` says why."""
        analysis = self._derived()
        with self._budget():
            expr = analysis.shown.expr if analysis.shown else None
            return written_out(expr) if analysis.expanded else expr

    @property
    def short(self) -> Expr | None:
        """The `equation` as it is printed: in `unknown`, the model's symbols and the names of `where`."""
        found = self._derived().shown
        with self._budget():
            return found.short if found else None

    @property
    def where(self) -> dict[Symbol, Expr]:
        """The names of `short` in order, each in `unknown`, the model's symbols and earlier names."""
        found = self._derived().shown
        with self._budget():
            return dict(found.where) if found else {}

    @property
    def unknown(self) -> Symbol | None:
        """The factor on all the loads: `factor`, unless the model has a symbol of that name."""
        found = self._derived().shown
        return found.unknown if found else None

    @property
    def branches(self) -> list[sympy.Eq]:
        """The factors of the equation as textbooks write them, in the `arguments`. A large one has none."""
        found = self._derived().expanded
        return [sympy.Eq(*branch.sides, evaluate=False) for branch in found.branches] if found else []

    @property
    def arguments(self) -> dict[Symbol, Expr]:
        """Each u of the `branches`, in `unknown` and the model's symbols."""
        found = self._derived().expanded
        return dict(found.arguments) if found else {}

    @property
    def roots(self) -> list[Expr]:
        """The critical factors that have a closed form; of a periodic branch, the first."""
        found = self._derived().expanded
        return [root for branch in found.branches for root in branch.roots] if found else []

    @property
    def lowest(self) -> Expr | None:
        """The lowest factor in the symbols, where one expression gives it for all their values."""
        analysis = self._derived()
        with self._budget():
            return analysis.lowest

    @property
    def notes(self) -> list[str]:
        """What must be known about these results."""
        return self._derived().notes

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the working, with the mode shapes, as .tex, .pdf or .html."""
        from symstat.analysis.buckling.working import document
        from symstat.report.writer import check_target, write_report

        check_target(path)
        analysis = self._derived()
        with self._budget():
            write_report(document(analysis), path)

    def __repr__(self) -> str:
        factors = self.factors
        found = "equation only" if factors is None else ", ".join(f"{f:.6g}" for f in factors) or "no factor"
        return f"<Buckling of {self._frame.title!r}: {found}>"

    def _repr_html_(self) -> str:
        from symstat.analysis.buckling.working import glance
        from symstat.report.html import fragment

        analysis = self._derived()
        with self._budget():
            return fragment(glance(analysis))
