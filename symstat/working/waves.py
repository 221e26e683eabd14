"""A function along a member on a bed, in a form that is quick and safe to evaluate many times."""

from __future__ import annotations

import sympy
from sympy import Expr

from symstat.core.text.expression import X
from symstat.results.base import Piece

_DIGITS = 80


def condensed(piece: Piece) -> Piece:
    """The piece as a short sum of waves that rise or decay, each with one number for its size.

    On a long bed the hyperbolic functions cancel to many digits. That happens here, once.
    """
    hyperbolic = piece.expr.atoms(sympy.cosh, sympy.sinh)
    if not hyperbolic:
        return piece
    digits = _DIGITS + 3 * int(max(abs(f.args[0].xreplace({X: piece.end})) for f in hyperbolic))
    parts = [*piece.expr.atoms(sympy.Function), *(p for p in piece.expr.atoms(sympy.Pow) if p.base.is_Number)]
    plain: dict[Expr, Expr] = {}
    waves: dict[Expr, Expr] = {}
    for part in parts:
        if not part.has(X):
            plain[part] = part.evalf(digits)
        elif part in hyperbolic:
            rising = waves.setdefault(sympy.exp(part.args[0]), sympy.Dummy())
            plain[part] = (rising + (1 if part.func is sympy.cosh else -1) / rising) / 2
        else:
            plain[part] = waves.setdefault(part, sympy.Dummy())
    short = sympy.expand(piece.expr.xreplace(plain))
    return piece._replace(expr=short.xreplace({letter: wave for wave, letter in waves.items()}))
