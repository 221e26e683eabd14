"""Solve a symmetric frame by halves, with any linear method, and superpose the two results.

The whole is rebuilt from the node displacements and the end forces of the halves. Its equilibrium is then
checked against the loads as they were written.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from sympy import Expr, Float, Rational

from symstat.assembly import statics
from symstat.assembly.freedoms import is_own
from symstat.assembly.kinematics import Kinematics
from symstat.assembly.messages import OfLowering
from symstat.assembly.structure import Structure
from symstat.core.algebra.formula import Condition, Formula
from symstat.core.algebra.linear import ONE, Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import LimitError, SymstatError
from symstat.core.limits import checkpoint
from symstat.elements.beam import AXIAL, END, START
from symstat.methods.force.statics import require_stable
from symstat.methods.relaxation.numbers import trial_values
from symstat.methods.symmetry.axis import find_mirror
from symstat.methods.symmetry.halves import DROPPED, NAMES, Halves
from symstat.methods.symmetry.loads import anchor_force
from symstat.model.frame import Frame
from symstat.model.quantity import DISPLACEMENTS, Quantity
from symstat.model.spaces import ROT, UX, UY, Dof
from symstat.results.base import Results
from symstat.results.state import State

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
            raise error.at(f"In the {NAMES[sign]} half") from None
    asked = (isinstance(part, State) and part.structure.quadrature for part in parts.values())
    if halves.mirror.structure.quadrature and not any(asked):
        Structure(frame)  # the halves had closed forms only because `split` put in the values
    return Superposed(halves, frames, parts)


class Share:
    """What the results of one half mean for the whole frame, in the field of `structure`."""

    def __init__(self, halves: Halves, sign: int, results: Results, convert: Callable[[Expr], Rat]) -> None:
        self.halves, self.sign, self.results, self.convert = halves, sign, results, convert
        self._known: dict[Quantity, Rat] = {}

    def _read(self, kind: str, *nodes: str) -> Rat:
        quantity, results = Quantity(kind, nodes), self.results
        if quantity not in self._known:
            checkpoint("superposing the halves")
            expr = (
                results.value(quantity).expr()
                if isinstance(results, State)
                else results.formula(quantity).expr
            )
            self._known[quantity] = self.convert(expr)
        return self._known[quantity]

    def end_force(self, kind: str, i: str, j: str) -> Rat:
        """M or N at the end i of a member."""
        halves, images = self.halves, self.halves.mirror.images
        across = -self.sign if kind == "M" else self.sign  # a mirror reverses the sense of a moment
        mirrored = (halves.sides[i] or halves.sides[j]) == DROPPED
        i, j = (images[i], images[j]) if mirrored else (i, j)
        index, _ = halves.frame.find_member(i, j)
        force = self._read(kind, i, halves.cuts[index].node if index in halves.cuts else j)
        return force * (1 + across if halves.on_axis(index) else across if mirrored else 1)

    def movement(self, node: str, axis: int) -> Rat:
        mirror = self.halves.mirror
        if self.halves.sides[node] != DROPPED:
            return self._read(DISPLACEMENTS[axis], node)
        if axis == ROT:
            return self._read("rot", mirror.images[node]) * -self.sign
        image: Rat = mirror.line.reflect(*(self._read(kind, mirror.images[node]) for kind in ("ux", "uy")))[
            axis
        ]
        return image * self.sign


class Superposed(State):
    """`frames` holds both halves by their sign, and `parts` the results of those that are loaded."""

    def __init__(self, halves: Halves, frames: Mapping[int, Frame], parts: Mapping[int, Results]) -> None:
        self.halves, self.frames, self.parts = halves, frames, parts
        structure = halves.mirror.structure
        exact = all(part.exact for part in parts.values())
        substituted = any(part.frame.symbols != frames[sign].symbols for sign, part in parts.items())
        self._values = structure.frame.values if substituted or not exact else {}
        frame = structure.frame.numeric() if substituted else structure.frame
        if self._values or not exact:
            numeric = frame.numeric()  # the check of equilibrium needs numbers for common factors too
            structure = Structure(numeric, structure.quadrature)
            structure.frame = numeric if exact else replace(numeric, values=trial_values(numeric))
        self.structure, self.field = structure, structure.field
        self.shares = {sign: Share(halves, sign, part, self._converted) for sign, part in parts.items()}
        forces = [self._basic_forces(*member.nodes) for member in structure.frame.members]
        hinges = {(i, ROT) for i, _ in halves.mirror.evened}
        known = (dof for dof in structure.dofs if dof not in hinges and not is_own(dof))
        motion = {dof: self._sum(Share.movement, *dof) for dof in known}
        self._restore_anchor(motion)
        for i, j in halves.mirror.evened:  # the halves took this end as hinged; it carries its node's moment
            index, end = structure.frame.find_member(i, j)
            forces[index][START + end] = Linear.of(structure.node_loads.get((i, ROT), self.field.zero))
        motion = statics.fitted(structure, motion, forces)
        notes = [(sign, note) for sign, part in parts.items() for note in part.notes]
        told = [f"In the {NAMES[sign]} half: {n}" for sign, n in notes if not isinstance(n, OfLowering)]
        if any(law.constraints for law in structure.laws):
            # What statics leaves open is settled anew: a half counts a rigid member on the axis in full.
            forces, limits = statics.with_constraints(Kinematics(structure), forces, {})
            told += limits
        super().__init__(structure, motion, forces, notes=told, tolerance=None if exact else _ITERATED)
        self.frame = frame

    def formula(self, quantity: Quantity) -> Formula:
        found = super().formula(replace(quantity, at=quantity.at and quantity.at.xreplace(self._values)))
        return replace(found, name=str(quantity))

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """Those of the whole, and those of an iteration, whose numbers hold for one set of values."""
        iterated = (part for part in self.parts.values() if isinstance(part, State) and not part.exact)
        return (*super().conditions, *(condition for part in iterated for condition in part.conditions))

    def details(self) -> dict[str, Any]:
        halves = {NAMES[sign]: part.details() for sign, part in self.parts.items()}
        return {"symmetry": {"axis": self.halves.mirror.line.name, "halves": halves}}

    def _converted(self, expr: Expr) -> Rat:
        exact = {number: Rational(number) for number in expr.atoms(Float)}
        return self.field(expr.xreplace({**exact, **self._values}))

    def _sum(self, read: Callable[..., Rat], *place: str | int) -> Linear:
        return Linear.of(self.field.sum(read(share, *place) for share in self.shares.values()))

    def _basic_forces(self, i: str, j: str) -> dict[int, Linear]:
        ends = {AXIAL: ("N", j, i), START: ("M", i, j), END: ("M", j, i)}
        return {b: self._sum(Share.end_force, *end) for b, end in ends.items()}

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
