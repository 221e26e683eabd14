"""What a stiffness matrix in s and c is assembled from, in a frame's symbols or in floating point."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.energy import Line, Number, Part, Segment, energy
from symstat.analysis.buckling.numeric.coordinates import Coordinates
from symstat.analysis.buckling.numeric.critical import Critical
from symstat.analysis.buckling.numeric.loaded import to_float
from symstat.analysis.buckling.symbolic.setting import Setting, load_factor
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.staging.notation import Notation
from symstat.model.frame import FREE, Frame
from symstat.model.spaces import ROT

Form = Mapping[Any, Number]


class Placed(NamedTuple):
    """A segment in its place. A hinged end, and either end of a rigid segment, has no form."""

    member: int
    segment: Segment
    sign: int | None  # of its compression
    turns: list[Form]  # the rotations of the ends that carry a moment
    chord: Form


@dataclass(frozen=True)
class Layout:
    frame: Frame
    unknown: Symbol  # the factor on all the loads
    candidates: list[Any]  # for the unknowns, in their order
    springs: Sequence[tuple[Number, Form]]
    parts: list[Placed]
    forces: list[Expr]  # the compression of each part
    write: Callable[[Number], Expr]
    notation: Notation  # has the names that `forces` and `write` use

    @cached_property
    def couplings(self) -> list[set[Any]]:
        """The unknowns that each spring and each part ties together."""
        springs = [set(form) for k, form in self.springs if k]
        return springs + [set().union(*part.turns, part.chord) for part in self.parts]

    @cached_property
    def dofs(self) -> list[Any]:
        """The unknowns that are left."""
        used = set().union(*self.couplings)
        return [dof for dof in self.candidates if dof in used]


def in_symbols(given: Setting) -> Layout:
    """The axial forces are in the short form that `solve` gives them."""
    reduced, linear = given.reduced, given.reduced.linear
    quantities, ends = zip(*map(reduced.end_force, range(len(reduced.lines))), strict=True)
    short = linear.notation.shorten([formula.expr for formula in linear.shown(quantities)])

    def write(value: Rat) -> Expr:
        return linear.notation.opened(linear.notation.with_lengths(reduced.write(value)))

    forces = [write(p.segment.compression + ends[p.member]) - short.exprs[p.member] for p in reduced.parts]
    signs = [None if idle else sign for sign, idle in zip(given.signs, given.idle, strict=True)]
    parts = _placed(reduced.frame, reduced.lines, reduced.parts, signs, reduced.field.one / 2)
    return Layout(
        reduced.frame, given.unknown, reduced.unknowns, reduced.springs, parts, forces, write, linear.notation
    )


def in_numbers(frame: Frame, critical: Critical) -> Layout:
    """For the frame's `[values]`. No member may vary."""
    lines = [member.line._replace(segments=member.segments(1)) for member in critical.members]
    whole = energy(frame.numeric(), lines, to_float)
    longest = max(line.length for line in lines)
    coordinates = Coordinates(lambda dof: 1.0 if dof[-1] == ROT else 10 * longest)  # rotations are kept
    for constraint in whole.constraints:
        coordinates.adopt(constraint, None)
    express = coordinates.express
    signs = [(part.segment.compression > 0) - (part.segment.compression < 0) for part in whole.parts]
    parts = [
        part._replace(turns=[*map(express, part.turns)], chord=express(part.chord))
        for part in _placed(frame, lines, whole.parts, signs, 0.5)
    ]
    springs = [(k, express(form)) for k, form in whole.springs]
    dofs = sorted(whole.dofs, key=lambda dof: dof[-1] != ROT)
    forces = [_decimal(part.segment.compression) for part in parts]
    return Layout(frame, load_factor(frame), dofs, springs, parts, forces, _decimal, Notation(()))


def _decimal(number: float) -> Expr:
    rounded = float(f"{number:.15g}")
    return sympy.Integer(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else sympy.Float(rounded)


def _placed(
    frame: Frame, lines: Sequence[Line], parts: Iterable[Part], signs: Iterable[int | None], half: Number
) -> list[Placed]:
    places = [(k == 0, k == len(line.segments) - 1) for line in lines for k in range(len(line.segments))]
    placed = []
    for (member, segment, symmetric, antisymmetric, chord), sign, outer in zip(
        parts, signs, places, strict=True
    ):
        ends: Iterable[Linear] = (antisymmetric + symmetric, antisymmetric - symmetric)
        turns: list[Form] = [
            end * half + chord
            for end, joint, at_node in zip(ends, frame.members[member].joints, outer, strict=True)
            if segment.EI is not None and not (at_node and joint is FREE)
        ]
        placed.append(Placed(member, segment, sign, turns, chord))
    return placed
