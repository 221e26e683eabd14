"""The energy of a buckled frame as a sum of squares, for exact and floating-point numbers alike.

    2 U = sum of k d² - factor * sum of P l psi²

Each d is a linear form in the displacements: a spring's stretch, a member's elongation, or the symmetric
or antisymmetric bending of a segment, whose k is a stability function of the factor. psi is the rotation of
a segment's chord and P its compression under the given loads. A rigid part keeps its d at zero.
A member in space counts as two plane ones, as `Triad` says, and both carry its compression.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple, cast

import sympy
from sympy import Expr

from symstat.assembly import freedoms
from symstat.core.algebra.linear import Linear
from symstat.core.errors import MethodError
from symstat.elements.equations import Elasticity
from symstat.elements.straight import Chord
from symstat.model.frame import FIXED, FREE, Frame, Member, Support
from symstat.model.members import SLIDES
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT, UX, UY, Axis, Dof, Number, Triad


class Segment(NamedTuple, Generic[Number]):
    """A prismatic part of a member with one axial force."""

    length: Number
    EI: Number | None  # None when rigid
    shearing: Number  # 1/GAs
    compression: Number  # under the given loads; negative in tension

    @property
    def elasticity(self) -> Elasticity[Number]:
        rigid = cast(Number, 0)
        return Elasticity(rigid if self.EI is None else cast(Number, 1 / self.EI), rigid, self.shearing)

    @property
    def bends_under_force(self) -> bool:
        return self.EI is not None and bool(self.compression)

    def rho(self, factor: Number) -> Number:
        """u², negative in tension."""
        return -self.elasticity.square(-factor * self.compression) * self.length**2

    def factor_at(self, rho: Number) -> Number:
        """The inverse of `rho`."""
        section = self.elasticity
        return rho / (self.compression * (section.bending * self.length**2 + section.slip(rho)))

    def stiffness(self, symmetric: Number, antisymmetric: Number) -> tuple[Number, Number]:
        """The k of phi_i - phi_j and of phi_i + phi_j, from the two stability functions.

        Equal end moments M call for a shear force 2 M/l, whose strain adds to the end rotations.
        """
        assert self.EI is not None
        k = self.EI / (2 * self.length)
        slip = self.elasticity.slip(2 * k * antisymmetric / self.length)
        return k * symmetric, k * antisymmetric / (1 + 2 * slip)


class MemberLine(NamedTuple, Generic[Number]):
    """A member as buckling sees it. In space the lines of all second planes follow those of the first."""

    axis: Axis[Number] | Triad[Number]
    axial: Number | None  # EA/L, or GJ/L in a second plane; None when rigid
    segments: Sequence[Segment[Number]]
    tip: str | None = None  # a free end that it tapers to
    bed: Number | None = None


class Inner(NamedTuple):
    """A rotation (ROT) of a member itself from its chord, or a deflection (UY): see `_slopes`."""

    member: int
    station: int  # the number of segments before it
    axis: int


Unknown = Dof | Inner


class Part(NamedTuple, Generic[Number]):
    """A segment in its place, with the forms that its energy is made of."""

    member: int
    segment: Segment[Number]
    bendings: tuple[Linear, ...]  # the symmetric and the antisymmetric one
    chord: Linear
    hinged: tuple[bool, bool]


class Energy(NamedTuple, Generic[Number]):
    dofs: list[Unknown]
    constraints: list[Linear]
    springs: list[tuple[Number, Linear]]  # k and d, where k does not depend on the factor
    parts: list[Part[Number]]
    ends: list[list[Linear]]  # by member: the rotations of its own two ends from its chord
    followers: dict[Dof, Linear]  # the movements of the tips, which are in no other form
    levels: dict[int, Linear]  # for each of the parts on a bed: the mean deflection of its two ends


@dataclass(frozen=True)
class Reheld(Frame):
    """It carries its loads on its `supports` and buckles on others, as half of a symmetric frame does."""

    holding: Mapping[str, Support] = field(default_factory=dict)


def as_it_buckles(frame: Frame) -> Frame:
    """The frame on the supports that hold its modes."""
    return replace(frame, supports=frame.holding) if isinstance(frame, Reheld) else frame


def energy(
    frame: Frame, lines: Sequence[MemberLine[Number]], number: Callable[[Expr], Number]
) -> Energy[Number]:
    """The forms of a frame. `number` turns the model's expressions into the numbers of `lines`."""
    one, frame = number(sympy.S.One), as_it_buckles(frame)
    dofs: list[Unknown] = list(freedoms.dofs_of(frame))
    held = freedoms.restraints_of(replace(frame, loads=()), number)
    springs = [(restraint.stiffness, restraint.direction) for restraint in held if restraint.stiffness != 0]
    parts, all_ends, followers = list[Part[Number]](), [], dict[Dof, Linear]()
    levels = dict[int, Linear]()

    def new(dof: Inner) -> Linear:
        dofs.append(dof)
        return Linear.of(one, dof)

    for index, line in enumerate(lines):
        chord = chord_of(frame, index, line, one)
        member, (elongation, psi) = chord.member, chord.movement()
        # Turning a tip alone takes almost no energy, so there each segment's own rotation is an unknown.
        psi = Linear() if line.tip else psi
        springs += [] if line.tip or (chord.plane and member.spins) else [(line.axial, elongation)]
        count, ends = len(line.segments), []
        for end, joint, station in zip((0, 1), member.joints, (0, count), strict=True):
            turn = chord.with_node(end)[ROT] - psi
            ends.append(turn if joint is FIXED else new(Inner(index, station, ROT)))
            if joint is not FIXED and joint is not FREE:
                springs.append((number(joint), turn - ends[-1]))
        all_ends.append(ends)
        theta = [ends[0], *(new(Inner(index, k, ROT)) for k in range(1, count)), ends[1]]
        w = [Linear(), *(new(Inner(index, k, UY)) for k in range(1, count))]
        lengths = [segment.length for segment in line.segments]
        if line.tip:
            slopes = [form * (one / line.axis.length) for form in (*w[1:], new(Inner(index, count, UY)))]
            followers |= _followers(member, line, slopes)
        else:
            slopes = _slopes(lengths, w, Linear())
        if line.bed:
            levels |= enumerate(_levels(lengths, w, chord.end(0)[1], chord.end(1)[1]), len(parts))
        for k, (segment, slope) in enumerate(zip(line.segments, slopes, strict=True)):
            bendings = (theta[k] - theta[k + 1], theta[k] + theta[k + 1] - slope * 2)
            hinged = (k == 0 and member.joints[0] is FREE, k == count - 1 and member.joints[1] is FREE)
            parts.append(Part(index, segment, bendings, psi + slope, hinged))
            if segment.EI is None:
                springs += zip((None, _in_shear(member, segment)), bendings, strict=True)
    constraints = [stretch for k, stretch in springs if k is None]
    elastic = [(k, stretch) for k, stretch in springs if k is not None]
    return Energy(dofs, constraints, elastic, parts, all_ends, followers, levels)


