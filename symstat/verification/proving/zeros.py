"""Where an expression may vanish along one symbol. Between the places found it certainly does not."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import reduce
from operator import add, mul

import sympy
from flint import arb, arb_series, ctx, fmpq, fmpq_poly
from sympy import Expr, Symbol

from symstat.core.algebra.balls import holds
from symstat.core.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.numeric import Point, fraction, sign
from symstat.verification.proving.growth import degree

BITS = 1000
_ORDER = 8  # of the Taylor polynomials, which follow terms that cancel as no plain ball can
_NARROW = fmpq(1, 10**36)
_MOST_DEGREE = 200
_CUT = fmpq(127, 256)  # off the middle, where users' zeros like to lie


class Unresolved(Exception):
    """The search ran out of steps. It was complete up to `place`."""

    def __init__(self, place: fmpq) -> None:
        self.place = place


def of_quotient(expr: Expr, symbol: Symbol, point: Point, near: bool = False) -> list[fmpq] | None:
    """All real zeros and poles, exact or to 60 digits. None if it is no quotient of polynomials.

    With `near`, also the real parts of the complex ones, where it comes close to them.
    """
    if degree(expr) > _MOST_DEGREE or not expr.is_rational_function(symbol):
        return None
    known: dict[Expr, tuple[fmpq_poly, fmpq_poly]] = {}
    one = fmpq_poly([1])

    def convert(part: Expr) -> tuple[fmpq_poly, fmpq_poly]:
        if part in known:
            return known[part]
        if part == symbol:
            above, below = fmpq_poly([0, 1]), one
        elif part.is_Rational:
            above, below = one * fmpq(part.p, part.q), one
        elif part.is_Symbol and not isinstance(point[part], arb):
            above, below = convert(point[part])
        elif part.is_Add or part.is_Mul:
            above, below = convert(part.args[0])
            for a, b in map(convert, part.args[1:]):
                above, below = above * b + a * below if part.is_Add else above * a, below * b
        elif part.is_Pow and part.exp.is_Integer:
            top, bottom = (poly ** abs(part.exp.p) for poly in convert(part.base))
            above, below = (top, bottom) if part.exp > 0 else (bottom, top)
        else:
            value = numeric.sharp(part, point)
            above, below = one * fraction(value) if value.is_finite() else one, one
        known[part] = above, below
        return above, below

    factors = [factor for poly in convert(expr) if poly.degree() > 0 for factor, _ in poly.factor()[1]]
    with ctx.workprec(numeric.BITS):
        roots = [root for factor in factors if factor.degree() > 1 for root, _ in factor.complex_roots()]
    places = {-factor[0] / factor[1] for factor in factors if factor.degree() == 1}
    return sorted(places | {fraction(root.real) for root in roots if near or root.imag.contains(0)})


def between(expr: Expr, symbol: Symbol, point: Point, low: fmpq, high: fmpq, steps: int) -> Iterator[fmpq]:
    """The zeros, poles and kinks in rising order, to some 35 digits. Raises `Unresolved` after `steps`."""
    waiting, last, floor = [(low, high)], None, min(abs(low), abs(high), fmpq(1)) or _NARROW
    while waiting:
        a, b = waiting.pop()
        if (steps := steps - 1) < 0:
            raise Unresolved(a)
        checkpoint("looking for zeros")
        with ctx.workprec(BITS):
            settled, place = _examine(expr, symbol, point, a, b)
        if not settled and b - a < _NARROW * max(abs(a), floor):
            settled, place = True, (a + b) / 2
        if not settled:
            cut = _cut(a, b)
            waiting += [(cut, b), (a, cut)]
        elif place is not None and (last is None or place - last > 10**6 * _NARROW * max(abs(place), floor)):
            last = place
            yield place


def _cut(a: fmpq, b: fmpq) -> fmpq:
    """A place between two others; over many decades, near their geometric mean."""
    if a * b > 0 and not fmpq(1, 8) < a / b < 8:
        product = a * b
        return fmpq(2) ** ((product.p.bit_length() - product.q.bit_length()) // 2) * (1 if a > 0 else -1)
    return a + (b - a) * _CUT


def _examine(expr: Expr, symbol: Symbol, point: Point, a: fmpq, b: fmpq) -> tuple[bool, fmpq | None]:
    """Whether a stretch is understood, and its one zero if it has one."""
    whole, centre, radius = arb(a).union(arb(b)), arb((a + b) / 2), arb((b - a) / 2)
    rough = numeric.at(expr, {**point, symbol: whole})
    if sign(rough) or rough.is_zero():
        return True, None
    if not rough.is_finite() and numeric.is_unreal(expr, {**point, symbol: whole}):
        return True, None
    rest = _taylor(expr, symbol, point, whole)[-1]
    if not rest.is_finite():
        return False, None
    first, slope, *higher = *_taylor(expr, symbol, point, centre)[:-1], rest
    terms = [(power, term.abs_upper() * radius**power) for power, term in enumerate(higher, 2)]
    if abs(first) > abs(slope) * radius + sum(term for _, term in terms):
        return True, None
    if not abs(slope) * radius > 2 * sum(power * term for power, term in terms):
        return False, None
    left, right = (sign(numeric.at(expr, {**point, symbol: arb(end)})) for end in (a, b))
    if left * right >= 0:
        return True, None if left * right else b if left else a
    for _ in range(9):  # the slope varies so little that Newton's method is sure to converge
        value, slope, *_ = _taylor(expr, symbol, point, centre)
        centre = (centre - value / slope).mid().max(arb(a).mid()).min(arb(b).mid()).mid()
    return True, fraction(centre) if centre.is_finite() else (a + b) / 2


def _by_slope(value: Callable[[arb], arb], slope: Callable[[arb_series], arb_series]) -> Callable[..., arb]:
    return lambda s: value(s[0]) + (s.derivative() * slope(s)).integral()


_SERIES: dict[type, Callable[[arb_series], arb_series]] = {
    getattr(sympy, name): getattr(arb_series, name)
    for name in ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")
} | {
    sympy.cot: lambda s: s.cos() * _inverse(s.sin()),
    sympy.sinh: lambda s: (s.exp() - (-s).exp()) / 2,
    sympy.cosh: lambda s: (s.exp() + (-s).exp()) / 2,
    sympy.tanh: lambda s: 1 - 2 * _inverse((2 * s).exp() + 1),
    sympy.coth: lambda s: 1 + 2 * _inverse((2 * s).exp() - 1),
    sympy.asinh: _by_slope(arb.asinh, lambda s: (s * s + 1).rsqrt()),
    sympy.acosh: _by_slope(arb.acosh, lambda s: (s * s - 1).rsqrt()),
    sympy.atanh: _by_slope(arb.atanh, lambda s: _inverse(1 - s * s)),
    sympy.Abs: lambda s: s * (sign(s[0]) or arb.nan()),
}


def _inverse(series: arb_series) -> arb_series:
    return series.inv() if sign(series[0]) else _nothing()


def _nothing() -> arb_series:
    return arb_series([arb.nan()] * (_ORDER + 1), prec=_ORDER + 1)


def _taylor(expr: Expr, symbol: Symbol, point: Point, centre: arb) -> list[arb]:
    """Balls that hold the Taylor coefficients at every place in `centre`."""
    plain = numeric.evaluated(expr, {**point, symbol: centre})
    known = {symbol: arb_series([centre, 1], prec=_ORDER + 1)}

    def series(part: Expr) -> arb_series:
        return known[part] if part in known else arb_series([plain[part]], prec=_ORDER + 1)

    for part in plain:
        if part.is_Piecewise:
            piece, condition = next(pair for pair in part.args if holds(pair[1], plain) is not False)
            known[part] = series(piece) if holds(condition, plain) else _nothing()
        elif not any(inner in known for inner in part.args):
            continue
        elif part.is_Add or part.is_Mul:
            known[part] = reduce(add if part.is_Add else mul, map(series, part.args))
        elif part.is_Pow and part.exp.is_Integer:
            base = series(part.base) if part.exp > 0 else _inverse(series(part.base))
            known[part] = math.prod([base] * abs(part.exp.p))
        elif part.is_Pow:
            known[part] = (series(part.exp) * series(part.base).log()).exp()
        else:
            known[part] = _SERIES[part.func](series(part.args[0])) if part.func in _SERIES else _nothing()
    result = series(expr)
    terms = [result[power] for power in range(_ORDER + 1)]
    return terms if all(term.is_finite() for term in terms) else [arb.nan()] * len(terms)


def order(expr: Expr, symbol: Symbol, point: Point, place: fmpq) -> float:
    """How fast it falls to zero towards a place: 1 at a simple root, 0 at a pole or anywhere else."""
    orders = [0.0]
    for side in (1, -1):
        steps = (numeric.rational(place * (1 + side * fmpq(1, 10**digits))) for digits in (12, 24))
        far, near = (numeric.sharp(expr, {**point, symbol: step}, 10) for step in steps)
        if far.is_finite() and near.is_finite():
            fall = float(abs(far / near).log()) if sign(far) and sign(near) else math.inf
            orders.append(fall / math.log(1e12))
    return round(min(max(orders), 1000), 1)
