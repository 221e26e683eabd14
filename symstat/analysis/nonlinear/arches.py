"""A frame with curved members on its deformed shape, as the limit of its polygons.

The error of a polygon falls as the square of its pieces' length, so two polygons give a far better result
than either (Richardson). Between the loads, a function along a curve is fitted to its values on the pieces.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import sympy
from numpy.polynomial import Chebyshev, chebyshev
from sympy import Expr, Float, S, Symbol

from symstat.analysis.nonlinear.results import MeshResults
from symstat.analysis.nonlinear.start import Unstable
from symstat.analysis.polygon import Polygon, Polygons
from symstat.assembly.arrays.members import require_numbers
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.numerics.arrays import Array
from symstat.core.text.arithmetic import substitute
from symstat.core.text.digits import CLOSE, number, rough
from symstat.core.text.expression import X
from symstat.model.frame import Frame
from symstat.model.quantity import ALONG, Quantity
from symstat.model.spaces import PLANE, Axis, Number
from symstat.results.base import Piece, Results
from symstat.results.extremes import evaluator

PIECES = (16, 32, 64, 128)
ACCURACY, LEAST_ACCURACY = 1e-4, 1e-2  # the last change, as a share of the largest result of its kind
_KINDS = (*ALONG, "stretch")  # the movements are those across the chord and along it
_AT_ENDS = {"N": "axial", "V": "shear"}
_SMALL = 1e-3  # of the axial force: a shear, or a moment over the chord, is judged against no less
_NEAR = 1e-9
_MOST_DEGREE = 14


class _Level:
    """A solved polygon. `fits` has a series in the share of the curve for each stretch between its loads."""

    def __init__(self, polygon: Polygon, results: MeshResults) -> None:
        self.polygon, self.results = polygon, results
        self.fits = {(kind, n): list(self._fitted(kind, n)) for kind in _KINDS for n in polygon.chains}

    def _fitted(self, kind: str, index: int) -> Iterator[Chebyshev]:
        chain = self.polygon.chains[index]
        for first, last in pairwise(chain.borders):
            shares, values = np.array(chain.shares[first : last + 1]), self._read(kind, index, first, last)
            places = shares if len(values) == len(shares) else (shares[1:] + shares[:-1]) / 2
            degree = min(len(values) - 1, int(2 * math.sqrt(len(values))), _MOST_DEGREE)
            yield Chebyshev.fit(places, values, degree, shares[[0, -1]])

    def _read(self, kind: str, index: int, first: int, last: int) -> list[float]:
        """From one corner to another: forces on the pieces, and the rest at the corners."""
        pieces, value = self.polygon.chains[index].members[first:last], self.results.value
        ends = [self.polygon.frame.members[piece].nodes for piece in pieces]
        if kind in _AT_ENDS.values():
            return [float(self.results.curve(kind, piece).mean()) for piece in pieces]
        if kind == "moment":
            return [*(-value(Quantity("M", nodes)) for nodes in ends), value(Quantity("M", ends[-1][::-1]))]
        dx, dy = map(float, self.polygon.original.chord(index))
        chord = Axis(length := math.hypot(dx, dy), dx / length, dy / length)
        corners = (ends[0][0], *(j for _, j in ends))
        moved = (chord.to_local(*(value(Quantity(u, (node,))) for u in ("ux", "uy"))) for node in corners)
        return [across if kind == "deflection" else along for along, across in moved]

    def value(self, quantity: Quantity) -> float:
        """One that is read at a node, at the end of a curve's piece or on a straight member."""
        if len(quantity.nodes) == 2:
            index, reverse = self.polygon.original.find_member(*quantity.nodes)
            if chain := self.polygon.chains.get(index):
                nodes = self.polygon.frame.members[chain.members[-reverse]].nodes
                quantity = Quantity(quantity.kind, nodes[::-1] if reverse else nodes)
        return self.results.value(quantity)


