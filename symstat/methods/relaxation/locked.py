"""The frame with every joint and every sway locked, from which all relaxation methods start.

What a person settles beforehand is condensed: overhangs, pinned ends, ends that slide, and
translations that bend nothing.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sympy import Expr, S, Symbol

from symstat.analysis.linear.displacement import Equations
from symstat.analysis.linear.reduction import reduce_frame
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import MethodError, SingularError, listing
from symstat.elements.beam import AXIAL, END, START
from symstat.methods.relaxation.system import End, MomentForms, eliminate, varying
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.spaces import ROT, UY, Dof


class Unsuitable(MethodError):
    """Why a method does not suit a model, and a method that does."""

    def __init__(self, reason: str, instead: str = "cross") -> None:
        super().__init__(reason)
        self.instead = instead

    def of(self, method: str, frame: Frame) -> MethodError:
        releases = listing(member.releases for member in frame.members if member.releases)
        model = f"this model, with its {releases}" if releases else "this model"
        advice = f"Use --method {self.instead}."
        return MethodError(f"The {method} method does not suit {model}: {self}.", advice=advice)


def structure_of(frame: Frame) -> Structure:
    """An iteration needs only numbers, so an integral with no closed form is taken numerically."""
    try:
        return Structure(frame)
    except NoClosedForm:
        return Structure(frame, quadrature=True)


def trial_values(frame: Frame) -> dict[Symbol, Expr]:
    """The model's `[values]`, and 1 for every other symbol."""
    return dict.fromkeys(frame.symbols, S.One) | dict(frame.values)


