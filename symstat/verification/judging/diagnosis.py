"""The likely cause of a wrong formula. A cause is given only if undoing it makes the formula right."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

import sympy
from flint import arb, ctx
from sympy import Expr, Symbol

from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.core.staging.stages import Staged
from symstat.verification import numeric
from symstat.verification.findings import Sentence
from symstat.verification.judging import dimensions, edits, rounding
from symstat.verification.judging.rounding import Loose
from symstat.verification.numeric import Values
from symstat.verification.proving.domain import SMALL_POINTS, Domain
from symstat.verification.proving.growth import is_affordable
from symstat.verification.proving.identity import compare, difference, general_point, is_constant
from symstat.verification.reading.tree import BINDING, Tree, evaluate

Cause = tuple[str, Sentence]

OPPOSITE: Cause = ("sign", ("the opposite sign convention: it is right but for its sign.",))
_MOST_NODES = 150  # in a formula that is searched for a single slip
_MOST_TERMS = 2000


def causes(
    tree: Tree,
    claimed: Expr,
    derived: Expr,
    domain: Domain,
    roles: Iterable[dimensions.Role],
    example: Values,
) -> dict[str, Sentence]:
    is_plain = not (derived.has(sympy.Piecewise) or numeric.is_opaque(derived))
    gap = difference(claimed, derived, domain) if is_plain and _is_small(claimed) else None
    gap = gap if gap is not None and gap.size < _MOST_TERMS else None
    scale = _scale(gap, derived) if gap is not None else _numeric_scale(claimed, derived, domain)
    slip = _slip(tree, derived, domain, example) if scale is None or scale[0] == "power" else None
    found = dict(filter(None, [slip or scale]))
    known = dimensions.infer(domain.symbols, roles, derived) if _is_small(derived) else None
    if known and (mismatch := dimensions.mismatch(claimed, derived, known)):
        found["dimension"] = mismatch
    elif gap is not None and (cases := list(_special_cases(gap, derived, domain))[:3]):
        either = [part for case in cases for part in (" or ", *case)][1:]
        found["special case"] = ("true only in a special case: ", *either, ".")
    return found


def _is_small(expr: Expr) -> bool:
    return (
        not expr.has(Staged) and is_affordable(expr, 50 * _MOST_TERMS) and sympy.count_ops(expr) < _MOST_TERMS
    )


def constant_factor(ratio: Expr) -> Cause:
    if ratio == -1:
        return OPPOSITE
    return "factor", ("a constant factor: it is ", ratio, " times the right result.")


def simple_ratio(theirs: arb, ours: arb, claimed: Loose, point: Values) -> Expr | None:
    """A power of ten, or a small fraction, that explains a printed number to enough digits."""
    if not 1e-30 < abs(theirs / ours) < 1e30:
        return None
    ratio = float(theirs / ours)
    decade = (1 if ratio > 0 else -1) * sympy.Integer(10) ** round(math.log10(abs(ratio)))
    fraction = sympy.Rational(Fraction(ratio).limit_denominator(8))
    is_fine = all(half < abs(mid) / 200 for mid, half in claimed.box.values())
    for simple in (decade, fraction) if abs(fraction.p) <= 12 and is_fine else (decade,):
        right = Loose(simple * numeric.Measured(sympy.Float(numeric.exact(ours), 15)))
        if simple not in (0, 1) and rounding.reaches_zero(claimed - right, point):
            return simple
    return None


def _scale(gap: Rat, derived: Expr) -> Cause | None:
    """The claim is the right result times a number, or times powers of symbols."""
    right = gap.field(derived)
    if not right or not gap + right:
        return None
    quotient = gap / right + 1
    ratio = quotient.expr()
    if ratio.is_number:  # any two numbers have a ratio, so for them only a simple one says something
        simple = derived.free_symbols or (ratio.is_Rational and max(abs(ratio.p), ratio.q) <= 12)
        return constant_factor(factored(quotient)) if simple else None
    if quotient.size == 2 and ratio.is_rational_function() and abs(ratio.as_coeff_Mul()[0]) == 1:
        return "power", ("a wrong power: it is ", ratio, " times the right result.")
    return None


def _numeric_scale(claimed: Expr, derived: Expr, domain: Domain) -> Cause | None:
    quotient = claimed / derived if derived != 0 else sympy.S.Zero
    if not quotient.free_symbols | derived.free_symbols or not is_constant(quotient, domain):
        return None
    ratio = numeric.sharp(quotient, general_point(quotient, domain) or {})
    if not numeric.sign(ratio) or not 1e-30 < abs(ratio) < 1e30:
        return None
    simple = Fraction(float(ratio)).limit_denominator(100)
    is_simple = ratio.overlaps(arb(simple.numerator) / simple.denominator)
    return constant_factor(sympy.Rational(simple) if is_simple else sympy.Float(float(ratio)))


def _slip(tree: Tree, derived: Expr, domain: Domain, example: Values) -> Cause | None:
    def is_right(claimed: Expr) -> bool:
        return compare(claimed, derived, domain).holds

    return find_slip(tree, derived, derived.free_symbols, domain, {}, example, is_right)


def find_slip(
    tree: Tree,
    goal: Expr,
    symbols: Collection[Symbol],
    domain: Domain,
    placed: Mapping[Symbol, Expr],
    example: Values,
    is_right: Callable[[Expr], bool],
) -> Cause | None:
    """The first single change that makes a tree reach its goal at two points, and then proves right.

    One of them is the `example` at which it was wrong.
    `placed` gives the symbols that depend on the others, as the root of an equation does.
    """
    nodes = list(tree.walk())
    if len(nodes) > _MOST_NODES or any(node.kind in ("matrix", "cases", *BINDING) for node in nodes):
        return None
    with ctx.workprec(numeric.BITS):
        generic = list(domain.points(SMALL_POINTS + 2))[-1]
        point, wrong = (
            {symbol: numeric.at(value, drawn) for symbol, value in {**drawn, **placed}.items()}
            for drawn in (generic, generic | example)
        )
        if not all(ball.is_finite() for ball in (*point.values(), *wrong.values())):
            return None
        goals = [(edits.Trials(at), numeric.at(goal, at)) for at in (wrong, point)]

        def is_reached(tree: Tree) -> bool:
            return all((gap := value_of(tree) - y).is_finite() and gap.contains(0) for value_of, y in goals)

        if is_reached(tree):  # as an equation is that has the lowest root, and is wrong further on
            return None
        for edit in edits.candidates(tree, sorted(symbols, key=str), domain.signed, *goals[1]):
            checkpoint("looking for the cause")
            mended = tree.swap(edit.changes)
            with suppress(InputError):
                if is_reached(mended) and is_right(evaluate(mended)):
                    return edit.kind, edit.sentence
    return None


def _special_cases(gap: Rat, derived: Expr, domain: Domain) -> Iterator[Sentence]:
    """Where the difference vanishes while the result does not: at a short linear factor, or at infinity."""
    field, (numerator, denominator) = gap.field, gap.parts
    if not all(generator.atom.is_Symbol or generator.atom.is_number for generator in field.used(*gap.parts)):
        return
    above, below = field(derived).parts
    numerator, denominator = gap.parts
    for factor, _ in numerator.factor()[1]:
        expr = field.expr(factor)
        linear = [s for s in sorted(expr.free_symbols, key=str) if expr.diff(s).is_number]
        if linear and len(factor) <= 3 and all(part % factor for part in (above, below) if part):
            symbol = min(linear, key=lambda s: -abs(expr.diff(s)))
            value = sympy.expand(symbol - expr / expr.diff(symbol))
            if value == 0 or symbol in domain.signed or field.sign(field(value)) != -1:
                yield symbol, " = ", value
    for generator in field.used(denominator):
        top, bottom, a, b = (
            p.degrees()[field.position(generator)] for p in (numerator, denominator, above, below)
        )
        if generator.atom.is_Symbol and top < bottom and a == b and not _is_bounded(generator.atom, domain):
            yield generator.atom, " → ∞"


def _is_bounded(symbol: Symbol, domain: Domain) -> bool:
    return any(c.relation == ">=" and c.expr.diff(symbol).is_negative for c in domain.conditions)
