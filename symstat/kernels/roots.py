"""The lowest root of a characteristic equation, for arrays of designs.

Each factor of the equation is a family of modes, and the least of their roots is taken, so the result
stays on the lowest branch where modes cross. In its range a factor has one root at most, unless it is a
polynomial; the roots of a polynomial are separated by those of its derivative (Rolle's theorem).
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import mpmath
import numpy as np
import sympy
from numpy.typing import ArrayLike
from sympy import Expr, Symbol

from symstat.catalogue.entry import RootRange
from symstat.catalogue.roots import first_root
from symstat.catalogue.symbolic import zero_factors
from symstat.core.algebra.formula import DIGITS, Condition, Formula
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.roots import roots
from symstat.kernels.backends import blocks, wide
from symstat.kernels.compiler.plan import ERROR, Plan
from symstat.kernels.compiler.program import Program
from symstat.kernels.compiler.terms import Term
from symstat.kernels.kernel import MOST_DIGITS, Kernel, exact
from symstat.kernels.subject import Subject, differentiate

NEAREST = 1e-20
"""The search starts this share of the range above its lower end."""
BEYOND = 1e-13
"""And it ends this share past the upper end, which may be the root."""


@dataclass(frozen=True)
class RootEquation:
    """expr = 0, with its lowest root in low < unknown <= high. It is a `Solver`."""

    expr: Expr
    unknown: Symbol
    low: Expr
    high: Expr

    def __reduce__(self) -> tuple[type[RootEquation], tuple[Expr, ...]]:
        return RootEquation, (self.expr, self.unknown, self.low, self.high)

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        found = self.expr.free_symbols | self.low.free_symbols | self.high.free_symbols
        return tuple(sorted(found - {self.unknown}, key=str))

    @cached_property
    def factors(self) -> list[Expr]:
        return zero_factors(self.expr, self.unknown)

    @cached_property
    def chains(self) -> list[list[Program]]:
        """For each factor: itself, and if it is a polynomial its derivatives down to the linear one."""
        u = self.unknown
        degrees = [sympy.degree(factor, u) if factor.is_polynomial(u) else 1 for factor in self.factors]
        return [
            [self._sign_of(factor.diff(u, order) if order else factor) for order in range(degree)]
            for factor, degree in zip(self.factors, degrees, strict=True)
        ]

    def _sign_of(self, expr: Expr) -> Program:
        """A program in the symbols and the unknown, with the power of the unknown divided out."""
        positive = (Condition(self.unknown, ">=", ""),)
        plan = Plan([Formula("", expr / self.unknown, positive)], (*self.symbols, self.unknown))
        lowering = plan.lowering(daring=False)
        coefficient, powers = lowering.factors(plan.exprs[0])
        value = lowering.product(Term(coefficient, {b: p for b, p in powers.items() if b != self.unknown}))
        return lowering.builder.program([value, lowering.builder.constant(1)])

    def _kernel(self, exprs: Sequence[Expr], digits: int | None = None) -> Kernel:
        subject = Subject.of(exprs, (*self.symbols, self.unknown))
        return Kernel(subject, backend="mpmath" if digits else "numpy", digits=digits, gaps=True)

    @cached_property
    def _bounds(self) -> Kernel:
        return self._kernel([self.low, self.high])

    def _slopes(self, wrt: Symbol) -> list[Expr]:
        """The root's derivative on each factor, by the implicit function theorem."""
        return [-differentiate(f, wrt) / differentiate(f, self.unknown) for f in self.factors]

    def __call__(self, values: Mapping[Symbol, ArrayLike], wrt: Symbol | None = None) -> Array:
        *arrays, low, high = np.broadcast_arrays(*(values[s] for s in self.symbols), *self._bounds(values))
        designs = np.array([array.reshape(-1) for array in (*arrays, low, high)], float)
        found = np.empty((len(self.factors), low.size))
        for start in range(0, low.size, blocks.BLOCK):
            checkpoint(f"finding root {start + 1} of {low.size}")
            block = slice(start, start + blocks.BLOCK)
            found[:, block] = [self._of(row, designs[:, block]) for row in range(len(self.factors))]
        lowest = found.min(axis=0)
        if wrt is not None:
            point = {**dict(zip(self.symbols, designs, strict=False)), self.unknown: lowest}
            slopes = np.array(self._kernel(self._slopes(wrt))(point))
            lowest = np.take_along_axis(slopes, found.argmin(axis=0)[None], axis=0)[0]
        return lowest.reshape(low.shape)

    def _of(self, row: int, designs: Array) -> Array:
        """One factor's lowest root, or inf. Roots that nearly coincide are found in more digits."""
        found, close = _bracketed(self.chains[row], designs, closely=False)
        if len(close):
            found[close], closer = _bracketed(self.chains[row], designs[:, close], closely=True)
            for place in close[closer]:
                checkpoint("separating two close roots")
                point = dict(zip(self.symbols, map(exact, designs[:, place]), strict=False))
                found[place] = float(self._exactly(self.factors[row], point) or math.inf)
        return found

    def _exactly(self, factor: Expr, point: Mapping[Symbol, Expr], digits: int = DIGITS) -> Expr | None:
        return first_root(factor, RootRange(self.unknown, self.low, self.high), point, max(digits, DIGITS))

    def precise(self, values: Mapping[Symbol, Expr], wrt: Symbol | None = None) -> mpmath.mpf:
        """The catalogue's own root."""
        point, digits = {symbol: exact(values[symbol]) for symbol in self.symbols}, mpmath.mp.dps
        found = [(self._exactly(factor, point, digits), row) for row, factor in enumerate(self.factors)]
        root, row = min(((root, row) for root, row in found if root is not None), default=(None, 0))
        if root is None:
            return mpmath.nan
        value = root._to_mpmath(mpmath.mp.prec, allow_ints=False)
        if wrt is None:
            return value
        slope = self._kernel([self._slopes(wrt)[row]], min(digits, MOST_DIGITS))
        return slope({**point, self.unknown: value})[0]


