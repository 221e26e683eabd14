"""The law of a prismatic member on a Winkler bed, which adds -k v to the load in the `equations`:

    EI v'''' + k v = q - m' + EI curvature''        or, unloaded,        v'''' = -4 beta⁴ v

The bed holds the member by itself, so two more basic forces join the three: what each end takes across the
member beyond the shear of the end moments. They work on the deflections of the two ends.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import lcm

import sympy
from sympy import Expr

from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Fractions, Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import NoClosedForm, at, quoted, varying
from symstat.core.text.expression import X
from symstat.elements.beam import AXIAL, END, START, Loading, MemberLaw, Response

BED_START, BED_END = 3, 4
_STARTS = ("v", "phi", "M", "V")  # at the first end
_MOST_PARTS = 4  # a load at a multiple of L/n, for n up to this, is written in the functions of beta L/n

Wave = list[Rat]
"""A solution without load: its shares of cosh cos, cosh sin, sinh cos and sinh sin of beta x."""


def decay(k: Expr, EI: Expr) -> Expr:
    """beta, for positive symbols: a product with the fourth root of each factor."""
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.factor(k / (4 * EI))))
    return sympy.Mul(*(base ** (power / 4) for base, power in powers))


@dataclass(frozen=True, kw_only=True)
class BedLaw(MemberLaw):
    """Its `deflection` and `turn` are the member's own, not measured from its chord."""

    beta: Rat

    @property
    def basics(self) -> range:
        return range(5)

    def __post_init__(self) -> None:
        _divide(self, [start for part in vars(self.loading).values() for start, _ in part.terms])

    @cached_property
    def from_loads(self) -> list[tuple[Rat, Rat]]:
        zero = self.length.field.zero
        return [(self.loading.along.end(self.length), zero), (zero, zero)]

    def twin(self) -> MemberLaw:
        """Only its length can be rigid."""
        return replace(self._bar, joints=self.joints).twin()

    def respond(self, forces: tuple[Rat, ...], loading: Loading) -> Response:
        L, zero = self.length, self.length.field.zero
        N_j, M_i, M_j, R_i, R_j = forces
        straight = self._bar.respond((N_j, zero, zero), _along(loading))
        loaded, V = self._from_rest(loading), (M_i + M_j) / L
        first, last = self._ends(loaded)
        wanted = zip((*first[2:], *last[2:]), (-M_i, V + R_i, M_j, V - R_j), strict=True)
        starts = _solved([form - Linear.of(size) for form, size in wanted])
        v_i, phi_i, v_j, phi_j = (f.substitute(starts).get(ONE, zero) for f in (*first[:2], *last[:2]))
        sizes = [starts[key].get(ONE, zero) for key in _STARTS]
        free = (L.field.dot(zip(sizes, shapes, strict=True)) for shapes in zip(*self._free, strict=True))
        v, phi, M, shear = (Brackets.of(part) + rest for part, rest in zip(free, loaded, strict=True))
        psi = (v_j - v_i) / L
        deformation = (straight.deformation[AXIAL], phi_i - psi, phi_j - psi, v_i, v_j)
        return Response(straight.axial, shear, M, v, deformation, straight.stretch, phi)

    @cached_property
    def _inverse(self) -> tuple[dict[int, Linear], list[Linear]]:
        """From the equation itself. Inverting the flexibility would leave common factors that sines hide."""
        L, one = self.length, self.length.field.one
        (v_i, phi_i, M_i, V_i), (v_j, phi_j, M_j, V_j) = self._ends(self._from_rest(self.loading))
        psi = Linear({BED_END: one / L, BED_START: -one / L})
        conditions = [v_i - Linear.of(one, BED_START), v_j - Linear.of(one, BED_END)]
        for b, phi, M, joint in zip((START, END), (phi_i, phi_j), (-M_i, M_j), self.joints, strict=True):
            conditions.append(M if joint is None else phi + M * joint - psi - Linear.of(one, b))
        starts, V = _solved(conditions), (M_j - M_i) * (one / L)
        forces = {START: -M_i, END: M_j, BED_START: V_i - V, BED_END: V - V_j}
        stiffness = {AXIAL: self._bar.stiffness[AXIAL]} | {b: f.substitute(starts) for b, f in forces.items()}
        return stiffness, self._bar.constraints

    @cached_property
    def _bar(self) -> MemberLaw:
        """Along its axis it knows nothing of the bed."""
        zero = self.length.field.zero
        return MemberLaw(
            self.length, zero, self.stretching, zero, (None, None), _along(self.loading), self.quadrature
        )

    def _ends(self, loaded: Sequence[Brackets]) -> tuple[list[Linear], list[Linear]]:
        """v, phi, M and V at each end, outside any load there, as forms in those at the first."""
        L, one = self.length, self.length.field.one
        last = [
            Linear.combine(
                (at(state[which], L), {key: one}) for key, state in zip(_STARTS, self._free, strict=True)
            )
            + Linear.of(loaded[which].end(L))
            for which in range(4)
        ]
        return [Linear.of(one, key) for key in _STARTS], last

    @cached_property
    def _free(self) -> list[list[Rat]]:
        """v, phi, M and V without load, for a unit value of each at x = 0."""
        field = self.length.field
        units = ([field(int(n == which)) for n in range(4)] for which in range(4))
        return [self._released(unit, field.zero) for unit in units]

    def _from_rest(self, loading: Loading) -> list[Brackets]:
        """The state that each load calls up beyond its start, when nothing moves before it."""
        field, EI, zero = self.length.field, 1 / self.bending, self.length.field.zero
        parts = (loading.across, loading.couples, loading.curvature, loading.slips, loading.kinks)
        states = [Brackets()] * 4
        for start, _ in Brackets.sum((start, field.one) for part in parts for start, _ in part.terms).terms:
            Q, C, kappa, slip, kink = (field.sum(f for s, f in part.terms if s == start) for part in parts)
            v = self._particular(_slope(Q) - _slope(C, 2) + EI * _slope(kappa, 2))
            steady = [zero] * 4
            for size, shape in v:
                steady = [total + size * _slope(shape, n) for n, total in enumerate(steady)]
            steady[2:] = EI * (steady[2] - kappa), EI * (steady[3] - _slope(kappa)) + _slope(C)
            jumps = (-slip, kink, -at(C, start), at(Q, start))
            waves = self._released([j - at(s, start) for j, s in zip(jumps, steady, strict=True)], start)
            states = [
                old + Brackets.of(s + w, start) for old, s, w in zip(states, steady, waves, strict=True)
            ]
        return states

    def _particular(self, q: Rat) -> list[tuple[Rat, Rat]]:
        """A deflection under q, as sizes and shapes: for powers of x, sines, cosines and exponentials."""
        field, stiff = q.field, 4 * self.beta**4
        others = [generator for generator in varying(field, *q.parts) if generator.atom != X]
        found = []
        for monomial, rest in field.collect(q.parts[0], others):
            shape, size = field.ratio(monomial * rest, q.parts[1]), self.bending
            rate = _slope(shape, 4) / shape
            if not varying(field, *rate.parts):
                found.append((size / (stiff + rate), shape))
            elif monomial.is_one() and not varying(field, q.parts[1]):
                while shape:
                    found.append((size / stiff, shape))
                    shape, size = _slope(shape, 4), -size / stiff
            else:
                raise NoClosedForm(f"on a bed, no closed form was found for the load {quoted(q)}")
        return found

    def _released(self, state: Sequence[Rat], start: Rat) -> list[Rat]:
        """v, phi, M and V without load, from their values at x = start."""
        field, EI = self.length.field, 1 / self.bending
        v, phi, M, V = state
        slopes = (v, phi / self.beta, M / EI / self.beta**2, V / EI / self.beta**3)
        wave = [field.dot(zip(slopes, map(field, row), strict=True)) for row in _from_start().tolist()]
        basis, functions = _waves(self.beta, field(X), start), []
        for scale in (1, 1, EI, EI):
            functions.append(field.dot(zip(wave, basis, strict=True)) * scale)
            wave = [
                field.dot(zip(wave, map(field, row), strict=True)) * self.beta for row in _rates().tolist()
            ]
        return functions


