"""Find a mechanism in a frame of numbers, from its geometry alone.

No stiffness enters, so a very soft spring is never taken for a mechanism, nor does rounding stiffen one.
Nodes that members without releases join move as one body; what is left is a small problem of rank.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from symstat.assembly.arrays.assembly import Assembly, turned
from symstat.assembly.messages import mechanism_error
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.rank import Rank
from symstat.core.text.digits import number

_STILL = 1e-8  # of the largest movement


def refuse_mechanism(assembly: Assembly) -> None:
    members, count = assembly.members, len(assembly.held)
    joining, sliding = np.array(members.carried.all(axis=1)), [index for index, _, _ in members.slides]
    joining[sliding] = False
    stiff = members.ends[joining]
    joined = sparse.csr_array((np.ones(len(stiff)), stiff.T), (count, count))
    bodies, body = connected_components(joined, connection="weak")
    if len(set(body[assembly.held.all(axis=1)])) == bodies:
        return  # every body has a support that holds it in all three directions
    motions = _rigid_motions(assembly, body)
    between = body[members.ends[:, 0]] != body[members.ends[:, 1]]
    between[sliding] = True
    strains = [motions[np.flatnonzero(assembly.held)]]
    if between.any():
        strains.append(assembly.compatibility[np.flatnonzero(np.repeat(between, 3))] @ motions)
    rank = Rank(sparse.vstack(strains, format="csr"))
    if len(rank.dependent):
        movement = turned((motions @ rank.null_vector(np.ones(1))).reshape(-1, 3), assembly.angles)
        raise mechanism_error(assembly.frame, _directions(assembly, movement), len(rank.dependent))


def _rigid_motions(assembly: Assembly, body: Array) -> sparse.csr_array:
    """The dofs for a unit translation of each body along x and y, and for a turn about its centre."""
    count = len(body)
    points = np.pad(assembly.members.points / assembly.length, ((0, len(assembly.members.slides)), (0, 0)))
    centres = np.column_stack([np.bincount(body, part) / np.bincount(body) for part in points.T])
    x, y = (points - centres[body]).T
    radius = np.maximum(np.sqrt(np.bincount(body, x**2 + y**2) / np.bincount(body)), 1)[body]
    one, zero = np.ones(count), np.zeros(count)
    shapes = ((one, zero, zero), (zero, one, zero), (-y / radius, x / radius, 1 / radius))
    entries = np.stack([turned(np.column_stack(shape), -assembly.angles) for shape in shapes], axis=2)
    present = np.ones((body.max() + 1, 3), bool)
    present[body] = assembly.present
    columns = (np.cumsum(present) - 1).reshape(-1, 3)[body]
    node, dof, shape = np.nonzero(entries * present[body][:, None, :])
    places = (3 * node + dof, columns[node, shape])
    return sparse.csr_array((entries[node, dof, shape], places), shape=(3 * count, present.sum()))


def _directions(assembly: Assembly, movement: Array) -> dict[str, list[str]]:
    movement = movement[: len(assembly.frame.nodes)]
    movement = np.where(abs(movement) > _STILL * abs(movement).max(), movement, 0)
    groups: dict[str, list[str]] = {}
    for node, (ux, uy, _) in zip(assembly.frame.nodes, movement.tolist(), strict=True):
        if ux and uy:
            groups.setdefault(f"along (1, {number(uy / ux, 4)})", []).append(node)
        elif ux or uy:
            groups.setdefault("along x (horizontally)" if ux else "along y (vertically)", []).append(node)
    turning = [node for node, turn in zip(assembly.frame.nodes, movement[:, 2], strict=True) if turn]
    return groups or {"by turning": turning}
