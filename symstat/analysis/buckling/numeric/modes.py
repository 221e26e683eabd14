"""The shape of a buckling mode: the joints' movements, and each member's exact curve between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from symstat.analysis.buckling.energy import as_it_buckles, chord_of
from symstat.analysis.buckling.numeric import beds
from symstat.analysis.buckling.numeric.count import Root
from symstat.analysis.buckling.numeric.stiffness import Stiffness
from symstat.analysis.polygon import Polygon
from symstat.core.numerics.arrays import Array
from symstat.elements.beam_column.functions import deflections, modal
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import UX, UY, space_of

_POINTS = 24  # on each member at least
_SWAY = 0.02  # of the largest movement; less than this is the stretching of members
_NOISE = 1e-9

Movement = tuple[float, float, *tuple[float | None, ...]]
"""By freedom. The rotations are None where a node has none."""


@dataclass(frozen=True)
class Mode:
    """Scaled so that the largest movement of a point on `curves`, along an axis, is 1."""

    nodes: dict[str, Movement]
    curves: Mapping[int, Sequence[tuple[float, ...]]]  # by member: distance, ux, uy, and in space uz

    @property
    def kind(self) -> str:
        shifts = (moved[: len(space_of(moved).coordinates)] for moved in self.nodes.values())
        if any(abs(shift or 0) > _SWAY for shift in chain.from_iterable(shifts)):
            return "joints translate"
        return "joints turn" if any(map(any, self.nodes.values())) else "no joint moves"

    def moved(self, dx: float, dy: float) -> Mode:
        """A plane mode after a rigid translation, scaled anew."""
        curves = [np.array(curve) + [0, dx, dy] for curve in self.curves.values()]
        largest = _largest(curves)

        def share(movement: float) -> float:
            return float(movement / largest) if abs(movement / largest) > _NOISE else 0.0

        nodes: dict[str, Movement] = {
            node: (share(ux + dx), share(uy + dy), *(rot and float(rot / largest) for rot in turns))
            for node, (ux, uy, *turns) in self.nodes.items()
        }
        return Mode(nodes, _scaled(curves, largest))

    def joined(self, polygon: Polygon) -> Mode:
        """A mode of the polygon as one of its original."""
        curves = {index: self.curves[index] for index in range(len(polygon.original.members))}
        for index, (pieces, stations, *_) in polygon.chains.items():
            points = [(0.0, *self.curves[index][0][1:])]
            for piece, (start, end) in zip(pieces, pairwise(stations), strict=True):
                own = self.curves[piece]
                points += [(start + (end - start) * s / own[-1][0], *moved) for s, *moved in own[1:]]
            curves[index] = points
        return Mode({node: self.nodes[node] for node in polygon.original.nodes}, curves)


def _largest(curves: Sequence[Array]) -> float:
    """The first of the largest movements, with its sign."""
    movements = np.concatenate([along for curve in curves for along in curve.T[1:]])
    return movements[np.argmax(abs(movements) > (1 - _NOISE) * abs(movements).max())]


def _scaled(curves: Sequence[Array], largest: float) -> dict[int, Sequence[tuple[float, ...]]]:
    return {
        k: np.column_stack([curve[:, 0], curve[:, 1:] / largest]).tolist() for k, curve in enumerate(curves)
    }


def mode(stiffness: Stiffness, root: Root) -> Mode:
    frame, turning = stiffness.frame, turning_nodes(as_it_buckles(stiffness.frame))
    space, parts = frame.space, defaultdict(list)
    for number, part in enumerate(stiffness.energy.parts):
        parts[part.member].append(number)
    curves = []
    for index, line in enumerate(stiffness.lines[: len(frame.members)]):
        rows, chord = (
            range(index, len(stiffness.lines), len(frame.members)),
            chord_of(frame, index, line, 1.0),
        )
        first, last = (stiffness.value(chord.end(k)[0], root.vector) for k in (0, 1))
        starts = (stiffness.value(chord_of(frame, row, line, 1.0).end(0)[1], root.vector) for row in rows)
        planes = [
            _across(stiffness, root, parts[row], start) for row, start in zip(rows, starts, strict=True)
        ]
        s = max((distances for distances, _ in planes), key=len)
        along = first + (last - first) * s / line.axis.length
        local = [part for plane in planes for part in (along, np.interp(s, *plane), 0 * s)]
        curves.append(np.column_stack([s, *line.axis.total(local)[: len(space.coordinates)]]))
    largest = _largest(curves)

    def share(node: str, axis: int) -> float:
        value = float(stiffness.value({(node, axis): 1.0}, root.vector) / largest)
        return value if abs(value) * (stiffness.length if space.turns(axis) else 1) > _NOISE else 0.0

    def movement(node: str) -> Movement:
        others = (
            share(node, k) if node in turning or not space.turns(k) else None for k in space.freedoms[2:]
        )
        return share(node, UX), share(node, UY), *others

    return Mode({node: movement(node) for node in frame.nodes}, _scaled(curves, largest))


def _across(stiffness: Stiffness, root: Root, parts: list[int], start: float) -> tuple[Array, Array]:
    """Distances along a member and its deflections there, given the one at its first node."""
    xi = np.linspace(0, 1, 2 * max(_POINTS // (2 * len(parts)), 4 if len(parts) < 32 else 1) + 1)[1:]
    distances, curve = [np.zeros(1)], [np.array([start])]
    for number in parts:
        part = stiffness.energy.parts[number]
        segment = part.segment
        distances.append(distances[-1][-1] + segment.length * xi)
        if bed := stiffness.lines[part.member].bed:
            sizes = [stiffness.value(form, root.vector) for form in stiffness.on_beds[number]]
            curve.append(beds.deflection(segment, bed, root.factor, sizes, 2 * xi - 1))
            continue
        v = stiffness.value(part.chord, root.vector) * xi
        if segment.EI is not None:
            rho = segment.rho(root.factor)
            (k_s, k_a), shapes = map(float, modal(rho)), deflections(rho, xi)
            # Shear takes its share of the antisymmetric rotation, and magnifies what is left.
            shares = (0.5, segment.stiffness(k_s, k_a)[1] * segment.length / (segment.EI * k_a))
            magnified = 1 / segment.elasticity.softening(-root.factor * segment.compression)
            for form, share, shape in zip(part.bendings, shares, shapes, strict=True):
                v += stiffness.value(form, root.vector) * share * magnified * shape
        curve.append(curve[-1][-1] + segment.length * v)
    return np.concatenate(distances), np.concatenate(curve)
