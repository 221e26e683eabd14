"""Stiffness matrices of a member, as the general matrix method assembles them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import sympy
from sympy import ImmutableMatrix, S

from symstat.analysis.linear.stiffness import member_matrix
from symstat.catalogue.entry import Derived, Entry, Group
from symstat.catalogue.members import beam as one
from symstat.catalogue.members.beam import PRISMATIC, PROPPED, SEMI_RIGID, SHEAR, MemberKind
from symstat.catalogue.setting import drawing, matrix_steps
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.tidy import factored
from symstat.elements.beam import AXIAL
from symstat.model.spaces import ROT, UX, UY, Dof
from symstat.working.figures import Mark
from symstat.working.steps import (
    Figure,
    Heading,
    Step,
    equation,
    figure,
    joined,
    label,
    sentence,
    text,
    times,
)

NAMES = {
    (node, axis): label(letter, node)
    for node in "ij"
    for axis, letter in ((UX, "u"), (UY, "v"), (ROT, "varphi"))
}
_LETTERS, _INDICES = {UX: "u", UY: "v", ROT: "φ"}, {"i": "ᵢ", "j": "ⱼ"}
ALL = tuple(NAMES)
ACROSS = tuple(dof for dof in ALL if dof[1] != UX)


def _matrix(rows: Sequence[Linear], keys: Sequence[object]) -> ImmutableMatrix:
    return ImmutableMatrix([[factored(row[key]) if key in row else S.Zero for key in keys] for row in rows])


def _derive(section: MemberKind, dofs: Sequence[Dof]) -> Derived:
    rows = member_matrix(section.structure, 0)
    return Derived(_matrix([rows[dof] for dof in dofs], dofs), partial(_working, section, dofs))


def _working(section: MemberKind, dofs: Sequence[Dof]) -> Iterator[Step]:
    law, deformations = section.law, section.structure.deformations(0)
    basic = [b for b in deformations if b != AXIAL or dofs == ALL]
    yield from one.slope_deflection_working(law)
    yield Heading("From the chord to the nodes", 2)
    forces = joined((label("N"), one.M_I, one.M_J)[b] for b in basic)
    stretch = ", and the axial force works on the elongation" if AXIAL in basic else ""
    work = f"The end moments work on the rotations from the chord{stretch}."
    said = "{} The column of {} equals {} times the column of those deformations, where"
    yield sentence(said, work, forces, label("S"))
    yield from matrix_steps(label("S"), _matrix([law.stiffness[b] for b in basic], basic))
    yield text("The displacements of the nodes turn the chord by")
    chord = section.structure.chord(0)[1]
    yield equation(one.PSI, sympy.factor(sympy.Add(*(factored(c) * NAMES[dof] for dof, c in chord.items()))))
    moved = joined(NAMES[dof] for dof in dofs)
    yield text("So the deformations equal ", label("B"), " times the column of ", *moved, ", where")
    yield equation(label("B"), _matrix([deformations[b] for b in basic], dofs))
    yield text("By virtual work the transpose of ", label("B"), " gives the forces on the ends. Hence")
    yield equation(label("K"), times(label("B") ** label("T"), times(label("S"), label("B"))))


def _sketch(section: MemberKind, dofs: Sequence[Dof]) -> Figure:
    marks = [Mark(node, axis, NAMES[node, axis]) for node, axis in dofs]
    frame = one.span({}, section=section.keys)
    return figure(drawing(frame, marks=marks), caption="The displacements of the ends.")


def _entry(name: str, title: str, section: MemberKind, dofs: Sequence[Dof] = ALL) -> Entry:
    order = ", ".join(_LETTERS[axis] + _INDICES[node] for node, axis in dofs)
    signs = f"Rows and columns are in the order {order}. Each end force acts along its displacement."
    source = f"{one.BOOK}, 2.5 and 2.6" if section in (PRISMATIC, PROPPED) else one.EQUATIONS
    sketch, assumptions = partial(_sketch, section, dofs), (one.THEORY, section.assumption)
    group = Group("member", "", sketch, f"{one.SIGNS} {signs}", assumptions, source)
    variables = (one.AXIAL_STIFFNESS, *section.variables) if dofs == ALL else section.variables
    return group.entry(name, title, (label("K"), None), variables, partial(_derive, section, dofs))


def entries() -> list[Entry]:
    return [
        _entry("stiffness_matrix", "Stiffness matrix, 6 × 6", PRISMATIC),
        _entry("stiffness_matrix_propped", "Stiffness matrix of a propped member, hinged at j", PROPPED),
        _entry("stiffness_matrix_shear", "Stiffness matrix with shear strain (Timoshenko)", SHEAR),
        _entry("stiffness_matrix_semi_rigid", "Stiffness matrix with semi-rigid ends", SEMI_RIGID),
        _entry("bending_matrix", "Stiffness matrix for bending alone, 4 × 4", PRISMATIC, ACROSS),
        _entry("bending_matrix_propped", "Stiffness matrix for bending, propped, 3 × 3", PROPPED, ACROSS[:3]),
    ]
