"""Write expressions and numbers as plain text that `expression.parse` reads back."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Context, Decimal

from sympy import Basic, Expr, Float, Pow, Rational, Symbol
from sympy.printing.str import StrPrinter

_EXACT_DIGITS = 20  # decimal places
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


class _Readable(_Printer):
    def _print_Float(self, expr: Expr) -> str:
        return format(
            Decimal(str(expr)).normalize(Context(2 * _EXACT_DIGITS)), "f" if 1e-6 < abs(expr) < 1e16 else "e"
        )


def readable(expr: Expr, exact: bool = False) -> str:
    """`expr` for a message: what was typed as a decimal is one again, and long fractions are rounded.

    With `exact` nothing is rounded, so the text may be put into a model.

    >>> from symstat.text.expression import parse
    >>> readable(parse("0.35*L + a/2 + 0.5 - b/3"))
    '0.35*L + a/2 - b/3 + 0.5'
    """

    def written(part: Expr, factor: bool = False) -> Expr:
        if isinstance(part, Rational) and part.q > (8 if factor and part.q != 5 else 1):
            if 10**_EXACT_DIGITS % part.q == 0 and abs(part.p) * 10**_EXACT_DIGITS // part.q < 10**40:
                return Float(part, 2 * _EXACT_DIGITS) if exact else Float(part, 16)
            return part if exact or max(abs(part.p), part.q) < 1000 else Float(part, 10)
        if part.is_Pow:
            return Pow(written(part.base), part.exp, evaluate=False)
        if not (
            part.is_Add or part.is_Mul or (part.is_Function and len(part.args) == 1 and not part.is_Piecewise)
        ):
            return part
        return part.func(*(written(argument, part.is_Mul) for argument in part.args), evaluate=False)

    if not exact and expr.is_number and not expr.is_Rational and expr.is_real:
        expr = expr.evalf(10)
    return str(_Readable(0, None).doprint(written(expr)))


def number(value: float, digits: int = 6) -> str:
    """`value` to so many significant digits, with no negative zero."""
    return f"{value + 0.0:.{digits}g}"
