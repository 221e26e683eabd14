"""Members cut into elements, and the numbering of the unknowns.

The displacements come first: ux, uy and rot of each node, and those of each member end that a hinge, a
spring or a sliding connection parts from its node. Then come the forces: N, M_i and M_j of each element,
and the force in each link.
A link is one direction of a support, the spring at a member's end, or the direction that a slide holds.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from symstat.analysis.nonlinear.beams import Beam, Beams
from symstat.assembly.freedoms import Restraint, restraints_of
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import POINTS, WEIGHTS
from symstat.elements.equations import Elasticity
from symstat.model.frame import FIXED, FREE
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import ROT, Axis


class Link(NamedTuple):
    shares: dict[int, float]  # its stretch, by displacement
    flexibility: float
    imposed: float
    turns: bool


class Mesh:
    """Row e of each array belongs to element e; a second axis runs over the Chebyshev points.

    `counts[m]` gives the number of equal elements between each two borders of member m. With `curved` the
    inner nodes of a bowed member lie on the bow, and otherwise on the member's chord.
    """

    def __init__(self, model: Beams, counts: Sequence[Sequence[int]], curved: bool = False) -> None:
        self.model = model
        self.nodes = {name: 3 * number + np.arange(3) for number, name in enumerate(model.points)}
        self._turns = [False, False, True] * len(self.nodes)
        self._loads = [(self.nodes[name], load) for name, load in model.node_loads.items()]
        self.links = [self._support(r) for r in restraints_of(model.frame, float) if r.stiffness != 0]
        cuts = [_cuts(beam.borders, count) for beam, count in zip(model.beams, counts, strict=True)]
        self.first = np.cumsum([0, *(len(xi) - 1 for xi in cuts)])
        """The number of each member's first element, and lastly the number of all."""
        parts = zip(*(self._member(index, xi, curved) for index, xi in enumerate(cuts)), strict=True)
        self.dofs, self.xi, chords, sections, loads, self.slope = (np.concatenate(part) for part in parts)
        self.member = np.repeat(np.arange(len(cuts)), np.diff(self.first))
        self.length = np.hypot(*chords.T)
        self.axis = Axis(self.length[:, None], *(chords.T / self.length)[..., None])
        self.points = self.xi[:, :1] + np.diff(self.xi) * POINTS
        self.extents = self.xi * np.array([*map(model.length, range(len(cuts)))])[self.member, None]
        """The xi of each element's points, and the distances of its ends along its member."""
        self.elasticity = Elasticity(*np.moveaxis(sections, 1, 0))
        self.bending, self.stretching, self.shearing = self.elasticity
        *forces, self.strain, self.curvature = np.moveaxis(loads, 1, 0)
        qx, qy, self.m = forces * (np.diff(self.xi) / self.length[:, None])
        self.p, self.q = self.axis.to_local(qx, qy)
        """The loads along and across each element. `slope` is that of the bow, from the element's chord."""
        turning = turning_nodes(model.frame)  # links hold the other nodes, at which everything is hinged
        self.links += [Link({k[ROT]: 1.0}, 0.0, 0.0, True) for n, k in self.nodes.items() if n not in turning]
        self.turns = np.array(self._turns)
        self.node_loads = np.zeros(len(self.turns))
        for dofs, load in self._loads:
            self.node_loads[dofs] += load

    def of(self, member: int) -> slice:
        """The elements of a member."""
        return slice(self.first[member], self.first[member + 1])

    def in_global(self, ends: Array) -> Array:
        """The forces and the moment at each end of each element, from its own axes to the global ones."""
        return np.stack([*self.axis.to_global(ends[..., 0], ends[..., 1]), ends[..., 2]], axis=2)

    def integral(self, values: Array) -> Array:
        """Over each element."""
        return values @ WEIGHTS * self.length

    def axial_loads(self) -> Array:
        """What the loads between an element's end j and its member's end j add to the axial force."""
        along = self.axis.to_local(*self.node_loads[self.dofs[:, :2].T, None])[0][:, 0]
        passed = np.cumsum(self.integral(self.p) + along * (self.xi[:, 0] > 0))
        return np.asarray(passed[self.first[self.member + 1] - 1] - passed)

    def _new(self, *turns: bool) -> Array:
        self._turns += turns
        return np.arange(len(self._turns) - len(turns), len(self._turns))

    def _support(self, held: Restraint[float]) -> Link:
        shares = {int(self.nodes[node][k]): cast(float, c) for (node, k), c in held.direction.items()}
        flexibility = 0.0 if held.stiffness is None else 1 / held.stiffness
        return Link(shares, flexibility, held.imposed, held.axis == ROT)

    def _member(self, index: int, xi: Array, curved: bool) -> tuple[Array, ...]:
        beam, L = self.model.beams[index], self.model.length(index)
        inner = [self._new(False, False, True) for _ in xi[1:-1]]
        dofs = np.array([self._end(index, 0), *inner, self._end(index, 1)])
        self._loads += [(dofs[abs(xi - at).argmin()], load) for at, load in beam.points]
        widths = np.diff(xi)[:, None]
        inside = xi[:-1, None] + widths * POINTS
        chords, slope = widths * self.model.chord(index), beam.slope(inside, L)
        if curved:
            mean = (slope @ WEIGHTS)[:, None]
            chords, slope = chords + mean * widths * L * self.model.normal(index), slope - mean
        sections = np.stack([flexibility(inside) for flexibility in beam.flexibilities], axis=1)
        ends, extents = np.hstack([dofs[:-1], dofs[1:]]), np.column_stack([xi[:-1], xi[1:]])
        return ends, extents, chords, sections, np.moveaxis(beam.loads(inside), 0, 1), slope

    def _end(self, index: int, end: int) -> Array:
        member = self.model.frame.members[index]
        node, joint, slides = self.nodes[member.nodes[end]], member.joints[end], member.slides[end]
        own = node.copy()
        if slides:
            own[:ROT] = self._new(False, False)
        if len(slides) == 1:
            x, y = self.model.direction(index, "along" if slides == ("shear",) else "across")[:ROT]
            shares = zip([*own[:ROT].tolist(), *node[:ROT].tolist()], (x, y, -x, -y), strict=True)
            self.links.append(Link(dict(shares), 0.0, 0.0, False))
        if joint is not FIXED:
            (own[ROT],) = self._new(True)
        if joint is not FIXED and joint is not FREE:
            self.links.append(Link({int(own[ROT]): 1.0, int(node[ROT]): -1.0}, float(1 / joint), 0.0, True))
        return own


def _cuts(borders: Array, counts: Sequence[int]) -> Array:
    stretches = zip(borders[:-1], borders[1:], counts, strict=True)
    return np.concatenate([*(a + (b - a) * np.arange(count) / count for a, b, count in stretches), [1.0]])


def even_counts(beam: Beam, count: float) -> tuple[int, ...]:
    """The counts that make no element longer than 1/count of the member."""
    return tuple(max(1, math.ceil(count * width - 1e-9)) for width in np.diff(beam.borders))
