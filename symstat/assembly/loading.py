"""Turn a model's member loads into the member's own axes."""

from __future__ import annotations

from symstat.assembly.geometry import Geometry
from symstat.assembly.rounding import reach, snapped
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import at
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.core.text.plain import readable
from symstat.elements.beam import Loading, Triple
from symstat.model.frame import FIXED, PointLoad, SpreadLoad, Temperature


def point_load(geometry: Geometry, load: PointLoad) -> tuple[Loading, dict[str, Triple]]:
    """The part of a point load that acts on the member, and the part that acts on a node.

    At the very end of a member a load acts on the node. Only a couple beside a hinge or a spring
    stays on the member, since the connection lies between it and the node.
    """
    field, member, axis = geometry.field, geometry.frame.members[load.member], geometry.axes[load.member]
    Fx, Fy, M = map(field, load.force)
    position = _on_member(geometry, load, field(load.at))
    position = axis.length - position if load.reverse else position
    if position and position != axis.length:
        along, across = axis.to_local(Fx, Fy)
        return Loading(*(Brackets.of(size, position) for size in (along, across, M))), {}
    end = 1 if position else 0
    if member.joints[end] is FIXED:
        return Loading(), {member.nodes[end]: (Fx, Fy, M)}
    return Loading(couples=Brackets.of(M, position)), {member.nodes[end]: (Fx, Fy, field.zero)}


def spread_load(geometry: Geometry, load: SpreadLoad, quadrature: bool) -> Loading:
    field, axis = geometry.field, geometry.axes[load.member]
    L, x = axis.length, field(X)
    start = _on_member(geometry, load, field(load.start))
    end = L if load.end is None else _on_member(geometry, load, field(load.end))
    geometry.require(end - start, "the load ends before it starts: from must not be past to")
    if start == end:
        return Loading()
    first, last = map(field, load.q)
    q = first + (last - first) * (x - start) / (end - start)
    if load.reverse:
        q, start, end = at(q, L - x), L - end, L - start
    if load.projected:
        share, name = (
            axis.sin if load.direction == "qx" else axis.cos,
            geometry.frame.members[load.member].name,
        )
        q *= geometry.magnitude(share, f"the projection of member {name}", tie=1)
    total = Brackets.sum([(start, q), *([] if end == L else [(end, -q)])]).integral(quadrature)
    along, across = {"qx": (axis.cos, -axis.sin), "qy": (axis.sin, axis.cos)}.get(load.direction, (0, 1))
    return Loading(total * along, total * across)


def temperature(geometry: Geometry, load: Temperature) -> Loading:
    field, member = geometry.field, geometry.frame.members[load.member]
    alpha = field(member.alpha_t)
    if load.dT != 0 and field.sign(field(member.depth)) in (0, -1):
        raise InputError(f"the depth of member {member.name} must be positive")
    curvature = alpha * field(load.dT) / field(member.depth) if load.dT != 0 else field.zero
    return Loading(strain=Brackets.of(alpha * field(load.T)), curvature=Brackets.of(curvature))


def _on_member(geometry: Geometry, load: PointLoad | SpreadLoad, position: Rat) -> Rat:
    length, name = geometry.axes[load.member].length, geometry.frame.members[load.member].name
    position = position and snapped(position, length)
    if position:
        where, long = readable(position.expr()), readable(length.expr())
        off = f"the load at {where} is off member {name}, of length {long}"
        geometry.require(position, off)
        geometry.require(reach(position, length) - position, off)
    return position
