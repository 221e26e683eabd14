"""Drawings of the force method: the primary system, and its diagrams with exact ordinates."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from sympy import Expr

from symstat.analysis.influence.cause import CutStrain
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.text.expression import X
from symstat.elements.beam import Response
from symstat.methods.force.primary import MEMBER, Forces, Primary
from symstat.methods.force.products import LETTERS
from symstat.model.frame import FIXED, FREE, Frame, Support
from symstat.model.quantity import Quantity
from symstat.model.spaces import ROT, UX, UY
from symstat.results import along
from symstat.results.extremes import samples
from symstat.working import forms, layout
from symstat.working.figures import Caption, Diagram, FrameDrawing, Mark
from symstat.working.results import size
from symstat.working.steps import Label, Step, figure, label

_LONGEST_LABEL = 30


def redundant(number: int, letter: str = "X") -> Label:
    return label(letter, number + 1)


class Drawings:
    def __init__(self, primary: Primary, letter: str = "X") -> None:
        """The redundants are named by the `letter`."""
        self.letter = letter
        self.primary, self.structure = primary, primary.structure
        self.values = layout.drawing_values(self.structure.frame)
        self.frame = self.structure.frame
        self.marks: dict[Hashable, Mark] = {}
        self.cuts: dict[int, tuple[str | Expr, ...]] = {}
        for number, quantity in enumerate(primary.redundants):
            self._release(number, quantity)

    def regular(self, values: layout.Values) -> bool:
        """False where these numbers make the primary system a mechanism, although its symbols do not."""
        field = self.structure.field
        poles = field.lcm(c.parts[1] for form in self.primary.forces.values() for c in form.values())
        return not Condition(field.evaluate(field.ratio(poles), values), "!=", "").broken({})

    def figure(self, drawings: list[FrameDrawing]) -> list[Step]:
        columns = min(len(drawings), layout.columns(self.structure.frame, self.values))
        return [figure(*drawings, columns=columns)] if drawings else []

    def system(self, loads: bool = True) -> FrameDrawing:
        marks = list(self.marks.values())
        frame = replace(self.frame, loads=tuple(q for q in self.frame.loads if not isinstance(q, CutStrain)))
        return FrameDrawing(frame, self.values, loads=loads, marks=marks, member_labels=self.cuts)

    def of_cause(self, cause: Hashable, kinds: Sequence[str]) -> list[FrameDrawing]:
        """The diagrams of the loads, a unit redundant or a unit load on a node."""
        forces = self.primary.state(cause)
        if isinstance(cause, tuple):
            diagrams = self.of_unit_load(forms.dof_label(cause), forces, {}, kinds)
            return [replace(drawing, marks=[Mark(cause[0], cause[1], "1")]) for drawing in diagrams]
        if isinstance(cause, int):
            accent = "" if self.letter == "X" else "bar"
            titles = {kind: label(LETTERS[kind].lower() + accent, cause + 1) for kind in kinds}
            marks = [self.marks[cause]] if cause in self.marks else []
            return [replace(drawing, marks=marks) for drawing in self._diagrams(forces, {}, titles)]
        loaded = {index: law.loaded for index, law in enumerate(self.structure.laws)}
        return self._diagrams(forces, loaded, {kind: label(LETTERS[kind], 0) for kind in kinds})

    def of_unit_load(
        self, name: Expr, forces: Forces, own: Mapping[int, Response], kinds: Sequence[str]
    ) -> list[FrameDrawing]:
        """`own` has what a load on a member does to it as a simple beam."""
        titles = {kind: (label(LETTERS[kind].lower() + "bar"), " for ", name) for kind in kinds}
        return self._diagrams(forces, own, titles)

    def _diagrams(
        self, forces: Forces, own: Mapping[int, Response], titles: Mapping[str, Caption]
    ) -> list[FrameDrawing]:
        kinds = titles if self.regular(self.values) else {}
        return [d for k in kinds for d in self._diagram(dict(self._functions(forces, own, k)), k, titles[k])]

    def _diagram(self, functions: Mapping[int, Brackets], kind: str, title: Caption) -> list[FrameDrawing]:
        """Nothing if it is zero everywhere."""
        if not functions:
            return []
        curves = {index: self._curve(index, function) for index, function in functions.items()}
        labels = None
        parts = (part for function in functions.values() for term in function.terms for part in term)
        if any(part.expr().free_symbols - {X} for part in parts):
            labels = [place for index, f in functions.items() for place in self._labels(index, f, kind)]
        data = Diagram(curves, -1 if kind == "moment" else 1, labels, signs=kind != "moment")
        return [FrameDrawing(self.frame, self.values, title, names=False, diagram=data)]

    def _functions(
        self, forces: Forces, own: Mapping[int, Response], kind: str
    ) -> Iterator[tuple[int, Brackets]]:
        for index, law in enumerate(self.structure.laws):
            function = getattr(own[index], kind) if index in own else Brackets()
            for b in law.carried:
                function += getattr(law.units[b], kind) * forces.get((MEMBER, index, b), 0)
            if function:
                yield index, function

    def _number(self, value: Rat) -> Expr:
        return self.structure.field.evaluate(value, self.values)

    def _curve(self, index: int, function: Brackets) -> list[tuple[float, float]]:
        terms = [(float(self._number(start)), self._number(term)) for start, term in function.terms]
        return samples(along.pieces(terms, float(self._number(self.structure.axes[index].length))))

    def _labels(self, index: int, function: Brackets, kind: str) -> Iterator[tuple[int, float, Caption]]:
        """Closed forms at the ends and where a load begins; in the middle of a level or a curved diagram."""
        field, L = self.structure.field, self.structure.axes[index].length
        places = [field.zero, *(start for start, _ in function.terms if start and start != L), L]
        if len(places) == 2:
            first, middle, last = (at(function.terms[0][1], place) for place in (field.zero, L / 2, L))
            places = [L / 2] if first == middle == last else places + [L / 2] * (first + last != middle * 2)
        for place in places:
            distance = float(self._number(place))
            reached = (term for start, term in function.terms if float(self._number(start)) <= distance)
            if value := at(field.sum(reached), place):
                shown = forms.written(-value if kind == "moment" and self._number(value) < 0 else value)
                yield from [(index, distance, shown)] if size(shown) <= _LONGEST_LABEL else []

    def _release(self, number: int, quantity: Quantity) -> None:
        frame, node, name = self.frame, quantity.nodes[0], redundant(number, self.letter)
        if quantity.kind in frame.space.reactions:
            axis = frame.space.reactions.index(quantity.kind)
            self.frame = replace(frame, supports={**frame.supports, node: _freed(frame.supports[node], axis)})
            self.marks[number] = Mark(node, axis, name)
            return
        index, reverse = frame.find_member(*quantity.nodes)
        member = frame.members[index]
        if member.lateral or member.bend and quantity.kind == "moment":  # no hinge is drawn for these
            self.cuts[index] = (*self.cuts.get(index, ("released:",)), " ", name)
        elif quantity.kind == "M":
            joints = (member.joints[0], FREE) if reverse else (FREE, member.joints[1])
            members = (*frame.members[:index], replace(member, joints=joints), *frame.members[index + 1 :])
            self.frame = replace(frame, members=members)
            self.marks[number] = Mark(node, ROT, name)
        elif quantity.kind == "moment":
            self.frame, hinge = self._hinged(index, reverse, quantity.at)
            self.marks[number] = Mark(hinge, ROT, name)
        else:
            self.cuts[index] = (*self.cuts.get(index, ("cut:",)), " ", name)

    def _hinged(self, index: int, reverse: bool, distance: Expr) -> tuple[Frame, str]:
        """A hinge inside a member, drawn as the end of a second member that lies on it."""
        frame, axis = self.frame, self.structure.axes[index]
        member, name = frame.members[index], " " * len(frame.nodes)
        distance = axis.length.expr() - distance if reverse else distance
        x, y = frame.nodes[member.i]
        point = x + distance * axis.cos.expr(), y + distance * axis.sin.expr()
        stub = replace(member, j=name, joints=(member.joints[0], FREE), slides=(member.slides[0], ()))
        return replace(frame, nodes={**frame.nodes, name: point}, members=(*frame.members, stub)), name


def _freed(support: Support, axis: int) -> Support:
    """A support without its reaction along a global axis."""
    stiffness = list(support.stiffness)
    if axis in (UX, UY) and support.angle != 0:
        both = FREE not in stiffness[:ROT]
        stiffness[UX] = stiffness[UY] = FIXED if both else FREE
        support = replace(support, angle=support.angle * 0)
    stiffness[axis] = FREE
    return replace(support, stiffness=tuple(stiffness))
