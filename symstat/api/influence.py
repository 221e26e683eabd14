"""`InfluenceLine`: a quantity of a frame as a function of where a unit force stands."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from sympy import Dummy, Expr

from symstat.analysis.influence.envelope import Bounds
from symstat.analysis.influence.study import Study
from symstat.analysis.influence.traffic import Worst
from symstat.assembly.rounding import snapped
from symstat.assembly.sizing import advice
from symstat.core import errors, limits
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.quadrature import integrated
from symstat.core.errors import InputError
from symstat.core.staging.stages import written_out
from symstat.core.text.expression import X, parse
from symstat.model.values import read_settings

if TYPE_CHECKING:
    from symstat.working.steps import Derivation


class Piece(NamedTuple):
    """A smooth part of the line on member i-j. `start`, `end` and the x in `expr` are measured from i."""

    i: str
    j: str
    start: Expr
    end: Expr
    expr: Expr


@limits.locked_methods
class InfluenceLine:
    """Made by `Model.influence`.

    >>> import symstat
    >>> beam = symstat.Model(
    ...     nodes={"A": [0, 0], "B": ["L", 0]},
    ...     members=[{"nodes": ["A", "B"], "EI": "EI"}],
    ...     supports={"A": "fixed", "B": "roller"},
    ... )
    >>> beam.influence("Ry(B)", ["A", "B"]).expr
    x**2*(3*L - x)/(2*L**3)
    """

    def __init__(self, study: Study, budget: tuple[float | None, float | None]) -> None:
        self._study, self._frame, self._limits = study, study.frame, budget
        self._switches = errors.switches.get()

    @contextmanager
    def _budget(self) -> Iterator[None]:
        with errors.given(*self._switches), limits.budget(*self._limits, lambda: advice(self._frame)):
            yield

    def _formula(self, name: str) -> Formula:
        if name not in ("eta", "effect"):
            raise InputError(f"An influence line has the quantities eta and effect, not '{name}'.")
        with self._budget():
            return self._study.line.formula if name == "eta" else self._study.effect.formula

    def _combination(self, text: str) -> tuple[Expr, dict[Dummy, Formula]]:
        """An expression of `eta` and `effect`, with a dummy standing for each."""
        expr = parse(text)
        dummies = {s: Dummy(s.name) for s in expr.free_symbols if s.name in ("eta", "effect")}
        return expr.xreplace(dummies), {dummy: self._formula(dummy.name) for dummy in dummies.values()}

    @property
    def expr(self) -> Expr:
        """The whole line, with x the force's distance along the path."""
        return written_out(self._formula("eta").expr)

    @property
    def pieces(self) -> list[Piece]:
        """The line member by member."""
        with self._budget():
            line = self._study.line
            return [
                Piece(s.i, s.j, factored(s.start), factored(s.end), written_out(line.written(s.function)))
                for s in line.stretches
            ]

    @property
    def effect(self) -> Expr:
        """The quantity under the model's loads, found through the line."""
        return written_out(self._formula("effect").expr)

    @property
    def notes(self) -> list[str]:
        return list(self._study.line.release.notes)

    def value(self, x: Any, /, **values: Any) -> float | None:
        """The ordinate at a distance along the path, or None while a symbol has no number."""
        given = read_settings({**values, X.name: x}, self._frame.symbols | {X}, "values")
        numbers = {**self._frame.values, **given}
        numbers[X], line = numbers[X].xreplace(numbers), self._study.line
        length = line.field.evaluate(line.borders[-1], numbers)
        if numbers[X].is_number and length.is_number and length.is_positive:
            numbers[X] = snapped(line.field(numbers[X]), line.field(length)).expr()
        formula, numbers = self._formula("eta"), {s: n for s, n in numbers.items() if n.is_number}
        if not line.release.state.exact:
            formula = replace(formula, expr=integrated(formula.expr.xreplace(numbers)))
        with self._budget():
            return formula.value(numbers)

    def worst(self) -> tuple[Worst, Worst]:
        """The least and the greatest value under the moving loads, with their positions."""
        with self._budget():
            return self._study.worst

    def envelope(self) -> list[Bounds]:
        """The least and the greatest section force or deflection, at sections all along the path."""
        with self._budget():
            return list(self._study.envelope)

    def kernel(self, quantities: str | Sequence[str] = "eta", **options: Any) -> Any:
        from symstat.api.design import kernel

        return kernel(self, quantities, **options)

    def save(self, path: str | os.PathLike[str], *, envelope: bool = False) -> None:
        """Draw the line, or the envelope, as .pdf, .svg or .png."""
        from symstat.analysis.influence import figures
        from symstat.report.drawing import save

        study = self._study
        with self._budget():
            plot = (
                figures.envelope_plot(study)
                if envelope
                else figures.line_plot(study, figures.drawing_numbers(study))
            )
        save(plot, path)

    def report(self, path: str | os.PathLike[str], *, envelope: bool = False) -> None:
        """Write the working as .tex, .pdf or .html."""
        from symstat.report.writer import check_target, write_report

        check_target(path)
        write_report(self._derivation(envelope), path)

    def _derivation(self, envelope: bool = False) -> Derivation:
        from symstat.analysis.influence.working import document

        with self._budget():
            return document(self._study, envelope)

    def __repr__(self) -> str:
        return f"<InfluenceLine of {self._study.quantity} along {', '.join(self._study.line.path)}>"

    def _repr_html_(self) -> str:
        from symstat.analysis.influence.working import glance
        from symstat.report.html import fragment

        with self._budget():
            return fragment(glance(self._study))
