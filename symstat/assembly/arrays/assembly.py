"""A frame of numbers as sparse matrices.

The dofs are those of each node in turn, in the axes of its support where that is turned. Each
freedom of a sliding end follows in a node of its own.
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
from symstat.elements.beam import AXIAL
from symstat.model.frame import Frame
from symstat.model.loads import OnNode
from symstat.model.spaces import Axis


class Assembly:
    """With u the dofs and s the basic forces of all members:

    deformations = compatibility u        compatibility' s + springs (u - ground) = loads + reactions
    """

    def __init__(self, frame: Frame) -> None:
        if frame.assume:
            Geometry(Frame({}, (), {}, assume=frame.assume))
        self.frame, self.members = frame, (members := Members(frame))
        self.length = float(np.sort(members.length)[len(members.length) // 2])
        self.turns = np.array([frame.space.turns(freedom) for freedom in frame.space.freedoms])
        self.dof_scale = np.where(self.turns, 1.0, self.length)
        self.basic_scale = np.ones((len(members.length), 3))
        self.basic_scale[: len(frame.members), AXIAL] = self.length
        self._read_supports()
        self.turning: Array = np.asarray(self.held[:, self.turns].any(axis=1))
        self.turning[members.ends[members.carried[:, 1:]]] = True
        """The nodes that have a rotation of their own."""
        self.present = present = self.turning[:, None] | ~self.turns
        present[len(frame.nodes) :] = False
        self._own = [(n, freedom) for n, (*_, freedom) in enumerate(members.slides, len(frame.nodes))]
        self._following = np.stack([members.directions] * 2, axis=1)
        """By row and end: the `directions` in which it goes with its node."""
        for own, (*place, _) in zip(self._own, members.slides, strict=True):
            present[own], self._following[tuple(place)] = True, 0
        self.free = np.flatnonzero(present & ~self.fixed)
        self._read_loads()
        self.compatibility = self._compatibility()
        self.stiffness = members.stiffness * self.basic_scale[:, None] * self.basic_scale[:, :, None]
        self.initial = (members.initial / self.basic_scale).ravel()
        rigid, rows = np.nonzero(members.constraints.any(axis=2))
        self.rigid_members = rigid % len(frame.members)
        self.constraints = sparse_rows(
            members.constraints[rigid, rows],
            3 * rigid[:, None] + np.arange(3),
            len(self.initial),
        )
        """The deformations that rigidity keeps at their initial values; row r is of `rigid_members[r]`."""
        stretching = members.constraints[rigid, rows, AXIAL] != 0
        self.lacking = stretching * np.where(rigid < len(frame.members), 2, 1)
        """For each of those, which of EI, GJ and EA its member lacks, by their order."""

    def _read_supports(self) -> None:
        count = len(self.frame.nodes) + len(self.members.slides)
        stiffness, self.angles = np.zeros((count, len(self.turns))), np.zeros(count)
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
        for number in np.flatnonzero(self.node_loads[:, self.turns].any(axis=1) & ~self.turning):
            raise messages.moment_on_hinge(self.frame, list(self.frame.nodes)[number])
        handed_on = self.resistance(self.end_forces(np.zeros((len(members.length), 3))))
        self.loads = (turned(self.node_loads - handed_on, -self.angles) * self.dof_scale).ravel()
        self.ground = (ground / self.dof_scale).ravel()

    def _summed(self, loads: list[OnNode]) -> Array:
        totals = np.zeros(self.held.shape)
        sizes = reals([size for load in loads for size in load.vector]).reshape(-1, len(self.turns))
        np.add.at(totals, [self.members.numbers[load.node] for load in loads], sizes)
        return totals

    def _compatibility(self) -> sparse.csr_array:
        """As `elements.straight.Straight.deformations`."""
        members, size = self.members, len(self.turns)
        following = turned(self._following, -self.angles[members.ends][:, :, None])
        outwards, slender = np.array([-1, 1]), self.length / members.length
        entries = np.empty((len(slender), 3, 2, size))  # row, deformation, end, freedom
        entries[:, AXIAL] = following[:, :, 0] * outwards[:, None]
        entries[:, 1:] = (following[:, :, 1] * -np.outer(slender, outwards)[:, :, None])[:, None]
        for end in (0, 1):
            entries[:, 1 + end, end] += following[:, end, 2]
        entries[~members.carried] = 0
        dofs = (size * members.ends[:, :, None] + np.arange(size)).reshape(-1, 2 * size)
        matrix = sparse_rows(entries.reshape(-1, 2 * size), np.repeat(dofs, 3, axis=0), self.held.size)
        sliding = [
            (outwards[end] * (-slender[row] if across else 1), 3 * row + b, size * node + freedom)
            for (row, end, across, _), (node, freedom) in zip(members.slides, self._own, strict=True)
            for b in ((1, 2) if across else (AXIAL,))
            if members.carried[row, b]
        ]
        if sliding:
            shares, rows, columns = zip(*sliding, strict=True)
            matrix += sparse.csr_array((shares, (rows, columns)), matrix.shape)
        return matrix

    def end_forces(self, basic: Array) -> Array:
        """M, N and V at both ends of each member, for given basic forces."""
        N, M_i, M_j = basic.T
        V = (M_i + M_j) / self.members.length
        N_i, V_i, V_j = self.members.end_forces.T
        return np.column_stack([M_i, N + N_i, V + V_i, M_j, N, V + V_j]).reshape(-1, 2, 3)

    def resistance(self, end_forces: Array) -> Array:
        """The forces that each node must put on its members, in global axes."""
        M, N, V = np.moveaxis(end_forces, 2, 0)
        local = np.stack([N * (-1, 1), V * (1, -1), M], axis=2)
        totals = self.at_nodes(np.einsum("red,redf->ref", local, self._following))
        for own, (*place, _) in zip(self._own, self.members.slides, strict=True):
            totals[own] = local[tuple(place)]
        return totals

    def at_nodes(self, on_ends: Array) -> Array:
        """The sum at each node of vectors given at both ends of each row."""
        dofs = len(self.turns) * self.members.ends[:, :, None] + np.arange(len(self.turns))
        return np.bincount(dofs.ravel(), on_ends.ravel(), self.held.size).reshape(self.held.shape)


def turned(vectors: Array, angles: Array) -> Array:
    """Vectors with a part for each freedom along their last axis, each turned about z by its angle."""
    if not angles.any():
        return vectors
    result, turn = vectors.copy(), Axis(angles, np.cos(angles), np.sin(angles))
    for x in range(0, vectors.shape[-1], 3):
        result[..., x], result[..., x + 1] = turn.to_global(vectors[..., x], vectors[..., x + 1])
    return result