class Locked:
    """`system` holds the end moments. The pinned ends at the nodes in `relaxed` stay joints."""

    def __init__(self, frame: Frame, relaxed: Collection[str] = ()) -> None:
        self.reduction, self.relaxed = reduce_frame(frame), relaxed
        core = self.reduction.frame.nodes
        # With an overhang's nodes last, none of them stands for a movement of the rest of the frame.
        self.equations = Equations(structure_of(replace(frame, nodes={**core, **frame.nodes})))
        self.structure, self.kinematics = self.equations.structure, self.equations.kinematics
        self.frame, self.field = self.structure.frame, self.structure.field
        self.members = [m for m, member in enumerate(frame.members) if set(member.nodes) <= core.keys()]
        self._refuse_rigid_members()
        self.pinned = [End(*nodes) for nodes in self.reduction.pinned if nodes[0] not in relaxed]
        self.guided, free = self._guided(), self.kinematics.unknowns
        outside = [dof for dof in free if dof[0] not in core]  # of overhangs, and of ends that slide
        pins = [(end.joint, ROT) for end in self.pinned if (end.joint, ROT) in free]
        self.condensed = self._condense(outside + pins + self.guided)
        """The movements that are not locked, as forms in those that are."""
        moments = self._moments()
        balances = {dof: self._balance(dof, moments) for dof in free if dof not in self.condensed}
        movements = ((dof, Linear.of(self.field.one, dof)) for dof in balances)
        self.system = MomentForms(dict([*moments.items(), *movements]), balances)

    def number(self, value: Rat) -> float:
        with suppress(TypeError, ZeroDivisionError):
            if math.isfinite(found := float(self.field.evaluate(value, self.frame.values))):
                return found
        cause = "A coefficient of the iteration has no finite value."
        raise SingularError(cause, advice="Use --method displacement.")

    def level(self, node: str) -> float:
        return self.number(self.structure.geometry.points[node][UY])

    def _mode(self, dof: Dof) -> list[Dof]:
        return [moved for moved in self.kinematics.modes[dof] if moved[0] in self.reduction.frame.nodes]

    def _refuse_rigid_members(self) -> None:
        for dof in self.kinematics.unknowns:
            moved = self._mode(dof)
            if len(moved) > 1 and any(axis == ROT for _, axis in moved):
                nodes = {node for node, _ in moved}
                members = (self.frame.members[m] for m in self.members)
                rigid = [m.name for m in members if m.EI is FIXED and not m.bar and nodes & set(m.nodes)]
                reason = f"joint {dof[0]} cannot turn alone, since {listing(rigid)} is rigid"
                raise Unsuitable(reason, "displacement")

    def _guided(self) -> list[Dof]:
        """The translations of single member ends in sliding clamps, as on an axis of symmetry."""
        degree = Counter(node for m in self.members for node in self.frame.members[m].nodes)
        clamps = {node for node, support in self.frame.supports.items() if support.stiffness[ROT] is FIXED}
        return [
            dof
            for dof in self.kinematics.sways
            if dof[0] in clamps and degree[dof[0]] == 1 and {node for node, _ in self._mode(dof)} == {dof[0]}
        ]

    def _condense(self, movements: list[Dof]) -> dict[Dof, Linear]:
        """Solve for the movements, and for the translations that then call up no moment."""
        equilibrium = self.equations.equilibrium
        solved = eliminate([equilibrium[dof] for dof in movements], movements)
        moments = (forces[b] for forces in self.equations.members for b in (START, END))
        bending = {key for moment in moments for key in moment.substitute(solved)}
        idle = [dof for dof in self.kinematics.sways if dof not in bending and dof not in solved]
        return eliminate([equilibrium[dof] for dof in movements + idle], movements + idle) if idle else solved

    def _moments(self) -> dict[End, Linear]:
        """The moments that are not always zero, joint by joint."""
        found: dict[str, dict[End, Linear]] = {node: {} for node in self.reduction.frame.nodes}
        for member, forces in zip(self.frame.members, self.equations.members, strict=True):
            for end, b in ((End(member.i, member.j), START), (End(member.j, member.i), END)):
                if end.joint in found:
                    found[end.joint][end] = forces[b].substitute(self.condensed)
        for restraint in self.structure.restraints:
            if restraint.axis == ROT and restraint.stiffness:
                stretch = restraint.stretch.substitute(self.kinematics.motion)
                found[restraint.node][End(restraint.node)] = stretch * restraint.stiffness
        return {end: form for ends in found.values() for end, form in ends.items() if form}

    def _balance(self, dof: Dof, moments: dict[End, Linear]) -> Linear:
        """The work of the end moments on a unit movement, and then that of the loads, springs and ties."""
        if dof[1] == ROT:
            work = Linear({end: self.field.one for end in moments if end.joint == dof[0]})
        else:
            turned = {m: psi[dof] for m, psi in self.chords.items() if dof in psi}
            work = Linear({end: -psi for m, psi in turned.items() for end in self.ends(m) if end in moments})
        return work + self.equations.equilibrium[dof].substitute(self.condensed) - work.substitute(moments)

    def ends(self, index: int) -> tuple[End, End]:
        i, j = self.frame.members[index].nodes
        return End(i, j), End(j, i)

    @cached_property
    def chords(self) -> dict[int, Linear]:
        """The chord rotation of each member that the sways bend."""
        loose, chords = {node for node, _ in self.guided}, {}
        for m in self.members:
            member = self.frame.members[m]
            connections = zip(self.ends(m), member.joints, strict=True)
            held = any(joint is not FREE and end not in self.pinned for end, joint in connections)
            psi = varying(self.kinematics.chord_rotation(m).substitute(self.condensed))
            slides = loose.intersection(member.nodes) or any("shear" in end for end in member.slides)
            if psi and held and not slides:
                chords[m] = psi
        return chords

    def refuse_stretching(self) -> None:
        """For the methods whose storeys need members that keep their length."""
        for m in self.members:
            if varying(self.equations.members[m][AXIAL].substitute(self.condensed)):
                name = self.frame.members[m].name
                raise Unsuitable(f"it takes members to keep their length, but {name} has EA")

    @property
    def shape(self) -> tuple[object, ...]:
        """What must agree between a symbolic frame and its numbers for one to stand for the other."""
        return list(self.system.balances), list(self.condensed), list(self.chords)
