"""The shape of a buckling mode: the joints' movements, and each member's exact curve between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from symstat.analysis.buckling.energy import Part, as_it_buckles
from symstat.analysis.buckling.numeric.count import Root
from symstat.analysis.buckling.numeric.stiffness import Stiffness
from symstat.core.numerics.arrays import Array
from symstat.elements.beam_column.functions import deflections, modal
from symstat.elements.straight import Chord
from symstat.model.quantity import turning_nodes
from symstat.model.spaces import ROT, UX, UY

_POINTS = 24  # on each member at least
_SWAY = 0.02  # of the largest movement; less than this is the stretching of members
_NOISE = 1e-9


@dataclass(frozen=True)
class Mode:
    """Scaled so that the largest movement of a point on `curves`, along x or y, is 1."""

    nodes: dict[str, tuple[float, float, float | None]]  # ux, uy, and rot where the node has one
    curves: Mapping[int, Sequence[tuple[float, float, float]]]  # by member: distance, ux, uy

    @property
    def kind(self) -> str:
        if any(max(abs(ux), abs(uy)) > _SWAY for ux, uy, _ in self.nodes.values()):
            return "joints translate"
        return "joints turn" if any(map(any, self.nodes.values())) else "no joint moves"

    def moved(self, dx: float, dy: float) -> Mode:
        """The mode after a rigid translation, scaled anew."""
        curves = [np.array(curve) + [0, dx, dy] for curve in self.curves.values()]
        largest = _largest(curves)

        def share(movement: float) -> float:
            return float(movement / largest) if abs(movement / largest) > _NOISE else 0.0

        nodes = {
            node: (share(ux + dx), share(uy + dy), rot and float(rot / largest))
            for node, (ux, uy, rot) in self.nodes.items()
        }
        return Mode(nodes, _scaled(curves, largest))


def _largest(curves: Sequence[Array]) -> float:
    """The first of the largest movements, with its sign."""
    movements = np.concatenate([curve[:, axis] for curve in curves for axis in (1, 2)])
    return movements[np.argmax(abs(movements) > (1 - _NOISE) * abs(movements).max())]


def _scaled(curves: Sequence[Array], largest: float) -> dict[int, Sequence[tuple[float, float, float]]]:
    return {k: (curve / [1, largest, largest]).tolist() for k, curve in enumerate(curves)}


def mode(stiffness: Stiffness, root: Root) -> Mode:
    frame, turning = stiffness.frame, turning_nodes(as_it_buckles(stiffness.frame))
    parts = defaultdict(list)
    for part in stiffness.energy.parts:
        parts[part.member].append(part)
    curves = []
    for index, (member, line) in enumerate(zip(frame.members, stiffness.lines, strict=True)):
        chord = Chord(member, line.axis, 1.0)
        (first, start), (last, _) = ([stiffness.value(f, root.vector) for f in chord.end(k)] for k in (0, 1))
        s, v = _across(stiffness, root, parts[index], start)
        u = first + (last - first) * s / line.axis.length
        curves.append(np.column_stack([s, *line.axis.to_global(u, v)]))
    largest = _largest(curves)

    def share(node: str, axis: int) -> float:
        value = float(stiffness.value({(node, axis): 1.0}, root.vector) / largest)
        return value if abs(value) * (stiffness.length if axis == ROT else 1) > _NOISE else 0.0

    nodes = {n: (share(n, UX), share(n, UY), share(n, ROT) if n in turning else None) for n in frame.nodes}
    return Mode(nodes, _scaled(curves, largest))


def _across(stiffness: Stiffness, root: Root, parts: list[Part[float]], start: float) -> tuple[Array, Array]:
    """Distances along a member and its deflections there, given the one at its first node."""
    xi = np.linspace(0, 1, 2 * max(_POINTS // (2 * len(parts)), 4 if len(parts) < 32 else 1) + 1)[1:]
    distances, curve = [np.zeros(1)], [np.array([start])]
    for part in parts:
        segment = part.segment
        v = stiffness.value(part.chord, root.vector) * xi
        if segment.EI is not None:
            rho = segment.rho(root.factor)
            (k_s, k_a), shapes = map(float, modal(rho)), deflections(rho, xi)
            # Shear takes its share of the antisymmetric rotation, and magnifies what is left.
            shares = (0.5, segment.stiffness(k_s, k_a)[1] * segment.length / (segment.EI * k_a))
            magnified = 1 / segment.elasticity.softening(-root.factor * segment.compression)
            for form, share, shape in zip(part.bendings, shares, shapes, strict=True):
                v += stiffness.value(form, root.vector) * share * magnified * shape
        distances.append(distances[-1][-1] + segment.length * xi)
        curve.append(curve[-1][-1] + segment.length * v)
    return np.concatenate(distances), np.concatenate(curve)
