"""A member whose stiffness vanishes at a free tip.

Its flexibility for a force on the tip may be infinite, although its own loads move it by finite amounts. But
statics alone gives its forces. So it enters the frame as a rigid member, on which the deformation under those
forces is imposed like that of a temperature.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.calculus.integrals import antiderivative
from symstat.core.errors import InfiniteError
from symstat.core.text.expression import X
from symstat.elements.beam import Loading, MemberLaw, Response, Triple
from symstat.model.frame import Frame, Member
from symstat.model.quantity import Quantity
from symstat.model.spaces import Axis


def free_tips(frame: Frame) -> dict[int, int]:
    """For each member that ends at a node with no support and no other member: that end, 0 or 1."""
    degree = Counter(node for member in frame.members for node in member.nodes)
    return {
        index: end
        for index, member in enumerate(frame.members)
        for end, node in enumerate(member.nodes)
        if degree[node] == 1
        and not member.nature
        and not (node in frame.supports and any(frame.supports[node].stiffness))
    }


@dataclass(frozen=True, kw_only=True)
class TipLaw(MemberLaw):
    """Where the tip's own movement is infinite, zero stands for it. No other result depends on it."""

    tip: int  # 0 or 1
    force: Triple  # on the tip's node: along the member, across it, and the couple

    def rigid(self) -> MemberLaw:
        zero = self.length.field.zero
        return MemberLaw(self.length, zero, zero, zero, self.joints, self.loading, self.quadrature)

    def respond(self, forces: tuple[Rat, ...], loading: Loading) -> Response:
        return self.rigid().respond(forces, loading)

    def twin(self) -> MemberLaw:
        return self.rigid().twin()

    @cached_property
    def loaded(self) -> Response:
        L, basic = self.length, self.rigid().loaded
        (u_i, u_j), (phi_i, phi_j), (v_i, v_j) = (
            [L.field.zero if value is None else value for value in ends] for ends in self._ends
        )
        u, phi, v = self._movements
        chord = (v_j - v_i) / L
        return Response(
            basic.axial,
            basic.shear,
            basic.moment,
            v - Brackets.of(v_i + chord * L.field(X)),
            (u_j - u_i, phi_i - chord, phi_j - chord),
            u - Brackets.of(u_i),
            phi - Brackets.of(chord),
        )

    def infinite(self, member: Member, axis: Axis[Rat]) -> list[Quantity]:
        """The movements of the tip that have no finite value."""
        u, phi, v = (ends[self.tip] is None for ends in self._ends)
        nodes = member.nodes[::-1] if self.tip else member.nodes
        candidates = {
            Quantity("ux", nodes[:1]): (u and axis.cos) or (v and axis.sin),
            Quantity("uy", nodes[:1]): (u and axis.sin) or (v and axis.cos),
            Quantity("rot", nodes[:1]): phi and self.joints[self.tip] is not None,
            Quantity("rot", nodes): phi,
        }
        return [quantity for quantity, unbounded in candidates.items() if unbounded]

    @cached_property
    def _forces(self) -> Triple:
        """The basic forces that balance the tip."""
        L, loading, (p, q, couple) = self.length, self.loading, self.force
        V_j = self.rigid().loaded.shear.end(L)
        if self.tip:
            return p, -(q + V_j) * L - couple, couple
        return -p - loading.along.end(L), couple, (q - V_j + loading.across.end(L)) * L - couple

    @cached_property
    def _movements(self) -> tuple[Brackets, Brackets, Brackets]:
        """u, phi and v along the member, but for a rigid movement."""
        state, x = self.respond(self._forces, self.loading), self.length.field(X)
        section = self.elasticity
        curvature = section.curvature(state.moment, self.loading.curvature)
        phi = self._primitive(curvature)
        v = phi * x - self._primitive(curvature * x + section.slip(state.shear))
        return self._primitive(section.strain(state.axial, self.loading.strain)), phi, v

    def _primitive(self, function: Brackets) -> Brackets:
        """A continuous antiderivative. It is not counted from an end, where it may be infinite."""
        terms = [(start, antiderivative(f, self.quadrature, whole=True)) for start, f in function.terms]
        return Brackets.sum(
            (start, f - at(f, start) if start else f) for start, f in terms if start != self.length
        )

    @cached_property
    def _ends(self) -> list[tuple[Rat | None, Rat | None]]:
        """Each of the movements at both ends; None where it is infinite."""
        L, field = self.length, self.length.field
        return [
            (
                _finite(field.sum(f for start, f in movement.terms if not start), field.zero),
                _finite(field.sum(f for _, f in movement.terms), L),
            )
            for movement in self._movements
        ]


def _finite(function: Rat, position: Rat) -> Rat | None:
    try:
        return at(function, position)
    except InfiniteError:
        return None