class PolygonLimit(Results):
    """`solve` is the analysis of a frame of straight members."""

    exact = False

    def __init__(self, frame: Frame, solve: Callable[[Frame], MeshResults]) -> None:
        self._given, self.frame = frame, frame.numeric()
        if frame.space is not PLANE or any(member.only for member in frame.members):
            straight = tuple(replace(member, bend=None) for member in frame.members)
            replace(frame, members=straight).require_plain("Large-displacement analysis")
        require_numbers(self.frame)
        self._levels, self.change = list[_Level](), math.inf
        polygons, names = Polygons(self.frame), listing(m.name for m in frame.members if m.bend)
        unstable: Unstable | None = None
        for pieces in PIECES:
            try:
                (polygon := polygons(pieces)).linear()
                self._levels.append(_Level(polygon, solve(polygon.frame)))
            except Unstable as error:
                advice = f"That is found with {pieces} straight pieces in {names}"
                unstable = Unstable(error.cause, error.place, advice)
                if pieces >= PIECES[2]:
                    raise unstable from None
                self._levels.clear()  # a coarse polygon does not decide it
                continue
            except MethodError as error:  # so fine a polygon may be beyond floating point
                if self.change > LEAST_ACCURACY:
                    raise unstable or error from None
                break
            count, self.change = pieces, self._change() if len(self._levels) > 2 else math.inf
            if self.change <= ACCURACY:
                break
        if self.change > LEAST_ACCURACY:
            raise MethodError(f"The results do not settle with {count} straight pieces in {names}.")
        self.worked.whole = self
        self.notes = [
            *self.worked.notes,
            f"The curve of {names} is subdivided into {count} straight pieces or more, and the results are "
            f"extrapolated. The last halving changed them by {rough(self.change)} of the largest. The load "
            "steps and factors are those of the finest polygon, with its numbered corners.",
        ]
        self._pieces = cache(self._functions)

    @property
    def worked(self) -> Results:
        return self._levels[-1].results

    def details(self) -> dict[str, object]:
        return self.worked.details() | {"change": self.change}

    def _fits(self, kind: str, index: int, level: int = -1) -> list[Chebyshev]:
        coarse, fine = (self._levels[k].fits[kind, index] for k in (level - 1, level))
        pairs = zip(coarse, fine, strict=True)
        return [Chebyshev(chebyshev.chebsub(4 * b.coef, a.coef) / 3, b.domain) for a, b in pairs]

    def _change(self) -> float:
        chains = self._levels[-1].polygon.chains

        def outline(kind: str, level: int) -> Array:
            return np.array([fit.linspace(17)[1] for n in chains for fit in self._fits(kind, n, level)])

        sizes = {kind: float(abs(outline(kind, -1)).max()) for kind in _KINDS}
        length = max(chain.stations[-1] for chain in chains.values())
        force = max(sizes["axial"], sizes["shear"], sizes["moment"] / length)
        movement = max(sizes["deflection"], sizes["stretch"], _NEAR * length)
        least = {"axial": force, "shear": _SMALL * force, "moment": _SMALL * force * length}
        scales = {kind: max(sizes[kind], least.get(kind, movement)) or 1.0 for kind in _KINDS}
        return max(float(abs(outline(kind, -1) - outline(kind, -2)).max()) / scales[kind] for kind in _KINDS)

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        return self._pieces(kind, member)

    def _functions(self, kind: str, index: int) -> list[Piece]:
        if (chain := self._levels[-1].polygon.chains.get(index)) is None:
            both = [level.results.pieces(kind, index, {}) for level in self._levels[-2:]]
            starts = sorted({piece.start for pieces in both for piece in pieces})
            return [
                Piece(start, end, _limit(*(_holding(pieces, (start + end) / 2).expr for pieces in both)))
                for start, end in pairwise([*starts, both[-1][-1].end])
            ]
        found = []
        for fit, (first, last) in zip(self._fits(kind, index), pairwise(chain.borders), strict=True):
            shift, scale = fit.mapparms()
            t, terms = float(shift) + float(scale) * chain.share, chebyshev.cheb2poly(fit.coef).tolist()
            expr = sympy.Add(*(Float(c) * t**n for n, c in enumerate(terms) if c))
            found.append(Piece(chain.stations[first], chain.stations[last], expr))
        return found

    def formula(self, quantity: Quantity) -> Formula:
        kind, at, index, reverse = quantity.kind, quantity.at, -1, False
        if len(quantity.nodes) == 2:
            index, reverse = self.frame.find_member(*quantity.nodes)
        if at == X:
            pieces = self._from(kind, index, reverse)
            conditions = [*(sympy.Le(X, Float(piece.end)) for piece in pieces[:-1]), True]
            return Formula(
                str(quantity), sympy.Piecewise(*zip((p.expr for p in pieces), conditions, strict=True))
            )
        if index in self._levels[-1].polygon.chains and (kind in _AT_ENDS or at is not None):
            value = self._on_curve(quantity, self._from(_AT_ENDS.get(kind, kind), index, reverse))
        else:
            value = _limit(*(level.value(quantity) for level in self._levels[-2:]))
        return Formula(str(quantity), Float(value) if value else S.Zero)

    def _from(self, kind: str, index: int, reverse: bool) -> list[Piece]:
        """A function along a member, from its second node if in `reverse`."""
        pieces = self._pieces(kind, index)
        L = pieces[-1].end
        turned = (Piece(L - p.end, L - p.start, p.expr.xreplace({X: L - X})) for p in reversed(pieces))
        return list(turned) if reverse else pieces

    def _on_curve(self, quantity: Quantity, pieces: list[Piece]) -> float:
        """At a jump it is the value on the side of the node named first."""
        at, L = substitute(quantity.at or S.Zero, self._given.values), pieces[-1].end
        if not (at.is_number and at.is_real and -_NEAR <= float(at) / L <= 1 + _NEAR):
            place = f"the section needs a number from 0 to {number(L, CLOSE)}, along the chord"
            raise InputError(f"Quantity {quantity}: {place}.")
        piece = _holding(pieces, float(at) - _NEAR * L)
        return evaluator(piece.expr, piece.start)(min(max(float(at), 0.0), L))


def _limit(coarse: Number, fine: Number) -> Number:
    return fine + (fine - coarse) / 3


def _holding(pieces: list[Piece], x: float) -> Piece:
    return next((piece for piece in pieces if x <= piece.end), pieces[-1])
