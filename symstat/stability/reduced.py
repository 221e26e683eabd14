"""The energy of a buckled frame in its symbols, with the rigid parts eliminated."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

from symstat.algebra.calculus import varying
from symstat.algebra.linear import Linear, Reducer
from symstat.algebra.rational import Rat
from symstat.errors import MethodError
from symstat.mechanics import displacement
from symstat.mechanics.geometry import order_error
from symstat.mechanics.member import AXIAL
from symstat.model.frame import Frame
from symstat.stability.energy import Inner, Line, Part, Segment, energy
from symstat.stability.functions import series
from symstat.text.expression import X


class Varying(MethodError):
    """A member is haunched or its axial force varies, so it has no stability functions."""


def refuse_haunches(frame: Frame) -> None:
    for member in frame.members:
        if member.EI.has(X) or member.GAs.has(X):
            raise Varying(f"the section of member {member.name} varies along it")


class Reduced:
    """`springs` and `parts` are those of `energy`, as forms in the `unknowns`.

    With `graded` the elongations are unknowns too, so that a large EA costs no digits in floating point.
    """

    def __init__(self, frame: Frame, graded: bool = False) -> None:
        refuse_haunches(frame)
        self.frame, self.state = frame, displacement.solve(frame)
        self.field = self.state.field
        self.lines = [self._line(index) for index in range(len(frame.members))]
        whole = energy(frame, self.lines, self.field)
        # Keep the joints' rotations, then the first nodes' horizontal movements, as the unknowns.
        ranks = {dof: (isinstance(dof, Inner), (1, 2, 0)[dof[-1]], n) for n, dof in enumerate(whole.dofs)}
        reducer = Reducer(ranks.get)
        for constraint in whole.constraints:
            reducer.add(constraint)
        one, solved = self.field.one, reducer.solved
        elongations = [
            index
            for index, line in enumerate(self.lines)
            if graded
            and line.axial is not None
            and reducer.add(self.state.structure.chord(index)[0] - Linear.of(one, index)) is None
        ]
        self.unknowns: list[Any] = [
            *sorted(ranks.keys() - solved.keys(), key=ranks.__getitem__),
            *elongations,
        ]
        self.springs = [(k, form.substitute(solved)) for k, form in whole.springs]
        self.parts = [
            Part(member, segment, *(form.substitute(solved) for form in forms))
            for member, segment, *forms in whole.parts
        ]

    def laws(
        self, functions: Mapping[int, Sequence[Rat]], compressions: Sequence[Rat]
    ) -> Iterator[tuple[Rat, Linear]]:
        """Each k with its d, given each part's compression at buckling.

        `functions` holds the two stability functions of the parts that bend under a force, by their index.
        """
        at_rest = [self.field(coefficients[0]) for coefficients in series()]
        yield from self.springs
        for index, (_, segment, *bendings, chord) in enumerate(self.parts):
            if segment.EI is not None:
                yield from zip(segment.stiffness(*functions.get(index, at_rest)), bendings, strict=True)
            yield -compressions[index] * segment.length, chord

    def _line(self, index: int) -> Line:
        axis, law = self.state.structure.axes[index], self.state.structure.laws[index]
        flexibility = law.units[AXIAL].deformation[AXIAL]
        axial = 1 / flexibility if flexibility else None
        return Line(axis.length, axis.cos, axis.sin, axial, list(self._segments(index)))

    def _segments(self, index: int) -> Iterator[Segment]:
        """One segment for a rigid member, with its mean force; otherwise one between each two point loads."""
        field, member, law = self.field, self.frame.members[index], self.state.structure.laws[index]
        N, L = self.state.function("axial", index), law.length
        if not law.bending:
            yield Segment(L, None, law.shearing, -N.integral().end(L) / L)
            return
        if any(varying(field, *term.parts) for _, term in N.terms):
            raise Varying(f"the axial force of member {member.name} varies along it")

        def compare(first: Rat, second: Rat) -> int:
            if (sign := field.sign(first - second)) is None:
                raise order_error((first - second).expr(), f"The axial force of member {member.name}")
            return sign

        steps = sorted((start for start, _ in N.terms if start and start != L), key=cmp_to_key(compare))
        compression = field.zero
        for start, end in pairwise([field.zero, *steps, L]):
            compression -= field.sum(term for place, term in N.terms if place == start)
            yield Segment(end - start, 1 / law.bending, law.shearing, compression)
