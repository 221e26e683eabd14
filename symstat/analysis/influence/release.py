"""The movement whose displacements are the influence line of a quantity (Müller-Breslau).

By Betti's theorem the line is the deflected shape of the unloaded frame under one unit cause:

    a reaction          its support moves by one, against the reaction
    a section force     the member is cut there, and given a unit gap, slip or kink
    a displacement      a unit force or couple acts there (Maxwell)
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Any

import sympy
from sympy import Expr, S

from symstat.analysis.influence.self_stress import Stress, yield_to
from symstat.analysis.linear.displacement import DisplacementState, Equations
from symstat.analysis.linear.exact import Exact
from symstat.analysis.linear.staged import StagedDisplacements, StagedState
from symstat.assembly import messages
from symstat.assembly.drafted import StagedStructure
from symstat.assembly.geometry import Geometry
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.errors import InputError
from symstat.core.staging.notation import Notation
from symstat.core.text.expression import X
from symstat.elements.beam import BASIC, MemberLaw, Response
from symstat.elements.tip import TipLaw
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import Load, NodeLoad, PointLoad
from symstat.model.quantity import DISPLACEMENTS, REACTIONS, Quantity, turning_nodes
from symstat.model.spaces import Dof
from symstat.results import along
from symstat.results.state import State

SECTION_FORCES = {"M": "moment", "V": "shear", "N": "axial"} | {k: k for k in ("moment", "shear", "axial")}
_DECIMALS = "Exact arithmetic would be costly for these numbers, so the line is given in decimals."


@dataclass(frozen=True)
class Cut:
    """A discontinuity in a member, on which the section force of its `kind` works."""

    member: int
    kind: str  # "axial" for a gap, "shear" for a slip, "moment" for a kink
    position: Rat  # from the member's first node
    size: int = 1

    def step(self, kind: str) -> Brackets:
        """The jump of this kind, as a function along the member."""
        return Brackets.of(self.position.field(self.size * (kind == self.kind)), self.position)


@dataclass(frozen=True)
class CutLaw(MemberLaw):
    """The law of the member that is cut. The basic member follows the cut without any force."""

    cut: Cut | None = None

    @cached_property
    def loaded(self) -> Response:
        assert self.cut is not None
        L, zero = self.length, self.length.field.zero
        smooth = self.respond((zero, zero, zero), self.loading)
        gap, slip, kink = map(self.cut.step, ("axial", "shear", "moment"))
        v = kink.integral() - slip
        phi_i = -v.end(L) / L
        added = (gap.end(L), phi_i, phi_i + kink.end(L))
        e, first, last = (smooth.deformation[b] + added[b] for b in BASIC)
        deflection = smooth.deflection + v + Brackets.of(phi_i * L.field(X))
        stretch, turn = smooth.stretch + gap, smooth.turn + kink + Brackets.of(phi_i)
        return replace(
            smooth, deflection=deflection, deformation=(e, first, last), stretch=stretch, turn=turn
        )

    def twin(self) -> MemberLaw:
        return MemberLaw(**_parts(self)).twin()


def _parts(law: MemberLaw) -> dict[str, Any]:
    return {part.name: getattr(law, part.name) for part in fields(MemberLaw)}


@dataclass(frozen=True)
class Release:
    """The frame moved by the unit cause of `quantity`. `frame` has the model's own loads."""

    frame: Frame
    quantity: Quantity
    solution: Exact
    state: State  # of the solution, in the field of its structure
    write: Callable[[Expr], Expr]  # the form in which an expression of that field is given
    cut: Cut | None
    limits: tuple[str, ...]  # the notes on rigid members

    @property
    def notes(self) -> list[str]:
        structure = self.state.structure
        rounded = [] if self.state.exact else [messages.QUADRATURE if structure.approximate else _DECIMALS]
        return [*structure.field.orders.notes, *rounded, *self.limits]


