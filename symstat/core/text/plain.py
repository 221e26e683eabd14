"""Write expressions and numbers as plain text that `expression.parse` reads back."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Context, Decimal

from sympy import Basic, Expr, Symbol
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from symstat.core.text.digits import CLOSE, MOST_PLACES, as_typed, number

_MOST_SORTED = 200  # sorting is slow, and nobody reads a longer sum


def reading_order(total: Expr) -> list[Expr]:
    """The terms of a sum in SymPy's order, but led by a positive one: l - a, not -a + l."""
    terms = total.as_ordered_terms() if len(total.args) <= _MOST_SORTED else list(total.args)
    first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
    return [first, *(term for term in terms if term is not first)]


class ReadingOrder(Printer):
    """What plain text and LaTeX share: the order of a sum's terms, and x on the left of a comparison."""

    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        return list(expr.args) if order == "none" else reading_order(expr)

    def _print_Ordered(self, expr: Expr) -> str:
        return str(self._print_Add(expr, order="none"))

    def _print_Relational(self, expr: Expr) -> str:
        turned = expr.rel_op in (">", ">=") and expr.rhs.is_Symbol and expr.rhs.name == "x"
        return str(super()._print_Relational(expr.reversed if turned else expr))


class _PlainPrinter(ReadingOrder, StrPrinter):
    def __init__(self, digits: int, rename: Callable[[Symbol], str] | None) -> None:
        super().__init__()
        self.digits, self.rename = digits, rename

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

    def _print_Times(self, expr: Expr) -> str:
        coefficient, name = (self._print(part) for part in expr.args)
        return f"({coefficient})*{name}" if expr.args[0].is_Add else f"{coefficient}*{name}"


def plain(expr: Basic, digits: int = 15, rename: Callable[[Symbol], str] | None = None) -> str:
    """`expr` in the model file's syntax, standing alone."""
    return str(_PlainPrinter(digits, rename).doprint(expr))


class _Readable(_PlainPrinter):
    def _print_Float(self, expr: Expr) -> str:
        exact = Decimal(str(expr)).normalize(Context(2 * MOST_PLACES))
        return format(exact, "f" if 1e-6 < abs(expr) < 1e16 else "e")


def readable(expr: Expr, exact: bool = False) -> str:
    """`expr` for a message: what was typed as a decimal is one again, and long fractions are rounded.

    With `exact` nothing is rounded, so the text may be put into a model.

    >>> from symstat.core.text.expression import parse
    >>> readable(parse("0.35*L + a/2 + 0.5 - b/3"))
    '0.35*L + a/2 - b/3 + 0.5'
    """
    if not exact and expr.is_number and not expr.is_Rational and expr.is_real:
        expr = expr.evalf(CLOSE)
    return str(_Readable(0, None).doprint(as_typed(expr, exact)))
