"""The greatest value of a function along a member, and its place, in closed form.

It stands at the end of a stretch or at a root of the slope. Every sign that chooses among those goes through
the `Decider`, so the result holds wherever its conditions do.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise
from math import comb, isclose
from typing import NamedTuple

from sympy import Expr, Float, Mul, Rational

from symstat.core.algebra import irrational
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored, tidy
from symstat.core.calculus.evaluation import NoClosedForm, at, varying
from symstat.core.calculus.integrals import derivative
from symstat.core.text.expression import X
from symstat.results.base import Piece
from symstat.results.deciding import Decider
from symstat.results.extremes import extremes
from symstat.results.stretches import SmoothPart

_SIMPLE = 12  # the greatest denominator of a simple fraction

Coefficients = list[Rat]
"""Those of a polynomial in x, from the constant upwards."""


class Candidate(NamedTuple):
    value: Rat
    place: Rat
    stretch: int


def peak(stretches: Sequence[SmoothPart], sense: int, decider: Decider, exact: bool) -> tuple[Expr, Expr]:
    """The value and its place: the greatest for a `sense` of 1, and the least for -1."""
    field, length = decider.field, stretches[-1].end
    stretches = [stretch._replace(function=stretch.function * sense) for stretch in stretches]
    decider.take_loads(stretch.function for stretch in stretches)
    best = _highest(stretches, decider) if exact else None
    if best is None:
        scale, share, size = _by_shape(stretches, decider)
        best = _recognised(stretches, share, scale, size) if exact else None
        if best is None:
            value = Float(sense * size, 15) * factored(scale) if size else field.zero.expr()
            return value, (Float(share, 15) if share % 1 else int(share)) * factored(length)
    start, end, _ = stretches[best.stretch]
    near = pairwise(stretches[max(best.stretch - 1, 0) : best.stretch + 2])
    jumps = any(at(left.function - right.function, left.end) for left, right in near)
    if jumps and not ((end - start) / length).expr().is_number:
        decider.require_some(end - start)
    value = best.value * sense
    return min(tidy(value), factored(value), key=lambda form: form.count_ops()), factored(best.place)


def _ends(stretches: Sequence[SmoothPart]) -> list[Candidate]:
    return [Candidate(at(f, x), x, k) for k, (start, end, f) in enumerate(stretches) for x in (start, end)]


def _highest(stretches: Sequence[SmoothPart], decider: Decider) -> Candidate | None:
    """For polynomials. None if it may stand at a root that has no closed form."""
    field = decider.field
    moving = (varying(field, s.function.parts[1]) or _beyond_x(s.function) for s in stretches)
    if any(moving):
        return None
    ends, hulls = _ends(stretches), [_hull(stretch) for stretch in stretches]
    for end in ends:
        if all(decider.known(end.value - bound) in (0, 1) for hull in hulls for bound in hull):
            return end
    candidates, beaten, bounds = [], [], []
    for k, (stretch, hull) in enumerate(zip(stretches, hulls, strict=True)):
        bends = (a - 2 * b + c for a, b, c in zip(hull, hull[1:], hull[2:], strict=False))
        if all(decider.known(bend) in (0, 1) for bend in bends):  # it sags between its ends
            candidates += ends[2 * k : 2 * k + 2]
        elif (turns := _turns(stretch, decider)) is None:
            candidates += ends[2 * k : 2 * k + 2]
            bounds += hull[1:-1]
        else:
            rises = _rises(stretch, decider)
            for n, x in enumerate([stretch.start, *turns, stretch.end]):
                if n % 2 == rises:
                    candidates.append(Candidate(at(stretch.function, x), x, k))
                elif n in (0, len(turns) + 1):
                    beaten.append(at(stretch.function, x))
    candidates = [candidate for candidate in candidates if candidate.value not in beaten]
    while True:
        best = candidates[0]
        for other in candidates[1:]:
            best = other if decider.likely(other.value - best.value) > 0 else best
        if all(decider.sign(best.value - other.value) >= 0 for other in candidates):
            return best if all(decider.sign(best.value - bound) >= 0 for bound in bounds) else None
        candidates.remove(best)


def _beyond_x(function: Rat) -> bool:
    return any(generator.atom != X for generator in varying(function.field, function.parts[0]))


def _coefficients(function: Rat) -> Coefficients:
    field, (above, below) = function.field, function.parts
    groups = field.collect(above, varying(field, above))
    terms = {int(monomial.total_degree()): field.ratio(rest, below) for monomial, rest in groups}
    return [terms.get(power, field.zero) for power in range(max([0, *terms]) + 1)]


def _hull(stretch: SmoothPart) -> list[Rat]:
    """Bernstein's coefficients. A polynomial lies between the least and the greatest of them."""
    start, end, function = stretch
    field = function.field
    powers = _coefficients(at(function, start + (end - start) * field(X)))
    n = len(powers) - 1
    return [field.sum(powers[j] * comb(k, j) / comb(n, j) for j in range(k + 1)) for k in range(n + 1)]


