"""The results of a mesh: every quantity is read from the curves along its elements."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import sympy
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import ArrayLike
from sympy import Expr, Float, S, Symbol

from symstat.analysis.nonlinear.beams import NEAR
from symstat.analysis.nonlinear.start import Start
from symstat.analysis.nonlinear.system import MixedSystem
from symstat.assembly import messages
from symstat.assembly.rounding import rounded_up
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, listing
from symstat.core.numerics import chebyshev
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import COUNT, ENDS, POINTS
from symstat.core.text.arithmetic import substitute
from symstat.core.text.digits import CLOSE, number
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, FREE
from symstat.model.quantity import ALONG, DISPLACEMENTS, END_FORCES, REACTIONS, Quantity
from symstat.model.spaces import ROT, UX, UY
from symstat.results.base import Piece, Results

_NOISE = 1e-12


class MeshField(NamedTuple):
    """The state along every element, in its initial axes."""

    ends: Array  # [element, end]: the forces along x and y, and the moment, that act on it
    x: Array  # the lever arms from end i
    y: Array
    moment: Array
    shear: Array
    axial: Array
    u: Array  # the movement against end i
    v: Array


class MeshResults(Results):
    """`unbalance` is the largest error of equilibrium, as a share of the largest force."""

    exact = False
    deflected = True
    """Whether equilibrium is taken on the deflected frame."""
    unheeded: Array | float = 0.0
    """What each element's axial force has beyond that which was taken to act on its deflection."""
    accuracy = 1e-11
    """To this share of a function's size, a stretch of several elements is written as one polynomial."""

    def __init__(
        self, begun: Start, system: MixedSystem, z: Array, field: MeshField, tolerance: float
    ) -> None:
        self.start, self.system, self.z, self.field = begun, system, z, field
        self.mesh, self.model, self.frame = system.mesh, system.mesh.model, begun.frame
        turn, moment = system.scales(z)
        moment = max(moment, abs(field.moment).max(), abs(field.axial).max() * system.reach)
        self._moves = turn * np.array([system.reach, system.reach, 1])
        self._forces = moment / np.array([system.reach, system.reach, 1])
        self.bounds = cache(self._bounds)
        self.unbalance = 0.0
        for shares in (self._at_nodes(), self._on_elements()):
            if not shares.max() <= max(1e-8, 10 * tolerance):
                name = self.frame.members[self.mesh.member[shares.argmax()]].name
                raise messages.out_of_balance(f"at member {name}")
            self.unbalance = max(self.unbalance, float(shares.max()))

    def _at_nodes(self) -> Array:
        """For each element, the unbalance of its nodes under the elements, the loads and the links."""
        mesh, moving = self.mesh, self.system.moving
        taken = np.bincount(mesh.dofs.ravel(), mesh.in_global(self.field.ends).ravel(), moving)
        residual = taken - mesh.node_loads + (self.system.links @ self.z)[:moving]
        shares = abs(residual) / (np.where(mesh.turns, self._forces[2], self._forces[0]) + 1e-300)
        return shares[mesh.dofs].max(axis=1)

    def _on_elements(self) -> Array:
        """The moments about each element's first end, with the lever arms of the deformed frame."""
        mesh, field = self.mesh, self.field
        x, y = field.x - field.x @ ENDS[:, :1], field.y - field.y @ ENDS[:, :1]
        (_, _, M_i), (Fx, Fy, M_j) = field.ends.transpose(1, 2, 0)
        of_loads = mesh.integral(mesh.q * x - mesh.p * y + mesh.m)
        residual = M_i + M_j + x @ ENDS[:, 1] * Fy - y @ ENDS[:, 1] * (Fx - self.unheeded) + of_loads
        return abs(residual) / (self._forces[2] + 1e-300)

    @cached_property
    def movement(self) -> tuple[Array, Array]:
        """ux and uy along every element."""
        ux, uy = self.mesh.axis.to_global(self.field.u, self.field.v)
        return ux + self.z[self.mesh.dofs[:, :1]], uy + self.z[self.mesh.dofs[:, 1:2]]

    def curve(self, kind: str, member: int) -> Array:
        """One of `ALONG` at the points of a member's elements."""
        elements = self.mesh.of(member)
        if kind != "deflection":
            return np.asarray(getattr(self.field, kind)[elements])
        (ux, uy), (x, y) = self.movement, self.model.normal(member)
        return np.asarray(ux[elements] * x + uy[elements] * y)

    def _size(self, kind: str) -> float:
        return float({"deflection": self._moves[0], "moment": self._forces[2]}.get(kind, self._forces[0]))

    def value(self, quantity: Quantity) -> float:
        """A quantity at one place. What is only rounding noise is zero."""
        return _without_noise(*self._with_size(quantity))

    def _with_size(self, quantity: Quantity) -> tuple[float, float]:
        kind, nodes = quantity.kind, quantity.nodes
        if kind in REACTIONS:
            axis = REACTIONS.index(kind)
            return self._reaction(nodes[0])[axis], self._forces[axis]
        if len(nodes) == 1:
            self.start.linear.formula(quantity)  # refuses the rotation of a node that has none
            axis = DISPLACEMENTS.index(kind)
            return self.z[self.mesh.nodes[nodes[0]][axis]], self._moves[axis]
        index, reverse = self.frame.find_member(*nodes)
        elements = self.mesh.of(index)
        if kind in ALONG:
            return self._inside(quantity, index, reverse), self._size(kind)
        if kind in END_FORCES:
            curve = ALONG[(0, 2, 1)[END_FORCES.index(kind)]]
            return self._end_force(curve, index, int(reverse)), self._size(curve)
        self._check_bends(index)
        return self.z[self.mesh.dofs[elements][(-1, 5) if reverse else (0, 2)]], self._moves[2]

    def _reaction(self, node: str) -> Array:
        dofs = self.mesh.nodes[node].tolist()
        forces = self.z[self.system.basic.size + self.system.moving :]
        reaction = np.zeros(len(dofs))
        for force, link in zip(forces, self.mesh.links, strict=True):
            shares = np.array([link.shares.get(dof, 0.0) for dof in dofs])
            if link.shares.keys() <= set(dofs):
                reaction -= force * shares
            elif shares[:ROT].any() and self.deflected:  # a slide: its force acts where the member's end is
                dx, dy = self.z[list(link.shares)[:ROT]] - self.z[dofs[:ROT]]
                reaction[ROT] += force * (dx * shares[UY] - dy * shares[UX])
        return reaction

    def _end_force(self, kind: str, index: int, end: int) -> float:
        beam = self.model.beams[index]
        if kind in beam.member.slides[end] or (kind == "moment" and beam.member.joints[end] is FREE):
            return 0.0
        if kind != "moment":
            return float(self.curve(kind, index)[-end] @ ENDS[:, end])
        sprung = beam.member.joints[end] is not FIXED
        beside_spring = [F[ROT] for xi, F in beam.points if abs(xi - end) <= NEAR and sprung]
        return float(self.field.ends[self.mesh.of(index)][-end, end, 2] - sum(beside_spring))

    def _inside(self, quantity: Quantity, index: int, reverse: bool) -> float:
        """At a jump it is the value on the side of the node named first."""
        at, L = substitute(quantity.at, self.start.given.values), self.start.model.length(index)
        if at.free_symbols:
            missing = listing(sorted(at.free_symbols, key=str))
            raise InputError(f"Quantity {quantity} needs a number for {missing}.")
        at = sympy.Float(L) if at.is_positive and rounded_up(at, at / L) else at
        if not (at.is_real and -NEAR <= float(at) / L <= 1 + NEAR):
            off = f"the section is off member {'-'.join(quantity.nodes)}, of length {number(L, CLOSE)}"
            raise InputError(f"Quantity {quantity}: {off}.")
        if quantity.kind == "deflection":
            self._check_bends(index)
        xi, side = (1 - float(at) / L, NEAR) if reverse else (float(at) / L, -NEAR)
        return float(_at(self.curve(quantity.kind, index), self.mesh.xi[self.mesh.of(index)], [xi], side)[0])

    def _check_bends(self, index: int) -> None:
        """The linear solution refuses how a loaded bar without EI bends."""
        member = self.frame.members[index]
        if member.bar and member.EI is FIXED:
            self.start.linear.formula(Quantity("rot", member.nodes))

    def formula(self, quantity: Quantity) -> Formula:
        if quantity.at != X:
            value = self.value(quantity)
            return Formula(str(quantity), Float(value) if value else S.Zero)
        index, reverse = self.frame.find_member(*quantity.nodes)
        if quantity.kind == "deflection":
            self._check_bends(index)
        pieces, L = self.pieces(quantity.kind, index, {}), self.model.length(index)
        if reverse:
            pieces = [Piece(L - p.end, L - p.start, p.expr.xreplace({X: L - X})) for p in reversed(pieces)]
        conditions = [*(sympy.Le(X, Float(piece.end)) for piece in pieces[:-1]), True]
        exprs = [expr.xreplace({c: Float(c, 15) for c in expr.atoms(Float)}) for _, _, expr in pieces]
        return Formula(str(quantity), sympy.Piecewise(*zip(exprs, conditions, strict=True)))

    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        elements, borders = self.mesh.of(member), self.model.beams[member].borders
        stretch = np.searchsorted(borders, self.mesh.xi[elements].mean(axis=1))
        return [piece for k in np.unique(stretch) for piece in self._stretch(kind, member, stretch == k)]

    def _stretch(self, kind: str, member: int, chosen: Array) -> list[Piece]:
        """The function on those of a member's elements that lie between two borders."""
        curve, extents = self.curve(kind, member), self.mesh.extents[self.mesh.of(member)]
        largest, size = abs(curve).max(), self._size(kind)
        noise = size if largest <= _NOISE * size else _NOISE * largest
        return _polynomials(curve[chosen], extents[chosen], max(noise, self.accuracy * largest), noise)

    def _bounds(self, kind: str, member: int) -> tuple[float, float]:
        """The least and the greatest value along a member."""
        values = np.concatenate([_peaks(row) for row in self.curve(kind, member)])
        values[abs(values) <= 1e3 * _NOISE * self._size(kind)] = 0
        return float(values.min()), float(values.max())

    def farthest(self) -> list[float]:
        """The ux and the uy of greatest size anywhere on the frame."""
        rows = (moved[abs(moved).max(axis=1).argmax()] for moved in self.movement)
        return [_without_noise(max(_peaks(row), key=abs), self._moves[0]) for row in rows]

    def greatest(self, member: int, per_axial: float, per_moment: float) -> tuple[float, float, float]:
        """The distance, N and M of the section at which |N| per_axial + |M| per_moment is greatest."""
        forces, found = (self.curve("axial", member), self.curve("moment", member)), []
        for N, M, (start, end) in zip(*forces, self.mesh.extents[self.mesh.of(member)], strict=True):
            t = np.concatenate([chebyshev.peaks(N * per_axial + sign * M * per_moment) for sign in (1, -1)])
            found.append([start + (end - start) * t, *(chebyshev.interpolate(F, t) for F in (N, M))])
        at, N, M = np.hstack(found)
        k = np.argmax(abs(N) * per_axial + abs(M) * per_moment)
        return float(at[k]), _without_noise(N[k], self._forces[1]), _without_noise(M[k], self._forces[2])


