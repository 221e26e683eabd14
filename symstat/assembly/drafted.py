"""A `Structure` whose numbers are drafts, so that nothing that is built on it can swell.

Each member's law is derived on its own, in exact arithmetic, and enters under the names that a book would
give it: k = EI/l, n = EA/l, and the fixed-end forces.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from symstat.assembly import freedoms, messages
from symstat.assembly.alone import Alone
from symstat.assembly.freedoms import Restraint
from symstat.assembly.structure import Structure
from symstat.assembly.typical import guessed, nearby, typical
from symstat.core.algebra.field import Field
from symstat.core.algebra.formula import Condition
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored, tidy
from symstat.core.limits import checkpoint
from symstat.core.staging.drafts import Draft, Workbook
from symstat.core.staging.notation import Notation
from symstat.core.staging.stages import tags
from symstat.core.text.expression import X
from symstat.elements.beam import AXIAL, END, START, MemberLaw, inverted
from symstat.elements.bed import BED_END
from symstat.model.frame import FIXED, Frame, Member
from symstat.model.spaces import Axis, Triad

MEMBERS = "Members"


class StagedStructure(Structure):
    """Drafts the members of `whole` as they stand there, or else derives each one alone.

    `parts` are the exact structures that it rests on.
    """

    def __init__(
        self, frame: Frame, notation: Notation, quadrature: bool = False, whole: Structure | None = None
    ) -> None:
        frame = frame.numeric() if quadrature else frame
        self.frame, self.notation, self.quadrature = frame, notation, quadrature
        self.alone = Alone(frame, quadrature)
        keys = [index if whole else self.alone.key(index) for index in range(len(frame.members))]
        firsts = {key: index for index, key in reversed(list(enumerate(keys)))}
        parts = {}
        for index in sorted(firsts.values()):
            checkpoint(f"deriving member {index + 1} of {len(keys)}")
            parts[index] = whole or self.alone.structure(index)
        supports = [whole] if whole else [self.alone.support(node) for node in frame.supports]
        self.parts = list(dict.fromkeys([*parts.values(), *supports]))
        self.infinite = [quantity for part in self.parts for quantity in part.infinite]
        margins = [condition.expr for condition in self.conditions if not condition.expr.is_Symbol]
        self.book = Workbook(notation.stages, nearby(typical(frame, margins) or guessed(frame)))
        self.field = self.book  # type: ignore[assignment]
        self.book.section = MEMBERS
        for name in (*notation.own, *sorted(notation.lengths, key=str)):
            if not notation.stages.written_out(name).has(sympy.Abs):  # it equals its argument only here
                self.book.prefer(name)
        self.stiffnesses: set[Symbol] = set()
        self._tags = tags(frame.nodes)
        self.dofs = freedoms.dofs_of(frame)
        drafted = {
            index: DraftedMember(self, index, part, index if whole else 0) for index, part in parts.items()
        }
        self.members = [drafted[firsts[key]] for key in keys]
        self.axes, self.laws = [m.axis for m in self.members], [m.law for m in self.members]  # type: ignore[misc]
        self.chords = [member.chord for member in self.members]
        self.lateral = [member.lateral for member in self.members if member.lateral]  # type: ignore[misc]
        self.restraints = [self._drafted(r) for support in supports for r in support.restraints]
        self.node_loads = {dof: self.draft(size) for dof, size in whole.node_loads.items()} if whole else {}
        if not whole:
            self._load_nodes([self.alone.on_nodes(firsts[key], parts[firsts[key]]) for key in keys])

    def _load_nodes(self, on_ends: list[list[Rat]]) -> None:
        def number(size: Expr) -> Draft:
            return self.draft(Field(size.free_symbols, signed)(size))  # which sees |P| in sqrt(P**2)

        signed, count = self.frame.signed, len(self.frame.space.freedoms)
        self.node_loads = freedoms.summed(freedoms.loads_of(self.frame).forces, number)
        for member, sizes in zip(self.frame.members, on_ends, strict=True):
            freedoms.add(self.node_loads, member.i, map(self.draft, sizes[:count]))
            freedoms.add(self.node_loads, member.j, map(self.draft, sizes[count:]))
        freedoms.require_held(self.frame, self.dofs, self.node_loads)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        found = [c for part in self.parts for c in part.geometry.conditions]
        found += [
            Condition(s, ">=", f"{s} must not be negative") for s in sorted(self.frame.positive, key=str)
        ]
        return tuple(dict.fromkeys(found))

    @property
    def approximate(self) -> bool:
        return any(part.approximate for part in self.parts)

    @property
    def notes(self) -> list[str]:
        own = [note for part in self.parts for note in part.notes]
        return list(dict.fromkeys([*own, *messages.on_model(self.frame)]))

    def name(self, letter: str, *nodes: str) -> str:
        """The spelling of a letter with nodes, or a member's own end, as its index."""
        tags = [self._tags[node] for name in nodes for node in name.split(",")]
        return f"{letter}_{('' if all(len(tag) == 1 for tag in tags) else '_').join(tags)}"

    def draft(self, value: Rat, name: str = "c_") -> Draft:
        """An exact value as one name, unless it is brief."""
        if not value:
            return self.book.zero
        return self.book.given(self.notation.with_lengths(tidy(value)), name)

    def _drafted(self, restraint: Restraint[Rat]) -> Restraint[Rat]:
        direction = Linear({dof: self.draft(share) for dof, share in restraint.direction.items()})
        stiffness = None if restraint.stiffness is None else self.draft(restraint.stiffness)
        return Restraint(restraint.node, restraint.axis, direction, stiffness, self.draft(restraint.imposed))

    def handed_on(self, index: int) -> Linear:
        dofs = self.element(index).dofs
        return Linear({dof: size for dof, size in zip(dofs, self.members[index].handed, strict=True) if size})


