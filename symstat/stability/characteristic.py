"""The characteristic equation of a frame of prismatic or rigid members, cleared of poles and factored.

It is det K(factor) times the equation of each segment with its ends clamped. That product is an entire
function, and its positive roots are the critical factors, each as often as it has modes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count

import sympy
from sympy import Expr, Symbol

from symstat.algebra.formula import Condition
from symstat.algebra.rational import Rat
from symstat.algebra.tidy import factored
from symstat.errors import listing
from symstat.mechanics.sizing import MOST_EXACT_NODES, needs_floats
from symstat.model.frame import Frame
from symstat.stability.angles import Angle
from symstat.stability.arguments import Argument, Force, arguments, axial_forces
from symstat.stability.branches import Branch, Naming, branch
from symstat.stability.determinant import TooLong, determinant
from symstat.stability.entire import entire
from symstat.stability.reduced import Reduced


@dataclass(frozen=True)
class Characteristic:
    unknown: Symbol  # the factor on all the loads
    counter: Symbol  # n in a branch's series
    arguments: Mapping[Symbol, Expr]  # each u, in the unknown
    angles: tuple[Angle, ...]
    signs: tuple[int | None, ...]  # of the compression in each of `reduced.parts`
    conditions: tuple[Condition, ...]  # that the forces have those signs
    notes: tuple[str, ...]
    reduced: Reduced
    forces: list[Force]
    branches: tuple[Branch, ...] = ()  # none if nothing can buckle

    @property
    def expr(self) -> Expr:
        """The left side, in the unknown and the model's symbols."""
        return sympy.Mul(*(branch.expr**branch.multiplicity for branch in self.branches))

    @property
    def in_u(self) -> Expr:
        return sympy.Mul(*(branch.in_u**branch.multiplicity for branch in self.branches))

    @property
    def compressed(self) -> bool:
        return any(sign in (1, None) for sign in self.signs)


def characteristic(frame: Frame) -> Characteristic:
    """Raises `Varying` or `TooLong`, which are MethodErrors, where there is no equation to give."""
    return expand(unexpanded(frame))


def unexpanded(frame: Frame) -> Characteristic:
    """All but the branches: what the stiffness matrix is made of."""
    if len(frame.nodes) > MOST_EXACT_NODES or needs_floats(frame):
        raise TooLong("the frame is too large for exact algebra")
    pushing = _taken_positive(frame)
    reduced = Reduced(replace(frame, inherited=frame.positive | pushing))
    taken = {symbol.name for symbol in frame.symbols}
    unknown, counter = (next(_names(taken, *letters)) for letters in (("factor",), ("n", "m", "k")))
    factor, signs = reduced.field.adjoin(unknown, positive=True), _signs(reduced)
    for part in reduced.parts:  # no critical force reaches GAs
        reduced.field.assume(1 - factor * part.segment.compression * part.segment.shearing)
    forces = axial_forces(reduced, factor, signs)
    angles = _angles(arguments(reduced, factor, forces, signs), taken)
    return Characteristic(
        unknown,
        counter,
        {angle.symbol: _written_out(angle, factor) for angle in angles},
        tuple(angles),
        tuple(signs),
        tuple(_conditions(reduced, signs)),
        tuple(_notes(reduced, signs, pushing)),
        reduced,
        forces,
    )


def expand(equation: Characteristic) -> Characteristic:
    """The equation with its branches, the shortest first."""
    if not equation.compressed:
        return equation
    factor, angles = equation.reduced.field(equation.unknown), list(equation.angles)
    polys = determinant(equation.reduced, equation.forces, [angle.argument for angle in angles])
    naming = Naming(factor, equation.counter, angles, equation.arguments)
    branches = [branch(poly, times, naming) for poly, times in entire(polys, equation.forces, angles, factor)]
    branches.sort(key=lambda branch: (branch.terms, sympy.default_sort_key(branch.in_u)))
    return replace(equation, branches=tuple(branches))


def _taken_positive(frame: Frame) -> frozenset[Symbol]:
    """The loads act the way they are written, unless `[values]` or `assume` may say otherwise."""
    ordered = {symbol for ordering in frame.assume for symbol in ordering.excess.free_symbols}
    return frozenset(s for s in frame.signed - ordered if not frame.values.get(s, sympy.S.One).is_negative)


def _signs(reduced: Reduced) -> list[int | None]:
    signs = []
    for part in reduced.parts:
        sign = reduced.field.sign(part.segment.compression)
        if sign is None:
            value = reduced.field.evaluate(part.segment.compression, reduced.frame.values)
            sign = 1 if value.is_positive else -1 if value.is_negative else None
        signs.append(sign)
    return signs


def _conditions(reduced: Reduced, signs: list[int | None]) -> Iterator[Condition]:
    for part, sign in zip(reduced.parts, signs, strict=True):
        if sign != 0 and not (force := part.segment.compression * (sign or 1)).expr().is_number:
            name, state = reduced.frame.members[part.member].name, "tension" if sign == -1 else "compression"
            yield Condition(factored(force), ">=", f"member {name} is not in {state}")


def _notes(reduced: Reduced, signs: list[int | None], pushing: frozenset[Symbol]) -> Iterator[str]:
    frame, pairs = reduced.frame, list(zip(reduced.parts, signs, strict=True))
    used = {g.atom for part, _ in pairs for g in reduced.field.used(*part.segment.compression.parts)}
    if loads := sorted(used & pushing - frame.values.keys(), key=str):
        yield f"{listing(loads)} {'are' if len(loads) > 1 else 'is'} taken to be positive."
    unknown = {
        frame.members[p.member].name: p for p, sign in pairs if sign is None and p.segment.EI is not None
    }
    idle = [n for n, p in unknown.items() if reduced.field.evaluate(p.segment.compression, frame.values) == 0]
    if idle:
        yield (
            f"At the values given there is no axial force in {listing(idle)}, and the equation holds "
            "only as a limit. Use --numeric for the equation of that case."
        )
    if rest := [name for name in unknown if name not in idle]:
        yield (
            f"The axial force in {listing(rest)} may have either sign. It is written as compression; "
            "in tension u is imaginary."
        )


def _names(taken: set[str], *letters: str) -> Iterator[Symbol]:
    names = (f"{letter}_{n}" if n else letter for n in count() for letter in letters)
    return (Symbol(name) for name in names if name not in taken)


def _angles(shared: list[Argument], taken: set[str]) -> list[Angle]:
    stems = {name.split("_")[0] for name in taken}
    letter = next(_names(stems, "u", "v", "w")).name.replace("_", "")
    angles: list[Angle] = []
    for number, argument in enumerate(shared, 1):
        angles.append(Angle(argument, Symbol(f"{letter}_{number}" if len(shared) > 1 else letter), angles))
    return angles


def _written_out(angle: Angle, factor: Rat) -> Expr:
    length = angle.argument.segment.length
    return factored(length) * sympy.sqrt(factored(angle.squared(factor) / length**2))