def _bracketed(chain: Sequence[Program], designs: Array, closely: bool) -> tuple[Array, Array]:
    """The lowest root of chain[0], and the designs at which another root is too close to tell it exactly."""
    inputs, (low, high) = designs[:-2], designs[-2:]
    run, epsilon = (wide.run, wide.EPSILON) if closely else (blocks.run, blocks.EPSILON)

    def at(program: Program, numbers: Array, u: Array) -> Array:
        return -run(program, [*numbers, u], len(u))[0][0]  # negated, so that 0 counts with the positive side

    def between(program: Program, below: Array, above: Array) -> Array:
        first, last = at(program, inputs, below), at(program, inputs, above)
        crossing, found = np.flatnonzero(np.where(first > 0, last <= 0, last > 0)), np.full(len(low), np.inf)
        found[crossing] = roots(
            lambda places: partial(at, program, inputs.take(crossing[places], 1)),
            (below[crossing], above[crossing]),
            (first[crossing], last[crossing]),
        )
        return found

    with np.errstate(all="ignore"):
        start, end = low + NEAREST * (high - low), high * (1 + (BEYOND if len(chain) == 1 else 0.01))
        zeros = turns = high[None] * (1 - BEYOND)  # the next root may lie just past the range
        for degree, program in enumerate(reversed(chain), 1):
            turns, edges = zeros, [start, *np.minimum(zeros, end), end]
            zeros = np.sort([between(program, *pair) for pair in pairwise(edges)], axis=0)[:degree]
        lowest = np.where(zeros[0] <= high * (1 + BEYOND), np.minimum(zeros[0], high), np.inf)
        if len(chain) == 1:
            return lowest, np.empty(0, int)
        flat = (epsilon / ERROR) ** 2 * abs(at(chain[0], inputs, start))
        close = [(turn <= 1.01 * lowest) & (abs(at(chain[0], inputs, turn)) < flat) for turn in turns]
    return lowest, np.flatnonzero(np.any(close, axis=0))
