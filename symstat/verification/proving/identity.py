"""Whether two expressions are the same function: a proof, a point at which they differ, or neither."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from flint import arb, ctx
from sympy import Expr, Rational, S
from sympy.core.function import AppliedUndef

from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.findings import VERDICTS, Sentence, listed
from symstat.verification.numeric import Values
from symstat.verification.proving import pieces
from symstat.verification.proving.common_terms import in_common_terms
from symstat.verification.proving.domain import SMALL_POINTS, Domain
from symstat.verification.proving.growth import is_affordable
from symstat.verification.proving.pieces import MOST_PIECES

POINTS = 40
_COSTLY_POINTS = 16


class Counterexample(NamedTuple):
    point: Values
    claimed: arb | None  # None where the claim is not real
    derived: arb


class Agreement(NamedTuple):
    verdict: str
    counterexample: Counterexample | None = None
    points: int = 0  # at how many it held, where there is no proof
    doubt: Sentence = ()  # why it is undecided

    @property
    def proved(self) -> bool:
        return self.verdict == "proved"

    @property
    def holds(self) -> bool:
        return self.verdict in VERDICTS[:2]


_PROVED = Agreement("proved")
_TOO_MANY = Agreement("undecided", doubt=(f"it falls into more than {MOST_PIECES} pieces",))


def compare(claimed: Expr, derived: Expr, domain: Domain) -> Agreement:
    """Each piece between the kinks of either side is judged by itself.

    Only the cancellation of the difference to the zero polynomial counts as a proof.
    """
    found = _sample(claimed, derived, domain.points(1), quick=True)
    if not found.counterexample:
        parts = pieces.pieces([claimed, derived], domain)
        found = _weakest(_smooth(theirs, ours, part) for (theirs, ours), part in parts)
    if not found.counterexample:
        return found
    point = _used(found.counterexample.point, claimed, derived)
    return found._replace(counterexample=found.counterexample._replace(point=point))


def is_constant(expr: Expr, domain: Domain) -> bool:
    """Whether its symbols cancel, as they do in a ratio of two moments."""
    point = general_point(expr, domain)
    return point is not None and compare(expr.xreplace(point), expr, domain).holds


def general_point(expr: Expr, domain: Domain) -> Values | None:
    """A point at which the expression has a value."""
    return next((p for p in domain.points(SMALL_POINTS + 4) if numeric.sharp(expr, p).is_finite()), None)


def difference(claimed: Expr, derived: Expr, domain: Domain) -> Rat | None:
    """The exact difference, or None where algebra cannot have it or it would be too large."""
    if any(numeric.is_inexact(expr) or not is_affordable(expr) for expr in (claimed, derived)):
        return None
    try:
        field = domain.field(ordered=not (claimed.is_rational_function() and derived.is_rational_function()))
        return field(claimed) - field(derived)
    except (InputError, RecursionError):
        return None


def _weakest(comparisons: Iterable[Agreement]) -> Agreement:
    found = [_PROVED]
    for comparison in comparisons:
        if comparison.counterexample:
            return comparison
        if len(found) > MOST_PIECES:
            return _TOO_MANY
        found.append(comparison)
    weakest = max(found, key=lambda comparison: VERDICTS.index(comparison.verdict))
    return weakest._replace(points=sum(comparison.points for comparison in found))


def _is_proved(claimed: Expr, derived: Expr, domain: Domain) -> bool:
    pairs = dict.fromkeys([(claimed, derived), tuple(in_common_terms([claimed, derived], domain))])
    gaps = (difference(theirs, ours, domain) for theirs, ours in pairs)
    return any(gap is not None and gap.proved_zero for gap in gaps)


def _smooth(claimed: Expr, derived: Expr, domain: Domain) -> Agreement:
    """Two expressions without kinks. A proof holds where both are real, so the claim must be that too."""
    if _is_proved(claimed, derived, domain):
        doubtful = [d for d in numeric.demands(claimed) if d not in set(numeric.demands(derived))]
        parts = (part for demand in doubtful for part in pieces.where_positive([-demand], domain))
        points = (point for part in islice(parts, MOST_PIECES) for point in part.points(3))
        unreal = _sample(claimed, derived, points, quick=True)
        return unreal if unreal.counterexample else _PROVED
    early = _sample(claimed, derived, domain.points(3), quick=True)
    if early.counterexample:
        return early
    seams = pieces.seams([claimed, derived], domain)
    if not seams:
        return _analytic(claimed, derived, domain, [])
    return _weakest(
        _PROVED if _is_settled(claimed, derived, part) else _analytic(claimed, derived, part, seams)
        for part in _between(seams, domain)
    )


def _between(seams: Sequence[Expr], domain: Domain) -> Iterator[Domain]:
    for _, part in pieces.split(seams[0], domain):
        yield from _between(seams[1:], part) if seams[1:] else [part]


def _is_settled(claimed: Expr, derived: Expr, domain: Domain) -> bool:
    """Whether the result is not real in this part, or the claim is proved in it."""

    def is_unreal(expr: Expr) -> bool:
        return any(all(sign < 0 for sign, _ in pieces.split(d, domain)) for d in numeric.demands(expr))

    return is_unreal(derived) or (not is_unreal(claimed) and _is_proved(claimed, derived, domain))


def _analytic(claimed: Expr, derived: Expr, domain: Domain, seams: Sequence[Expr]) -> Agreement:
    """Sample a part in which no seam changes sign. It may still lie in several stretches."""
    if not domain.has_points:
        where = (" where ", domain.margins[-1], " > 0") if domain.margins else ()
        return Agreement("undecided", doubt=("no numbers were found", *where, ", nor was that ruled out"))
    found = _sample(claimed, derived, spread(claimed - derived, domain, seams))
    if found.counterexample or not found.holds:
        return found
    for seam in (seam for seam in seams if not pieces.is_charted(seam, domain)):
        doubt = ("it may change its branch where ", seam, " = 0, and not all such places could be tried")
        return Agreement("undecided", doubt=doubt)
    return found


def spread(expr: Expr, domain: Domain, seams: Sequence[Expr] = ()) -> Iterator[Values]:
    """Points of all magnitudes, then along the lines that cross the seams.

    A root that is found numerically has kinks that nobody tells of, so it is followed along every symbol.
    """
    points = []
    for point in domain.points(_COSTLY_POINTS if numeric.is_opaque(expr) else POINTS):
        points.append(point)
        yield point
    crossed = set().union(*(part.free_symbols for part in (*seams, *expr.atoms(AppliedUndef))))
    for base in points[-3 if seams and len(domain.symbols) > 1 else -1 :]:
        for symbol in sorted(crossed, key=str):
            yield from domain.along(symbol, base, seams)
    if points and numeric.is_inexact(expr):
        yield from _extremes(expr, points[-1], domain)


def _extremes(expr: Expr, base: Values, domain: Domain) -> Iterator[Values]:
    """Each symbol, and all together, so far out that no term can hide in the last digits of another."""
    sizes = [abs(number.p.bit_length() - number.q.bit_length()) for number in expr.atoms(Rational)]
    far = Rational(2) ** (30 if expr.has(AppliedUndef) else 120 + 2 * max(sizes, default=0))
    symbols = sorted(expr.free_symbols - domain.whole, key=str)
    for chosen, scale in product([*([symbol] for symbol in symbols), symbols], (far, 1 / far)):
        if chosen and not domain.broken(point := base | {symbol: base[symbol] * scale for symbol in chosen}):
            yield point


def _sample(claimed: Expr, derived: Expr, points: Iterable[Values], quick: bool = False) -> Agreement:
    """A `quick` look can only refute."""
    gap, held, unclear = claimed - derived, 0, []
    for point in points:
        checkpoint("comparing two formulas")
        with ctx.workprec(numeric.BITS):
            value = numeric.at(gap, point)
            if numeric.is_unreal(claimed, point) and numeric.sharp(derived, point).is_finite():
                return Agreement("refuted", example(claimed, derived, point)._replace(point=point))
        zero = False if numeric.sign(value) else None if quick else numeric.is_zero(gap, point)
        if zero is not None and not all(numeric.sharp(e, point, 1).is_finite() for e in (claimed, derived)):
            continue  # a pole that the two have in common
        if zero is False:
            return Agreement("refuted", example(claimed, derived, point)._replace(point=point))
        held += bool(zero)
        unclear += [] if zero else [point]
    if held >= 2 * len(unclear) and held or held > SMALL_POINTS:
        return Agreement("agrees", points=held)
    where = (" at ", *listed(_used(unclear[0], gap))) if unclear and gap.free_symbols else ()
    return Agreement("undecided", doubt=("no precision within the limit tells the two apart", *where))


def _used(point: Values, *exprs: Expr) -> Values:
    symbols = set().union(*(expr.free_symbols for expr in exprs))
    return {symbol: value for symbol, value in point.items() if symbol in symbols}


def example(claimed: Expr, derived: Expr, point: Values) -> Counterexample:
    """The two values at a point where they differ."""
    theirs, ours = (numeric.sharp(expr, point, 200) for expr in (claimed, derived))
    return Counterexample(_used(point, claimed, derived), theirs if theirs.is_finite() else None, ours)


def is_nothing(expr: Expr, domain: Domain) -> bool:
    """Whether it is zero throughout."""
    return compare(expr, S.Zero, domain.including(expr.free_symbols)).holds