class DraftedMember:
    """The member `index` of the structure, which is the member `place` of `part`."""

    def __init__(self, structure: StagedStructure, index: int, part: Structure, place: int) -> None:
        book, member, axis, law = (
            structure.book,
            part.frame.members[place],
            part.axes[place],
            part.laws[place],
        )
        i, j = member.nodes
        length = structure.notation.with_lengths(factored(axis.length))
        self.length = book.given(length, structure.name("l", i, j))
        self.dx, self.dy = (
            book.given(factored(part.field(side)), structure.name(letter, i, j))
            for side, letter in zip(structure.frame.chord(index), ("dx", "dy"), strict=False)
        )
        sloping = self.dx and self.dy or member.lateral
        cos, sin = (
            (self.dx / self.length, self.dy / self.length)
            if sloping
            else (book(axis.cos.expr()), book(axis.sin.expr()))
        )
        if sloping and member.EA is not FIXED and not member.lateral:
            cos, sin = book.name(cos, structure.name("cx", i, j)), book.name(sin, structure.name("cy", i, j))
        self.axis = Axis(self.length, cos, sin)
        self.chord: Axis[Rat] | Triad[Rat] = Axis(self.length, cos, sin)
        self.law, self.lateral = DraftedLaw(structure, member, law, self.length), None
        if isinstance(chord := part.chords[place], Triad):
            units = ([structure.draft(share) for share in unit] for unit in (chord.x, chord.y, chord.z))
            self.chord = Triad(self.length, *units)
            self.lateral = DraftedLaw(structure, member, part.lateral[place], self.length, plane=1)
        element = part.element(place)
        handed, zero = element.handed_on(), part.field.zero
        names = [structure.name(key, *ends) for ends in ((i, j), (j, i)) for key in part.frame.space.forces]
        names += [structure.name("F", node) for node, _ in member.own_dofs]
        self.handed = [
            structure.draft(handed.get(dof, zero), name)
            for dof, name in zip(element.dofs, names, strict=True)
        ]


