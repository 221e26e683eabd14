"""Split a domain where a formula changes its expression, so that each piece can be judged as a whole.

A kink is explicit: a breakpoint of a result, an absolute value, a minimum. A seam is where a root, a
logarithm or an inverse function may change its branch. Between them a formula is analytic, and an
identity that holds at a few general points holds throughout.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy
from sympy import Expr

from symstat.core.algebra import surds
from symstat.core.algebra.rational import Fractions, Poly
from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.proving.domain import Domain
from symstat.verification.proving.growth import is_affordable

MOST_PIECES = 200
_MOST_TERMS = 5000
KINKS = (sympy.Piecewise, sympy.Abs, sympy.Min, sympy.Max)


def pieces(exprs: Sequence[Expr], domain: Domain) -> Iterator[tuple[Sequence[Expr], Domain]]:
    """The expressions without kinks, on parts that cover the domain. A part may be empty unbeknown."""
    kink = next((part for expr in exprs for part in numeric.parts(expr) if isinstance(part, KINKS)), None)
    if kink is None:
        yield exprs, domain
        return
    margin, above, below = branches(kink)
    for sign, part in split(margin, domain):
        yield from pieces([expr.xreplace({kink: below if sign < 0 else above}) for expr in exprs], part)


def settle(expr: Expr, domain: Domain) -> Expr:
    """A function along a member, reduced to one piece if the assumptions leave only that."""
    if not expr.has(sympy.Piecewise):
        return expr
    found = [piece for (piece,), _ in islice(pieces([expr], domain), 2)]
    return found[0] if len(found) == 1 else expr


def branches(kink: Expr) -> tuple[Expr, Expr, Expr]:
    """A margin, and what the kink is where that is positive and where it is negative."""
    first, *others = kink.args
    if kink.func is sympy.Abs:
        return first, first, -first
    if not kink.is_Piecewise:
        margin = (first - others[0]) * (1 if kink.func is sympy.Max else -1)
        return margin, kink.func(first, *others[1:]), kink.func(*others)
    relation = min(first.cond.atoms(sympy.core.relational.Relational), key=str)
    holding, failing = (kink.xreplace({relation: truth}) for truth in (sympy.true, sympy.false))
    if relation.rel_op in ("==", "!="):
        return sympy.S.One, failing if relation.rel_op == "==" else holding, holding
    margin = relation.gts - relation.lts
    return (margin, holding, failing) if "=" in relation.rel_op else (-margin, failing, holding)


def split(margin: Expr, domain: Domain) -> Iterator[tuple[int, Domain]]:
    """Parts of the domain in each of which no factor of `margin` changes sign, with the sign that it has."""
    checkpoint("splitting the domain")
    try:
        sign, unknown = _undecided(margin, domain)
    except InputError:  # too large to factor, or not real
        sign, unknown = 1, [(margin, 1)]
    if margin.is_number and unknown:
        sign, unknown = numeric.sign(numeric.sharp(margin, {})), []
    if not unknown:
        yield sign, domain
        return
    (factor, power), *others = unknown
    rest = sympy.Mul(sign, *(other**times for other, times in others))
    for side in (1, -1):
        if not (part := domain.narrowed(side * factor)).is_empty():
            inner = split(rest, part) if others else [(sign, part)]
            yield from ((side**power * of_rest, where) for of_rest, where in inner)


def _undecided(margin: Expr, domain: Domain) -> tuple[int, list[tuple[Expr, int]]]:
    """The factors whose sign is open, with their powers, and the sign of all the others."""
    field = domain.field()
    known = len(field.facts)
    polys = _converted(margin, field)
    if not polys[0]:
        return 0, []
    del field.facts[known:]  # what its roots took for granted
    waves = [field.poly(g) for g in field.used(*polys) if g.atom.func in (sympy.sin, sympy.cos)]
    field.facts += [1 + side * wave for wave in waves for side in (1, -1)]
    sign, unknown = 1, []
    for content, factors in (poly.factor() for poly in polys):
        sign *= 1 if content > 0 else -1
        for factor, power in factors:
            found = sign_of(factor, field)
            sign *= (found or 1) ** int(power)
            unknown += [] if found else [(field.expr(factor), int(power))]
    return sign, unknown


def _converted(expr: Expr, field: Fractions) -> tuple[Poly, Poly]:
    if not is_affordable(expr, _MOST_TERMS):
        raise InputError("it is too large to factor")
    return field(expr).parts


def sign_of(poly: Poly, field: Fractions) -> int | None:
    """As the field tells it, or that of a quadratic with no real root, such as a² - ab + b²."""
    if known := field.sign(field.ratio(poly)):
        return known
    for generator in field.used(poly) if len(poly) < 30 else ():
        if (poly := field.lift(poly)).degrees()[field.position(generator)] == 2:
            c, b = (p.subs({generator.name: 0}) for p in (poly, poly.derivative(generator.name)))
            a = poly.derivative(generator.name).derivative(generator.name) / 2
            if field.sign(field.ratio(b * b - 4 * a * c)) == -1:
                return field.sign(field.ratio(a))
    return None


def seams(exprs: Sequence[Expr], domain: Domain) -> list[Expr]:
    """Factors at whose zeros a function may change its branch, but for those that are plainly positive."""
    found: dict[Expr, None] = {}
    for expr in exprs:
        roots = [part.base for part in numeric.parts(expr) if part.is_Pow and not part.exp.is_Integer]
        for argument in dict.fromkeys([*numeric.demands(expr), *roots]):
            found |= dict.fromkeys(_vanishing(argument, domain, slice(0, 2)))
        for angle in (part for part in numeric.parts(expr) if part.func is sympy.atan):
            found |= dict.fromkeys(_vanishing(angle.args[0], domain, slice(1, 2)))
    return [seam for seam in found if seam.free_symbols]


def _vanishing(expr: Expr, domain: Domain, which: slice) -> Iterator[Expr]:
    """The factors of its numerator or denominator, freed of square roots by their conjugates."""
    field = domain.field()
    try:
        waiting = [factor for poly in _converted(expr, field)[which] for factor, _ in poly.factor()[1]]
    except InputError:
        yield expr
        return
    while waiting:
        used = field.used(poly := waiting.pop())
        if all(g.positive for g in used) and len({c > 0 for c in poly.coeffs()}) == 1:
            continue  # where a generator itself vanishes is a seam of its own
        root = next((g for g in used if g.square is not None and g.atom.func is not sympy.sin), None)
        if root is None or root.atom.is_number or len(poly) > 50:
            yield field.expr(poly)
        else:
            norm = field.reduce(poly * surds.conjugate(poly, root))
            waiting += [factor for factor, _ in norm.factor()[1]] if norm else []
            yield from [] if norm else [field.expr(poly)]


def is_charted(seam: Expr, domain: Domain) -> bool:
    """Whether sampling can reach every side of a seam: it is a polynomial, or it has few zeros or none."""
    if seam.is_polynomial():
        return True
    if seam.func in (sympy.sin, sympy.cos) and (field := domain.field()).sign(field(seam)):
        return True
    symbol, *others = seam.free_symbols
    point = next(domain.points(1), None)
    alone = not others and all(m.free_symbols == {symbol} for m in domain.margins if m.has(symbol))
    return point is not None and alone and domain.cells(symbol, point, [seam])[1]


def where_positive(margins: Sequence[Expr], domain: Domain) -> Iterator[Domain]:
    """Parts of the domain that cover all places at which every margin is positive."""
    for (first, *others), whole in pieces(margins, domain):
        for sign, part in split(first, whole):
            if sign > 0:
                yield from where_positive(others, part) if others else [part]
