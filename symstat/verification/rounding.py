"""Printed numbers: a value judged to its digits or to a tolerance, and rounded coefficients in a formula."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import mpmath
import sympy
from sympy import Dummy, Expr

from symstat.errors import InputError
from symstat.verification import numeric
from symstat.verification.claims import Tolerance
from symstat.verification.diagnosis import constant_factor
from symstat.verification.domain import SMALL_POINTS, Domain
from symstat.verification.findings import Outcome, percent, shown
from symstat.verification.identity import DIGITS, INEXACT, compare
from symstat.verification.numeric import Real
from symstat.verification.tree import Node, constant, evaluate, last_place

_MOST_DECIMALS = 6


def precision(tree: Node, whole_is_rounded: bool) -> Expr | None:
    r"""Half the last place of a lone printed number such as -3.52 \cdot 10^{-6}; else None."""
    if tree.kind == "-":
        return precision(tree.parts[0], whole_is_rounded)
    if tree.kind == "number":
        return last_place(tree) / 2 if whole_is_rounded or "." in tree.text else None
    if tree.kind == "*" and len(tree.parts) == 2 and tree.parts[1].kind == "^":
        mantissa, scale = tree.parts
        half = precision(mantissa, whole_is_rounded) if scale.parts[0].text == "10" else None
        return half * evaluate(scale) if half and evaluate(scale).is_Rational else None
    return None


def judge_number(
    claimed: Expr, derived: Expr, half_place: Expr | None, tolerance: Tolerance | None
) -> Outcome:
    """Two numbers, which agree within the tolerance if there is one, and else within `half_place`."""
    with mpmath.workdps(DIGITS):
        theirs, ours = (numeric.at(value, {}) for value in (claimed, derived))
        if ours is None or theirs is None:
            raise InputError("the result has no finite value at these numbers")
        allowed = numeric.at(tolerance.size if tolerance else half_place or sympy.S.Zero, {})
        allowed *= abs(ours) if tolerance and tolerance.relative else 1
        noise = (
            abs(ours) * INEXACT if numeric.is_inexact(derived) else mpmath.mpf(10) ** -50 * (1 + abs(ours))
        )
        gap, (printed, exact) = abs(theirs - ours), shown(theirs, ours)
        error = float(gap / abs(ours)) if abs(ours) > 1e-40 and gap < 1e300 * abs(ours) else None
        holds = gap <= allowed + noise
        finding = f"The value is {exact if gap > noise else shown(ours)[0]}"
        if gap > noise:
            finding += f", and {printed} is off by {percent(error) if error else shown(gap)[0]}"
        if tolerance or half_place:
            limit = f"the tolerance of {tolerance}" if tolerance else "its printed digits"
            finding += f", {'within' if holds else 'beyond'} {limit}" if gap > noise else ""
        finding += "."
        if holds:
            return Outcome("agrees", ((finding,),), error=error)
        refuted = Outcome("refuted", ((finding,),), counterexample={}, error=error)
        ratio = _simple_ratio(theirs, ours, allowed + noise) if error else None
        return replace(refuted, causes=dict([constant_factor(ratio)])) if ratio else refuted


def _simple_ratio(theirs: Real, ours: Real, allowed: Real) -> Expr | None:
    """A power of ten, or a small fraction, that explains a printed number to enough digits."""
    if not theirs or not 1e-30 < abs(theirs / ours) < 1e30:
        return None
    ratio = float(theirs / ours)
    decade = sympy.sign(int(mpmath.sign(ratio))) * sympy.Integer(10) ** round(float(mpmath.log10(abs(ratio))))
    fraction = sympy.Rational(Fraction(ratio).limit_denominator(8))
    for simple in (decade, fraction) if abs(fraction.p) <= 12 and allowed < abs(theirs) / 200 else (decade,):
        if simple not in (0, 1) and abs(theirs - ours * simple.p / simple.q) <= allowed * (1 + 1e-9):
            return simple
    return None


def rounded_coefficients(tree: Node, derived: Expr, domain: Domain) -> Outcome | None:
    """The verdict on a formula that is an identity but for the rounding of its decimals, as 0.382 C/h is.

    The decimals of two or more digits become unknowns, which Newton's method fits at as many points.
    The fit must round to the printed digits, and must hold at the other points too.
    """
    numbers = [node for node in tree.walk() if node.kind == "number" and "." in node.text]
    decimals = [node for node in numbers if len(Decimal(node.text).as_tuple().digits) > 1]
    if not decimals or len(decimals) > _MOST_DECIMALS:
        return None
    for chosen in [*([node] for node in decimals), *([decimals] if len(decimals) > 1 else [])]:
        fitted = _fit(tree, chosen, derived, domain)
        if fitted is None:
            continue
        mended = evaluate(
            tree.swap({node: constant(sympy.Float(value, 30)) for node, value in fitted.items()})
        )
        if not compare(mended, derived, domain).counterexample:
            pairs = ", ".join(
                f"{node.text} stands for {mpmath.nstr(value, 8)}" for node, value in fitted.items()
            )
            return Outcome("agrees", ((f"It is right to its printed digits: {pairs}.",),))
    return None


def _fit(tree: Node, decimals: list[Node], derived: Expr, domain: Domain) -> dict[Node, Real] | None:
    unknowns = [Dummy() for _ in decimals]
    loose = evaluate(tree.swap({node: constant(t) for node, t in zip(decimals, unknowns, strict=True)}))
    points = list(domain.points(SMALL_POINTS + 2 * len(decimals)))[SMALL_POINTS + 1 :: 2]
    with mpmath.workdps(40):
        goals = [numeric.at(derived, point) for point in points]

        def misfit(*values: Real) -> list[Real]:
            trial = dict(zip(unknowns, values, strict=True))
            return [
                numeric.at(loose, point | trial) / goal - 1 for point, goal in zip(points, goals, strict=True)
            ]

        printed = [numeric.at(node.value, {}) for node in decimals]
        try:
            fitted = mpmath.findroot(misfit, printed, solver="mdnewton", tol=1e-50)
        except (ValueError, ZeroDivisionError, TypeError):  # no solution, no unique one, or none that is real
            return None
        halves = [numeric.at(last_place(node), {}) / 2 * (1 + 1e-12) for node in decimals]
        within = all(abs(a - b) <= half for a, b, half in zip(fitted, printed, halves, strict=True))
    return dict(zip(decimals, fitted, strict=True)) if within else None
