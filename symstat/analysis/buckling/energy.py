"""The energy of a buckled frame as a sum of squares, for exact and floating-point numbers alike.

    2 U = sum of k d² - factor * sum of P l psi²

Each d is a linear form in the displacements: a spring's stretch, a member's elongation, or the symmetric
or antisymmetric bending of a segment, whose k is a stability function of the factor. psi is the rotation of
a segment's chord and P its compression under the given loads. A rigid part keeps its d at zero.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from symstat.assembly import freedoms
from symstat.core.algebra.linear import Linear
from symstat.core.errors import MethodError
from symstat.elements.equations import Elasticity
from symstat.elements.straight import Chord
from symstat.model.frame import FIXED, FREE, Frame, Member
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT, UX, UY, Axis

Number = Any  # a Rat, a float, an array or an mpmath number


class Segment(NamedTuple):
    """A prismatic part of a member with one axial force."""

    length: Number
    EI: Number  # None when rigid
    shearing: Number  # 1/GAs
    compression: Number  # under the given loads; negative in tension

    @property
    def elasticity(self) -> Elasticity[Number]:
        return Elasticity(1 / self.EI, 0, self.shearing)

    def rho(self, factor: Number) -> Number:
        """u², negative in tension."""
        return -self.elasticity.square(-factor * self.compression) * self.length**2

    def factor_at(self, rho: Number) -> Number:
        """The inverse of `rho`."""
        return rho / (self.compression * (self.length**2 / self.EI + rho * self.shearing))

    def stiffness(self, symmetric: Number, antisymmetric: Number) -> tuple[Number, Number]:
        """The k of phi_i - phi_j and of phi_i + phi_j, from the two stability functions.

        Equal end moments M call for a shear force 2 M/l, whose strain adds to the end rotations.
        """
        k = self.EI / (2 * self.length)
        return k * symmetric, k * antisymmetric / (
            1 + 2 * self.elasticity.slip(2 * k * antisymmetric / self.length)
        )


class Line(NamedTuple):
    """A member as buckling sees it."""

    length: Number
    cos: Number
    sin: Number
    axial: Number  # EA/L; None when axially rigid
    segments: Sequence[Segment]
    tip: str | None = None  # a free end that it tapers to

    @property
    def axis(self) -> Axis[Number]:
        return Axis(self.length, self.cos, self.sin)


class Inner(NamedTuple):
    """A rotation (ROT) of a member itself from its chord, or a deflection (UY): see `_slopes`."""

    member: int
    station: int  # the number of segments before it
    axis: int


class Part(NamedTuple):
    """A segment in its place, with the forms that its energy is made of."""

    member: int
    segment: Segment
    symmetric: Linear
    antisymmetric: Linear
    chord: Linear


@dataclass(frozen=True)
class Energy:
    dofs: list[Any]  # (node, axis) or Inner
    constraints: list[Linear]
    springs: list[tuple[Number, Linear]]  # k and d, where k does not depend on the factor
    parts: list[Part]
    ends: list[list[Linear]]  # by member: the rotations of its own two ends from its chord
    followers: dict[Any, Linear]  # the movements of the tips, which are in no other form


def energy(frame: Frame, lines: Sequence[Line], number: Callable[[Expr], Number]) -> Energy:
    """The forms of a frame. `number` turns the model's expressions into the numbers of `lines`."""
    one = number(sympy.S.One)
    dofs: list[Any] = list(freedoms.dofs_of(frame))
    springs: list[tuple[Number, Linear]] = []
    parts: list[Part] = []
    all_ends, followers = [], dict[Any, Linear]()

    def spring(stiffness: Expr, stretch: Linear) -> None:
        springs.append((None if stiffness is FIXED else number(stiffness), stretch))

    def new(dof: Inner) -> Linear:
        dofs.append(dof)
        return Linear.of(one, dof)

    held = (r for r in freedoms.restraints_of(replace(frame, loads=()), number) if r.stiffness != 0)
    springs += [(restraint.stiffness, restraint.direction) for restraint in held]
    for index, (member, line) in enumerate(zip(frame.members, lines, strict=True)):
        elongation, psi = Chord(member, line.axis, one).movement()
        # Turning a tip alone takes almost no energy, so there each segment's own rotation is an unknown.
        psi = Linear() if line.tip else psi
        springs += [] if line.tip else [(line.axial, elongation)]
        count, ends = len(line.segments), []
        for node, joint, station in zip(member.nodes, member.joints, (0, count), strict=True):
            turn = Linear.of(one, (node, ROT)) - psi
            ends.append(turn if joint is FIXED else new(Inner(index, station, ROT)))
            if joint is not FIXED and joint is not FREE:
                spring(joint, turn - ends[-1])
        all_ends.append(ends)
        theta = [ends[0], *(new(Inner(index, k, ROT)) for k in range(1, count)), ends[1]]
        w = [Linear(), *(new(Inner(index, k, UY)) for k in range(1, count))]
        if line.tip:
            slopes = [form * (1 / line.length) for form in (*w[1:], new(Inner(index, count, UY)))]
            followers |= _followers(member, line, slopes)
        else:
            slopes = _slopes([segment.length for segment in line.segments], w, Linear())
        for segment, (first, second), slope in zip(line.segments, pairwise(theta), slopes, strict=True):
            part = Part(index, segment, first - second, first + second - slope * 2, psi + slope)
            parts.append(part)
            if segment.EI is None:
                springs += [(None, part.symmetric), (_in_shear(member, segment), part.antisymmetric)]
    constraints = [stretch for k, stretch in springs if k is None]
    elastic = [(k, stretch) for k, stretch in springs if k is not None]
    return Energy(dofs, constraints, elastic, parts, all_ends, followers)


