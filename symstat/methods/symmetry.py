"""Solve a symmetric frame by halves, with any linear method, and superpose the two results.

The whole is rebuilt from the node displacements and the end forces of the halves. Its equilibrium is then
checked against the loads as they were written.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from symstat.algebra.calculus import NoClosedForm
from symstat.algebra.linear import ONE, Linear
from symstat.algebra.rational import Rat
from symstat.errors import LimitError, SymstatError
from symstat.limits import checkpoint
from symstat.mechanics import statics
from symstat.mechanics.kinematics import Kinematics
from symstat.mechanics.member import AXIAL, END, START
from symstat.mechanics.results import Results
from symstat.mechanics.state import State
from symstat.mechanics.structure import ROT, UX, UY, Dof, Structure
from symstat.methods.force_statics import require_stable
from symstat.methods.symmetry_axis import find_mirror
from symstat.methods.symmetry_halves import DROPPED, NAMES, Halves
from symstat.methods.symmetry_loads import anchor_force
from symstat.model.frame import Frame
from symstat.model.quantity import DISPLACEMENTS, Quantity

_ITERATED = 1.0  # each half has passed the equilibrium check at its own method's tolerance


def split(frame: Frame) -> Halves:
    """Find the axis of a frame and cut it there. Raises `NotSymmetric` with the reason."""
    try:
        structure = Structure(frame)
    except NoClosedForm:  # the halves raise it again, unless their method may integrate numerically
        structure = Structure(frame, quadrature=True)
    require_stable(structure)
    return Halves(find_mirror(structure))


def solve(frame: Frame, solver: Callable[[Frame], Results]) -> Superposed:
    """Solve each half that carries a load by `solver`."""
    halves = split(frame)
    frames = {sign: halves.half(sign) for sign in NAMES}
    parts = {}
    for sign, half in frames.items():
        try:
            if half.loads:
                parts[sign] = solver(half)
        except LimitError:
            raise
        except SymstatError as error:
            raise type(error)(f"In the {NAMES[sign]} half: {error}") from None
    return Superposed(halves, frames, parts)


class Superposed(State):
    """`frames` holds both halves by their sign, and `parts` the results of those that are loaded."""

    def __init__(self, halves: Halves, frames: Mapping[int, Frame], parts: Mapping[int, Results]) -> None:
        self.halves, self.frames, self.parts = halves, frames, parts
        self.structure = structure = halves.mirror.structure
        exact = all(part.exact for part in parts.values())
        substituted = any(part.frame.symbols != frames[sign].symbols for sign, part in parts.items())
        self._values = structure.frame.values if substituted or not exact else {}
        if self._values:
            self.structure = structure = Structure(structure.frame.numeric(), structure.quadrature)
        self._read: dict[tuple[int, Quantity], Rat] = {}
        forces = [self._basic_forces(index) for index in range(len(structure.laws))]
        motion = {dof: Linear.of(self._movement(dof)) for dof in structure.dofs}
        self._restore_hinges(motion, forces)
        self._restore_anchor(motion)
        # What statics leaves open is settled anew, since a half counts a rigid member on the axis in full.
        forces, notes = statics.with_constraints(Kinematics(structure), forces, {})
        notes += [
            f"In the {NAMES[sign]} half: {note}"
            for sign, part in parts.items()
            for note in part.notes
            if note not in structure.notes and not note.startswith("Statics leaves")
        ]
        super().__init__(structure, motion, forces, notes=notes, tolerance=None if exact else _ITERATED)

    def details(self) -> dict[str, Any]:
        halves = {NAMES[sign]: part.details() for sign, part in self.parts.items()}
        return {"symmetry": {"axis": self.halves.mirror.line.name, "halves": halves}}

    def _converted(self, expr: sympy.Expr) -> Rat:
        exact = {number: sympy.Rational(number) for number in expr.atoms(sympy.Float)}
        return self.structure.field(expr.xreplace({**exact, **self._values}))

    def _sum(self, quantity: Quantity, mirrored: bool) -> Rat:
        """A quantity of the kept side, summed over the halves. Across the axis one of them changes sign."""
        total = self.structure.field.zero
        for sign, part in self.parts.items():
            if (sign, quantity) not in self._read:
                checkpoint("superposing the halves")
                expr = part.value(quantity).expr() if isinstance(part, State) else part.formula(quantity).expr
                self._read[sign, quantity] = self._converted(expr)
            total += self._read[sign, quantity] * (sign if mirrored else 1)
        return total

    def _end_force(self, kind: str, i: str, j: str) -> Rat:
        halves, images = self.halves, self.halves.mirror.images
        mirrored = (halves.sides[i] or halves.sides[j]) == DROPPED
        i, j = (images[i], images[j]) if mirrored else (i, j)
        index, _ = halves.frame.find_member(i, j)
        quantity = Quantity(kind, (i, halves.cuts[index].node if index in halves.cuts else j))
        handed = -1 if kind == "M" else 1  # a mirror reverses the sense of a moment
        if halves.on_axis(index):
            return self._sum(quantity, False) + self._sum(quantity, True) * handed
        return self._sum(quantity, mirrored) * (handed if mirrored else 1)

    def _basic_forces(self, index: int) -> dict[int, Linear]:
        i, j = self.structure.frame.members[index].nodes
        ends = {AXIAL: ("N", j, i), START: ("M", i, j), END: ("M", j, i)}
        return {b: Linear.of(self._end_force(*end)) for b, end in ends.items()}

    def _movement(self, dof: Dof) -> Rat:
        (node, axis), mirror = dof, self.halves.mirror
        mirrored = self.halves.sides[node] == DROPPED
        kept = mirror.images[node] if mirrored else node
        if axis != ROT:
            ux, uy = (self._sum(Quantity(kind, (kept,)), mirrored) for kind in DISPLACEMENTS[:ROT])
            moved: tuple[Rat, Rat] = mirror.line.reflect(ux, uy) if mirrored else (ux, uy)
            return moved[axis]
        if any(node == i for i, _ in mirror.evened):
            return self.structure.field.zero  # `_restore_hinges` finds it
        return self._sum(Quantity("rot", (kept,)), mirrored) * (-1 if mirrored else 1)

    def _restore_hinges(self, motion: dict[Dof, Linear], forces: statics.Forces) -> None:
        """An end that the halves took as hinged carries its node's moment, and the node turns with it."""
        structure = self.structure
        ends = {i: structure.frame.find_member(i, j) for i, j in self.halves.mirror.evened}
        for node, (index, end) in ends.items():
            forces[index][START + end] = Linear.of(
                structure.node_loads.get((node, ROT), structure.field.zero)
            )
        for node, (index, end) in ends.items():
            law, chord = structure.laws[index], structure.chord(index)[1].substitute(motion)
            own = law.deformation(START + end).substitute(forces[index])
            motion[node, ROT] = chord + own + forces[index][START + end] * (law.joints[end] or 0)

    def _restore_anchor(self, motion: dict[Dof, Linear]) -> None:
        """Slide the frame as a rigid body until its one restraint across the axis is met."""
        mirror = self.halves.mirror
        if not mirror.anchor:
            return
        anchor = self.structure.restraints[mirror.structure.restraints.index(mirror.anchor)]
        slide = -anchor.stretch.substitute(motion).get(ONE, self.structure.field.zero)
        if anchor.stiffness:
            slide -= self._converted(anchor_force(mirror).expr()) / anchor.stiffness
        for node in self.structure.frame.nodes:
            for axis in (UX, UY):
                motion[node, axis] += Linear.of(slide * anchor.direction.get((anchor.node, axis), 0))
