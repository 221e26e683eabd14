"""What a stiffness matrix in s and c is assembled from, in a frame's symbols or in floating point."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.energy import Part, Segment, Unknown, energy
from symstat.analysis.buckling.numeric.coordinates import Coordinate, Coordinates
from symstat.analysis.buckling.numeric.critical import Critical
from symstat.analysis.buckling.numeric.loaded import to_float
from symstat.analysis.buckling.symbolic.setting import Setting, load_factor
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.staging.notation import Notation
from symstat.model.frame import Frame
from symstat.model.spaces import ROT, Number

Form = Mapping[Coordinate, Number]


class Placed(NamedTuple, Generic[Number]):
    """A segment in its place. A hinged end, and either end of a rigid segment, has no form."""

    member: int
    segment: Segment[Number]
    force: Expr  # its compression, in the names of the linear solution
    sign: int | None  # of that
    turns: Sequence[Form[Number]]  # the rotations of the ends that carry a moment
    chord: Form[Number]


class Layout(NamedTuple, Generic[Number]):
    frame: Frame
    unknown: Symbol  # the factor on all the loads
    candidates: list[Unknown]  # for the unknowns, in their order
    springs: Sequence[tuple[Number, Form[Number]]]
    parts: list[Placed[Number]]
    write: Callable[[Number], Expr]
    notation: Notation  # has the names that the forces and `write` use


def in_symbols(given: Setting) -> Layout[Rat]:
    """The axial forces are in the short form that `solve` gives them."""
    notation, parts = given.linear.notation, []
    quantities, ends = zip(*map(given.end_force, range(len(given.lines))), strict=True)
    short = notation.shorten([formula.expr for formula in given.linear.shown(quantities)])

    def write(value: Rat) -> Expr:
        return notation.opened(notation.with_lengths(given.write(value)))

    for part, sign, idle in zip(given.parts, given.signs, given.idle, strict=True):
        force = write(part.segment.compression + ends[part.member]) - short.exprs[part.member]
        turns = _turns(part, given.field.one / 2)
        parts.append(Placed(part.member, part.segment, force, None if idle else sign, turns, part.chord))
    return Layout(given.frame, given.unknown, given.unknowns, given.springs, parts, write, notation)


def in_numbers(frame: Frame, critical: Critical) -> Layout[float]:
    """For the frame's `[values]`. No member may vary."""
    lines, parts = [member.divided(1) for member in critical.members], []
    whole, longest = energy(frame.numeric(), lines, to_float), max(line.axis.length for line in lines)
    express = Coordinates(whole.constraints, 10 * longest, frame.space).express  # so that rotations are kept
    for part in whole.parts:
        P, turns = part.segment.compression, [express(turn) for turn in _turns(part, 0.5)]
        sign = (P > 0) - (P < 0)
        parts.append(Placed(part.member, part.segment, _decimal(P), sign, turns, express(part.chord)))
    springs = [(k, express(form)) for k, form in whole.springs]
    dofs = sorted(whole.dofs, key=lambda dof: dof[-1] != ROT)
    return Layout(frame, load_factor(frame), dofs, springs, parts, _decimal, Notation(()))


def _decimal(number: float) -> Expr:
    rounded = float(f"{number:.15g}")
    return sympy.Integer(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else sympy.Float(rounded)


def _turns(part: Part[Number], half: Number) -> list[Linear]:
    symmetric, antisymmetric = part.bendings
    ends = zip((antisymmetric + symmetric, antisymmetric - symmetric), part.hinged, strict=True)
    return [end * half + part.chord for end, hinged in ends if part.segment.EI is not None and not hinged]