def require_steady_slides(frame: Frame, force: Callable[[Quantity], object]) -> None:
    """Refuse a sliding connection that can turn while a force passes through it.

    That force would do work on the slip as its guide turns, which the energy of the members leaves out.
    Such a connection can even buckle in tension (Zaccaria, Bigoni, Noselli and Misseroni, 2011).
    """
    for member in frame.members:
        for nodes, slides in zip((member.nodes, member.nodes[::-1]), member.slides, strict=True):
            support = frame.supports.get(nodes[0])
            clamped = support is not None and support.stiffness[ROT] is FIXED
            passing = Quantity("N" if slides == ("shear",) else "V", nodes)
            if len(slides) == 1 and not clamped and force(passing):
                raise member.place.error(
                    f"this analysis cannot take the {slides[0]} release of member {member.name} at "
                    f"{nodes[0]}, since the connection can turn while {passing} passes through it",
                    MethodError,
                    "Model it with short bars, which say how it moves",
                )


def _followers(member: Member, line: Line, slopes: list[Linear]) -> dict[Any, Linear]:
    """The movements of a member's tip, from those of its root and the rotations of its segments."""
    root, sense = (member.i, 1) if line.tip == member.j else (member.j, -1)
    across = Linear.combine((s.length * sense, slope) for s, slope in zip(line.segments, slopes, strict=True))
    one = line.length / line.length
    return {
        (line.tip, UX): Linear.of(one, (root, UX)) - across * line.sin,
        (line.tip, UY): Linear.of(one, (root, UY)) + across * line.cos,
    }


def _slopes(lengths: list[Number], w: list[Linear], slope: Linear) -> list[Linear]:
    """The rotations of a row of segments, whose common chord has this `slope`.

    The row is halved again and again, and each w is measured from the chord of the part that it halves.
    A short segment's rotation is then no difference of two long deflections, which would lose digits.
    """
    if len(lengths) == 1:
        return [slope]
    half = len(lengths) // 2
    left: Number = 1 / sum(lengths[:half])
    right: Number = 1 / sum(lengths[half:])
    return [
        *_slopes(lengths[:half], w[:half], slope + w[half] * left),
        *_slopes(lengths[half:], w[half:], slope - w[half] * right),
    ]


def _in_shear(member: Member, segment: Segment) -> Number:
    """The antisymmetric stiffness that is left to a segment which cannot bend."""
    if not segment.shearing:
        return None
    if segment.compression:
        raise member.place.error(
            f"member {member.name} carries an axial force and has GAs, but no finite EI: it would buckle in "
            "countless modes at once. Give its EI, or leave out GAs",
            MethodError,
        )
    return segment.length / (4 * segment.shearing)