def release(frame: Frame, quantity: Quantity, quadrature: bool = False) -> Release:
    _check(frame, quantity)
    signed = {"": {symbol.name: symbol for symbol in frame.signed}}  # they stay signed without their loads
    own = (quantity.at.free_symbols if quantity.at is not None else set()) - frame.symbols
    unloaded = replace(
        frame, loads=_unit_loads(frame, quantity), combinations=signed, inherited=frame.positive | own
    )
    structure, cut, notes = Structure(unloaded, quadrature), None, []
    if quantity.kind in SECTION_FORCES:
        cut = _cut(structure, quantity)
        notes = yield_to(structure, partial(_section_force, structure, cut))
        law = structure.laws[cut.member]
        law = law.rigid() if isinstance(law, TipLaw) else law  # a cut calls up no force in an overhang
        structure.laws[cut.member] = CutLaw(**_parts(law), cut=cut)
    elif quantity.kind in REACTIONS:
        dof = (quantity.nodes[0], REACTIONS.index(quantity.kind))
        notes = yield_to(structure, partial(_reaction, structure, dof))
        _move_support(structure, dof)
    solution = solve(structure)
    return Release(frame, quantity, solution, *solution.as_state(structure), cut, tuple(notes))


def solve(structure: Structure) -> Exact:
    """Solve a structure as it stands, cut or strained."""
    frame = structure.frame

    def in_stages(notation: Notation) -> StagedState:
        return StagedDisplacements(StagedStructure(frame, notation, structure.quadrature, structure))

    return Exact(frame, lambda: DisplacementState(Equations(structure)), in_stages)


def _check(frame: Frame, quantity: Quantity) -> None:
    if quantity.kind == "factor":
        raise InputError("A critical factor is not linear in the loads, so it has no influence line.")
    if quantity.at == X:
        raise InputError(
            f"Quantity {quantity}: an influence line belongs to one section, and x is where the force "
            "stands. Give a number, or another letter. --envelope covers every section."
        )
    if quantity.kind == "rot" and len(quantity.nodes) == 1 and quantity.nodes[0] not in turning_nodes(frame):
        raise messages.no_rotation(quantity.nodes[0])
    if quantity.kind in ("rot", "deflection") and len(quantity.nodes) == 2:
        member = frame.members[frame.find_member(*quantity.nodes)[0]]
        if member.bar and member.EI is FIXED:
            raise member.place.error(f"give the EI of bar {member.name} to find how it bends")


def _unit_loads(frame: Frame, quantity: Quantity) -> tuple[Load, ...]:
    kind, nodes = quantity.kind, quantity.nodes
    if kind in DISPLACEMENTS and len(nodes) == 1:
        Fx, Fy, M = (sympy.Integer(kind == other) for other in DISPLACEMENTS)
        return (NodeLoad(nodes[0], (Fx, Fy, M)),)
    if kind not in ("rot", "deflection"):
        return ()
    index, reverse = frame.find_member(*nodes)
    if kind == "rot":
        return (PointLoad(index, S.Zero, (S.Zero, S.Zero, S.One), reverse),)
    axis = Geometry(frame).axes[index]
    along.within(quantity, axis.length)
    return (PointLoad(index, quantity.at, (-axis.sin.expr(), axis.cos.expr(), S.Zero), reverse),)


def _cut(structure: Structure, quantity: Quantity) -> Cut:
    """An end force is the section force just inside the end; M at the first end has the other sign."""
    index, reverse = structure.frame.find_member(*quantity.nodes)
    length, distance = structure.axes[index].length, structure.field.zero
    if quantity.at is not None:
        distance = along.section(quantity, length)
        for condition in along.within(quantity, length):
            structure.geometry.require(structure.field(condition.expr), condition.otherwise)
    size = -1 if quantity.kind == "M" and not reverse else 1
    return Cut(index, SECTION_FORCES[quantity.kind], length - distance if reverse else distance, size)


def _section_force(structure: Structure, cut: Cut, stress: Stress) -> Rat:
    units, zero = structure.laws[cut.member].units, structure.field.zero
    functions = [(size, getattr(units[b], cut.kind)) for (m, b), size in stress.items() if m == cut.member]
    return (
        sum((size * at(f, cut.position) for size, shape in functions for _, f in shape.terms), zero)
        * cut.size
    )


def _reaction(structure: Structure, dof: Dof, stress: Stress) -> Rat:
    shares = ((size, structure.deformations(m)[b]) for (m, b), size in stress.items())
    return Linear.combine(shares).get(dof, structure.field.zero)


def _move_support(structure: Structure, dof: Dof) -> None:
    """The ground moves against the reaction's global direction, whatever the support's own axes."""
    structure.restraints = [
        replace(r, imposed=-r.direction[dof]) if dof in r.direction else r for r in structure.restraints
    ]
