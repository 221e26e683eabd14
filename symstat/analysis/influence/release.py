"""The movement whose displacements are the influence line of a quantity (Müller-Breslau).

By Betti's theorem the line is the deflected shape of the unloaded frame under one unit cause:

    a reaction          its support moves by one, against the reaction
    a section force     the member is cut there, and given a unit gap, slip or kink
    a displacement      a unit force or couple acts there (Maxwell)
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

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
from symstat.core.errors import InputError, MethodError
from symstat.core.staging.notation import Notation
from symstat.core.text.expression import X
from symstat.elements.beam import Loading
from symstat.elements.tip import TipLaw
from symstat.model.frame import FIXED, Frame
from symstat.model.loads import Load, NodeLoad, PointLoad
from symstat.model.quantity import DISPLACEMENTS, REACTIONS, Quantity, turning_nodes
from symstat.model.spaces import SPACE, Dof
from symstat.results import along
from symstat.results.state import State

SECTION_FORCES = {"M": "moment", "V": "shear", "N": "axial"} | {k: k for k in ("moment", "shear", "axial")}
_DECIMALS = "Exact arithmetic would be costly for these numbers, so the line is given in decimals."


@dataclass(frozen=True)
class Opening:
    """A discontinuity in a member, on which the section force of its `kind` works."""

    member: int
    kind: str  # "axial" for a gap, "shear" for a slip, "moment" for a kink
    position: Rat  # from the member's first node
    size: int = 1

    @property
    def loading(self) -> Loading:
        step = Brackets.of(self.position.field(self.size), self.position)
        return Loading(**{{"axial": "gaps", "shear": "slips", "moment": "kinks"}[self.kind]: step})


@dataclass(frozen=True)
class ReleasedFrame:
    """The frame moved by the unit cause of `quantity`. `frame` has the model's own loads."""

    frame: Frame
    quantity: Quantity
    solution: Exact
    state: State  # of the solution, in the field of its structure
    write: Callable[[Expr], Expr]  # the form in which an expression of that field is given
    cut: Opening | None
    limits: tuple[str, ...]  # the notes on rigid members

    @property
    def notes(self) -> list[str]:
        structure = self.state.structure
        rounded = [] if self.state.exact else [messages.QUADRATURE if structure.approximate else _DECIMALS]
        return [*structure.field.orders.notes, *rounded, *self.limits]

    @property
    def dependent(self) -> str:
        """What depends on the order of a load and the section."""
        return f"the effect of a load on {self.quantity}"

    def work_on_nodes(self, forces: Mapping[Dof, Rat]) -> Rat:
        state = self.state
        for node, axis in (dof for dof, size in forces.items() if size):
            if Quantity(DISPLACEMENTS[axis], (node,)) in state.infinite:
                raise MethodError(f"{self.quantity} is infinite for a load on the pointed tip {node}.")
        moving = (dof for dof, size in forces.items() if size and dof in state.motion)
        return state.field.dot((forces[dof], state.solved.value(state.motion[dof])) for dof in moving)

    def value_at(self, function: Brackets, position: Rat) -> Rat:
        """The value of a function along a member, for a load inside it.

        A load on the section itself lies beyond it, as seen from the node that the quantity names first.
        """
        field, nodes = position.field, self.quantity.nodes
        tie = -1 if len(nodes) == 2 and self.frame.find_member(*nodes)[1] else 1
        terms = []
        for start, term in function.terms:
            jump = field.sign(position - start) is None and bool(at(term, start))
            if not start or (field.orders.compare(position - start, self.dependent, tie, jump) or tie) > 0:
                terms.append(term)
        return at(field.sum(terms), position)


def release(frame: Frame, quantity: Quantity, quadrature: bool = False) -> ReleasedFrame:
    _check(frame, quantity)
    signed = {"": {symbol.name: symbol for symbol in frame.signed}}  # they stay signed without their loads
    own = (quantity.at.free_symbols if quantity.at is not None else set()) - frame.symbols
    unloaded = replace(
        frame, loads=unit_loads(frame, quantity), combinations=signed, inherited=frame.positive | own
    )
    structure, cut, notes = Structure(unloaded, quadrature), None, []
    if quantity.kind in SECTION_FORCES:
        cut = _cut(structure, quantity)
        notes = yield_to(structure, partial(_section_force, structure, cut))
        law = structure.laws[cut.member]
        law = law.rigid() if isinstance(law, TipLaw) else law  # a cut calls up no force in an overhang
        structure.laws[cut.member] = replace(law, loading=law.loading + cut.loading)
    elif quantity.kind in REACTIONS:
        dof = (quantity.nodes[0], REACTIONS.index(quantity.kind))
        notes = yield_to(structure, partial(_reaction, structure, dof))
        for number, restraint in enumerate(structure.restraints):
            if dof in restraint.direction:  # the ground moves against the global direction, whatever its axes
                structure.restraints[number] = replace(restraint, imposed=-restraint.direction[dof])
    solution = solve(structure)
    return ReleasedFrame(frame, quantity, solution, *solution.as_state(structure), cut, tuple(notes))


def solve(structure: Structure) -> Exact:
    """Solve a structure as it stands, cut or strained."""

    def in_stages(notation: Notation) -> StagedState:
        return StagedDisplacements(
            StagedStructure(structure.frame, notation, structure.quadrature, structure)
        )

    return Exact(structure.frame, lambda: DisplacementState(Equations(structure)), in_stages)


def _check(frame: Frame, quantity: Quantity) -> None:
    if frame.space is SPACE or quantity.leaves_plane:
        advice = "Solve with a load at a symbolic place instead"
        raise frame.place.error(
            "influence lines are drawn for plane frames, in their plane", MethodError, advice
        )
    if quantity.kind == "factor":
        raise InputError("A critical factor is not linear in the loads, so it has no influence line.")
    if quantity.is_overall:
        raise InputError(f"{quantity} is not linear in the loads, so it has no influence line.")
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


def unit_loads(frame: Frame, quantity: Quantity) -> tuple[Load, ...]:
    """The load that works on a displacement. None does on a force."""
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


def _cut(structure: Structure, quantity: Quantity) -> Opening:
    """An end force is the section force just inside the end; M at the first end has the other sign."""
    index, reverse = structure.frame.find_member(*quantity.nodes)
    length, distance = structure.axes[index].length, structure.field.zero
    if quantity.at is not None:
        distance = along.section(quantity, length)
        for condition in along.within(quantity, length):
            structure.geometry.require(structure.field(condition.expr), condition.otherwise)
    size = -1 if quantity.kind == "M" and not reverse else 1
    return Opening(index, SECTION_FORCES[quantity.kind], length - distance if reverse else distance, size)


def _section_force(structure: Structure, cut: Opening, stress: Stress) -> Rat:
    units = structure.laws[cut.member].units
    shapes = [(size, getattr(units[b], cut.kind)) for (m, b), size in stress.items() if m == cut.member]
    pairs = ((size, at(term, cut.position)) for size, shape in shapes for _, term in shape.terms)
    return structure.field.dot(pairs) * cut.size


def _reaction(structure: Structure, dof: Dof, stress: Stress) -> Rat:
    shares = ((size, structure.deformations(m)[b]) for (m, b), size in stress.items())
    return Linear.combine(shares).get(dof, structure.field.zero)