class DraftedLaw:
    """A `MemberLaw`, as far as the methods ask it, in drafts."""

    def __init__(
        self, structure: StagedStructure, member: Member, law: MemberLaw, length: Draft, plane: int = 0
    ) -> None:
        self.structure, self.member, self.exact, self.length = structure, member, law, length
        self.basics, self.carried, self.plane = law.basics, law.carried, plane
        self._deformations: dict[int, Linear] = {}

    def _form(self, form: Linear, basic: int, letter: str, constant: str, power: int) -> Linear:
        """A row of the stiffness (`power` 1) or of the flexibility (-1), with names from these letters."""
        structure, book = self.structure, self.structure.book
        nodes = self.member.nodes[:: -1 if basic in (END, BED_END) else 1]
        EI, EA, _ = self.member.sections(self.plane).values()
        section = EA if basic == AXIAL else EI
        plain = section is not FIXED and not section.has(X)

        def share(key: Hashable) -> Rat:
            return form[key] * (self.exact.length / form[key].field(section)) ** power

        def unit() -> Draft:
            """EI/l or EA/l, or its reciprocal."""
            name = structure.name(letter, *self.member.nodes)
            draft = book.name((book(section) / self.length) ** power, name)
            structure.stiffnesses |= draft.expr().free_symbols
            return draft

        drafted = Linear()
        if ONE in form:
            used = form[ONE].field.used(*form[ONE].parts)
            stiff = plain and power > 0 and any(g.atom in section.free_symbols for g in used)
            if stiff and any(g.is_root for g in used):
                # A kink or a slip in a sloping member: its length must enter as it does in the stiffness.
                drafted[ONE] = structure.draft(share(ONE)) * unit()
            else:
                drafted = Linear.of(structure.draft(form[ONE], structure.name(constant, *nodes)))
        for key in sorted(form.keys() - {ONE}):
            if plain and (number := share(key).expr()).is_Rational:  # as on a prismatic member
                drafted[key] = book(number) * unit()
            else:
                drafted[key] = structure.draft(
                    form[key], structure.name(letter + "c" * (key != basic), *nodes)
                )
                structure.stiffnesses |= drafted[key].expr().free_symbols
        return drafted

    @cached_property
    def stiffness(self) -> dict[int, Linear]:
        if self.exact.tangents:  # a curved member's flexibility is far shorter than its inverse
            rows = inverted(self, self.structure.book.one)[0].items()
            name = self.structure.book.name
            return {
                b: Linear({k: name(c, "F_" if k == ONE else "k_") for k, c in row.items()}) for b, row in rows
            }
        axial, bending = (("t", "Tbar"), ("ky", "Mybar")) if self.plane else (("n", "Nbar"), ("k", "Mbar"))
        letters = (axial, bending, bending, ("kb", "Rbar"), ("kb", "Rbar"))
        return {b: self._form(form, b, *letters[b], 1) for b, form in self.exact.stiffness.items()}

    @cached_property
    def tangents(self) -> list[tuple[Draft, Draft]] | None:
        draft = self.structure.draft
        return [(draft(cos), draft(sin)) for cos, sin in self.exact.tangents or ()] or None

    @cached_property
    def constraints(self) -> list[Linear]:
        draft = self.structure.draft
        return [Linear({key: draft(c) for key, c in form.items()}) for form in self.exact.constraints]

    @cached_property
    def joints(self) -> list[Draft | None]:
        return [None if joint is None else self.structure.draft(joint) for joint in self.exact.joints]

    def deformation(self, basic: int) -> Linear:
        if basic not in self._deformations:
            letters = ("g", "ebar") if basic == AXIAL else ("f", "thetabar")
            letters = (letters[0] + "y", letters[1]) if self.plane else letters
            self._deformations[basic] = self._form(self.exact.deformation(basic), basic, *letters, -1)
        return self._deformations[basic]

    def between_nodes(self, basic: int) -> Linear:
        spring = self.joints[basic - START] if basic in (START, END) else None
        return self.deformation(basic) + (Linear.of(spring, basic) if spring else Linear())

    def twin(self) -> DraftedLaw:
        unit = Member(*self.member.nodes, EI=sympy.S.One, EA=sympy.S.One)
        return DraftedLaw(self.structure, unit, self.exact.twin(), self.length)

    @cached_property
    def from_loads(self) -> list[tuple[Draft, Draft]]:
        name, draft = self.structure.name, self.structure.draft
        return [
            (draft(N, name("N0", *nodes)), draft(V, name("V0", *nodes)))
            for (N, V), nodes in zip(
                self.exact.from_loads, (self.member.nodes, self.member.nodes[::-1]), strict=True
            )
        ]
