"""The worst error of an approximation over its stated range.

A grid and a zoom on its peaks find the error. Over one symbol, the places at which it equals the tolerance
are then isolated, which leaves no room for a spike. Over several, or against a result that has no closed
form, a further search goes into every piece, and to where balls show a side to be steepest.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, islice, pairwise, product
from typing import NamedTuple

import sympy
from flint import arb, ctx, fmpq
from sympy import Expr, Symbol

from symstat.core.errors import InputError, listing
from symstat.core.limits import checkpoint
from symstat.core.text.digits import DRAWN, number, percent
from symstat.verification import numeric
from symstat.verification.claims import ClaimRange, Tolerance, in_order
from symstat.verification.findings import Outcome, Sentence, listed, shown, undecided
from symstat.verification.numeric import Point, Values
from symstat.verification.proving import zeros
from symstat.verification.proving.domain import Domain
from symstat.verification.proving.pieces import MOST_PIECES, pieces

_GRID = {1: 256, 2: 24, 3: 8, 4: 5}  # intervals on each axis
_COSTLY_GRID = {1: 24, 2: 6, 3: 3, 4: 2}  # where each value is a root to be found
_ZOOMS = 14
_PEAKS = 3
_MOST_COUNTS = 2000
_INSIDE = fmpq(1, 10**12)  # the grid keeps off the borders and the middle, where a formula may be 0/0
_EDGE = fmpq(1, 10**30)  # and this is how near to them the error is bounded
_STEPS = 4000
_BOXES = 500
Shares = tuple[fmpq, ...]  # how far along each span a place lies


class _Sample(NamedTuple):
    size: arb  # of the error, as the tolerance measures it; infinite where the claim has no value
    shares: Shares
    point: Point
    is_above: bool

    @property
    def rank(self) -> float:
        return float(self.size.abs_lower()) if self.size.is_finite() else math.inf


@dataclass(frozen=True)
class _ErrorSearch:
    claimed: Expr
    derived: Expr
    spans: Sequence[ClaimRange]  # each after those whose symbols it uses
    domain: Domain
    relative: bool
    others: Values  # for the symbols without a range

    def place(self, shares: Sequence[fmpq | arb]) -> Point:
        point = dict(self.others)
        for span, share in zip(self.spans, shares, strict=True):
            low, high, unit = (
                numeric.at(e, point) for e in (span.low, span.high, span.measure / span.symbol)
            )
            value = (low + share * (high - low)) / unit
            if not value.is_finite() and not isinstance(share, arb):
                raise InputError(f"the range of {span.measure} has no value")
            is_count = span.symbol in self.domain.whole and not isinstance(share, arb)
            point[span.symbol] = (value.mid() + 0.5).floor() if is_count else value
        return point

    def sample(self, shares: Shares, inside: fmpq = _INSIDE) -> _Sample | None:
        """The error at a point; None outside the assumptions, or where the result has no value."""
        checkpoint("searching for the worst error")
        point = self.place([inside + share * (1 - 3 * inside) for share in shares])
        negative = any(point[s.symbol] < 0 for s in self.spans if s.symbol not in self.domain.signed)
        if negative or self.domain.broken(point, False):
            return None
        theirs, ours = numeric.at(self.claimed, point), numeric.at(self.derived, point)
        gap = theirs - ours
        if not ours.is_finite() or not (gap.is_finite() or numeric.is_unreal(self.claimed, point)):
            return None
        size = arb(0) if gap.contains(0) and gap.is_finite() else abs(gap / ours if self.relative else gap)
        return _Sample(size if size.is_finite() else arb.pos_inf(), shares, point, gap > 0)

    def axis(self, span: ClaimRange, intervals: int) -> list[fmpq]:
        """Even shares, and for a range over decades geometric ones as well. Every count is tried."""
        width = span.high - span.low
        if span.symbol in self.domain.whole and width.is_Integer:
            intervals = min(int(width), _MOST_COUNTS if intervals > 100 else 4 * intervals)
        shares = [fmpq(k, intervals) for k in range(intervals + 1)]
        if width.is_number and span.low.is_number and (span.low == 0 or span.high / span.low > 30):
            powers = (Fraction(10 ** (-24 * k / intervals)) for k in range(1, intervals // 4))
            shares += [fmpq(*power.as_integer_ratio()) for power in powers]
        return sorted(shares)

    def grid(self, sizes: Mapping[int, int]) -> list[_Sample]:
        axes = [self.axis(span, sizes[len(self.spans)]) for span in self.spans]
        return [sample for shares in product(*axes) if (sample := self.sample(shares))]

    def zoom(self, best: _Sample, step: fmpq) -> _Sample:
        """A compass search, whose step halves at each round."""
        for _ in range(_ZOOMS):
            for axis, side in product(range(len(self.spans)), (-1, 1)):
                shares = list(best.shares)
                shares[axis] = min(max(shares[axis] + side * step, fmpq(0)), fmpq(1))
                near = self.sample(tuple(shares)) if shares[axis] != best.shares[axis] else None
                best = near if near and near.rank > best.rank else best
            step /= 2
        return best

    def stretches(self, tolerance: Tolerance) -> Iterator[_Sample | None]:
        """A sample from each stretch of one span in which the error keeps to one side of the tolerance."""
        (span,), share = self.spans, sympy.Dummy()
        along = {span.symbol: (span.low + share * (span.high - span.low)) * span.symbol / span.measure}
        allowed = tolerance.size * (self.derived if self.relative else 1)
        limits = [_quotient(self.claimed - self.derived + side * allowed) for side in (1, -1)]
        places = {_EDGE, 1 - _EDGE}
        for expr in {part for limit in limits for part in limit} | set(self.domain.margins):
            if expr.has(span.symbol):
                places.update(
                    zeros.between(expr.xreplace(along), share, self.others, _EDGE, 1 - _EDGE, _STEPS)
                )
        for low, high in pairwise(sorted(places)):
            for part in (fmpq(1, 10**6), fmpq(1, 2), 1 - fmpq(1, 10**6)) if high - low > _EDGE * low else ():
                yield self.sample((low + part * (high - low),), fmpq(0))

    def suspects(self) -> Iterator[_Sample | None]:
        """Samples from where a grid could miss something: in every piece, and where a side is steepest."""
        ranged = [span.symbol for span in self.spans]
        fixed = {symbol: value for symbol, value in self.others.items() if symbol not in ranged}
        sides = [side for side in (self.claimed, self.derived) if not numeric.is_opaque(side)]
        bounds = [replace(c, expr=c.expr.xreplace(fixed)) for span in self.spans for c in span.conditions]
        box = Domain(ranged, self.domain.signed, self.domain.whole, bounds)
        parts = list(islice(pieces([side.xreplace(fixed) for side in sides], box), MOST_PIECES))
        for _, part in parts if parts[1:] else ():
            for base in part.points(2):
                for point in (base, *(moved for symbol in ranged for moved in part.along(symbol, base))):
                    shares = ((s.measure - s.low) / (s.high - s.low) for s in self.spans)
                    yield self.sample(
                        tuple(numeric.fraction(numeric.at(e, fixed | point)) for e in shares), fmpq(0)
                    )
        for side in sides:
            yield from self.steepest(side)

    def steepest(self, expr: Expr) -> Iterator[_Sample | None]:
        """Samples from the boxes in which its ball is widest, as it is around a spike."""
        serial, whole = count(), tuple((fmpq(1, 10**4), 1 - fmpq(1, 10**4)) for _ in self.spans)
        waiting = [(0.0, next(serial), 0, whole)]
        for _ in range(_BOXES):
            *_, depth, box = heapq.heappop(waiting)
            low, high = box[axis := depth % len(box)]
            for half in ((low, (low + high) / 2), ((low + high) / 2, high)):
                part = (*box[:axis], half, *box[axis + 1 :])
                centre = tuple((a + b) / 2 for a, b in part)
                wide = numeric.at(expr, self.place([arb(a).union(arb(b)) for a, b in part]))
                here = numeric.at(expr, self.place(centre))
                width = wide.rad() / abs(here) if self.relative else wide.rad()
                rank = (float(width) if width.is_finite() else 1e300) * (depth < 45 * len(box))
                heapq.heappush(waiting, (-rank, -next(serial), depth + 1, part))
                if depth > 8 * len(box) and depth % (2 * len(box)) == 0 and width > 1e-3:
                    yield self.sample(centre, fmpq(0))


def _quotient(expr: Expr) -> list[Expr]:
    """A numerator and a denominator, which are smooth where it is 0/0. A decaying exponential stays above."""
    hidden = {power: sympy.Dummy() for power in expr.atoms(sympy.exp)}
    back = {dummy: power for power, dummy in hidden.items()}
    return [part.xreplace(back) for part in expr.xreplace(hidden).as_numer_denom()]


def judge_range(
    claimed: Expr,
    derived: Expr,
    spans: Sequence[ClaimRange],
    tolerance: Tolerance | None,
    domain: Domain,
    values: Values,
) -> Outcome:
    """`approximate` if the error stays within the tolerance. Without one, any error refutes."""
    relative, is_closed = tolerance is None or tolerance.relative, not numeric.is_opaque(derived)
    sizes = _GRID if is_closed else _COSTLY_GRID
    with ctx.workprec(zeros.BITS):
        search = _ErrorSearch(claimed, derived, in_order(spans), domain, relative, {})
        others, fixed = _other_symbols(search, values)
        search = replace(search, others=others)
        samples = sorted(search.grid(sizes), key=lambda sample: -sample.rank)
        if not samples:
            raise InputError("no point of the range keeps the assumptions")
        step = fmpq(1, 2 * sizes[len(spans)])
        peaks = [search.zoom(sample, step) for sample in samples[: _PEAKS if is_closed else 1]]
        limit = numeric.at(tolerance.size, {}) * (1 + _INSIDE) if tolerance else arb(0)
        is_bounded = is_closed and len(spans) == 1
        doubt = None
        if tolerance and not any(peak.size > limit for peak in peaks):
            try:
                peaks += filter(None, search.stretches(tolerance) if is_bounded else search.suspects())
            except zeros.Unresolved:
                peaks += filter(None, search.suspects())
                doubt = undecided(
                    f"it is within {tolerance} at every point tried, but not bounded between them"
                )
        top = max(peaks, key=lambda sample: sample.rank)
        if doubt and not top.size > limit:
            return doubt
        within = tolerance is not None and not top.size > limit
        where = {
            span.measure: _place(span, at, top) for span, at in zip(search.spans, top.shares, strict=True)
        }
        size = percent(top.rank) if relative else shown(top.size)[0] if top.size.is_finite() else "infinite"
        verdict = f", {'within' if within else 'beyond'} the tolerance of {tolerance}" if tolerance else ""
        findings: list[Sentence] = [
            (f"The worst error over the range is {size}{verdict}, at ", *listed(where), ".")
        ]
        sides = {sample.is_above for sample in samples if sample.size > 1e-9}
        if len(sides) == 1 and within:
            findings.append((f"It lies {'above' if sides.pop() else 'below'} the exact result throughout.",))
        if within and not is_bounded:
            findings.append(("That error was found by a search, and is not a proved bound.",))
        if fixed:
            findings.append(("The error depends on the values ", *listed(fixed), "."))
        used = claimed.free_symbols | derived.free_symbols
        point = {symbol: numeric.exact(numeric.at(symbol, top.point), 10) for symbol in used}
        error = top.rank if relative and top.rank < 1e300 else None
    return Outcome(
        "approximate" if within else "refuted", tuple(findings), {}, None if within else point, error
    )


def _place(span: ClaimRange, share: fmpq, sample: _Sample) -> Expr:
    """Where a sample lies: as a number, or as a share of bounds that hold symbols."""
    part = sympy.Rational(number(float(share), DRAWN))
    if span.low.is_number and span.high.is_number:
        return numeric.exact(numeric.at(span.measure, sample.point), DRAWN) if part else span.low
    return span.low + (part if part.is_Integer else sympy.Float(part, DRAWN)) * (span.high - span.low)


def _other_symbols(search: _ErrorSearch, values: Values) -> tuple[Values, Values]:
    """Numbers for the symbols without a range, and those of them that matter, which `values` must give."""
    ranged, domain = {span.symbol for span in search.spans}, search.domain
    base = dict(next(domain.points(1)))
    base |= {symbol: value for symbol, value in values.items() if symbol in base}
    free = Domain([], base, domain.whole)

    def errors(others: Values) -> list[_Sample | None]:
        moved = replace(search, domain=free, others=others)
        return [moved.sample((fmpq(k, 23),) * len(search.spans)) for k in (9, 17, 3)]

    def matters(symbol: Symbol) -> bool:
        scales = [] if numeric.is_inexact(search.derived) else [sympy.Integer(10) ** n for n in (-30, 30)]
        factors = [*scales, -1] if symbol in domain.signed else scales
        tried = [base[symbol] * 2 + 1, *(base[symbol] * factor for factor in factors)]
        moves = [{**base, symbol: value} for value in tried]
        after = (errors(moved) for moved in moves if moved is moves[0] or not _leaves(domain, moved, ranged))
        pairs = (pair for each in after for pair in zip(before, each, strict=True))
        return any(a and b and not a.size.overlaps(b.size) for a, b in pairs)

    before = errors(base)
    used = sympy.Tuple(search.claimed, search.derived, *(part for span in search.spans for part in span))
    matter = [symbol for symbol in base if symbol not in ranged and used.has(symbol) and matters(symbol)]
    if missing := [symbol for symbol in matter if symbol not in values]:
        raise InputError(f"its error depends on {listing(missing)} as well. Give a range or values for them")
    return base, {symbol: values[symbol] for symbol in matter}


def _leaves(domain: Domain, point: Values, ranged: set[Symbol]) -> bool:
    """Whether a point breaks an assumption that does not concern the range."""
    return any(not condition.expr.free_symbols & ranged for condition in domain.broken(point))
