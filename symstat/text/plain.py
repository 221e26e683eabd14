"""Write expressions and numbers as plain text that `expression.parse` reads back."""

from __future__ import annotations

from sympy import Basic, Expr
from sympy.printing.str import StrPrinter


class _Printer(StrPrinter):
    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1)"  # a bare E is the user's modulus

    def _print_Float(self, expr: Expr) -> str:
        return f"{float(expr):.15g}"


def plain(expr: Basic) -> str:
    """`expr` in the model file's syntax, standing alone."""
    return str(_Printer().doprint(expr))


def number(value: float, digits: int = 6) -> str:
    """`value` to so many significant digits, with no negative zero."""
    return f"{value + 0.0:.{digits}g}"
