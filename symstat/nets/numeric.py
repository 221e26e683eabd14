"""The force density method in floating point (Schek, 1974).

With C the cables' incidence on the free nodes, Cf that on the anchors and Q the diagonal of densities:

    C' Q C x = p - C' Q Cf xf

The matrix is the same for x, y and z, so it is factorised once. It is definite if all densities have one
sign. With both signs it may be singular.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from sympy import Float, S

from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.numerics.arrays import Array, real
from symstat.core.numerics.factors import Factors, Singular
from symstat.core.text.digits import percent
from symstat.nets.net import CableNet
from symstat.nets.quantity import COORDINATES, REACTIONS, NetQuantity

COLLAPSED = 1e-11  # a cable shorter than this share of the longest has no length
_BALANCED = 1e-7  # of the largest force
_NOISE = 1e-13
_SINGULAR, _NEARLY_SINGULAR = 1e-10, 1e-2  # shares of the densities: see `NetSystem._margin`
_INVERSE_STEPS = 30


@dataclass(frozen=True, eq=False)
class NetShape:
    """A net in equilibrium. `reactions` act on the net, and are what is out of balance at a free node."""

    points: Array
    densities: Array
    lengths: Array
    reactions: Array
    compliances: Array  # 1/EA, or zero
    notes: tuple[str, ...] = ()

    @cached_property
    def forces(self) -> Array:
        return np.asarray(self.densities * self.lengths)

    @cached_property
    def stretches(self) -> Array:
        """Each length over the unstressed one."""
        return np.asarray(1 + self.forces * self.compliances)

    @cached_property
    def unstressed(self) -> Array:
        return np.asarray(self.lengths / self.stretches)

    def formula(self, quantity: NetQuantity) -> Formula:
        columns = dict(zip((*COORDINATES, *REACTIONS), (*self.points.T, *self.reactions.T), strict=True))
        columns |= {"density": self.densities, "length": self.lengths, "force": self.forces}
        columns["unstressed"] = self.unstressed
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
        self._compliances = np.divide(1, pool[net.stiffnesses], np.zeros(count), where=net.stiffnesses > 0)
        entries = (np.tile([-1.0, 1.0], count), net.ends.ravel(), 2 * np.arange(count + 1))
        self._incidence = sparse.csr_array(entries, shape=(count, len(net.names)))
        self._C = self._incidence[:, net.free]
        self._origin = self._given[net.anchored].mean(axis=0)  # keeps the digits of map coordinates

    def solve(self, q: Array) -> NetShape:
        net, C = self.net, self._C
        x = np.where(net.anchored[:, None], self._given - self._origin, 0.0)
        notes: tuple[str, ...] = ()
        if len(net.free):
            factors, notes = self._indefinite(q) if is_mixed(q) else (_factorise(self._matrix(q)), ())
            x[net.free] = factors.solve(self._loads[net.free] - C.T @ (q[:, None] * (self._incidence @ x)))
        chords = self._incidence @ x
        reactions = self._incidence.T @ (q[:, None] * chords) - self._loads
        points = np.where(net.anchored[:, None], self._given, x + self._origin)
        return NetShape(points, q, np.linalg.norm(chords, axis=1), reactions, self._compliances, notes)

    def _matrix(self, q: Array) -> sparse.sparray:
        return self._C.T @ sparse.diags_array(q) @ self._C

    def _indefinite(self, q: Array) -> tuple[Factors, tuple[str, ...]]:
        """The factors for densities of both signs, with a warning if they nearly cancel."""
        try:
            factors = Factors(self._matrix(q))
        except Singular:
            shifted = _factorise(self._matrix(q + _SINGULAR * abs(q)), definite=False)
            raise self.net.singular(self._margin(q, shifted)[1]) from None
        margin, nodes = self._margin(q, factors)
        if not margin > _SINGULAR:
            raise self.net.singular(nodes)
        warning = (
            f"The system is nearly singular: a change of {percent(margin)} in the densities would leave the "
            f"net without a shape. The place of {self.net.node_names(nodes)} is very sensitive to them."
        )
        return factors, (warning,) if margin < _NEARLY_SINGULAR else ()

    def _margin(self, q: Array, factors: Factors) -> tuple[float, Array]:
        """The least share by which the densities must change to be singular, and the nodes that then move.

        It is the least eigenvalue, in size, of C' Q C against C' |Q| C. Inverse iteration finds it.
        """
        taut = self._matrix(abs(q))
        mode, growth = np.random.default_rng(0).normal(size=len(self.net.free)), 1.0
        for _ in range(_INVERSE_STEPS):
            mode = factors.solve(taut @ mode / growth)
            growth = float(np.sqrt(mode @ (taut @ mode)))
        return 1 / growth, self.net.free[abs(mode) >= abs(mode).max() / 2]

    def strains(self, shape: NetShape, change: Array, slope: Array, definite: bool = True) -> Array:
        """The cables' strains e, to first order, when each log q changes by `change` + `slope` e."""
        if not len(self.net.free):
            return np.zeros(len(change))
        q, C, chords = shape.densities, self._C, self._incidence @ shape.points
        along = sparse.hstack([sparse.diags_array(part / shape.lengths) @ C for part in chords.T], "csr")
        tangent = sparse.block_diag([self._matrix(q)] * 3) + along.T @ sparse.diags_array(q * slope) @ along
        movements = _factorise(tangent, definite).solve(-along.T @ (shape.forces * change))
        return np.asarray(along @ movements / shape.lengths)

    def checked(self, shape: NetShape) -> NetShape:
        """The shape without rounding noise, if no cable has collapsed and every node is in balance."""
        net, largest = self.net, abs(shape.forces).max()
        if not np.isfinite(largest):
            raise MethodError("The net's numbers pass the range of floating point.")
        if len(collapsed := np.flatnonzero(shape.lengths <= COLLAPSED * shape.lengths.max())):
            raise net.collapsed(collapsed)
        if len(crushed := np.flatnonzero(shape.stretches <= 0)):
            cause = f"the compression in {net.cable_names(crushed)} is not less than the EA"
            raise net.place.error(f"{cause}, so there is no unstressed length", MethodError)
        unbalance = abs(shape.reactions).max(axis=1) * ~net.anchored
        if not unbalance.max() <= _BALANCED * largest:
            raise MethodError(
                f"The solution fails its equilibrium check at node {net.names[unbalance.argmax()]}, so it "
                "is not returned. The force densities differ too much for floating point."
            )
        held = net.anchored[:, None]
        points = np.where(held | (abs(shape.points) > _NOISE * shape.lengths.max()), shape.points, 0.0)
        reactions = np.where(held & (abs(shape.reactions) > _NOISE * largest), shape.reactions, 0.0)
        return replace(shape, points=points, reactions=reactions)


def is_mixed(q: Array) -> bool:
    """Whether there is both tension and compression."""
    return bool(q.min() < 0 < q.max())


def _factorise(matrix: sparse.sparray, definite: bool = True) -> Factors:
    """A matrix that is definite, with either sign, needs no pivoting."""
    try:
        return Factors(matrix, pivoting=0.0 if definite else 1.0)
    except Singular:
        raise MethodError("The force densities differ too much for floating point.") from None
