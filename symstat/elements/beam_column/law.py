"""The second-order law of a prismatic or rigid member in symbols, integrated from the `equations`.

The axial force N is known, and acts on the slope of the deflection and on that of an imperfection, v0'.
Eliminating V and phi leaves

    M = F + k² ∫∫ M,        k² = N/(EI (1 + N/GAs)),

where F is the moment of a member that M does not bend. The solutions are written in exp(k x), with k a symbol
of the field: in compression it is imaginary, and `waves` turns the exponentials into sines.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy

from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import NoClosedForm, at, quoted, varying
from symstat.core.limits import checkpoint
from symstat.core.text.arithmetic import MAX_EXPONENT
from symstat.core.text.expression import X
from symstat.elements.beam import END, START, Loading, MemberLaw
from symstat.elements.element import Basic, Motion
from symstat.elements.straight import Straight

TURN = -3
"""One more basic deformation, the chord's rotation. Its force is the couple of N, the integral of N v'."""

_PHI, _SHEAR = "phi", "T"  # at the first end
_MOST_FUNCTIONS = 40


class AxialStretch(NamedTuple):
    """It reaches to the next one's start."""

    start: Rat
    axial: Rat  # a function of x only in a rigid member
    k: Rat | None  # None where N or the flexibility is zero


class _Shot(NamedTuple):
    """The member, integrated from given values at its first end."""

    moment: Brackets
    deflection: Brackets  # against that end
    rotation: Rat  # of the second end


@dataclass(frozen=True)
class BeamColumnLaw(MemberLaw):
    """What it inherits stays of first order, but for the `stiffness`.

    Its forms are in the causes: the two end moments, `TURN` for the chord's rotation, and the loads.
    """

    stretches: tuple[AxialStretch, ...] = ()
    initial: Brackets = Brackets()  # v0'

    def _shoot(self, M: Rat, phi: Rat, T: Rat, loading: Loading, initial: Brackets) -> _Shot:
        section, field = self.elasticity, self.length.field
        moments, deflections, v = Brackets(), Brackets(), field.zero
        borders = [*(stretch.start for stretch in self.stretches[1:]), None]
        for (start, N, k), border in zip(self.stretches, borders, strict=True):
            checkpoint("integrating a member under its axial force")
            end, given = border or self.length, (loading.across, loading.couples, loading.curvature, initial)
            across, couples, curvature, slope = (_between(part, start, border) for part in given)
            across += Brackets.of(T, start)
            turn = Brackets.of(phi, start) + curvature.integral()
            shear = (across + (turn + slope) * N) * (1 / section.softening(N))
            before = Brackets.of(M, start) - couples
            moment = before + shear.integral()
            if k is None:
                turn += (moment * self.bending).integral()
                rise, phi = (turn - shear * self.shearing).integral(), turn.end(end)
            else:
                _growth(k, end)
                moment = Brackets.sum((place, _amplified(F, place, k)) for place, F in moment.terms)
                rise = (moment - before - across.integral()) * (1 / N) - slope.integral()
                steepness = at(_derivative(field.sum(term for _, term in rise.terms)), end)
                phi = steepness + section.slip(across.end(end) + N * (steepness + slope.end(end)))
            deflection = Brackets.of(v, start) + rise
            M, v = (moment + couples).end(end), deflection.end(end)
            moments += _until(moment, border)
            deflections += _until(deflection, border)
        return _Shot(moments, deflections, phi)

    @cached_property
    def _shots(self) -> dict[int | str, _Shot]:
        zero, one = self.length.field.zero, self.length.field.one
        units: dict[int | str, tuple[Rat, Rat, Rat]]
        units = {START: (-one, zero, zero), _PHI: (zero, one, zero), _SHEAR: (zero, zero, one)}
        shots = {key: self._shoot(*values, Loading(), Brackets()) for key, values in units.items()}
        return {**shots, ONE: self._shoot(zero, zero, zero, self.loading, self.initial)}

    @cached_property
    def _sizes(self) -> dict[int | str, Linear]:
        """How much of each shot it takes to fit the second end."""
        L, one = self.length, self.length.field.one
        reducer = Reducer({_PHI: 0, _SHEAR: 1}.get)
        for kind, wanted in (("moment", Linear.of(one, END)), ("deflection", Linear.of(L, TURN))):
            reached = ((getattr(shot, kind).end(L), Linear.of(one, key)) for key, shot in self._shots.items())
            reducer.add(Linear.combine(reached) - wanted)
        return {key: Linear.of(one, key).substitute(reducer.solved) for key in self._shots}

    def rotation(self, end: int) -> Linear:
        """That of the member's own end, 0 or 1."""
        turns = ((shot.rotation, self._sizes[key]) for key, shot in self._shots.items())
        return Linear.combine(turns) if end else self._sizes[_PHI]

    def shape(self, kind: str, cause: int | str) -> Brackets:
        """The moment, or the deflection against the first end, for a unit of one cause."""
        parts = (getattr(shot, kind) * self._sizes[key].get(cause, 0) for key, shot in self._shots.items())
        return sum(parts, Brackets())

    @cached_property
    def stiffness(self) -> dict[int, Linear]:
        forces, L, one = dict(super().stiffness), self.length, self.length.field.one
        if self.bending:
            moments = {b: Linear.of(one, -b) if b in self.carried else Linear() for b in (START, END)}
            reducer = Reducer({-START: 0, -END: 1}.get)
            for b in self.carried[1:]:
                turn = self.rotation(b - START).substitute(moments) - Linear.of(one, TURN)
                reducer.add(turn + moments[b] * (self.joints[b - START] or 0) - Linear.of(one, b))
            forces |= {b: moment.substitute(reducer.solved) for b, moment in moments.items()}
        first_order = Linear({START: one, END: one}) + Linear.of(self.from_loads[0][1] * L)
        couple = first_order - self._sizes[_SHEAR] * L
        return {**forces, TURN: couple.substitute(forces)}


