"""The element of second-order theory, whose axial force N(x) is taken as known.

It solves the member's `equations`, in which N also acts on the slope of an imperfection.
A prismatic element with a constant N and a linear load takes the stability functions. The others are
solved by Chebyshev collocation, to rounding.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from symstat.analysis.nonlinear.mesh import Mesh
from symstat.analysis.nonlinear.system import DV, M_I, M_J, N, statics
from symstat.core.numerics import chebyshev
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import COUNT, ENDS, INTEGRAL, POINTS, WEIGHTS, running
from symstat.elements.beam_column.functions import modal
from symstat.elements.beam_column.prismatic import fixed_end
from symstat.elements.equations import Elasticity

CAUSES = [M_I, M_J, DV]
"""A form has a last axis over these variables, and a constant."""


class Bent(NamedTuple):
    """The state of elements as forms."""

    moment: Array  # at the points
    slope: Array
    ends: Array  # T at j, and the rotations at i and at j


class Elements:
    """`N_j` is each element's axial force at its end j. Unless `amplified`, it acts on the bow alone."""

    def __init__(self, mesh: Mesh, N_j: Array, amplified: bool = True) -> None:
        self.mesh, self.amplified, l = mesh, amplified, mesh.length[:, None]
        self.beyond = mesh.integral(mesh.p)[:, None] - running(mesh.p) * l
        """What the axial loads add to N_j at each point."""
        self.axial = N_j[:, None] + self.beyond
        self.acting = self.axial * amplified
        self.rho = -(mesh.elasticity.square(self.acting) * l**2)[:, 0]
        loads = np.hypot(mesh.p, mesh.q).max(axis=1)
        self.closed = (
            (np.ptp(mesh.bending, axis=1) == 0)
            & (np.ptp(mesh.curvature, axis=1) == 0)
            & ~mesh.shearing.any(axis=1)
            & ~mesh.m.any(axis=1)
            & (abs(mesh.p).max(axis=1) <= 1e-14 * loads)
            & (abs(chebyshev.series(mesh.q)[:, 2:]).max(axis=1) <= 1e-13 * loads)
            & (abs(chebyshev.series(mesh.slope)[:, 2:]).max(axis=1) <= 1e-12 * abs(mesh.slope).max(axis=1))
        )
        """Which elements take the stability functions."""
        self.load = mesh.q @ ENDS + self.axial[:, :1] * np.diff(mesh.slope @ ENDS) / l
        """For those, the load at each end, with that of the bow."""

    def equations(self) -> tuple[Array, Array]:
        """The Jacobian and the constant part of each element's seven equations."""
        mesh, ends = self.mesh, np.zeros((len(self.closed), 3, 4))
        ends[self.closed] = self._by_stability_functions()[self.closed]
        ends[~self.closed] = self.collocate(~self.closed).ends
        blocks, constants = statics(mesh.length), np.zeros((len(ends), 7))
        rows = [DV, M_I, M_J]
        blocks[:, np.array(rows)[:, None], CAUSES], constants[:, rows] = -ends[..., :3], -ends[..., 3]
        blocks[:, N, N] = -mesh.integral(mesh.stretching)
        constants[:, N] = -mesh.integral(mesh.elasticity.strain(self.beyond, mesh.strain))
        return blocks, constants

    @cached_property
    def fixed_end(self) -> Array:
        """The symmetric and the antisymmetric part of the closed elements' fixed-end moments under load."""
        parts = self.load @ np.array([[1, 1], [1, -1]]) / 2 * self.mesh.length[:, None] ** 2
        return np.asarray(parts * fixed_end(np.where(self.closed, self.rho, 0)))

    def _by_stability_functions(self) -> Array:
        mesh, l = self.mesh, self.mesh.length
        zero, one = np.zeros_like(l), np.ones_like(l)
        k_s, k_a = modal(np.where(self.closed, self.rho, 0))
        f, (M_s, M_a) = mesh.bending[:, 0] * l, self.fixed_end.T
        symmetric = np.array([f / 2, -f / 2, zero, -f * M_s - mesh.curvature[:, 0] * l]) / k_s
        antisymmetric = np.array([f / 2, f / 2, zero, -f * M_a]) / k_a
        chord = np.array([zero, zero, 1 / l, zero])
        about_i = mesh.integral(mesh.q * POINTS) * l - mesh.integral(self.axial * mesh.slope)
        T_j = np.array([one, one, -self.acting[:, 0], about_i]) / l
        rotations = chord + antisymmetric + symmetric, chord + antisymmetric - symmetric
        return np.array([T_j, *rotations]).transpose(2, 0, 1)

    def collocate(self, chosen: Array | slice = slice(None)) -> Bent:
        """Integrate from end i for unit values of M, phi and T there, and for the load; then fit end j."""
        mesh, l = self.mesh, self.mesh.length[chosen, None, None]
        loads = (mesh.q, mesh.m, mesh.curvature, self.acting, self.axial * mesh.slope)
        q, m, kappa, acting, on_bow = (values[chosen, :, None] for values in loads)
        elasticity = Elasticity(*(flexibility[chosen, :, None] for flexibility in mesh.elasticity))

        def follow(M: Array, starts: Array) -> tuple[Array, Array, Array]:
            """phi', the slope and M', from the forms of M and of `starts`: M, phi and T at i, and 1."""
            _, phi_i, T_i, loaded = starts
            curvature = elasticity.curvature(M, kappa * loaded)
            phi = phi_i + l * (INTEGRAL @ curvature)
            V = elasticity.shear(T_i + (l * (INTEGRAL @ q) + on_bow) * loaded, phi, acting)
            return curvature, phi - elasticity.slip(V), V - m * loaded

        unknowns = np.eye(COUNT + 4)  # M at each point, and the starts
        moments, starts = unknowns[:COUNT], unknowns[COUNT:]
        excess = moments + starts[0] - l * (INTEGRAL @ follow(moments, starts)[2])
        M = np.linalg.solve(excess[..., :COUNT], -excess[..., COUNT:])
        M_i, phi_i, T_i, loaded = starts = np.eye(4)
        curvature, slope, rate = follow(M, starts)
        turn, dv, rise, load = (l[:, 0] * (WEIGHTS @ f) for f in (curvature, slope, rate, q * loaded))
        given = np.stack(np.broadcast_arrays(M_i, rise - M_i, dv, loaded), axis=1)
        fitted = np.linalg.inv(given)
        fitted += fitted @ (np.eye(4) - given @ fitted)  # or rounding swamps a stiff element's rotations
        ends = np.stack(np.broadcast_arrays(T_i + load, phi_i, phi_i + turn), axis=1)
        return Bent(M @ fitted, slope @ fitted, ends @ fitted)
