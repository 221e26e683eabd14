"""Find a mechanism in a frame of numbers, from its geometry alone.

No stiffness enters, so a very soft spring is never taken for a mechanism, nor does rounding stiffen one.
Nodes that members without releases join move as one body; what is left is a small problem of rank.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from symstat.assembly.arrays.assembly import Assembly, turned
from symstat.assembly.messages import direction, mechanism_error
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.rank import Rank
from symstat.core.text.digits import DRAWN, number

_STILL = 1e-8  # of the largest movement


def refuse_mechanism(assembly: Assembly) -> None:
    members, count = assembly.members, len(assembly.held)
    joining, sliding = np.array(members.carried.all(axis=1)), [row for row, *_ in members.slides]
    joining[sliding] = False
    joining = np.tile(joining.reshape(members.planes, -1).all(axis=0), members.planes)
    stiff = members.ends[joining]
    joined = sparse.csr_array((np.ones(len(stiff)), stiff.T), (count, count))
    bodies, body = connected_components(joined, connection="weak")
    if len(set(body[assembly.held.all(axis=1)])) == bodies:
        return  # every body has a support that holds it in every direction
    motions = _rigid_motions(assembly, body)
    between = body[members.ends[:, 0]] != body[members.ends[:, 1]]
    between[sliding] = True
    strains = [motions[np.flatnonzero(assembly.held)]]
    if between.any():
        strains.append(assembly.compatibility[np.flatnonzero(np.repeat(between, 3))] @ motions)
    rank = Rank(sparse.vstack(strains, format="csr"))
    if len(rank.dependent):
        movement = turned(
            (motions @ rank.null_vector(np.ones(1))).reshape(assembly.held.shape), assembly.angles
        )
        raise mechanism_error(assembly.frame, _directions(assembly, movement), len(rank.dependent))


def _rigid_motions(assembly: Assembly, body: Array) -> sparse.csr_array:
    """The dofs for a unit translation of each body along each axis, and for each turn about its centre."""
    count, size = assembly.held.shape
    points = np.pad(assembly.members.points / assembly.length, ((0, len(assembly.members.slides)), (0, 0)))
    arms = points - np.column_stack([np.bincount(body, part) / np.bincount(body) for part in points.T])[body]
    radius = np.maximum(np.sqrt(np.bincount(body, (arms**2).sum(axis=1)) / np.bincount(body)), 1)[body]
    # A turn moves a node as far as a unit force there has a moment about the centre.
    forces = assembly.frame.space.moved(list(np.eye(size)[:, :, None] * np.ones(count)), list(arms.T))
    shapes = np.transpose(forces, (2, 0, 1)) / np.where(assembly.turns, radius[:, None], 1)[:, :, None]
    entries = turned(shapes, -assembly.angles[:, None])
    present = np.ones((body.max() + 1, size), bool)
    present[body] = assembly.present
    columns = (np.cumsum(present) - 1).reshape(-1, size)[body]
    node, shape, dof = np.nonzero(entries * present[body][:, :, None])
    places = (size * node + dof, columns[node, shape])
    return sparse.csr_array((entries[node, shape, dof], places), shape=(size * count, present.sum()))


def _directions(assembly: Assembly, movement: Array) -> dict[str, list[str]]:
    movement = movement[: len(assembly.frame.nodes)]
    movement = np.where(abs(movement) > _STILL * abs(movement).max(), movement, 0)
    groups: dict[str, list[str]] = {}
    for node, moved in zip(assembly.frame.nodes, movement[:, ~assembly.turns].tolist(), strict=True):
        if any(moved):
            groups.setdefault(direction(moved, lambda a, b: number(a / b, DRAWN)), []).append(node)
    turning = [node for node, moved in zip(assembly.frame.nodes, movement, strict=True) if moved.any()]
    return groups or {"by turning": turning}
