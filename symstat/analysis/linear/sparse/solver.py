"""The matrix stiffness method in sparse floating point, for a large frame of numbers."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from sympy import Expr, Float, Rational, S, Symbol

from symstat.analysis.linear.sparse.equations import TOLERANCE, SparseEquations
from symstat.analysis.linear.sparse.mechanism import refuse_mechanism
from symstat.assembly import messages, statics
from symstat.assembly.arrays.assembly import Assembly, turned
from symstat.assembly.arrays.members import require_numbers
from symstat.assembly.freedoms import is_own
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.linear import Linear
from symstat.core.errors import MethodError
from symstat.core.numerics.arrays import Array
from symstat.model.frame import Frame
from symstat.model.quantity import END_FORCES, LATERAL_FORCES, Quantity
from symstat.results.base import Options, Piece, Results
from symstat.results.state import Known

_NOISE = 1e-13  # a result below this share of the largest of its kind is written as zero


class SparseResults(Results):
    """Arrays in the order of the frame's nodes and members, in global axes and the model's units.

    `displacements[node]` and `reactions[node]` go by freedom, and `end_forces[row, end]` is (M, N, V)
    in the axes of the chord. `unbalance` is the largest error of equilibrium, as a share of the largest
    force.
    """

    exact = False

    def __init__(self, assembly: Assembly) -> None:
        self.frame, self.assembly = assembly.frame, assembly
        self.equations = equations = SparseEquations(assembly)
        self.notes = [*dict.fromkeys(assembly.members.notes), *equations.notes]
        self.infinite = assembly.members.infinite
        motion = turned(equations.motion.reshape(assembly.held.shape), assembly.angles)
        end_forces = assembly.end_forces(equations.forces.reshape(-1, 3) / assembly.basic_scale)
        reactions = assembly.resistance(end_forces) - assembly.node_loads
        self.unbalance = self._check_equilibrium(reactions)
        self.displacements = _denoised(motion, abs(motion).max()) * assembly.dof_scale
        arms = np.column_stack([assembly.basic_scale[:, [1, 0]], np.full(len(end_forces), assembly.length)])
        self.end_forces = _denoised(end_forces, equations.largest / arms[:, None])
        supported = turned(turned(reactions, -assembly.angles) * assembly.held, assembly.angles)
        self.reactions = _denoised(supported, equations.largest / assembly.dof_scale)
        self._member = lru_cache(64)(self._member_state)

    def _check_equilibrium(self, reactions: Array) -> float:
        """The nodes' balance, summed from the members' end forces and not by the matrices that found them."""
        assembly, equations = self.assembly, self.equations
        residual = (turned(reactions, -assembly.angles) * assembly.dof_scale).ravel()
        residual += assembly.springs * (equations.motion - assembly.ground)
        shares = np.where(assembly.fixed.ravel(), 0, abs(residual)) / (equations.largest or 1.0)
        if not shares.max() <= TOLERANCE:
            places = [f"at node {node}" for node in self.frame.nodes]
            members = self.frame.members * assembly.members.planes
            places += [f"at the {members[row].releases}" for row, *_ in assembly.members.slides]
            raise messages.out_of_balance(places[shares.argmax() // len(assembly.turns)])
        return float(shares.max())

    def _member_state(self, index: int) -> Known:
        """One member with the forces and movements found for its ends, to read what happens between them."""
        members = self.assembly.members
        structure = members.alone.structure(index)

        def constant(value: float) -> Linear:
            return Linear.of(structure.field(Rational(repr(float(value)))))

        at_nodes = (dof for dof in structure.dofs if not is_own(dof))
        motion = {(n, k): constant(self.displacements[members.numbers[n], k]) for n, k in at_nodes}
        planes = self.end_forces[index :: len(self.frame.members)]
        basic = [force for (M_i, _, _), (M_j, N_j, _) in planes for force in (N_j, M_i, M_j)]
        forces = [dict(enumerate(map(constant, basic)))]
        return Known(structure, statics.fitted(structure, motion, forces), forces, tolerance=TOLERANCE)

    def formula(self, quantity: Quantity) -> Formula:
        self.require_finite(quantity)
        kind, nodes, space = quantity.kind, quantity.nodes, self.frame.space
        if len(nodes) == 2:
            index, reverse = self.frame.find_member(*nodes)
            if kind not in END_FORCES + LATERAL_FORCES or self.frame.members[index].bend:
                return self._member(index).formula(quantity)
            plane, which = divmod((END_FORCES + LATERAL_FORCES).index(kind), 3)
            value = self.end_forces[index + plane * len(self.frame.members), int(reverse), which]
            value *= -1 if kind == "Vz" else 1
        elif kind in space.reactions:
            value = self.reactions[self.assembly.members.numbers[nodes[0]], space.reactions.index(kind)]
        else:
            number, axis = self.assembly.members.numbers[nodes[0]], space.movements.index(kind)
            if not self.assembly.present[number, axis]:
                raise messages.no_rotation(nodes[0])
            value = self.displacements[number, axis]
        return Formula(str(quantity), Float(float(value)) if value else S.Zero)

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        return self._member(member).pieces(kind, 0, {})

    def details(self) -> dict[str, float]:
        return {"unbalance": self.unbalance}


def solve(frame: Frame, options: Options | None = None) -> SparseResults:
    """Solve a frame in which every symbol has a number, in place or in `[values]`."""
    frame = frame.numeric()
    with np.errstate(all="ignore"):  # what is not finite is refused below
        assembly = Assembly(frame)
        parts = (assembly.stiffness, assembly.loads, assembly.initial, assembly.ground, assembly.springs)
        if not all(np.isfinite(part).all() for part in (*parts, assembly.compatibility.data)):
            require_numbers(frame)
            raise MethodError(
                "The model's numbers pass the range of floating point. Solve without --numeric."
            )
        refuse_mechanism(assembly)
        return SparseResults(assembly)


def _denoised(values: Array, largest: Array | float) -> Array:
    return np.where(abs(values) > _NOISE * largest, values, 0.0)
