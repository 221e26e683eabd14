"""The first-order law of one member, derived from the `equations`. Every method takes it from here.

They are integrated on the basic member, which is simply supported on its chord. Its three basic forces are
the axial force at j and the end moments M_i and M_j; they work on the elongation and on the two end
rotations measured from the chord. That gives the flexibility, which exists for rigid members too.
A spring at an end adds its own flexibility and a hinge removes its moment, which condenses the end's
own rotation. Inverting what is left gives the stiffness, and what cannot deform becomes a constraint.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.text.expression import X
from symstat.elements.element import Law
from symstat.elements.equations import Elasticity
from symstat.model.loads import FORCES, Action

AXIAL, START, END = BASIC = range(3)
"""Indices of the basic forces and deformations."""

Triple = tuple[Rat, Rat, Rat]
Turn = tuple[Rat, Rat]
"""A cosine and a sine."""


@dataclass(frozen=True)
class Loading:
    """What acts between a member's ends, in its own axes. Point loads are steps in the running sums."""

    along: Brackets = Brackets()  # the sum of the axial loads from 0 to x
    across: Brackets = Brackets()  # the sum of the loads along local y from 0 to x
    couples: Brackets = Brackets()  # the sum of the counter-clockwise couples from 0 to x
    strain: Brackets = Brackets()
    curvature: Brackets = Brackets()
    # Where it is cut for an influence line: steps along it, against local y, and in its turn.
    gaps: Brackets = Brackets()
    slips: Brackets = Brackets()
    kinks: Brackets = Brackets()

    @staticmethod
    def of(action: Action[Rat], length: Rat, quadrature: bool = False) -> Loading:
        if action.end is None:
            return Loading(**{action.effect: Brackets.of(action.first, action.start)})
        spread = intensity(action, length)
        return Loading(**{action.effect: spread.integral(quadrature) if action.effect in FORCES else spread})

    def __add__(self, other: Loading) -> Loading:
        return Loading(
            *(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )


def intensity(action: Action[Rat], length: Rat) -> Brackets:
    """That of an action which is spread, as a function along the member."""
    _, start, end, first, last = action
    assert end is not None
    q = first + (last - first) * (length.field(X) - start) / (end - start)
    return Brackets.sum([(start, q), *([] if end == length else [(end, -q)])])


@dataclass(frozen=True)
class Response:
    """One state of the basic member."""

    axial: Brackets
    shear: Brackets
    moment: Brackets
    deflection: Brackets  # from the chord
    deformation: tuple[Rat, ...]  # the elongation, and the rotations of the member's own ends from the chord
    stretch: Brackets  # the elongation from 0 to x
    turn: Brackets  # the rotation of the section from the chord


@dataclass(frozen=True)
class MemberLaw:
    length: Rat
    bending: Rat  # 1/EI, a function of x; zero when rigid
    stretching: Rat  # 1/EA
    shearing: Rat  # 1/GAs
    joints: tuple[Rat | None, Rat | None]  # the flexibility of each end's connection; None for a hinge
    loading: Loading = Loading()
    quadrature: bool = False

    @property
    def elasticity(self) -> Elasticity[Rat]:
        return Elasticity(self.bending, self.stretching, self.shearing)

    @property
    def basics(self) -> range:
        return BASIC

    @property
    def tangents(self) -> list[Turn] | None:
        """The directions of its ends from its chord, if it is curved."""
        return None

    def statics(self, forces: tuple[Rat, ...], loading: Loading) -> tuple[Brackets, Brackets, Brackets]:
        """N, V and M along the chord, for given basic forces and loads."""
        L, (N_j, M_i, M_j) = self.length, forces
        from_loads = loading.across.integral(self.quadrature) - loading.couples
        V_i = (M_i + M_j - from_loads.end(L)) / L
        N = Brackets.of(N_j + loading.along.end(L)) - loading.along
        return N, Brackets.of(V_i) + loading.across, Brackets.of(V_i * L.field(X) - M_i) + from_loads

    def respond(self, forces: tuple[Rat, ...], loading: Loading) -> Response:
        """Integrate the equations for given basic forces and loads."""
        L, numeric, section = self.length, self.quadrature, self.elasticity
        x, (N, V, M) = L.field(X), self.statics(forces, loading)
        curvature = section.curvature(M, loading.curvature)
        turn = curvature.integral(numeric) + loading.kinks
        # The second integral by parts, so that a haunch's logarithm is never integrated.
        v = turn * x - (curvature * x).integral(numeric) - section.slip(V).integral(numeric)
        v -= (loading.kinks * x).frozen() + loading.slips
        phi_i = -v.end(L) / L
        u = section.strain(N, loading.strain).integral(numeric) + loading.gaps
        deformation = (u.end(L), phi_i, phi_i + turn.end(L))
        return Response(N, V, M, v + Brackets.of(phi_i * x), deformation, u, turn + Brackets.of(phi_i))

    @cached_property
    def loaded(self) -> Response:
        """The basic member under its loads alone."""
        return self.respond(tuple(self.length.field.zero for _ in self.basics), self.loading)

    @cached_property
    def units(self) -> tuple[Response, ...]:
        """The basic member under each unit basic force."""
        states = (tuple(self.length.field(int(b == unit)) for b in self.basics) for unit in self.basics)
        return tuple(self.respond(forces, Loading()) for forces in states)

    @cached_property
    def from_loads(self) -> list[tuple[Rat, Rat]]:
        """The forces along the chord and across it that the loads alone give at each end."""
        L, zero = self.length, self.length.field.zero
        N, V, _ = (force.end(L) for force in self.statics((zero, zero, zero), self.loading))
        return [(N + self.loading.along.end(L), V - self.loading.across.end(L)), (N, V)]

    @property
    def carried(self) -> list[int]:
        """The basic forces that no hinge releases."""
        return [b for b in self.basics if b not in (START, END) or self.joints[b - START] is not None]

    def deformation(self, index: int) -> Linear:
        """One basic deformation of the member itself, as a form in the basic forces (keys 0, 1, 2)."""
        terms = [*((b, self.units[b]) for b in self.carried), (ONE, self.loaded)]
        return Linear.combine((1, Linear.of(state.deformation[index], key)) for key, state in terms)

    def between_nodes(self, index: int) -> Linear:
        """That deformation with what the spring at its end adds."""
        spring = self.joints[index - START] if index in (START, END) else None
        return self.deformation(index) + (Linear.of(spring, index) if spring else Linear())

    @cached_property
    def _inverse(self) -> tuple[dict[int, Linear], list[Linear]]:
        return inverted(self, self.length.field.one)

    @property
    def stiffness(self) -> dict[int, Linear]:
        """Each basic force as a form in the basic deformations between the nodes (keys 0, 1, 2).

        The constant term is the fixed-end force. The forces of the `constraints` come on top.
        """
        return self._inverse[0]

    @property
    def constraints(self) -> list[Linear]:
        """The forms in the basic deformations that rigidity keeps at zero.

        The force of a constraint adds to each basic force in proportion to its coefficient.
        """
        return self._inverse[1]

    def twin(self) -> MemberLaw:
        """The member with unit EA and EI in place of rigidity, and unheated."""
        one, zero = self.length.field.one, self.length.field.zero
        loading = Loading(self.loading.along, self.loading.across, self.loading.couples)
        return replace(self, bending=one, stretching=one, shearing=zero, loading=loading)


def inverted(law: Law, one: Rat) -> tuple[dict[int, Linear], list[Linear]]:
    """A law's `stiffness` and `constraints`, from its deformations."""
    reducer, constraints = Reducer(lambda key: -key[1] if key[0] == "force" else None), []
    forces = {b: Linear.of(one, ("force", b)) for b in law.carried}
    for b in law.carried:
        rest = reducer.add(Linear.of(one, ("deformation", b)) - law.between_nodes(b).substitute(forces))
        constraints += [] if rest is None else [rest]

    def plainly(form: Linear) -> Linear:
        return Linear({k if k == ONE else k[1]: c for k, c in form.items() if k[0] != "force"})

    stiffness = {b: plainly(reducer.solved.get(("force", b), Linear())) for b in law.basics}
    return stiffness, [plainly(constraint) for constraint in constraints]
