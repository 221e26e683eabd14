"""The field of rational functions in which a problem is solved."""

from __future__ import annotations

from sympy import Expr

from symstat.core.algebra import irrational
from symstat.core.algebra.rational import Fractions, Rat


class Field(Fractions):
    """Fractions that take any real expression: its roots, sines and logarithms become generators.

    >>> import sympy
    >>> field = Field()
    >>> a, h = sympy.symbols("a h")
    >>> field(sympy.sqrt(4 * a**2 + 4 * h**2)) ** 2 == 4 * field(a**2 + h**2)
    True
    """

    def _atom(self, expr: Expr) -> Rat:
        return irrational.convert(self, expr)
