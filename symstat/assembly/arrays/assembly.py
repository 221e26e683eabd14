"""A frame of numbers as sparse matrices.

The dofs are ux, uy and rot of each node in turn, in the axes of its support where that is turned.
Translations and elongations are measured in a typical length, so that `compatibility` has entries of order
one, and every force that works on them has the unit of a moment.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from symstat.assembly import messages
from symstat.assembly.arrays.members import Members
from symstat.assembly.geometry import Geometry
from symstat.assembly.structure import ROT
from symstat.core.numerics.arrays import Array, real
from symstat.core.numerics.factors import sparse_rows
from symstat.model.frame import Frame, NodeLoad, Settlement


class Assembly:
    """With u the dofs and s the basic forces of all members:

    deformations = compatibility u        compatibility' s + springs (u - ground) = loads + reactions
    """

    def __init__(self, frame: Frame) -> None:
        if frame.assume:
            Geometry(Frame({}, (), {}, assume=frame.assume))
        self.frame, self.members = frame, (members := Members(frame))
        self.length = float(np.median(members.length))
        self.dof_scale = np.array([self.length, self.length, 1.0])
        self.basic_scale = np.array([self.length, 1.0, 1.0])
        self._read_supports()
        self.turning = self.held[:, ROT].copy()
        self.turning[members.ends[members.carried[:, 1:]]] = True
        """The nodes that have a rotation of their own."""
        present = np.ones_like(self.held)
        present[:, ROT] = self.turning
        self.free = np.flatnonzero(present & ~self.fixed)
        self._read_loads()
        self.compatibility = self._compatibility()
        self.stiffness = members.stiffness * np.outer(self.basic_scale, self.basic_scale)
        self.initial = (members.initial / self.basic_scale).ravel()
        self.rigid_members, rows = np.nonzero(members.constraints.any(axis=2))
        self.constraints = sparse_rows(
            members.constraints[self.rigid_members, rows],
            3 * self.rigid_members[:, None] + np.arange(3),
            len(self.initial),
        )
        """The deformations that rigidity keeps at their initial values; row r is of `rigid_members[r]`."""
        self.axial = members.constraints[self.rigid_members, rows, 0] != 0

    def _read_supports(self) -> None:
        stiffness, self.angles = np.zeros((len(self.frame.nodes), 3)), np.zeros(len(self.frame.nodes))
        for node, support in self.frame.supports.items():
            number = self.members.numbers[node]
            stiffness[number] = [real(k) for k in support.stiffness]
            self.angles[number] = np.radians(real(support.angle))
            if stiffness[number].min() < 0:
                raise support.place.error("a spring must not be negative")
        self.held, self.fixed = stiffness > 0, np.isinf(stiffness)
        self.springs = (np.where(self.fixed, 0, stiffness) * self.dof_scale**2).ravel()

    def _read_loads(self) -> None:
        members = self.members
        self.node_loads, ground = np.zeros((2, len(self.frame.nodes), 3))
        for load in self.frame.loads:
            if isinstance(load, NodeLoad):
                self.node_loads[members.numbers[load.node]] += [real(size) for size in load.force]
            elif isinstance(load, Settlement):
                ground[members.numbers[load.node]] += [real(size) for size in load.movement]
        self.node_loads += self.at_nodes(members.end_loads)
        for number in np.flatnonzero((self.node_loads[:, ROT] != 0) & ~self.turning):
            raise messages.moment_on_hinge(self.frame, list(self.frame.nodes)[number])
        handed_on = self.resistance(self.end_forces(np.zeros((len(members.length), 3))))
        self.loads = (turned(self.node_loads - handed_on, -self.angles) * self.dof_scale).ravel()
        self.ground = (ground / self.dof_scale).ravel()

    def _compatibility(self) -> sparse.csr_array:
        members = self.members
        entries = np.zeros((len(members.length), 3, 2, 3))  # member, deformation, end, dof
        axis = np.column_stack([members.cos, members.sin, 0 * members.cos])
        for end, outward in enumerate((-1, 1)):
            cos, sin, _ = outward * turned(axis, -self.angles[members.ends[:, end]]).T
            entries[:, 0, end, :2] = np.column_stack([cos, sin])
            entries[:, 1:, end, :2] = (np.column_stack([sin, -cos]) * self.length / members.length[:, None])[
                :, None
            ]
            entries[:, 1 + end, end, ROT] = 1
        entries[~members.carried] = 0
        dofs = (3 * members.ends[:, :, None] + np.arange(3)).reshape(-1, 6)
        return sparse_rows(entries.reshape(-1, 6), np.repeat(dofs, 3, axis=0), self.held.size)

    def end_forces(self, basic: Array) -> Array:
        """M, N and V at both ends of each member, for given basic forces."""
        N, M_i, M_j = basic.T
        V = (M_i + M_j) / self.members.length
        N_i, V_i, V_j = self.members.end_forces.T
        return np.column_stack([M_i, N + N_i, V + V_i, M_j, N, V + V_j]).reshape(-1, 2, 3)

    def resistance(self, end_forces: Array) -> Array:
        """The forces that each node must put on its members, in global axes."""
        M, N, V = np.moveaxis(end_forces, 2, 0)
        cos, sin = (np.outer(part, (-1, 1)) for part in (self.members.cos, self.members.sin))
        return self.at_nodes(np.stack([N * cos + V * sin, N * sin - V * cos, M], axis=2))

    def at_nodes(self, on_ends: Array) -> Array:
        """The sum at each node of vectors given at both ends of each member."""
        dofs = 3 * self.members.ends[:, :, None] + np.arange(3)
        return np.bincount(dofs.ravel(), on_ends.ravel(), self.held.size).reshape(-1, 3)


def turned(vectors: Array, angles: Array) -> Array:
    """Rows of (x, y, moment), each turned counter-clockwise by its angle."""
    if not angles.any():
        return vectors
    (x, y, moment), cos, sin = vectors.T, np.cos(angles), np.sin(angles)
    return np.column_stack([x * cos - y * sin, x * sin + y * cos, moment])
