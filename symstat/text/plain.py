"""Write expressions and numbers as plain text that `expression.parse` reads back."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Basic, Expr, Symbol
from sympy.printing.str import StrPrinter


class _Printer(StrPrinter):
    def __init__(self, digits: int, rename: Callable[[Symbol], str] | None) -> None:
        super().__init__()
        self.digits, self.rename = digits, rename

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
