"""That the load is below the critical one, as conditions which numbers can be tested against.

By Wittrick and Williams no critical load has been passed if no segment would buckle with its ends clamped,
and every pivot of the stiffness matrix is positive. That holds however far the load lies beyond, where a
formula's denominator may well be positive again.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import combinations_with_replacement

import sympy
from sympy import Expr, Rational, S

from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.symbolic.setting import Setting
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.limits import checkpoint
from symstat.elements.beam_column.closed_forms import U, bending, in_tangent
from symstat.elements.beam_column.functions import at_rest, series
from symstat.model.spaces import ROT

MARGIN = 1 + Rational(1, 10**9)
"""The loads are tested at this factor, so that rounding cannot let the critical one pass."""
_SERIES_BELOW, _TERMS = Rational(1, 4), 7  # of u², and the terms that then hold to rounding


class _Test:
    """Its entries have no dimension, so that the conditions hold only ratios of the symbols."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.notation = setting, setting.linear.notation
        self.stages, self.define = self.notation.stages, cache(self._define)
        self.margins: list[Expr] = []
        self.loaded: set[Expr] = set()  # the names that a compression can lower
        self.length = self.write(setting.parts[0].segment.length)

    def write(self, value: Rat) -> Expr:
        return self.notation.opened(self.setting.write(value))

    def _define(self, expr: Expr) -> Expr:
        if expr.is_Rational:
            return expr
        name = self.stages.define("stable_", expr)
        if not self.loaded.isdisjoint(expr.free_symbols):
            self.loaded.add(name)
        return name

    def _load(self, expr: Expr) -> Expr:
        """A name even for a number, so that what rests on it is known to be loaded."""
        self.loaded.add(
            name := self.stages.define("stable_", expr) if expr.is_Rational else self.define(expr)
        )
        return name

    def shares(self, form: Linear) -> dict[Hashable, Expr]:
        return {key: self.write(c) * (1 if key[-1] == ROT else self.length) for key, c in form.items()}

    def _unit(self) -> Expr:
        """A stiffness against turning."""
        for _, segment, *_ in self.setting.parts:
            if segment.EI is not None:
                return self.write(segment.EI) / self.write(segment.length)
        springs = [(k, self.shares(form)) for k, form in self.setting.springs if form]
        return sympy.Add(*(self.write(k) * next(iter(shares.values())) ** 2 for k, shares in springs))

    def _laws(self) -> Iterator[tuple[Expr, Expr, Linear]]:
        """Each term of the energy as a number, a stiffness and a deformation."""
        yield from ((S.One, self.write(k), form) for k, form in self.setting.springs)
        for part, sign in zip(self.setting.parts, self.setting.signs, strict=True):
            own = part.segment
            length, shearing, P = map(self.write, (own.length, own.shearing, own.compression))
            EI = None if own.EI is None else self.write(own.EI)
            segment, functions = Segment(length, EI, shearing, P), at_rest()
            if sign != 0:
                yield self._load(-MARGIN), P * length, part.chord
            if EI is None:
                continue
            slip = self.define(shearing * EI / length**2) if shearing != 0 else S.Zero
            if sign != 0:
                self.margins += [self._load(segment.elasticity.softening(-MARGIN * P))] if slip != 0 else []
                rho = self._load(segment.rho(MARGIN))
                self.margins.append(self.define(4 * sympy.pi**2 - rho))
                functions = [self.define(function) for function in _functions(rho)]
            stiffnesses = Segment(S.One, S.One, slip, S.Zero).stiffness(*functions)
            yield from zip(map(self.define, stiffnesses), [EI / length] * 2, part.bendings, strict=True)

    def matrix(self) -> dict[Hashable, dict[Hashable, Expr]]:
        rows: dict[Hashable, dict[Hashable, Expr]] = defaultdict(lambda: defaultdict(lambda: S.Zero))
        unit = self._unit()
        for number, k, form in self._laws():
            for (i, a), (j, b) in combinations_with_replacement(self.shares(form).items(), 2):
                size, ratio = (k * a * b / unit).as_coeff_Mul()
                rows[j][i] = rows[i][j] = rows[i][j] + number * size * self.define(ratio)
        return rows

    def pivots(self) -> Iterator[Expr]:
        """By Gauss's elimination, the shortest row first."""
        rows = self.matrix()
        while rows:
            checkpoint("deriving the test of stability")
            key = min(rows, key=lambda key: len(rows[key]))
            row = {other: self.define(entry) for other, entry in rows.pop(key).items()}
            yield (pivot := row.pop(key))
            for other in row:
                del rows[other][key]
            for (i, a), (j, b) in combinations_with_replacement(row.items(), 2):
                rows[j][i] = rows[i][j] = rows[i][j] - a * b / pivot


def _functions(rho: Expr) -> Iterator[Expr]:
    """The symmetric and the antisymmetric stiffness under a force of either sign, or none."""
    for number, terms in enumerate(series()):
        pieces = []
        for sign, tangent in ((1, sympy.tan), (-1, sympy.tanh)):
            u, T = sympy.sqrt(sympy.Max(sign * rho, _SERIES_BELOW, evaluate=False)), sympy.Dummy()
            closed = in_tangent(bending(sign < 0)[number].stiffness, T, sign < 0)
            pieces.append((closed.xreplace({U: u, T: tangent(u / 2)}), sign * rho > _SERIES_BELOW))
        yield sympy.Piecewise(*pieces, (sympy.Add(*(c * rho**n for n, c in enumerate(terms[:_TERMS]))), True))


def below_critical(setting: Setting) -> tuple[Condition, ...]:
    test = _Test(setting)
    pivots = [pivot for pivot in list(test.pivots()) if pivot in test.loaded]
    cause = "the load is at or above the critical one"
    return tuple(
        Condition(test.stages.close(m), ">=", cause, essential=True)
        for m in dict.fromkeys([*test.margins, *pivots])
    )
