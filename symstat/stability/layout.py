"""What a stiffness matrix in s and c is assembled from, in a frame's symbols or in floating point."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.algebra.linear import Linear
from symstat.algebra.tidy import factored
from symstat.mechanics.structure import ROT
from symstat.model.frame import FREE, Frame
from symstat.stability.coordinates import Coordinates
from symstat.stability.critical import Critical
from symstat.stability.energy import Line, Number, Part, Segment, energy
from symstat.stability.loaded import to_float
from symstat.stability.setting import Setting, load_factor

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
    dofs: list[Any]
    springs: list[tuple[Number, Form]]
    parts: list[Placed]
    write: Callable[[Number], Expr]


def in_symbols(given: Setting) -> Layout:
    reduced = given.reduced
    parts = _placed(reduced.frame, reduced.lines, reduced.parts, given.signs, reduced.field.one / 2)
    return _layout(reduced.frame, given.unknown, reduced.unknowns, reduced.springs, parts, factored)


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
    return _layout(frame, load_factor(frame), dofs, springs, parts, _decimal)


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


def _layout(
    frame: Frame,
    unknown: Symbol,
    dofs: Iterable[Any],
    springs: Iterable[tuple[Number, Form]],
    parts: list[Placed],
    write: Callable[[Number], Expr],
) -> Layout:
    """With only the springs that act, and the unknowns that are left."""
    acting = [(k, form) for k, form in springs if k and form]
    used = set().union(*(form for _, form in acting), *(form for p in parts for form in (*p.turns, p.chord)))
    return Layout(frame, unknown, [dof for dof in dofs if dof in used], acting, parts, write)