def _without_noise(value: float, size: float) -> float:
    return float(value) if abs(value) > _NOISE * size else 0.0


def _peaks(row: Array) -> Array:
    return chebyshev.interpolate(row, chebyshev.peaks(row))


def _at(curve: Array, extents: Array, places: ArrayLike, side: float = 0.0) -> Array:
    """The values at these places, each read in the element that holds place + side.

    `curve` has a row of values at the Chebyshev points for each element, and `extents` its start and end.
    """
    places = np.asarray(places)
    element = np.searchsorted(extents[:-1, 1], places + side)
    start, end = extents[element].T
    return chebyshev.interpolate(curve[element], (places - start) / (end - start))


def _polynomials(curve: Array, extents: Array, tolerance: float, noise: float) -> list[Piece]:
    """The lowest polynomial within `tolerance`, drawn through the ends; else those of each half."""
    start, end = extents[0, 0], extents[-1, 1]
    whole = Chebyshev(chebyshev.series(_at(curve, extents, start + (end - start) * POINTS)), (start, end))
    places = extents[:, :1] + np.diff(extents) * POINTS
    fits = (whole.cutdeg(degree) for degree in range(COUNT))
    fit = next((fit for fit in fits if abs(fit(places) - curve).max() <= tolerance), whole)
    if len(curve) > 1 and fit is whole:
        halves = (slice(len(curve) // 2), slice(len(curve) // 2, None))
        return [piece for k in halves for piece in _polynomials(curve[k], extents[k], tolerance, noise)]
    first, last = curve[0] @ ENDS[:, 0] - fit(start), curve[-1] @ ENDS[:, 1] - fit(end)
    shares = (fit.convert((start, end), Polynomial, (0, 1)) + [first, last - first]).coef
    x = X - Float(start, 30) if start else X
    span = Float(end - start, 30)
    terms = (Float(c, 30) / span**n * x**n for n, c in enumerate(shares.tolist()) if abs(c) > noise)
    return [Piece(float(start), float(end), sympy.Add(*terms))]