@dataclass(frozen=True)
class BeamColumn(Straight):
    """V is measured across the undeformed member."""

    law: BeamColumnLaw

    def deformations(self) -> dict[int, Linear]:
        return {**super().deformations(), TURN: self.movement()[1]}

    def on_chord(self, end: int, basic: Basic) -> tuple[Linear, Linear, Linear]:
        M, N, V = super().on_chord(end, basic)
        return M, N, V - basic[TURN] * (1 / self.law.length)

    def _causes(self, basic: Basic, motion: Motion) -> dict[int | str, Linear]:
        turn = self.movement()[1].substitute(motion)
        return {START: basic[START], END: basic[END], TURN: turn, ONE: Linear.of(self.one)}

    def end_rotation(self, end: int, basic: Basic, motion: Motion) -> Linear:
        return self.law.rotation(end).substitute(self._causes(basic, motion))

    def shapes(self, kind: str, basic: Basic, motion: Motion) -> list[tuple[Linear, Brackets]]:
        if kind == "shear":
            return [*super().shapes(kind, basic, motion), (basic[TURN], Brackets.of(-1 / self.law.length))]
        if kind not in ("moment", "deflection"):
            return super().shapes(kind, basic, motion)
        causes = self._causes(basic, motion)
        shapes = [(form, self.law.shape(kind, cause)) for cause, form in causes.items() if form]
        first_end = self.end(0)[1].substitute(motion), Brackets.of(self.one)
        return [*shapes, first_end] if kind == "deflection" else shapes


def _between(function: Brackets, start: Rat, border: Rat | None) -> Brackets:
    """The function from `start` on, without the terms that begin at the `border` or beyond."""

    def is_before(place: Rat, other: Rat) -> bool:
        return place.field.orders.sign(place - other, "the bending beside a step in the axial force", 1) < 0

    terms = (term for term in function.terms if border is None or is_before(term[0], border))
    return Brackets.sum((start if start and is_before(place, start) else place, f) for place, f in terms)


def _until(function: Brackets, border: Rat | None) -> Brackets:
    return function if border is None else function - Brackets.sum((border, f) for _, f in function.terms)


def _amplified(F: Rat, start: Rat, k: Rat) -> Rat:
    """The solution of M = F + k² ∫∫ M from `start` on: M'' - k² M = F'', and M begins as F does."""
    particular = _particular(_derivative(_derivative(F)), k * k)
    value, slope = at(F - particular, start), at(_derivative(F - particular), start) / k
    growth = _growth(k) / _growth(k, start)
    return particular + ((value + slope) * growth + (value - slope) / growth) / 2


def _growth(k: Rat, place: Rat | None = None) -> Rat:
    """exp(k x), or its value at a place.

    Its generators are taken to be unrelated. That spares a numerical test of every sum, and can at worst
    leave a formula longer than need be.
    """
    field, atom = k.field, sympy.exp(k.expr() * X)
    field.define(atom, field.adjoin(atom, positive=True))
    if place is None:
        return field(atom)
    for term in sympy.Add.make_args(sympy.expand(factored(k * place))) if place else ():
        multiple, rest = term.as_coeff_Mul(rational=True)
        field.adjoin(sympy.exp(rest / multiple.q if abs(multiple.p) <= MAX_EXPONENT else term), positive=True)
    return at(field(atom), place)


def _particular(load: Rat, square: Rat) -> Rat:
    """A solution of y'' - square y = load, by undetermined coefficients."""
    field, functions, columns = load.field, dict[str, Rat](), dict[str, Linear]()

    def split(value: Rat) -> Linear:
        above, below = (field.collect(part, varying(field, part)) for part in value.parts)
        if len(below) > 1 or len(functions) > _MOST_FUNCTIONS:
            raise NoClosedForm(f"the beam-column equation has no closed form for the load {quoted(load)}")
        (divisor, scale), sizes = below[0], Linear()
        for monomial, size in above:
            function = field.ratio(monomial, divisor)
            functions[name := "/".join(map(str, function.parts))] = function
            sizes[name] = field.ratio(size, scale)
        return sizes

    columns["load"] = -split(load)
    while name := next((name for name in functions if name not in columns), None):
        columns[name] = split(_derivative(_derivative(functions[name])) - functions[name] * square)
    numbers = {name: number for number, name in enumerate(columns)}
    reducer = Reducer(lambda number: number or None)
    for name in functions:
        reducer.add(Linear({numbers[key]: column[name] for key, column in columns.items() if name in column}))
    return field.dot((reducer.solved[numbers[name]].get(0, field.zero), f) for name, f in functions.items())


def _derivative(function: Rat) -> Rat:
    """With respect to x."""
    field, total = function.field, function.field.zero
    for generator in varying(field, *function.parts):
        inner, name = field(generator.atom.diff(X)), generator.name
        above, below = function.parts
        total += inner * field.ratio(
            above.derivative(name) * below - above * below.derivative(name), below**2
        )
    return total
