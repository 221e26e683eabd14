"""The force density method in floating point (Schek, 1974).

With C the cables' incidence on the free nodes, Cf that on the anchors and Q the diagonal of densities:

    C' Q C x = p - C' Q Cf xf

The matrix is the same for x, y and z, so it is factorised once.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu
from sympy import Float, S

from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.numerics.arrays import Array, real
from symstat.nets.net import CableNet
from symstat.nets.quantity import COORDINATES, REACTIONS, NetQuantity

COLLAPSED = 1e-11  # a cable shorter than this share of the longest has no length
_BALANCED = 1e-7  # of the largest force
_NOISE = 1e-13


@dataclass(frozen=True, eq=False)
class NetShape:
    """A net in equilibrium. `reactions` act on the net, and are what is out of balance at a free node."""

    points: Array
    densities: Array
    lengths: Array
    reactions: Array

    @cached_property
    def forces(self) -> Array:
        return np.asarray(self.densities * self.lengths)

    def formula(self, quantity: NetQuantity) -> Formula:
        columns = dict(zip((*COORDINATES, *REACTIONS), (*self.points.T, *self.reactions.T), strict=True))
        columns |= {"density": self.densities, "length": self.lengths, "force": self.forces}
        value = float(columns[quantity.kind][quantity.number])
        return Formula(str(quantity), Float(value) if value else S.Zero)


class NetSystem:
    """What stays the same while the densities change. `sizes` are the cables' given numbers."""

    def __init__(self, net: CableNet) -> None:
        if missing := sorted(net.symbols - net.values.keys(), key=str):
            raise InputError(f"The net needs a number for {listing(missing)}. Use [values] or --set.")
        self.net, count = net, len(net.ends)
        pool = np.array([real(expr) for expr in net.numeric().pool])
        if not np.isfinite(pool).all():
            raise MethodError("The net's numbers pass the range of floating point.")
        self.sizes, self._loads, self._given = pool[net.sizes], pool[net.loads], pool[net.points]
        entries = (np.tile([-1.0, 1.0], count), net.ends.ravel(), 2 * np.arange(count + 1))
        self._incidence = sparse.csr_array(entries, shape=(count, len(net.names)))
        self._C = self._incidence[:, net.free]
        self._origin = self._given[net.anchored].mean(axis=0)  # keeps the digits of map coordinates

    def solve(self, q: Array) -> NetShape:
        net, C = self.net, self._C
        x = np.where(net.anchored[:, None], self._given - self._origin, 0.0)
        if len(net.free):
            factors = _factorise(C.T @ sparse.diags_array(q) @ C)
            x[net.free] = factors.solve(self._loads[net.free] - C.T @ (q[:, None] * (self._incidence @ x)))
        chords = self._incidence @ x
        reactions = self._incidence.T @ (q[:, None] * chords) - self._loads
        points = np.where(net.anchored[:, None], self._given, x + self._origin)
        return NetShape(points, q, np.linalg.norm(chords, axis=1), reactions)

    def strains(self, shape: NetShape, change: Array, slope: Array) -> Array:
        """The cables' strains e, to first order, when each log q changes by `change` + `slope` e."""
        if not len(self.net.free):
            return np.zeros(len(change))
        q, C, chords = shape.densities, self._C, self._incidence @ shape.points
        along = sparse.hstack([sparse.diags_array(part / shape.lengths) @ C for part in chords.T], "csr")
        D = C.T @ sparse.diags_array(q) @ C
        tangent = sparse.block_diag([D] * 3) + along.T @ sparse.diags_array(q * slope) @ along
        movements = _factorise(tangent).solve(-along.T @ (shape.forces * change))
        return np.asarray(along @ movements / shape.lengths)

    def checked(self, shape: NetShape) -> NetShape:
        """The shape without rounding noise, if no cable has collapsed and every node is in balance."""
        net, largest = self.net, shape.forces.max()
        if not np.isfinite(largest):
            raise MethodError("The net's numbers pass the range of floating point.")
        if len(collapsed := np.flatnonzero(shape.lengths <= COLLAPSED * shape.lengths.max())):
            raise net.collapsed(collapsed)
        unbalance = abs(shape.reactions).max(axis=1) * ~net.anchored
        if not unbalance.max() <= _BALANCED * largest:
            raise MethodError(
                f"The solution fails its equilibrium check at node {net.names[unbalance.argmax()]}, so it "
                "is not returned. The force densities differ too much for floating point."
            )
        held = net.anchored[:, None]
        points = np.where(held | (abs(shape.points) > _NOISE * shape.lengths.max()), shape.points, 0.0)
        reactions = np.where(held & (abs(shape.reactions) > _NOISE * largest), shape.reactions, 0.0)
        return NetShape(points, shape.densities, shape.lengths, reactions)


def _factorise(matrix: sparse.sparray) -> SuperLU:
    """The factors of a positive definite matrix."""
    try:
        return splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:
        raise MethodError("The force densities differ too much for floating point.") from None
