"""Numeric work on a function along a member: its samples and its extremes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy
from sympy import Expr

from symstat.core.calculus.quadrature import integrator
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.results.base import Piece

_INTERVALS = 96


class Extreme(NamedTuple):
    value: float
    at: float  # the distance from the member's first node


def evaluator(expr: Expr, origin: float = 0.0) -> Callable[[float], float]:
    """An expression in x as a function near `origin`. All but polynomials get digits to spare."""
    if expr.is_polynomial(X):
        shifted = expr.evalf(30).xreplace({X: X + sympy.Float(origin, 30)})
        coefficients = [float(c) for c in sympy.Poly(shifted, X).all_coeffs()]

        def horner(x: float) -> float:
            total = 0.0
            for coefficient in coefficients:
                total = total * (x - origin) + coefficient
            return total

        return horner
    import mpmath

    integrals = {part: sympy.Dummy() for part in expr.atoms(sympy.Integral)}
    ends = [evaluator(part.limits[0][2]) for part in integrals]
    growth = _widest(expr, sympy.cosh, sympy.sinh)
    if expr.has(sympy.cosh, sympy.sinh):  # a bed's constants are long
        digits = 50 + int(8 * growth(0))  # their angles may be a quarter of the member's
        expr = expr.xreplace({part: part.evalf(digits, maxn=4 * digits) for part in _constants(expr)})
    function = sympy.lambdify([X, *integrals.values()], expr.xreplace(integrals), "mpmath", cse=True)

    def precise(x: float) -> float:
        checkpoint("evaluating a function along a member")
        with mpmath.workdps(40 + int(2 * growth(x))):  # on a long bed, huge terms cancel
            return evaluated(x)

    def evaluated(x: float) -> float:
        parts = [integrator(part.function)(end(x)) for part, end in zip(integrals, ends, strict=True)]
        with suppress(ZeroDivisionError):
            if mpmath.isfinite(value := function(mpmath.mpf(x), *parts)):
                return float(mpmath.re(value))
        beside = x * (1 - mpmath.mpf("1e-25")) or mpmath.mpf("1e-60")  # 0*log(0), at a pointed tip
        return float(mpmath.re(function(beside, *parts)))

    return precise


def _constants(expr: Expr) -> set[Expr]:
    """The largest parts that are numbers, but no plain ones."""
    if expr.is_Atom:
        return set()
    return {expr} if expr.is_number else set().union(*map(_constants, expr.args))


def _widest(expr: Expr, *functions: type[sympy.Function]) -> Callable[[float], float]:
    """The greatest size that an argument of these functions has at x."""
    arguments = {part.args[0] for part in expr.atoms(*functions)}
    plain = [evaluator(u) for u in arguments if u.free_symbols <= {X} and u.is_polynomial(X)]
    return lambda x: max((abs(u(x)) for u in plain), default=0.0)


def samples(pieces: Sequence[Piece], count: int = 32) -> list[tuple[float, float]]:
    """Points (x, value) for drawing. A jump shows as two points with one x."""
    points = []
    for piece in pieces:
        function = evaluator(piece.expr, piece.start)
        points += [(x, function(x)) for x in _grid(piece, count)]
    return points


def extremes(pieces: Sequence[Piece]) -> tuple[Extreme, Extreme]:
    """The least and the greatest value, each at the first place where it is reached."""
    from symstat.core.numerics.roots import crossings  # it needs NumPy, which solving does without

    candidates = []
    for piece in pieces:
        function, slope = evaluator(piece.expr, piece.start), evaluator(piece.expr.diff(X), piece.start)
        angle = _widest(piece.expr, sympy.sin, sympy.cos)(piece.end)
        grid = _grid(piece, max(_INTERVALS, int(angle)))  # several points to each wave
        margin = 1e-12 * (piece.end - piece.start)  # the slope may be infinite at an end
        inner = (piece.start + margin, *grid[1:-1], piece.end - margin)
        turns = crossings(slope, [(x, slope(x)) for x in inner])
        candidates += [Extreme(function(x), x) for x in (piece.start, piece.end, *turns)]
    noise = 1e-10 * max(abs(candidate.value) for candidate in candidates)
    cleaned = [Extreme(value if abs(value) > noise else 0.0, at) for value, at in candidates]
    least, greatest = min(cleaned).value, max(cleaned).value
    return (
        next(candidate for candidate in cleaned if candidate.value <= least + noise),
        next(candidate for candidate in cleaned if candidate.value >= greatest - noise),
    )


def _grid(piece: Piece, count: int) -> list[float]:
    return [piece.start + (piece.end - piece.start) * step / count for step in range(count)] + [piece.end]
