"""The equations of a mesh in mixed form: equilibrium for each displacement, compatibility for each force.

Forces are unknowns of their own, so a rigid member is one of zero flexibility and a very stiff one loses
no digits. An element gives seven equations in its own axes, for its seven variables:

    du, dv      the movement of its end j against its end i
    r_i, r_j    the rotations of its ends
    N, M_i, M_j its basic forces
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from symstat.analysis.nonlinear.beams import Function
from symstat.analysis.nonlinear.mesh import Mesh
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.factors import Factors, Singular, block_diagonal
from symstat.core.numerics.rank import Rank

DU, DV, R_I, R_J, N, M_I, M_J = range(7)

_STIFF = 1e9  # in the test of stability, nothing is stiffer than this many times the geometric stiffness


class MixedSystem:
    """The unknowns z solve  gather(element equations) + links z = factor * loads."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.moving = mesh, len(mesh.turns)
        count, links = len(mesh.length), mesh.links
        self.size = self.moving + 3 * count + len(links)
        self.basic = self.moving + np.arange(3 * count).reshape(-1, 3)
        self.local = self._to_local()
        """From z to the seven variables of every element."""
        self._held = np.arange(self.size - len(links), self.size)
        self._flexibility = np.array([link.flexibility for link in links])
        entries = [(c, self._held[k], dof) for k, link in enumerate(links) for dof, c in link.shares.items()]
        shares, rows, columns = zip(*entries, strict=True)
        stretch = sparse.csr_array((shares, (rows, columns)), shape=(self.size, self.size))
        self.links = stretch + stretch.T - self._on_links(self._flexibility)
        self.loads = np.concatenate([mesh.node_loads, np.zeros(3 * count), [link.imposed for link in links]])
        for axis, total in enumerate(map(mesh.integral, mesh.axis.to_global(mesh.p, mesh.q))):
            np.add.at(self.loads, mesh.dofs[:, axis], total)  # the element's own equations hand a share to j
        self.reach = float(np.median(np.add.reduceat(mesh.length, mesh.first[:-1])))
        """A typical length of the members."""
        self._link_arms = np.where([link.turns for link in links], 1, self.reach)
        arms = [np.tile([self.reach, 1, 1], count), self._link_arms]
        self._units = np.concatenate([np.where(mesh.turns, 1, self.reach), 1 / np.concatenate(arms)])
        self._softest, typical = self._flexibilities()
        self._scale = self._units * np.where(np.arange(self.size) < self.moving, typical**0.5, typical**-0.5)

    def _to_local(self) -> sparse.csr_array:
        mesh, count = self.mesh, len(self.basic)
        blocks = np.zeros((count, 7, 9))
        blocks[:, DU, 3:5], blocks[:, DV, 3:5] = mesh.axis.to_local(*np.eye(2))
        blocks[:, :, :2] = -blocks[:, :, 3:5]
        blocks[:, [R_I, R_J, N, M_I, M_J], [2, 5, 6, 7, 8]] = 1
        element, row, column = np.nonzero(blocks)
        places = (7 * element + row, np.hstack([mesh.dofs, self.basic])[element, column])
        return sparse.csr_array((blocks[element, row, column], places), shape=(7 * count, self.size))

    def _on_links(self, values: Array) -> sparse.csr_array:
        return sparse.csr_array((values, (self._held, self._held)), shape=(self.size, self.size))

    def _flexibilities(self) -> tuple[float, float]:
        """The greatest and a typical flexibility, as the rotation that a unit moment gives."""
        mesh, L = self.mesh, self.reach
        parts = (mesh.bending * L, mesh.stretching / L, mesh.shearing / L)
        every = np.concatenate([*(part[:, 0] for part in parts), self._flexibility / self._link_arms**2])
        finite = every[every > 0] if every.any() else np.ones(1)
        return float(finite.max()), float(np.median(finite))

    def variables(self, z: Array) -> Array:
        return (self.local @ z).reshape(-1, 7)

    def gather(self, rows: Array) -> Array:
        return np.asarray(self.local.T @ rows.ravel())

    def matrix(self, blocks: Array) -> sparse.csr_array:
        """The Jacobian, from that of each element."""
        return sparse.csr_array(self.local.T @ block_diagonal(blocks) @ self.local + self.links)

    def largest(self, z: Array) -> tuple[float, float]:
        """The largest displacement, as a rotation, and the largest force, as a moment."""
        sizes = abs(z / self._units)
        return float(sizes[: self.moving].max()), float(sizes[self.moving :].max())

    def movements(self, z: Array) -> Array:
        """The displacements as rotations, and zero for the forces."""
        return np.where(np.arange(self.size) < self.moving, z / self._units, 0.0)

    def scales(self, z: Array) -> tuple[float, float]:
        """`largest`, kept clear of rounding noise where nothing moves or nothing is stressed."""
        motion, force = self.largest(z)
        return max(motion, 1e-4 * force * self._softest), max(force, motion / self._softest)

    def solver(self, matrix: sparse.sparray, border: sparse.sparray | None = None) -> Function:
        """Factorise. `border` has one more equation for each of the `self_stresses`.

        The solver takes one right side or columns of them. A singular matrix raises `Singular`.
        """
        scale = sparse.diags_array(self._scale)
        scaled, weights = scale @ matrix @ scale, self._scale
        if border is not None:
            states = sparse.csr_array(self.self_stresses / self._scale[:, None])
            rows = border @ scale
            norms = 1 / abs(rows).sum(axis=1)
            extra = (states / abs(states).max(), sparse.diags_array(norms) @ rows)
            scaled = sparse.block_array([[scaled, extra[0]], [extra[1], None]])
            weights = np.concatenate([weights, norms])
        scaled = sparse.csc_array(scaled)
        factors = Factors(scaled)

        def solve(right: Array) -> Array:
            right = (right.T * weights).T
            solution = factors.solve(right)
            solution += factors.solve(right - scaled @ solution)
            return np.asarray((solution[: self.size].T * self._scale).T)

        return solve

    @cached_property
    def self_stresses(self) -> Array:
        """Columns of forces that balance with no load and strain nothing: only rigid parts carry them."""
        mesh, count = self.mesh, len(self.basic)
        patterns = np.tile(np.eye(3), (count, 1, 1))
        patterns[:, 2, 1] = -1  # the first pattern of moments is pure bending, which no shear strains
        unbending, unstretching, unshearing = (~flexibility.any(axis=1) for flexibility in mesh.elasticity)
        rigid = np.column_stack([unstretching, unbending, unbending & unshearing])
        if not rigid.any():
            return np.zeros((self.size, 0))
        chosen = np.flatnonzero(np.concatenate([rigid.ravel(), self._flexibility == 0]))
        forces = sparse.block_diag([block_diagonal(patterns), sparse.eye_array(len(self._held))], "csc")
        forces = sparse.diags_array(self._units[self.moving :]) @ forces[:, chosen]
        balance = self.matrix(statics(mesh.length))[: self.moving, self.moving :]
        rank = Rank(sparse.csr_array(sparse.diags_array(self._units[: self.moving]) @ balance @ forces))
        states = np.zeros((self.size, len(rank.dependent)))
        for column, sizes in enumerate(np.eye(len(rank.dependent))):
            state = rank.null_vector(sizes)
            states[self.moving :, column] = forces @ np.where(abs(state) > 1e-10 * abs(state).max(), state, 0)
        return states

    def stable(self, blocks: Array, z: Array) -> bool:
        """Whether the tangent stiffness, with the forces condensed out, is positive definite."""
        force = self.largest(z)[1] / self.reach
        if not force:
            return True
        l, give = self.mesh.length, 1 / (_STIFF * force)
        least = give * np.column_stack([l, 1 / l, 1 / l])[:, None] * np.eye(3)
        coupling = blocks[:, N:, :N]
        condensed = np.zeros_like(blocks)
        forces = np.linalg.solve(least - blocks[:, N:, N:], coupling)
        condensed[:, :N, :N] = blocks[:, :N, :N] + coupling.transpose(0, 2, 1) @ forces
        springs = self._on_links(1 / (self._flexibility + give * self._link_arms**2 / self.reach))
        K = (self.matrix(condensed) + self.links @ springs @ self.links)[: self.moving, : self.moving]
        try:
            return Factors(K, pivoting=0).negatives == 0
        except Singular:
            return False


def statics(length: Array) -> Array:
    """The Jacobians of rigid, unloaded elements: the basic deformations, and by symmetry the end forces."""
    blocks = np.zeros((len(length), 7, 7))
    blocks[:, [N, M_I, M_J], [DU, R_I, R_J]] = 1
    blocks[:, M_I:, DV] = -1 / length[:, None]
    return blocks + blocks.transpose(0, 2, 1)