def chord_of(frame: Frame, index: int, line: MemberLine[Number], one: Number) -> Chord[Number]:
    """That of the line with this index."""
    plane, member = divmod(index, len(frame.members))
    return Chord(frame.members[member], line.axis, one, plane=plane)


def require_steady_slides(frame: Frame, force: Callable[[Quantity], object]) -> None:
    """Refuse a sliding connection that can turn while a force passes through it.

    That force would do work on the slip as its guide turns, which the energy of the members leaves out.
    Such a connection can even buckle in tension (Zaccaria, Bigoni, Noselli and Misseroni, 2011).
    """
    for member in frame.members:
        for nodes, slides in zip((member.nodes, member.nodes[::-1]), member.slides, strict=True):
            support, sliding = frame.supports.get(nodes[0]), [s for s in slides if s in SLIDES]
            turning = support.stiffness[len(frame.space.coordinates) :] if support else (FREE,)
            if len(sliding) != 1 or all(k is FIXED for k in turning):
                continue
            kinds = ("N",) if sliding == ["shear"] else ("V", "Vz")[: len(member.planes)]
            for passing in filter(force, (Quantity(kind, nodes) for kind in kinds)):
                raise member.place.error(
                    f"this analysis cannot take the {sliding[0]} release of member {member.name} at "
                    f"{nodes[0]}, since the connection can turn while {passing} passes through it",
                    MethodError,
                    "Model it with short bars, which say how it moves",
                )


def _followers(member: Member, line: MemberLine[Number], slopes: list[Linear]) -> dict[Dof, Linear]:
    """The movements of a member's tip, from those of its root and the rotations of its segments."""
    root, tip, sense = (member.i, member.j, 1) if line.tip == member.j else (member.j, member.i, -1)
    across = Linear.combine((s.length * sense, slope) for s, slope in zip(line.segments, slopes, strict=True))
    one = line.axis.length / line.axis.length
    moved = zip((UX, UY), line.axis.total([Linear(), across, Linear()]), strict=False)
    return {(tip, freedom): Linear.of(one, (root, freedom)) + movement for freedom, movement in moved}


def _slopes(lengths: list[Number], w: list[Linear], slope: Linear) -> list[Linear]:
    """The rotations of a row of segments, whose common chord has this `slope`.

    The row is halved again and again, and each w is measured from the chord of the part that it halves.
    A short segment's rotation is then no difference of two long deflections, which would lose digits.
    """
    if len(lengths) == 1:
        return [slope]
    half = len(lengths) // 2
    left, right = (1 / sum(row[1:], row[0]) for row in (lengths[:half], lengths[half:]))
    first = _slopes(lengths[:half], w[:half], slope + w[half] * left)
    return first + _slopes(lengths[half:], w[half:], slope - w[half] * right)


def _levels(lengths: list[Number], w: list[Linear], first: Linear, last: Linear) -> list[Linear]:
    """The mean deflection of each segment's ends, given those of the row's ends. w is as in `_slopes`."""
    if len(lengths) == 1:
        return [(first + last) * cast(Number, 0.5)]
    half = len(lengths) // 2
    share = sum(lengths[:half]) / sum(lengths)
    middle = first * (1 - share) + last * share + w[half]
    return _levels(lengths[:half], w[:half], first, middle) + _levels(lengths[half:], w[half:], middle, last)


def _in_shear(member: Member, segment: Segment[Number]) -> Number | None:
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
