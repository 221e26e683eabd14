"""The strain energy and the work of a trial shape, as two matrices in its parameters.

    2 U = sum of k d² + integral of EI w''²          2 W = integral of P w'²

The shape is first checked against the supports and the joints. What it leaves open takes the least strain
energy: a member without a shape of its own bends as the cubic that the movements of its ends give it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeAlias

from sympy import Expr, S, Symbol

from symstat.analysis.buckling.energy import MemberLine, Segment, energy
from symstat.analysis.buckling.trial.reader import Prescribed, parameters_of
from symstat.assembly.structure import Structure
from symstat.core.algebra import elimination
from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.errors import InputError, unless_given
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.core.text.plain import readable
from symstat.elements.beam import AXIAL
from symstat.model.frame import FIXED
from symstat.model.quantity import DISPLACEMENTS

Key: TypeAlias = Symbol | str
"""A parameter, or ONE for the part of the shape that has none."""
Product = tuple[Rat, Linear, Linear]
Rows = dict[Hashable, Linear]


class TrialForms:
    """Making one refuses a shape that is not admissible."""

    def __init__(self, structure: Structure, trial: Sequence[Prescribed]) -> None:
        self.structure, self.frame, self.field = structure, structure.frame, structure.field
        self.energy = energy(self.frame, [self._line(k) for k in range(len(structure.laws))], self.field)
        self.reducer = Reducer({dof: n for n, dof in enumerate(self.energy.dofs)}.get)
        for constraint in self.energy.constraints:
            self.reducer.add(constraint)
        self.shapes: dict[int, dict[Key, Expr]] = {}
        keys: set[Key] = set()
        for given in trial:
            terms = self._terms(given.expr)
            keys |= terms.keys()
            with given.place.blame():
                self._impose(given, terms)
        self.keys = sorted(keys, key=str)

    def _line(self, index: int) -> MemberLine[Rat]:
        """Only whether it bends matters to the forms."""
        field, axis = self.field, self.structure.axes[index]
        flexibility = self.structure.laws[index].units[AXIAL].deformation[AXIAL]
        EI = None if self.frame.members[index].EI is FIXED else field.one
        axial = 1 / flexibility if flexibility else None
        return MemberLine(axis, axial, [Segment(axis.length, EI, field.zero, field.zero)])

    def _terms(self, expr: Expr) -> dict[Key, Expr]:
        parameters = parameters_of(expr, self.frame)
        terms: dict[Key, Expr] = {ONE: expr.xreplace(dict.fromkeys(parameters, S.Zero))}
        terms |= {name: expr.diff(name) for name in parameters}
        return {key: term for key, term in terms.items() if self.field(term)}

    def _impose(self, given: Prescribed, terms: dict[Key, Expr]) -> None:
        field, (kind, nodes) = self.field, (given.quantity.kind, given.quantity.nodes)

        def derivative(order: int, place: Rat) -> Linear:
            values = {key: at(field(term.diff(X, order)), place) for key, term in terms.items()}
            return Linear({key: value for key, value in values.items() if value})

        if kind in DISPLACEMENTS:
            moved = Linear.of(field.one, (nodes[0], DISPLACEMENTS.index(kind)))
            self._require(moved, derivative(0, field.zero), str(given.quantity))
            return
        index = self.frame.find_member(*nodes)[0]
        member, element = self.frame.members[index], self.structure.in_plane(index)
        if member.EI is FIXED and any(field(term.diff(X, 2)) for term in terms.values()):
            raise InputError(f"the shape is not admissible: member {member.name} is rigid, and cannot bend")
        self.shapes[index], places = terms, (field.zero, element.axis.length)
        slopes = [turn + self.energy.parts[index].chord for turn in self.energy.ends[index]]
        ends = {"deflection": [element.end(end)[1] for end in (0, 1)], "slope": slopes}
        for order, (name, forms) in enumerate(ends.items()):
            for node, form, place in zip(member.nodes, forms, places, strict=True):
                self._require(form, derivative(order, place), f"at {node} the {name} of {member.name}")

    def _require(self, form: Linear, value: Linear, what: str) -> None:
        """Give a movement the shape's value, unless it is settled already and has another."""
        if not (rest := self.reducer.add(form - value)):
            return
        found, due = (readable(self.written(side))[:80] for side in (value, value + rest))
        at_values = self.frame.values and not any(
            self.field.evaluate(c, self.frame.values) != 0 for c in rest.values()
        )
        advice = "An inadmissible shape can give less than the critical factor"
        advice += (
            unless_given("numeric", ". It fits only at the [values]: add --numeric") if at_values else ""
        )
        raise InputError(
            f"the shape is not admissible: {what} is {found}, but the supports and the rest of the frame "
            f"demand {due}",
            advice=advice,
        )

    @staticmethod
    def written(form: Linear) -> Expr:
        return sum((factored(c) * (1 if key == ONE else key) for key, c in form.items()), S.Zero)

    def matrices(self, end_forces: Sequence[Rat], number: Callable[[Rat], Rat]) -> tuple[Rows, Rows]:
        """2 U and 2 W by the `keys`, given each member's axial force at its second end.

        `number` may round the entries, which spares the elimination their irrational numbers.
        """
        strains: list[Product] = [(k, d, d) for k, d in self.energy.springs]
        works: list[Product] = []
        for index, (member, N) in enumerate(zip(self.frame.members, end_forces, strict=True)):
            checkpoint(f"integrating the trial shape along member {index + 1} of {len(end_forces)}")
            law = self.structure.laws[index]
            rise = law.loaded.axial - Brackets.of(law.loaded.axial.end(law.length))
            works += self._integrals(index, Brackets.of(-N) - rise, 1)
            if member.EI is not FIXED:
                strains += self._integrals(index, Brackets.of(self.field(member.EI)), 2)
        U, W = (self._assembled(products, number) for products in (strains, works))
        unknowns = [dof for dof in U if dof not in self.keys]
        solved = elimination.solve(self.field, [U[dof] for dof in unknowns], unknowns)
        vectors = {
            key: {dof: solved.value({dof: self.field.one}, key) for dof in unknowns} | {key: self.field.one}
            for key in self.keys
        }
        return _projected(U, vectors), _projected(W, vectors)

    def _integrals(self, index: int, weight: Brackets, order: int) -> Iterator[Product]:
        """Of the weight times the square of a derivative of the member's deflection."""
        length, terms = self.structure.axes[index].length, self._deflection(index) if weight else []
        derivatives = [(form, self.field(shape.diff(X, order))) for form, shape in terms if form]
        for k, (first, f) in enumerate(derivatives):
            for second, g in derivatives[k:]:
                size = (weight * (f * g)).integral(self.structure.quadrature).end(length)
                yield size, first, second
                if first is not second:
                    yield size, second, first

    def _deflection(self, index: int) -> list[tuple[Linear, Expr]]:
        """As a sum of form times function, but for a constant."""
        if index in self.shapes:
            return [(Linear.of(self.field.one, key), term) for key, term in self.shapes[index].items()]
        share = X / self.structure.axes[index].length.expr()
        forms = (self.energy.parts[index].chord, *self.energy.ends[index])
        functions = (X, X * (1 - share) ** 2, X * share * (share - 1))
        return [(Linear(d.substitute(self.reducer.solved)), f) for d, f in zip(forms, functions, strict=True)]

    def _assembled(self, products: Sequence[Product], number: Callable[[Rat], Rat]) -> Rows:
        rows: Rows = defaultdict(Linear)
        for size, *forms in products:
            left, right = (form.substitute(self.reducer.solved) for form in forms)
            for key, share in left.items():
                rows[key] += right * (size * share)
        return {key: Linear({k: number(c) for k, c in row.items()}) for key, row in rows.items() if row}


def _projected(rows: Rows, vectors: dict[Key, dict[Hashable, Rat]]) -> Rows:
    """The matrix between the vectors."""
    projected: Rows = {}
    for key, vector in vectors.items():
        image = Linear.combine((size, rows.get(dof, {})) for dof, size in vector.items())
        field = vector[key].field
        products = {
            k: field.dot((c, other[d]) for d, c in image.items() if d in other)
            for k, other in vectors.items()
        }
        projected[key] = Linear({k: product for k, product in products.items() if product})
    return projected
