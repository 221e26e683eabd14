"""The worst error of an approximation over its stated range: a grid, then zooming in on its worst peaks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import mpmath
import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from symstat.algebra.formula import Condition
from symstat.errors import InputError, listing
from symstat.limits import checkpoint
from symstat.model.values import find_symbol
from symstat.text.document import Item
from symstat.text.expression import parse
from symstat.verification import numeric
from symstat.verification.claims import Tolerance
from symstat.verification.domain import Domain
from symstat.verification.findings import Outcome, listed, percent, shown
from symstat.verification.numeric import Point, Real

MOST_SPANS = 4
_GRID = {1: 256, 2: 24, 3: 8, 4: 5}  # intervals on each axis
_COSTLY_GRID = {1: 24, 2: 6, 3: 3, 4: 2}  # where each value is a root to be found
_ZOOMS = 14
_PEAKS = 3
_MOST_COUNTS = 2000
_INSIDE = mpmath.mpf(10) ** -12  # samples keep off the borders and the middle, where a formula may be 0/0
_DIGITS = 150  # enough for terms that cancel up to a high power of that distance


class Span(NamedTuple):
    """low <= measure <= high, where the measure is `symbol` times an expression in other symbols."""

    measure: Expr
    symbol: Symbol
    low: Expr
    high: Expr

    @property
    def conditions(self) -> tuple[Condition, ...]:
        otherwise = f"{self.measure} must lie between {self.low} and {self.high}"
        return tuple(
            Condition(gap, ">=", otherwise) for gap in (self.measure - self.low, self.high - self.measure)
        )


def read_spans(table: Mapping[str, Item], symbols: set[Symbol]) -> list[Span]:
    """`range = { a = [0, "l/2"] }`, or `{ "a/l" = [0, 0.5] }`."""
    spans: list[Span] = []
    for name, item in table.items():
        low, high = (bound.expr() for bound in item.items(2, "[from, to]"))
        with item.place.blame():
            measure = parse(name)
            for symbol in measure.free_symbols | low.free_symbols | high.free_symbols:
                find_symbol(symbol.name, symbols)
        taken = {span.symbol for span in spans} | low.free_symbols | high.free_symbols
        free = [s for s in sorted(measure.free_symbols - taken, key=str) if not (measure / s).has(s)]
        if not free or len(spans) == MOST_SPANS:
            raise item.error(f'a range has up to {MOST_SPANS} keys, each a symbol or a ratio such as "a/l"')
        if (high - low).is_number and not high > low:
            raise item.error("the range is empty: its first number must be the smaller")
        spans.append(Span(measure, free[0], low, high))
    return spans


class _Sample(NamedTuple):
    size: Real  # of the error, as the tolerance measures it
    shares: tuple[Real, ...]  # how far along each span it lies
    point: Point
    claimed: Real | None
    derived: Real


class _Search:
    def __init__(
        self, claimed: Expr, derived: Expr, spans: Sequence[Span], domain: Domain, relative: bool
    ) -> None:
        self.claimed, self.derived, self.domain, self.relative = claimed, derived, domain, relative
        self.spans = _in_order(spans)

    def place(self, shares: Sequence[Real], others: Point) -> Point:
        point = dict(others)
        for span, share in zip(self.spans, shares, strict=True):
            low, high, unit = (
                numeric.at(e, point) for e in (span.low, span.high, span.measure / span.symbol)
            )
            if low is None or high is None or not unit:
                raise InputError(f"the range of {span.measure} has no value")
            value = (low + share * (high - low)) / unit
            point[span.symbol] = mpmath.nint(value) if span.symbol in self.domain.whole else value
        return point

    def sample(self, shares: tuple[Real, ...], others: Point) -> _Sample | None:
        """The error at a point; None outside the assumptions, or where the result has no value."""
        checkpoint("searching for the worst error")
        point = self.place([_INSIDE + share * (1 - 3 * _INSIDE) for share in shares], others)
        if any(point[s] < 0 for s in point if s not in self.domain.signed) or self.domain.broken(
            point, False
        ):
            return None
        theirs, ours = numeric.at(self.claimed, point), numeric.at(self.derived, point)
        if ours is None:
            return None
        scale = abs(ours) if self.relative else 1
        size = (
            0 if theirs == ours else mpmath.inf if theirs is None or not scale else abs(theirs - ours) / scale
        )
        return _Sample(size, shares, point, theirs, ours)

    def axis(self, span: Span, intervals: int) -> list[Real]:
        """Even shares, and for a range over decades geometric ones as well. Every count is tried."""
        width = span.high - span.low
        if span.symbol in self.domain.whole and width.is_Integer:
            intervals = min(int(width), _MOST_COUNTS if intervals > 100 else 4 * intervals)
        shares = mpmath.linspace(0, 1, intervals + 1)
        if width.is_number and span.low.is_number and (span.low == 0 or span.high / span.low > 30):
            shares += [mpmath.mpf(10) ** (-24 * mpmath.mpf(k) / intervals) for k in range(1, intervals // 4)]
        return sorted(shares)

    def grid(self, others: Point, sizes: Mapping[int, int]) -> list[_Sample]:
        axes = [self.axis(span, sizes[len(self.spans)]) for span in self.spans]
        return [sample for shares in product(*axes) if (sample := self.sample(shares, others))]

    def zoom(self, best: _Sample, step: Real, others: Point) -> _Sample:
        """A compass search, whose step halves at each round."""
        for _ in range(_ZOOMS):
            for axis, side in product(range(len(self.spans)), (-1, 1)):
                shares = list(best.shares)
                shares[axis] = min(max(shares[axis] + side * step, 0), 1)
                near = self.sample(tuple(shares), others) if shares[axis] != best.shares[axis] else None
                best = near if near and near.size > best.size else best
            step /= 2
        return best


def _in_order(spans: Sequence[Span]) -> list[Span]:
    """Each span after those whose symbols it uses."""
    waiting, ordered = list(spans), []
    while waiting:
        later = {span.symbol for span in waiting}
        ready = [
            s for s in waiting if not sympy.Tuple(s.measure / s.symbol, s.low, s.high).free_symbols & later
        ]
        if not ready:
            raise InputError("the ranges are given in terms of each other")
        ordered += ready
        waiting = [span for span in waiting if span not in ready]
    return ordered


def judge_range(
    claimed: Expr,
    derived: Expr,
    spans: Sequence[Span],
    tolerance: Tolerance | None,
    domain: Domain,
    values: Point,
) -> Outcome:
    """`approximate` if the error stays within the tolerance. Without one, any error refutes."""
    search = _Search(claimed, derived, spans, domain, tolerance is None or tolerance.relative)
    sizes = _COSTLY_GRID if derived.has(AppliedUndef) else _GRID
    with mpmath.workdps(_DIGITS):
        others, fixed = _other_symbols(search, values)
        samples = sorted(search.grid(others, sizes), key=lambda sample: -sample.size)
        if not samples:
            raise InputError("no point of the range keeps the assumptions")
        step = mpmath.mpf(1) / sizes[len(spans)]
        peaks = samples[: _PEAKS if sizes is _GRID else 1]
        top = max((search.zoom(sample, step / 2, others) for sample in peaks), key=lambda sample: sample.size)
        within = tolerance is not None and top.size <= numeric.at(tolerance.size, {}) * (1 + _INSIDE)
        where = {
            span.measure: _place(span, share, top)
            for span, share in zip(search.spans, top.shares, strict=True)
        }
        size = percent(top.size) if search.relative else shown(top.size)[0]
        limit = f", {'within' if within else 'beyond'} the tolerance of {tolerance}" if tolerance else ""
        findings = [(f"The worst error over the range is {size}{limit}, at ", *listed(where), ".")]
        sides = {s.claimed > s.derived for s in samples if s.claimed is not None and s.size > 1e-9}
        if len(sides) == 1 and within:
            findings.append((f"It lies {'above' if sides.pop() else 'below'} the exact result throughout.",))
        if fixed:
            findings.append(("The error depends on the values ", *listed(fixed), "."))
        used = claimed.free_symbols | derived.free_symbols
        point = {symbol: _rounded(numeric.at(symbol, top.point)) for symbol in used}
        error = float(top.size) if search.relative and top.size < 1e300 else None
    return Outcome(
        "approximate" if within else "refuted", tuple(findings), {}, None if within else point, error
    )


def _place(span: Span, share: Real, sample: _Sample) -> Expr:
    """Where a sample lies: as a number, or as a share of bounds that hold symbols."""
    if span.low.is_number and span.high.is_number:
        return _rounded(numeric.at(span.measure, sample.point))
    part = _rounded(share)
    return span.low + (part if part.is_Integer else sympy.Float(part, 4)) * (span.high - span.low)


def _rounded(value: Real) -> Expr:
    return sympy.Rational(mpmath.nstr(mpmath.chop(value, 1e-11), 4))


def _other_symbols(search: _Search, values: Point) -> tuple[Point, Point]:
    """Numbers for the symbols without a range, and those of them that matter, which `values` must give."""
    ranged = {span.symbol for span in search.spans}
    base = dict(next(search.domain.points(1)))
    base |= {symbol: value for symbol, value in values.items() if symbol in base}
    probes = [(mpmath.mpf(k) / 23,) * len(search.spans) for k in (9, 17, 3)]
    free = _Search(
        search.claimed, search.derived, search.spans, Domain([], base, search.domain.whole), search.relative
    )
    before = [free.sample(shares, base) for shares in probes]
    matter = []
    for symbol in (symbol for symbol in base if symbol not in ranged):
        after = [free.sample(shares, {**base, symbol: base[symbol] * 2 + 1}) for shares in probes]
        if any(
            a and b and abs(a.size - b.size) > 1e-8 * a.size + 1e-11
            for a, b in zip(before, after, strict=True)
        ):
            matter.append(symbol)
    if missing := [symbol for symbol in matter if symbol not in values]:
        raise InputError(f"its error depends on {listing(missing)} as well. Give a range or values for them")
    return base, {symbol: values[symbol] for symbol in matter}
