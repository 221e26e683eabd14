"""The characteristic equation of a frame of prismatic or rigid members, cleared of poles and factored.

It is det K(factor) times the equation of each segment with its ends clamped. That product is an entire
function, and its positive roots are the critical factors, each as often as it has modes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.symbolic.angles import Angle
from symstat.analysis.buckling.symbolic.arguments import Argument, arguments, axial_forces
from symstat.analysis.buckling.symbolic.branches import Branch, Naming, branch
from symstat.analysis.buckling.symbolic.determinant import TooLong, affordable, determinant
from symstat.analysis.buckling.symbolic.entire import entire
from symstat.analysis.buckling.symbolic.setting import Setting, free_names, setting
from symstat.assembly.sizing import MOST_EXACT_NODES, needs_floats
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.errors import listing
from symstat.model.frame import Frame

_MOST_FORCE_TERMS = 200
_LARGE = "the frame is too large for one formula"


@dataclass(frozen=True)
class Characteristic(Setting):
    counter: Symbol  # n in a branch's series
    arguments: Mapping[Symbol, Expr]  # each u, in the unknown
    angles: tuple[Angle, ...]
    branches: tuple[Branch, ...]  # the shortest first; none if nothing can buckle

    @property
    def expr(self) -> Expr:
        """The left side, in the unknown and the model's symbols."""
        return sympy.Mul(*(branch.expr**branch.multiplicity for branch in self.branches))

    @property
    def short(self) -> Expr:
        """The left side, in the names of `where`."""
        return sympy.Mul(*(branch.in_u**branch.multiplicity for branch in self.branches))

    @property
    def where(self) -> dict[Symbol, Expr]:
        return {u: value for u, value in self.arguments.items() if any(b.in_u.has(u) for b in self.branches)}

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """That the forces have those signs."""
        found = []
        for part, sign in zip(self.reduced.parts, self.signs, strict=True):
            if sign != 0 and not (force := part.segment.compression * (sign or 1)).expr().is_number:
                name = self.reduced.frame.members[part.member].name
                state = "tension" if sign == -1 else "compression"
                found.append(Condition(factored(force), ">=", f"member {name} is not in {state}"))
        return tuple(found)

    @property
    def notes(self) -> list[str]:
        return [*super().notes, *_open_signs(self)]


def characteristic(frame: Frame) -> Characteristic:
    """Raises `Varying` or `TooLong`, which are MethodErrors, where it cannot be multiplied out."""
    if len(frame.nodes) > MOST_EXACT_NODES or needs_floats(frame, True):
        raise TooLong(_LARGE)
    return expand(setting(frame))


def expand(given: Setting) -> Characteristic:
    """Raises `TooLong` as soon as any step passes its limit of size."""
    reduced = given.reduced
    if reduced.in_stages or len(reduced.frame.nodes) > MOST_EXACT_NODES:
        raise TooLong(_LARGE)
    if any(part.segment.compression.size > _MOST_FORCE_TERMS for part in reduced.parts):
        raise TooLong(f"an axial force has more than {_MOST_FORCE_TERMS} terms")
    return affordable(lambda: _expanded(given))


def _expanded(given: Setting) -> Characteristic:
    reduced, signs = given.reduced, list(given.signs)
    taken = {symbol.name for symbol in reduced.frame.symbols}
    counter, factor = (
        next(free_names(taken, "n", "m", "k")),
        reduced.field.adjoin(given.unknown, positive=True),
    )
    for part in reduced.parts:  # no critical force reaches GAs
        reduced.field.assume(1 - factor * part.segment.compression * part.segment.shearing)
    forces = axial_forces(reduced, factor, signs)
    angles = _angles(arguments(reduced, factor, forces, signs), taken)
    polys = determinant(reduced, forces, [angle.argument for angle in angles]) if given.compressed else []
    factors = entire(polys, forces, angles, factor) if given.compressed else []
    naming = Naming(factor, counter, angles, {angle.symbol: _written_out(angle, factor) for angle in angles})
    branches = [branch(poly, times, naming) for poly, times in factors]
    branches.sort(key=lambda branch: (branch.terms, sympy.default_sort_key(branch.in_u)))
    return Characteristic(
        given.unknown,
        reduced,
        given.signs,
        given.pushing,
        counter,
        naming.arguments,
        (*angles,),
        (*branches,),
    )


def _open_signs(found: Setting) -> Iterator[str]:
    reduced = found.reduced
    frame, pairs = reduced.frame, zip(reduced.parts, found.signs, strict=True)
    unknown = {
        frame.members[p.member].name: None for p, sign in pairs if sign is None and p.segment.EI is not None
    }
    if unknown:
        yield (
            f"The axial force in {listing(unknown)} may have either sign. It is written as compression; "
            "in tension u is imaginary."
        )


def _angles(shared: list[Argument], taken: set[str]) -> list[Angle]:
    stems = {name.split("_")[0] for name in taken}
    letter = next(free_names(stems, "u", "v", "w")).name.replace("_", "")
    angles: list[Angle] = []
    for number, argument in enumerate(shared, 1):
        angles.append(Angle(argument, Symbol(f"{letter}_{number}" if len(shared) > 1 else letter), angles))
    return angles


def _written_out(angle: Angle, factor: Rat) -> Expr:
    length = angle.argument.segment.length
    return factored(length) * sympy.sqrt(factored(angle.squared(factor) / length**2))