def _along(loading: Loading) -> Loading:
    return Loading(loading.along, strain=loading.strain, gaps=loading.gaps)


def _solved(conditions: Sequence[Linear]) -> dict[str, Linear]:
    reducer = Reducer({key: rank for rank, key in enumerate(_STARTS)}.get)
    for condition in sorted(conditions, key=len):
        reducer.add(condition)
    return reducer.solved


def _basis(z: Expr) -> list[Expr]:
    return [rising(z) * wavy(z) for rising in (sympy.cosh, sympy.sinh) for wavy in (sympy.cos, sympy.sin)]


@cache
def _rates() -> sympy.Matrix:
    """What differentiating by beta x does to the shares of a `Wave`."""
    basis = _basis(X)
    return sympy.Matrix([[f.diff(X).coeff(g) for f in basis] for g in basis])


@cache
def _from_start() -> sympy.Matrix:
    """The shares of a `Wave`, from its value and three derivatives at zero, where only cosh cos is 1."""
    return sympy.Matrix([(_rates() ** n).row(0) for n in range(4)]).inv()


def _circular(angle: Rat) -> list[Rat]:
    field, z = angle.field, angle.expr()
    return [field(f(z)) for f in (sympy.cosh, sympy.sinh, sympy.cos, sympy.sin)]


def _added(first: Sequence[Rat], second: Sequence[Rat]) -> list[Rat]:
    """cosh, sinh, cos and sin of a sum."""
    (a, b, c, d), (e, f, g, h) = first, second
    return [a * e + b * f, b * e + a * f, c * g - d * h, d * g + c * h]


def _waves(beta: Rat, x: Rat, start: Rat) -> list[Rat]:
    """The `_basis` of beta (x - start), in the functions of beta x and of beta start."""
    cosh, sinh, cos, sin = _added(_circular(beta * x), _circular(-beta * start))
    return [cosh * cos, cosh * sin, sinh * cos, sinh * sin]


def _divide(law: BedLaw, starts: Sequence[Rat]) -> None:
    """Where loads stand at simple fractions of the length, let one angle serve for all."""
    field: Fractions = law.length.field
    shares = [(start / law.length).expr() for start in starts]
    parts = lcm(*(share.q for share in shares if share.is_Rational))
    if 1 < parts <= _MOST_PARTS:
        step = law.beta * law.length / parts
        total = unit = _circular(step)
        for count in range(2, parts + 1):
            total = _added(total, unit)
            for f, value in zip((sympy.cosh, sympy.sinh, sympy.cos, sympy.sin), total, strict=True):
                field.define(f((step * count).expr()), value)


def _slope(function: Rat, order: int = 1) -> Rat:
    return function.field(function.expr().diff(X, order)) if order else function
