"""Whether two expressions are the same function: an algebraic proof, or a point at which they differ."""

from __future__ import annotations

from typing import NamedTuple

import mpmath
from sympy import Expr

from symstat.algebra.rational import Rat
from symstat.errors import InputError, LimitError
from symstat.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.domain import Domain, Values
from symstat.verification.growth import is_affordable
from symstat.verification.numeric import Real

POINTS = 40
DIGITS = 60
_INEXACT_POINTS = 12
INEXACT = 1e-9  # the relative difference that a numerically found root may show
_MOST_DIGITS = 2500  # enough to see any difference that numbers within the reader's limit can make


class Counterexample(NamedTuple):
    point: Values
    claimed: Real | None  # None where the claim is not real
    derived: Real


class Comparison(NamedTuple):
    proved: bool = False
    counterexample: Counterexample | None = None
    points: int = 0  # how many were tried without a difference


def compare(claimed: Expr, derived: Expr, domain: Domain) -> Comparison:
    """Numbers go first: they refute at no cost, and they notice a root that is not real everywhere.

    Only the cancellation of the difference to the zero polynomial counts as a proof.
    """
    inexact = numeric.is_inexact(claimed) or numeric.is_inexact(derived)
    rational = not inexact and claimed.is_rational_function() and derived.is_rational_function()
    for most in (1, POINTS) if rational else (_INEXACT_POINTS if inexact else POINTS,):
        result = _sample(claimed, derived, domain, most, DIGITS)
        if result.counterexample or inexact:
            return result
        gap = difference(claimed, derived, domain)
        if gap is not None and gap.proved_zero:
            return Comparison(proved=True)
    if gap is not None and not any(g.suspect for g in gap.field.used(*gap.parts)):
        return _sample(claimed, derived, domain, POINTS, _MOST_DIGITS)
    return result


def difference(claimed: Expr, derived: Expr, domain: Domain) -> Rat | None:
    """The exact difference, or None where algebra cannot have it or it would be too large."""
    if any(numeric.is_inexact(expr) or not is_affordable(expr) for expr in (claimed, derived)):
        return None
    try:
        field = domain.field(ordered=not (claimed.is_rational_function() and derived.is_rational_function()))
        return field(claimed) - field(derived)
    except (InputError, LimitError, RecursionError):
        checkpoint("comparing two formulas")  # raises again if the time is really spent
        return None


def _sample(claimed: Expr, derived: Expr, domain: Domain, most: int, digits: int) -> Comparison:
    tried = 0
    for point in domain.points(most):
        checkpoint("comparing two formulas")
        used = {s: value for s, value in point.items() if s in claimed.free_symbols | derived.free_symbols}
        with mpmath.workdps(digits):
            theirs, ours = numeric.at(claimed, point), numeric.at(derived, point)
            if ours is None or (theirs is None and not numeric.is_complex(claimed, point)):
                continue
        differ = theirs is None or _differ(claimed, derived, point, theirs, ours, digits)
        if differ:
            return Comparison(counterexample=Counterexample(used, theirs, ours))
        tried += differ is not None
    return Comparison(points=tried)


def _differ(
    claimed: Expr, derived: Expr, point: Values, theirs: Real, ours: Real, digits: int
) -> bool | None:
    """A true difference comes out the same at twice the precision, and rounding noise shrinks.

    Where it does neither, a formula divides by a hidden zero, and the point says nothing.
    """
    with mpmath.workdps(2 * digits):
        coarse = theirs - ours
        if numeric.is_inexact(claimed) or numeric.is_inexact(derived):
            return bool(abs(coarse) > INEXACT * max(abs(ours), abs(theirs)) + 1e-40)
        first, second = numeric.at(claimed, point), numeric.at(derived, point)
        if first is None or second is None:
            return None
        if abs(first - second - coarse) < 1e-6 * abs(coarse):
            return True
        return False if abs(first - second) <= 1e-40 * max(abs(coarse), abs(second), 1e-20) else None
