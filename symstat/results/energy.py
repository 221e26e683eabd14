"""Strain energy: half the square of each force over its stiffness, in members, connections and supports."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.assembly.freedoms import restraints_of
from symstat.core.algebra.formula import Formula, with_numbers
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.calculus.evaluation import at
from symstat.core.calculus.integrals import antiderivative
from symstat.core.errors import InfiniteError, MethodError
from symstat.core.limits import checkpoint
from symstat.core.staging.stages import staged_parts
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.quantity import Quantity
from symstat.results.base import Piece, Results
from symstat.results.extremes import evaluator
from symstat.results.stretches import Functions, Reader

_STRAINED = (("moment", "axial", "shear"), ("moment_y", "torsion", "shear_z"))
"""In each plane, the forces that go with `Member.sections`."""
_ACCURACY = 1e-8


class Spring(NamedTuple):
    """Its force is the sum of these quantities, each with its share."""

    shares: dict[Quantity, Rat]
    flexibility: Rat


class Store:
    """Where the energy of one member, or of the structure, is held. A member has its connections and bed."""

    def __init__(self, frame: Frame, quantity: Quantity, read: Reader) -> None:
        self.frame, self.quantity, self._read = frame, quantity, read
        self._members: Sequence[int] = (
            [frame.find_member(*quantity.nodes)[0]] if quantity.nodes else range(len(frame.members))
        )
        self._reading = Functions(frame, self._members, read)

    def _spread(self, index: int) -> Iterator[tuple[str, Rat]]:
        """Each function along a member, with the weight of its square for each length of the chord."""
        member, reading = self.frame.members[index], self._reading
        field, course = reading.field, reading.courses[index]
        checkpoint(f"finding the energy of member {member.name}")
        for plane in member.planes:
            for kind, stiffness in zip(_STRAINED[plane], member.sections(plane).values(), strict=True):
                rate = course.rate if course else field.one
                if member.bend and member.bend.secant and kind.startswith("moment"):
                    rate = reading.geometry.magnitude(reading.axes[index].cos, f"the span of {member.name}")
                if stiffness is not FIXED:
                    yield kind, rate / field(stiffness)
        if member.foundation is not None:
            yield "deflection", field(member.foundation)

    def _springs(self) -> Iterator[Spring]:
        frame, field = self.frame, self._reading.field
        for member in (frame.members[index] for index in self._members):
            for nodes, k in zip((member.nodes, member.nodes[::-1]), member.joints, strict=True):
                for plane in member.planes if k not in (FIXED, FREE) else ():
                    if plane and member.bend:
                        cause = f"no energy is found for a spring on the curved member {member.name} in space"
                        raise member.place.error(cause, MethodError)
                    yield Spring({Quantity(("M", "My")[plane], nodes): field.one}, 1 / field(k))
        for held in () if self.quantity.nodes else restraints_of(frame.perfect(), field):
            if held.stiffness:
                reactions = frame.space.reactions
                shares = {Quantity(reactions[k], (node,)): c for (node, k), c in held.direction.items()}
                yield Spring(shares, 1 / held.stiffness)

    def formula(self) -> Formula:
        reading, field, parts = self._reading, self._reading.field, []
        for index in self._members:
            for kind, weight in self._spread(index):
                for start, end, function in reading.stretches(kind, index):
                    primitive = antiderivative(function**2 * weight / 2, False)
                    try:
                        parts.append(at(primitive, end) - at(primitive, start))
                    except InfiniteError:
                        raise InfiniteError(f"{self.quantity} is infinite.") from None
        for shares, flexibility in self._springs():
            parts.append(field.dot((reading.value(q), c) for q, c in shares.items()) ** 2 * flexibility / 2)
        staged = any(any(staged_parts(generator.atom)) for generator in field.generators)
        expr = sympy.Add(*map(tidy, parts)) if staged else tidy(field.sum(parts))
        return Formula(
            str(self.quantity), expr, tuple(reading.conditions | dict.fromkeys(field.orders.conditions))
        )

    def number(self, results: Results, values: Mapping[Symbol, Expr]) -> float:
        """By quadrature, with numbers for all symbols."""
        total = 0.0
        for index in self._members:
            for kind, weight in self._spread(index):
                for piece in results.pieces(kind, index, values):
                    total += self._integral(piece, with_numbers(weight.expr(), values))
        for shares, flexibility in self._springs():
            force = sympy.Add(*(c.expr() * self._read(q).value(values) for q, c in shares.items()))
            total += float(with_numbers(force**2 * flexibility.expr(), values))
        return total / 2

    def _integral(self, piece: Piece, weight: Expr) -> float:
        from scipy.integrate import quad

        force, weighted = evaluator(piece.expr, piece.start), evaluator(weight, piece.start)
        options = {"epsabs": 0, "epsrel": 1e-11, "limit": 200, "full_output": 1}
        try:
            value, error, *_ = quad(lambda x: force(x) ** 2 * weighted(x), piece.start, piece.end, **options)
        except ZeroDivisionError:  # it has closed in on a pointed tip
            value = error = math.nan
        if weight.has(X) and not error <= _ACCURACY * value:
            raise InfiniteError(f"{self.quantity} has no finite value: its integral does not converge.")
        return float(value)
