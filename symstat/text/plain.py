"""Write expressions and numbers as plain text that `expression.parse` reads back."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Basic, Expr, Symbol
from sympy.printing.str import StrPrinter

_MOST_SORTED = 200  # sorting is slow, and nobody reads a longer sum


def reading_order(total: Expr) -> list[Expr]:
    """The terms of a sum in SymPy's order, but led by a positive one: l - a, not -a + l."""
    terms = total.as_ordered_terms() if len(total.args) <= _MOST_SORTED else list(total.args)
    first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
    return [first, *(term for term in terms if term is not first)]


class _Printer(StrPrinter):
    def __init__(self, digits: int, rename: Callable[[Symbol], str] | None) -> None:
        super().__init__()
        self.digits, self.rename = digits, rename

    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        return list(expr.args) if order == "none" else reading_order(expr)

    def _print_Derivative(self, expr: Expr) -> str:
        if len(expr.variable_count) == 1 and expr.expr.args == expr.variables[:1]:
            return f"{expr.expr.func}{chr(39) * expr.derivative_count}({self._print(expr.variables[0])})"
        return str(super()._print_Derivative(expr))

    def _print_Symbol(self, expr: Symbol) -> str:
        return self.rename(expr) if self.rename else str(expr.name)

    _print_Dummy = _print_Symbol

    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1)"  # a bare E is the user's modulus

    def _print_Float(self, expr: Expr) -> str:
        return number(float(expr), self.digits)

    def _print_Ordered(self, expr: Expr) -> str:
        return str(self._print_Add(expr, order="none"))

    def _print_Times(self, expr: Expr) -> str:
        coefficient, name = (self._print(part) for part in expr.args)
        return f"({coefficient})*{name}" if expr.args[0].is_Add else f"{coefficient}*{name}"

    def _print_Relational(self, expr: Expr) -> str:
        turned = expr.rel_op in (">", ">=") and expr.rhs == Symbol("x")
        return str(super()._print_Relational(expr.reversed if turned else expr))


def plain(expr: Basic, digits: int = 15, rename: Callable[[Symbol], str] | None = None) -> str:
    """`expr` in the model file's syntax, standing alone."""
    return str(_Printer(digits, rename).doprint(expr))


def number(value: float, digits: int = 6) -> str:
    """`value` to so many significant digits, with no negative zero."""
    return f"{value + 0.0:.{digits}g}"
