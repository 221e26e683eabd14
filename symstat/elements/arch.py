"""The laws of a curved member, in its plane and across it.

It keeps the basic forces of its chord, and x runs along the chord. Its loads are first moved to the chord,
where statics is that of a straight member; the section forces follow by moving back to the curve and turning
to its tangent. The `equations` then hold for each length ds of the curve. Its radius is taken to be large
against its depth.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.text.expression import X
from symstat.elements.beam import Loading, MemberLaw, Response, Turn
from symstat.model.spaces import Axis


@dataclass(frozen=True)
class Course:
    """Where a curved member runs, as functions of x in the axes of its chord."""

    offset: tuple[Rat, Rat]  # of its point from that of the chord
    tangent: Axis[Rat]  # with the length of the chord
    rate: Rat  # ds/dx
    radius: Rat | None = None  # of a circle, negative if it bulges towards -y

    @property
    def point(self) -> tuple[Rat, Rat]:
        return self.offset[0] + self.rate.field(X), self.offset[1]

    @cached_property
    def ends(self) -> list[Turn]:
        L = self.tangent.length
        return [(at(self.tangent.cos, x), at(self.tangent.sin, x)) for x in (L.field.zero, L)]

    def parallel(self, along: Rat, across: Rat) -> Rat:
        """The x at which its tangent lies along a unit vector, given that there is one."""
        field, L = along.field, self.tangent.length
        if self.radius is not None:
            return L / 2 - self.radius * across * field.orders.sign(along, "the crown of an arc")
        slope = self.tangent.to_local(along, across)[1] * self.rate  # which is linear on a parabola
        first, last = at(slope, field.zero), at(slope, L)
        return L * first / (first - last)

    @cached_property
    def run(self) -> Rat:
        """Its whole length."""
        return Brackets.of(self.rate).integral().end(self.tangent.length)


@dataclass(frozen=True, kw_only=True)
class ArchLaw(MemberLaw):
    """Its loading is per length of the chord and in its axes, as are the movements of its `Response`."""

    course: Course

    @property
    def tangents(self) -> list[Turn] | None:
        return self.course.ends

    @property
    def constraints(self) -> list[Linear]:
        """Whatever moves its ends bends it, so its stiffness need not be found for this."""
        return []

    def respond(self, forces: tuple[Rat, ...], loading: Loading) -> Response:
        course, section, numeric = self.course, self.elasticity, self.quadrature
        (ahead, above), (x, y), tangent = course.offset, course.point, course.tangent
        along_chord, across_chord, about_chord = self.statics(forces, loading)
        M = about_chord + along_chord * above + across_chord * ahead
        N, V = tangent.to_global(along_chord, across_chord)
        curvature = section.curvature(M * course.rate, loading.curvature)
        strain, slip = section.strain(N * course.rate, loading.strain), section.slip(V * course.rate)
        turn = curvature.integral(numeric) + loading.kinks
        # The work of the turn is taken by parts, so that no angle of the curve is integrated twice.
        du, dv = tangent.to_global(strain, slip * -1)
        u = (du + curvature * y).integral(numeric) - turn * y
        v = (dv - curvature * x).integral(numeric) + turn * x
        u += (loading.gaps * tangent.cos + loading.slips * tangent.sin + loading.kinks * y).frozen()
        v += (loading.gaps * tangent.sin - loading.slips * tangent.cos - loading.kinks * x).frozen()
        phi_i = -v.end(self.length) / self.length
        deformation = (u.end(self.length), phi_i, phi_i + turn.end(self.length))
        u, v = u - Brackets.of(phi_i * y), v + Brackets.of(phi_i * x)
        return Response(N, V, M, v, deformation, u, turn + Brackets.of(phi_i))


@dataclass(frozen=True, kw_only=True)
class GirderLaw(ArchLaw):
    """The second plane of a curved member in space, where bending and torsion go together.

    As in any second plane, "axial" is the torque, `stretching` 1/GJ and `stretch` the turn about the chord.
    """

    def respond(self, forces: tuple[Rat, ...], loading: Loading) -> Response:
        course, section, numeric = self.course, self.elasticity, self.quadrature
        (ahead, above), (x, y), tangent = course.offset, course.point, course.tangent
        about_x, V, about_y = self.statics(forces, loading)
        T, M = tangent.to_local(about_x - V * above, about_y + V * ahead)
        twist, curvature = section.strain(T, Brackets()), section.curvature(M, Brackets())
        rate_x, rate_y = tangent.to_global(twist * course.rate, curvature * course.rate)
        roll, turn = rate_x.integral(numeric), rate_y.integral(numeric)
        v = turn * x - roll * y - (rate_y * x - rate_x * y + section.slip(V * course.rate)).integral(numeric)
        phi_i = -v.end(self.length) / self.length
        deformation = (roll.end(self.length), phi_i, phi_i + turn.end(self.length))
        return Response(T, V, M, v + Brackets.of(phi_i * x), deformation, roll, turn + Brackets.of(phi_i))