def _rises(stretch: SmoothPart, decider: Decider) -> bool:
    """Whether it does so from its start."""
    slope = derivative(stretch.function)
    while not (first := at(slope, stretch.start)):
        slope = derivative(slope)
    return decider.sign(first) > 0


def _turns(stretch: SmoothPart, decider: Decider) -> list[Rat] | None:
    """Where the slope changes its sign inside the stretch, in order; None without a closed form."""
    field, found = decider.field, []
    for factor, count in derivative(stretch.function).parts[0].factor()[1]:
        part = stretch._replace(function=field.ratio(factor))
        if count % 2 and {decider.known(bound) for bound in _hull(part)} - {0} not in ({1}, {-1}):
            if (roots := _roots(part, decider)) is None:
                return None
            found += roots

    def order(first: Rat, second: Rat) -> int:
        return decider.sign(first - second)

    return sorted(found, key=cmp_to_key(order))


def _roots(stretch: SmoothPart, decider: Decider) -> list[Rat] | None:
    """Those inside the stretch, of a polynomial of degree two at most, or of such a one in a square."""
    (start, end, function), sign, field = stretch, decider.sign, decider.field
    powers = _coefficients(function)
    if len(powers) == 5:
        centre = -powers[3] / powers[4] / 4
        c, odd, b, _, a = _coefficients(at(function, centre + field(X)))
        if odd or len(side := {sign(start - centre), sign(end - centre)} - {0}) > 1:
            return None
        way = side.pop()
        low, high = [(x - centre) ** 2 for x in (start, end)][::way]
        squares = _roots(SmoothPart(low, high, c + (b + a * field(X)) * field(X)), decider)
        return squares and [centre + _root(square, decider) * way for square in squares]
    if len(powers) > 3:
        return None
    if len(powers) == 1:
        return []
    first, last = sign(at(function, start)), sign(at(function, end))
    if len(powers) == 2:
        return [-powers[0] / powers[1]] if first * last < 0 else []
    if not first * last:
        return None
    c, b, a = powers
    if first == last:
        slopes = (b + 2 * a * x for x in (start, end))
        if sign(next(slopes)) != -first or sign(next(slopes)) != last or sign(b**2 - 4 * a * c) <= 0:
            return []
    root = _root(b**2 - 4 * a * c, decider)
    return [(root * way - b) / (2 * a) for way in ((-1, 1) if first == last else (last,))]


def _root(square: Rat, decider: Decider) -> Rat:
    """The signs of what comes out from under the root are settled first."""
    field = decider.field
    factors = [factor for factor, count in square.parts[0].factor()[1] if count > 1]
    for factor in map(field.ratio, factors + [factor for factor, _ in square.parts[1].factor()[1]]):
        field.assume(factor * decider.sign(factor))
    return irrational.sqrt(field, square)


def _by_shape(stretches: Sequence[SmoothPart], decider: Decider) -> tuple[Rat, float, float]:
    """Where the symbols only scale one curve: that scale, and its peak's share of the length and size."""
    field, length = decider.field, stretches[-1].end
    shares = [((s.start / length).expr(), (s.end / length).expr()) for s in stretches]
    inner = (at(f, start + (end - start) * k / 7) for start, end, f in stretches for k in (2, 3, 6))
    if all(end.is_number for _, end in shares):
        sample = factored(next(filter(None, inner), field.one))
        scale = field(Mul(*(factor for factor in Mul.make_args(sample) if factor.free_symbols)))
        shapes = [at(stretch.function, length * field(X)) / scale for stretch in stretches]
        if all(shape.expr().free_symbols <= {X} for shape in shapes):
            way = decider.sign(scale)
            pairs = zip(shares, shapes, strict=True)
            size, share = extremes([Piece(float(a), float(b), f.expr() * way) for (a, b), f in pairs])[1]
            return scale * way, share, size
    raise NoClosedForm("it may stand at a root that has none")


def _recognised(stretches: Sequence[SmoothPart], share: float, scale: Rat, size: float) -> Candidate | None:
    """The peak of `_by_shape` exactly, if it stands at an end or at a simple fraction of the length."""
    length, simple = stretches[-1].end, Rational(share).limit_denominator(_SIMPLE)
    field, candidates = length.field, _ends(stretches)
    for k, (start, end, function) in enumerate(stretches):
        if (start / length).expr() < simple < (end / length).expr():
            place = length * field(simple)
            if not at(field(function.expr().diff(X)), place):
                candidates.append(Candidate(at(function, place), place, k))
    for candidate in candidates:
        value, part = float((candidate.value / scale).expr()), float((candidate.place / length).expr())
        if isclose(part, share, abs_tol=1e-9) and isclose(value, size, rel_tol=1e-9):
            return candidate
    return None
