"""The energy of a buckled frame in its symbols, with the rigid parts eliminated."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cmp_to_key, partial
from itertools import pairwise

from sympy import Expr, Symbol

from symstat.analysis.buckling.energy import (
    Inner,
    MemberLine,
    Part,
    Segment,
    Unknown,
    energy,
    require_steady_slides,
)
from symstat.analysis.linear import displacement, staged
from symstat.analysis.linear.exact import Exact
from symstat.analysis.linear.staged import StagedState
from symstat.assembly.drafted import StagedStructure
from symstat.assembly.freedoms import preference
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.linear import Key, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import varying
from symstat.core.errors import MethodError
from symstat.core.staging.drafts import Draft
from symstat.core.staging.stepwise import PivotingReducer
from symstat.core.text.expression import X
from symstat.elements.beam import AXIAL, MemberLaw
from symstat.elements.beam_column.functions import at_rest
from symstat.model.frame import Frame, Member
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT
from symstat.results.base import Options


class Varying(MethodError):
    """s and c do not fit a member: it is haunched, curved, on a bed or in space, or its force varies."""


def varying_force(member: Member) -> Varying:
    return Varying(
        f"the axial force of member {member.name} varies along it. With its loads on nodes there is one"
    )


def require_prismatic(frame: Frame) -> None:
    for member in frame.members:
        if member.nature:
            raise Varying(f"member {member.name} {member.nature}")
        if member.EI.has(X) or member.GAs.has(X):
            raise Varying(f"the section of member {member.name} varies along it")


class _Regular(Reducer):
    """It avoids dividing by what vanishes at the `values`, such as the rise of a roof."""

    def __init__(self, rank: Callable[[Key], object], values: Mapping[Symbol, Expr]) -> None:
        super().__init__(rank)
        self.values = values

    def pivot(self, candidates: Mapping[Key, Rat]) -> Key:
        regular = [k for k, c in candidates.items() if self.values and c.field.evaluate(c, self.values) != 0]
        return max(regular or candidates, key=self.rank)


class Reduced:
    """`springs` and `parts` are those of `energy`, as forms in the `unknowns`.

    Its numbers are fractions, or drafts where the `linear` solution comes `in_stages`.
    With `graded` the `elongations` are unknowns too, so that a large EA costs no digits in floating point.
    """

    def __init__(self, frame: Frame, graded: bool = False) -> None:
        require_prismatic(frame)
        solvers = partial(displacement.solve, frame), partial(staged.solve, frame, Options())
        self.linear = Exact(frame, *solvers)
        self.frame, self.state = frame, self.linear.first
        self.field, self.in_stages = self.state.field, isinstance(self.state, StagedState)
        structure = self.state.structure
        self._laws = structure.laws
        self._number: Callable[[Rat], Rat] = lambda value: value
        if isinstance(structure, StagedStructure):
            self._laws, self._number = [member.law.exact for member in structure.members], structure.draft
        self._force = self.state.draft if isinstance(self.state, StagedState) else self.state.value
        require_steady_slides(frame, self._force)
        self.lines = [self._line(index) for index in range(len(frame.members))]
        whole = energy(frame, self.lines, self.field)
        ranks = {
            dof: (True, dof.axis != ROT, n) if isinstance(dof, Inner) else (False, preference(frame, dof), n)
            for n, dof in enumerate(whole.dofs)
        }
        reducer = PivotingReducer(ranks.get) if self.in_stages else _Regular(ranks.get, frame.values)
        for constraint in whole.constraints:
            reducer.add(constraint)
        self.elongations = []
        for index, line in enumerate(self.lines if graded else ()):
            elongation = structure.chord(index)[0] - Linear.of(self.field.one, index)
            if line.axial is not None and reducer.add(elongation) is None:
                self.elongations.append(index)
        self._solved = solved = reducer.solved
        self.unknowns = sorted(ranks.keys() - solved.keys(), key=ranks.__getitem__)
        self.springs = [(k, form.substitute(solved)) for k, form in whole.springs]
        self.parts = [
            Part(member, segment, tuple(d.substitute(solved) for d in ds), chord.substitute(solved), hinged)
            for member, segment, ds, chord, hinged in whole.parts
        ]

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """Those of the linear solution, and the orders of the loads along each member."""
        orders = (condition for law in self._laws for condition in law.length.field.orders.conditions)
        return tuple(dict.fromkeys([*self.state.conditions, *orders]))

    def laws(
        self, functions: Mapping[int, Sequence[Rat]], compressions: Sequence[Rat]
    ) -> Iterator[tuple[Rat, Linear]]:
        """Each k with its d, given each part's compression at buckling.

        `functions` holds the two stability functions of the parts that bend under a force, by their index.
        """
        unloaded = [self.field(k) for k in at_rest()]
        yield from self.springs
        for index, (_, segment, bendings, chord, _) in enumerate(self.parts):
            if segment.EI is not None:
                yield from zip(segment.stiffness(*functions.get(index, unloaded)), bendings, strict=True)
            yield -compressions[index] * segment.length, chord

    def matrix(
        self, functions: Mapping[int, Sequence[Rat]], compressions: Sequence[Rat]
    ) -> dict[Unknown, Linear]:
        """The rows of K, for the arguments of `laws`."""
        rows = {dof: Linear() for dof in self.unknowns}
        for k, form in self.laws(functions, compressions):
            for dof, share in form.items():
                rows[dof] += form * (k * share)
        return rows

    def movement(self, dof: Unknown) -> Linear:
        """A freedom of the frame as a form in the `unknowns`."""
        return Linear.of(self.field.one, dof).substitute(self._solved)

    def write(self, value: Rat) -> Expr:
        """One of its numbers in the model's symbols."""
        if isinstance(value, Draft):
            return value.book.stages.close(value.expr())
        return factored(value)

    def end_force(self, index: int) -> tuple[Quantity, Rat]:
        """The axial force at a member's second end."""
        quantity = Quantity("N", self.frame.members[index].nodes[::-1])
        return quantity, self._force(quantity)

    def _line(self, index: int) -> MemberLine[Rat]:
        law, number = self._laws[index], self._number
        flexibility, N = law.units[AXIAL].deformation[AXIAL], self.end_force(index)[1]
        segments = [
            Segment(number(length), EI and number(EI), number(shearing), number(compression) - N)
            for length, EI, shearing, compression in _segments(self.frame.members[index], law)
        ]
        axial = number(1 / flexibility) if flexibility else None
        return MemberLine(self.state.structure.axes[index], axial, segments)


def _segments(member: Member, law: MemberLaw) -> Iterator[Segment[Rat]]:
    """One segment for a rigid member, with its mean force; otherwise one between each two point loads.

    Their compression is what the member's own loads add to that at its second end.
    """
    field, L = law.length.field, law.length
    N = law.loaded.axial - Brackets.of(law.loaded.axial.end(L))
    if not law.bending:
        yield Segment(L, None, law.shearing, -N.integral().end(L) / L)
        return
    if any(varying(field, *term.parts) for _, term in N.terms):
        raise varying_force(member)

    def compare(first: Rat, second: Rat) -> int:
        return field.orders.sign(first - second, f"the axial force of member {member.name}")

    steps = sorted((start for start, _ in N.terms if start and start != L), key=cmp_to_key(compare))
    compression = field.zero
    for start, end in pairwise([field.zero, *steps, L]):
        compression -= field.sum(term for place, term in N.terms if place == start)
        yield Segment(end - start, 1 / law.bending, law.shearing, compression)
