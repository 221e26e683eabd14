"""The lowest buckling factors of a mesh under given axial forces, many at once and none left out.

Compression does the work |B z|², where B gives the slopes at the Gauss points times the root of the force.
The critical factors are the reciprocals of the eigenvalues of the symmetric matrix B K⁻¹ B'. Tension stiffens
K as it does at one chosen factor, which makes the factors above that one come out low, on the safe side.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from symstat.analysis.nonlinear.beam_element import Elements
from symstat.analysis.nonlinear.system import DV, M_I, R_I, R_J, MixedSystem
from symstat.core.limits import checkpoint
from symstat.core.numerics import chebyshev
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import COUNT, ENDS, POINTS, running
from symstat.core.numerics.factors import block_diagonal

HIGHEST = 1000.0
"""A mode of a higher factor, if also ten times the lowest, is of no account."""
HARMLESS = 25.0
"""From this factor on, 6.3.1.2(4) lets buckling be ignored. The search of a large frame ends there."""
MOST = 200
_DENSE = 600  # rows of B, up to which all eigenvalues are found at once
_BATCH = 30
_EQUAL = 1e-7

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_AT_GAUSS = chebyshev.interpolate(np.eye(COUNT)[:, None], (_NODES + 1) / 2)


class Spectrum:
    """`axial` holds the force at each element's points, and tension counts at the factor `stiffening`.

    `factors` ascend, and `vectors` has their modes z as rows. No mode that matters and is missing from them
    lies below `bound`.
    """

    def __init__(self, system: MixedSystem, axial: Array, stiffening: float) -> None:
        self.system, mesh = system, system.mesh
        self._pushed, self._pulled = np.maximum(-axial, 0), np.maximum(axial, 0) * stiffening
        elements = Elements(mesh, np.zeros(len(axial)), amplified=False)
        self._slopes = _slopes(elements)
        states = system.self_stresses
        matrix = system.matrix(elements.equations()[0] + self._geometric(self._pulled))
        solver = system.solver(matrix, sparse.csr_array(states.T) if states.size else None)
        roots = np.sqrt((self._pushed @ _AT_GAUSS).clip(0) * _WEIGHTS / 2 * mesh.length[:, None])
        forms = roots[..., None] * (_AT_GAUSS.T @ self._slopes)
        B = (sparse.csr_array(block_diagonal(forms)) @ system.local)[np.flatnonzero(roots)]

        def respond(y: Array) -> Array:
            checkpoint("finding the buckling modes")
            return solver(np.concatenate([B.T @ y, np.zeros((states.shape[1], *y.shape[1:]))]))

        self.factors, Y, self.bound = _lowest(lambda y: B @ respond(y), B.shape[0])
        self.vectors = respond(_apart(self.factors, Y)).T if Y.size else np.zeros((0, system.size))

    def _geometric(self, axial: Array) -> Array:
        weights = axial * chebyshev.WEIGHTS * self.system.mesh.length[:, None]
        return np.asarray(self._slopes.transpose(0, 2, 1) @ (self._slopes * weights[..., None]))

    def slope(self, z: Array) -> Array:
        """That of a mode at each element's points."""
        return np.asarray(np.einsum("epv,ev->ep", self._slopes, self.system.variables(z)))

    def moment(self, z: Array, factor: float) -> Array:
        """The size of a mode's greatest moment in each element, from equilibrium on its bent axis."""
        mesh, force = self.system.mesh, (self._pulled - factor * self._pushed) * self.slope(z)
        turning = (mesh.integral(force * self._slopes[..., end]) for end in (R_I, R_J))
        ends = (self.system.variables(z)[:, M_I:] + np.column_stack([*turning])) * [-1, 1]
        bent = running(force) * mesh.length[:, None]
        moment = bent + (ends - bent @ ENDS) @ [1 - POINTS, POINTS]
        return np.asarray(abs(np.hstack([moment, ends])).max(axis=1))


def _slopes(elements: Elements) -> Array:
    """[element, point, variable]: the first-order slope that the movements of an element's ends give it."""
    mesh, bent = elements.mesh, elements.collocate()
    flexible = (mesh.bending + mesh.shearing).any(axis=1)
    slopes = np.zeros((len(flexible), COUNT, 7))
    by_rotation = bent.slope[flexible, :, :2] @ np.linalg.pinv(bent.ends[flexible, 1:, :2], 1e-12)
    slopes[flexible, :, R_I : R_J + 1] = by_rotation
    slopes[..., DV] = (1 - slopes.sum(axis=2)) / mesh.length[:, None]
    return slopes


def _lowest(apply: Callable[[Array], Array], size: int) -> tuple[Array, Array, float]:
    """The factors, their eigenvectors as columns, and the bound on the others."""
    if not size:
        return np.zeros(0), np.zeros((0, 0)), np.inf
    if size > _DENSE:
        values, Y, rest = _by_batches(apply, size)
    else:
        (values, Y), rest = linalg.eigh(apply(np.eye(size))), 0.0
    order = np.argsort(-values)
    least = min(1 / HIGHEST, values.max(initial=0) / 10)
    rest = max([rest, *values[order[MOST:]]])
    kept = [k for k in order[:MOST] if values[k] > max(least, rest * (1 - _EQUAL), 1e-12)]
    return 1 / values[kept], Y[:, kept], 1 / rest if rest > least else np.inf


def _by_batches(apply: Callable[[Array], Array], size: int) -> tuple[Array, Array, float]:
    """Eigenvalues and vectors, and the greatest eigenvalue that is left.

    Lanczos's method can miss copies of a multiple eigenvalue, but not the greatest. So each batch starts
    afresh beside those already found, and only its greatest is trusted as the bound.
    """
    values, Y, chance = np.zeros(0), np.zeros((size, 0)), np.random.default_rng(0)

    def deflated(y: Array) -> Array:
        return apply(y) - Y @ (values * (y @ Y))

    def greatest(count: int) -> tuple[Array, Array]:
        operator = LinearOperator((size, size), deflated, dtype=float)
        return eigsh(operator, count, which="LA", v0=chance.normal(size=size), ncv=3 * _BATCH, tol=1e-9)

    while True:
        more, vectors = greatest(_BATCH)
        values, Y = np.concatenate([values, more]), np.hstack([Y, vectors])
        if len(values) >= MOST or more.min() < 1 / HARMLESS:
            rest = float(greatest(1)[0][0])
            if len(values) >= MOST or rest < 1 / HARMLESS:
                return values, Y, rest


def _apart(factors: Array, Y: Array) -> Array:
    """The modes of a multiple factor, recombined so that like parts of a frame buckle one at a time."""
    clusters = np.split(Y, np.flatnonzero(np.diff(factors) > _EQUAL * factors[1:]) + 1, axis=1)
    pivots = (linalg.qr(C.T, mode="r", pivoting=True)[1][: C.shape[1]] for C in clusters)
    return np.hstack([C @ np.linalg.inv(C[rows]) for C, rows in zip(clusters, pivots, strict=True)])
