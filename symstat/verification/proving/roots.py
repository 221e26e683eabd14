"""Characteristic equations are the same when they have the same positive roots, whatever their scaling.

Only equal factors prove that. A root that one has and the other lacks refutes it, and is sought in each
factor at that factor's own scale. Where neither succeeds the claim is undecided.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from flint import arb, ctx, fmpq
from sympy import Expr, Mul, Symbol, cos, sin, sinh

from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.findings import Outcome, Sentence, listed, shown, undecided
from symstat.verification.numeric import Values
from symstat.verification.proving import families, pieces, zeros
from symstat.verification.proving.domain import SMALL_POINTS, Domain
from symstat.verification.proving.growth import degree, is_affordable
from symstat.verification.proving.identity import is_nothing, spread

MOST_DEGREE = 40
_MOST_TERMS = 20_000
_POINTS = 4
_ROOTS = 8  # of each factor
_STEPS = 1200
_NEAR = 1e-7  # within this share of the lowest root, however that was found, a true claim vanishes
_PARTIAL = {"branch": ("it gives one family of modes only: its roots are true, but not all.",)}


@dataclass(frozen=True)
class TrueEquation:
    unknown: Symbol
    expr: Expr  # = 0; None where the roots can only be found by subdividing
    lowest: Expr  # its lowest root
    names: tuple[tuple[Symbol, Expr], ...] = ()  # such as u, in the unknown
    conditions: tuple[Condition, ...] = ()
    complete: bool = True  # False where a claim need give only the family of the lowest root


def judge_equation(
    claimed: Expr, equation: TrueEquation, domain: Domain, only_if_proved: bool = False
) -> Outcome:
    """With `only_if_proved`, no root is sought that would refute an equation with other factors."""
    if degree(claimed) > MOST_DEGREE or not is_affordable(claimed, _MOST_TERMS):
        raise InputError(f"an equation is limited to degree {MOST_DEGREE} and {_MOST_TERMS} terms")
    unknown, relations = equation.unknown, set()
    whole = domain.including([unknown])
    found = list(islice(pieces.pieces([claimed], whole), pieces.MOST_PIECES + 1))
    for (piece,), part in found:
        if part.has_points and is_nothing(piece, part):
            where = (" with ", part.margins[-1], " > 0") if len(found) > 1 else ()
            said: Sentence = ("It holds for every ", unknown, *where, ", so it singles out no root.")
            return Outcome("refuted", (said,))
        relations.add(equation.expr is not None and families.relation(piece, equation.expr, unknown, domain))
    enough = {"same"} if equation.complete else {"same", "some"}
    proved = len(found) <= pieces.MOST_PIECES and relations <= enough
    if proved and relations == {"same"}:
        return Outcome("proved", (("Cleared of poles, both have the same factors.",),))
    if only_if_proved and not proved:
        return undecided("its factors are not the true ones")
    search = _RootSearch(claimed, equation, domain)
    tried = 0
    for point in search.distinct(spread(equation.lowest + claimed.subs(unknown, equation.lowest), domain)):
        tried += 1
        if refutation := search.at_lowest(point) or (
            not proved and tried <= _POINTS and search.at_roots(point)
        ):
            return refutation
    if proved:
        at = f" at all {tried} points tried" if tried > 1 else ""
        said = (f"It is a factor of the characteristic equation, with the lowest root{at}.",)
        return Outcome("proved", (said,))
    if equation.expr is None:
        return undecided("it has the lowest root, but this model has no equation to compare the others with")
    reach = (" up to ", unknown, f" = {shown(arb(search.reach))[0]}") if search.reach else ()
    return undecided(
        "no difference showed in the roots compared", *reach, ", but its factors are not the true ones"
    )


class _RootSearch:
    """Looks for a root that only one of the two equations has."""

    def __init__(self, claimed: Expr, equation: TrueEquation, domain: Domain) -> None:
        self.claimed, self.equation, self.unknown = claimed, equation, equation.unknown
        self.own, self.poles = self._factors(claimed, domain)
        self.true = [] if equation.expr is None else self._factors(equation.expr, domain)[0]
        self.symbols = (claimed + equation.lowest).free_symbols.union(*(f.free_symbols for f in self.true))
        self.reach: fmpq | None = None  # up to which every root was compared, at the first point

    def _factors(self, expr: Expr, domain: Domain) -> list[list[Expr]]:
        """Those of the numerator and of the denominator, which have no poles of their own."""
        checkpoint("factoring an equation")
        field = domain.field()
        above: list[Expr] = []
        below: list[Expr] = []
        for part in Mul.make_args(expr):  # one at a time: sin² = 1 - cos² hides the factors of a product
            base, power = (part.base, part.exp) if part.is_Pow and part.exp.is_Integer else (part, 1)
            own, other = (above, below) if power > 0 else (below, above)
            if base.func in (sin, cos, sinh) and base.has(self.unknown):
                own.append(base)
                continue
            for found, poly in zip((own, other), field(base).parts, strict=True):
                found += [e for factor, _ in poly.factor()[1] if (e := field.expr(factor)).has(self.unknown)]
        return [above, below]

    def distinct(self, points: Iterable[Values]) -> Iterable[Values]:
        """The points in the symbols that matter, each once, and only two of small whole numbers."""
        seen: list[Values] = []
        for place, drawn in enumerate(points):
            point = {symbol: value for symbol, value in drawn.items() if symbol in self.symbols}
            if point not in seen and place not in range(2, SMALL_POINTS):
                seen.append(point)
                yield point

    def at_lowest(self, point: Values) -> Outcome | None:
        lowest = numeric.sharp(self.equation.lowest, point)
        if not lowest > 0:
            return None
        with ctx.workprec(zeros.BITS):
            low, high = (numeric.fraction(lowest * (1 + side * _NEAR)) for side in (-1, 1))
        try:
            if any(next(zeros.between(f, self.unknown, point, low, high, _STEPS), None) for f in self.own):
                return None
        except zeros.Unresolved:
            return None
        found = [root for root in self._roots(self.own, point)[0] if self._order(self.claimed, point, root)]
        own, true = shown(arb(found[0]), lowest) if found else ("", shown(lowest)[0])
        has = (" has its lowest root at ", self.unknown, f" = {own}") if found else (" has no root",)
        partial = found and self.true and all(self._order(self.equation.expr, point, root) for root in found)
        return _refuted(point, (*has, f"; the true one is {true}."), bool(partial))

    def at_roots(self, point: Values) -> Outcome | None:
        if not self.true:
            return None
        places, reach = self._roots([*self.own, *self.poles, *self.true], point)
        self.reach = self.reach or reach
        orders = {r: [self._order(e, point, r) for e in (self.claimed, self.equation.expr)] for r in places}
        extra = [root for root, (theirs, ours) in orders.items() if theirs and not ours]
        true = [root for root, (_, ours) in orders.items() if ours]
        missed = [root for root in true[: None if self.equation.complete else 1] if not orders[root][0]]
        if extra or missed:
            fault, root = (" has the false root ", extra[0]) if extra else (" misses the root ", missed[0])
            return _refuted(point, (fault, self.unknown, f" = {shown(arb(root))[0]}."), not extra)
        for factor in self.true:
            shares = {orders[r][0] / orders[r][1]: r for r in reversed(true) if self._order(factor, point, r)}
            counts = {orders[root][0] for root in shares.values()}
            if len(shares) > 1 and len(counts) > 1 and 0 not in counts:
                often, seldom = shown(*(arb(shares[pick(shares)]) for pick in (max, min)))
                said = f" = {often} more often than {seldom}, so it has a mode there that does not exist."
                return _refuted(point, (" counts the root ", self.unknown, said), False)
        return None

    def _order(self, expr: Expr, point: Values, place: fmpq) -> float:
        return zeros.order(expr, self.unknown, point, place)

    def _roots(self, factors: list[Expr], point: Values) -> tuple[list[fmpq], fmpq | None]:
        """The first positive roots of each factor, and the place up to which they are all."""
        lowest = numeric.sharp(self.equation.lowest, point)
        near = (numeric.fraction(lowest * share) for share in (0.9, 1.1))
        scale = numeric.simplest(*near) if lowest > 0 else fmpq(1)
        places, ends = [], []
        for factor in dict.fromkeys(factors):
            if (found := zeros.of_quotient(factor, self.unknown, point)) is None:
                found = []
                with suppress(zeros.Unresolved):
                    every = zeros.between(factor, self.unknown, point, scale / 10**12, scale * 10**30, _STEPS)
                    found += islice(every, _ROOTS)
                ends += found[-1:]
            places += found
        return sorted(place for place in places if place > 0), min(ends, default=None)


def _refuted(point: Values, fault: Sentence, is_partial: bool) -> Outcome:
    where = ("At ", *listed(point), " it") if point else ("It",)
    return Outcome("refuted", ((*where, *fault),), _PARTIAL if is_partial else {}, point)
