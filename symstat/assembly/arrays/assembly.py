"""A frame of numbers as sparse matrices.

The dofs are ux, uy and rot of each node in turn, in the axes of its support where that is turned. Each
freedom of a sliding end follows as the ux of a node of its own.
Translations and elongations are measured in a typical length, so that `compatibility` has entries of order
one, and every force that works on them has the unit of a moment.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from symstat.assembly import messages
from symstat.assembly.arrays.members import Members
from symstat.assembly.geometry import Geometry
from symstat.core.numerics.arrays import Array, real, reals
from symstat.core.numerics.factors import sparse_rows
from symstat.model.frame import Frame
from symstat.model.loads import OnNode
from symstat.model.spaces import ROT, UX, UY


class Assembly:
    """With u the dofs and s the basic forces of all members:

    deformations = compatibility u        compatibility' s + springs (u - ground) = loads + reactions
    """

    def __init__(self, frame: Frame) -> None:
        if frame.assume:
            Geometry(Frame({}, (), {}, assume=frame.assume))
        self.frame, self.members = frame, (members := Members(frame))
        self.length = float(np.sort(members.length)[len(members.length) // 2])
        self.dof_scale = np.array([self.length, self.length, 1.0])
        self.basic_scale = np.array([self.length, 1.0, 1.0])
        self._read_supports()
        self.turning = self.held[:, ROT].copy()
        self.turning[members.ends[members.carried[:, 1:]]] = True
        """The nodes that have a rotation of their own."""
        present = np.ones_like(self.held)
        present[:, ROT] = self.turning
        present[len(frame.nodes) :, UY] = False
        self.present = present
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
        count = len(self.frame.nodes) + len(self.members.slides)
        stiffness, self.angles = np.zeros((count, 3)), np.zeros(count)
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
        self.node_loads, ground = map(self._summed, (members.loads.forces, members.loads.settlements))
        self.node_loads += self.at_nodes(members.end_loads)
        for number in np.flatnonzero((self.node_loads[:, ROT] != 0) & ~self.turning):
            raise messages.moment_on_hinge(self.frame, list(self.frame.nodes)[number])
        handed_on = self.resistance(self.end_forces(np.zeros((len(members.length), 3))))
        self.loads = (turned(self.node_loads - handed_on, -self.angles) * self.dof_scale).ravel()
        self.ground = (ground / self.dof_scale).ravel()

    def _summed(self, loads: list[OnNode]) -> Array:
        totals = np.zeros(self.held.shape)
        sizes = reals([size for load in loads for size in load.vector]).reshape(-1, 3)
        np.add.at(totals, [self.members.numbers[load.node] for load in loads], sizes)
        return totals

    def _ends(self) -> tuple[Array, Array]:
        """How far each end moves along its member and across it, as in `elements.straight.Chord`.

        Returns dofs and their coefficients, by member, end, local axis, and two terms.
        """
        members = self.members
        dofs = np.repeat(3 * members.ends[:, :, None, None], 2, axis=2) + np.arange(2)
        cos, sin = np.cos(self.angles), np.sin(self.angles)
        shares = np.empty(dofs.shape)
        for end, nodes in enumerate(members.ends.T):
            for freedom, unit in enumerate(((cos[nodes], sin[nodes]), (-sin[nodes], cos[nodes]))):
                shares[:, end, 0, freedom], shares[:, end, 1, freedom] = members.axes.to_local(*unit)
        for number, slide in enumerate(members.slides, len(self.frame.nodes)):
            dofs[slide], shares[slide] = 3 * number + np.arange(2), (1, 0)
        return dofs, shares

    def _compatibility(self) -> sparse.csr_array:
        members, (dofs, shares) = self.members, self._ends()
        columns = np.empty((len(members.length), 3, 2, 3), int)  # member, deformation, end, term
        entries = np.zeros(columns.shape)
        apart = shares * np.array([-1, 1])[:, None, None]
        columns[:, 0, :, :2], entries[:, 0, :, :2] = dofs[:, :, 0], apart[:, :, 0]
        columns[:, 1:, :, :2] = dofs[:, None, :, 1]
        entries[:, 1:, :, :2] = -(apart[:, :, 1] * (self.length / members.length)[:, None, None])[:, None]
        columns[..., ROT], entries[:, 1:, :, ROT] = 3 * members.ends[:, None] + ROT, np.eye(2)
        entries[~members.carried] = 0
        return sparse_rows(entries.reshape(-1, 6), columns.reshape(-1, 6), self.held.size)

    def end_forces(self, basic: Array) -> Array:
        """M, N and V at both ends of each member, for given basic forces."""
        N, M_i, M_j = basic.T
        V = (M_i + M_j) / self.members.length
        N_i, V_i, V_j = self.members.end_forces.T
        return np.column_stack([M_i, N + N_i, V + V_i, M_j, N, V + V_j]).reshape(-1, 2, 3)

    def resistance(self, end_forces: Array) -> Array:
        """The forces that each node must put on its members, in global axes."""
        M, N, V = np.moveaxis(end_forces, 2, 0)
        local = np.stack([N * (-1, 1), V * (1, -1)], axis=2)
        own = [local[slide] for slide in self.members.slides]
        for slide in self.members.slides:
            local[slide] = 0
        Fx, Fy = self.members.axes.to_global(*local.T)
        totals = self.at_nodes(np.stack([Fx.T, Fy.T, M], axis=2))
        totals[len(self.frame.nodes) :, UX] = own
        return totals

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
