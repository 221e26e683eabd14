"""Make equations fit the page: break sums between their terms, and name the parts of what cannot break."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Basic, Expr

from symstat.core.text.digits import ON_A_LINE, rounded
from symstat.core.text.plain import reading_order
from symstat.report.mathematics import RELATIONS, Upright, latex
from symstat.report.measure import math_width
from symstat.working.steps import Equation, Label, Ordered, Words

PAGE = 43.0  # ems
INDENT = 2.5
MOST_TERMS = 120  # a longer sum is cut short


class Fitter:
    """One for each document, so that the names of abbreviations are not used twice."""

    def __init__(self, words: Upright) -> None:
        self.words = words
        self.names: dict[Expr, Label] = {}
        self._waiting: list[Expr] = []

    def latex(self, expr: Basic | float) -> str:
        return latex(expr, self.words)

    def equation(self, equation: Equation) -> list[list[str]]:
        """The lines of the equation, and then of each abbreviation that it needs."""
        return [self._lines(equation), *self.definitions()]

    def definitions(self) -> Iterator[list[str]]:
        """The lines that define the abbreviations made since the last call."""
        while self._waiting:
            part = self._waiting.pop(0)
            first, *rest = self._lines(Equation((self.names[part], part)))
            yield [rf"{self.words('where')}\; {first}", *rest]

    def within(self, expr: Basic | float, room: float) -> str:
        """LaTeX no wider than `room`, if naming its sums can make it so."""
        source = self.latex(expr)
        while not isinstance(expr, int | float) and math_width(source) > room:
            widths = {part: math_width(self.latex(part)) for part in self._nameable(expr)}
            widest = max(widths, key=widths.__getitem__, default=None)
            if widest is None or widths[widest] < 4:
                break
            expr = expr.xreplace({widest: self._name(widest)})
            source = self.latex(expr)
        return source

    def _nameable(self, expr: Basic) -> list[Expr]:
        if isinstance(expr, sympy.MatrixBase):
            return [entry for entry in dict.fromkeys(expr) if not entry.is_Atom]
        return list(sympy.ordered(expr.atoms(sympy.Add)))

    def _name(self, part: Expr) -> Label:
        if part not in self.names:
            self.names[part] = Label(f"Zhat_{len(self.names) + 1}")
            self._waiting.append(part)
        return self.names[part]

    def _lines(self, equation: Equation) -> list[str]:
        sides = [
            side if isinstance(side, int | float) else rounded(side, ON_A_LINE) for side in equation.sides
        ]
        pieces: list[str] = []
        for index, side in enumerate(sides):
            relation = "≈" if side is not equation.sides[index] else equation.relation
            terms = self._terms(side)
            pieces += [f"{RELATIONS[relation]} {terms[0]}" if index else terms[0], *terms[1:]]
        if equation.note:
            pieces.append(r"\quad " + self.words(equation.note))
        lines, used = [""], 0.0
        for piece in pieces:
            width = math_width(piece)
            if used + width > PAGE and used > INDENT + 1:
                lines.append("{}")
                used = INDENT
            lines[-1] += " " + piece
            used += width
        return [line.strip() for line in lines]

    def _terms(self, side: Basic | float) -> list[str]:
        """A side in the pieces between which a line may break, each but the first with its sign."""
        room = PAGE - INDENT - 1.5
        if not isinstance(side, sympy.Add):
            return [self.within(side, room - 2)]
        shown, left = side.args[:MOST_TERMS], len(side.args) - MOST_TERMS
        terms = shown if isinstance(side, Ordered) or left > 0 else reading_order(side)
        pieces: list[str] = []
        for term in terms:
            source = self.within(term, room - 1 if term.is_Add else room)
            source = rf"\left({source}\right)" if term.is_Add else source
            pieces.append(source if source.startswith("-") or not pieces else "+ " + source)
        return pieces + ([r"+ \dots\; " + self.latex(Words(f"({left} more terms)"))] if left > 0 else [])
