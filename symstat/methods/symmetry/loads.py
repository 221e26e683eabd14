"""Split the loads of a symmetric frame: a part is (load + sign * its mirror image)/2."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import sympy
from sympy import Expr, S

from symstat.core.algebra.field import Field
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.text.expression import X
from symstat.methods.symmetry.axis import Mirror, NotSymmetric, component
from symstat.model.loads import Load, NodeLoad, PointLoad, Settlement, Spread, SpreadLoad
from symstat.model.members import Member
from symstat.model.spaces import UX, UY

Vector = tuple[Expr, ...]


def load_part(mirror: Mirror, sign: int) -> tuple[Load, ...]:
    """The symmetric (1) or antisymmetric (-1) part of the loads, on the whole frame.

    Distances run from a member's first node, and a spread load has its `end`.
    """
    written = mirror.structure.frame.members
    loads = [_forwards(mirror, load) for load in mirror.frame.loads if not _is_void(load, written)]
    if mirror.anchor:
        size = anchor_force(mirror)
        Fx, Fy = (tidy(size * component(mirror.anchor, direction)) for direction in ((1, 0), (0, 1)))
        loads.append(NodeLoad(mirror.anchor.node, (Fx, Fy, S.Zero)))
    images = [image.scaled(S(sign)) for load in loads for image in _images(mirror, load)]
    return merged(mirror.structure.field, (load.scaled(S.Half) for load in (*loads, *images)))


def anchor_force(mirror: Mirror) -> Rat:
    """The reaction of the only restraint across the axis, from the sum of the forces in its direction."""
    assert mirror.anchor
    shares = {UX: component(mirror.anchor, (1, 0)), UY: component(mirror.anchor, (0, 1))}
    loads = mirror.structure.equivalent_loads().items()
    return -mirror.structure.field.dot((size, shares[axis]) for (_, axis), size in loads if axis in shares)


def turned(vector: Vector, degrees: Expr) -> Vector:
    """A movement turned counter-clockwise."""
    cos, sin = (function(degrees * sympy.pi / 180) for function in (sympy.cos, sympy.sin))
    x, y, rot = vector
    return cos * x - sin * y, sin * x + cos * y, rot


def merged(field: Field, loads: Iterable[Load]) -> tuple[Load, ...]:
    """Loads of one kind at one place added up, and those that cancel left out."""

    def written(size: Expr) -> Expr:
        return size if size.has(X) and field(size) else tidy(field(size))

    groups: dict[tuple[Load, bool], list[Load]] = {}
    for load in loads:
        blank = load.scaled(S.Zero).changed(case=None)
        groups.setdefault((blank, any(size.has(X) for size in load.vector)), []).append(load)
    totals = []
    for (blank, _), group in groups.items():
        sizes = zip(*(load.vector for load in group), strict=True)
        if (total := blank.resized(written(sympy.Add(*parts)) for parts in sizes)) != blank:
            totals.append(total)
    return tuple(totals)


def _is_void(load: Load, members: Sequence[Member]) -> bool:
    """Whether it heats a member that does not expand."""
    return isinstance(load, SpreadLoad) and _factor(load.kind, members[load.member]) == 0


def _factor(kind: Spread, member: Member) -> Expr:
    times, over = (getattr(member, key) if key else S.One for key in (kind.times, kind.over))
    return times / over


def _forwards(mirror: Mirror, load: Load) -> Load:
    """The load with its distances taken from the member's first node."""
    if not isinstance(load, PointLoad | SpreadLoad):
        return load
    field, L = mirror.structure.field, mirror.structure.axes[load.member].length

    def place(distance: Expr | None) -> Expr:
        position = L if distance is None else field(distance)
        return tidy(L - position if load.reverse else position)

    if isinstance(load, PointLoad):
        return replace(load, at=place(load.at), reverse=False)
    if not load.reverse:
        return replace(load, start=place(load.start), end=place(load.end))
    last, first = (q.xreplace({X: tidy(L) - X}) for q in load.q)
    return replace(load, q=(first, last), start=place(load.end), end=place(load.start), reverse=False)


def _images(mirror: Mirror, load: Load) -> Iterator[Load]:
    def reflected(vector: Vector) -> Vector:
        return (*mirror.line.reflect(*vector[:2]), -vector[2])

    if isinstance(load, NodeLoad):
        yield replace(load, node=mirror.images[load.node], force=reflected(load.force))
    elif isinstance(load, Settlement):
        image, supports = mirror.images[load.node], mirror.frame.supports
        movement = reflected(turned(load.movement, supports[load.node].angle))
        if image in supports:
            yield replace(load, node=image, movement=turned(movement, -supports[image].angle))
    elif isinstance(load, PointLoad):
        member, flipped = mirror.image(load.member)
        yield _forwards(mirror, replace(load, member=member, force=reflected(load.force), reverse=flipped))
    elif isinstance(load, SpreadLoad):
        yield from _spread_images(mirror, load)
    else:
        raise load.place.error(f"the {load.title(mirror.frame.members)} has no mirror image", NotSymmetric)


def _spread_images(mirror: Mirror, load: SpreadLoad) -> Iterator[Load]:
    """They do to the image what the load does to its member, whatever the two are made of."""
    (member, flipped), kind = mirror.image(load.member), load.kind
    if kind.is_global:
        unit = (1, 0) if kind.effect == "x" else (0, 1)
        shares = dict(zip(("qx", "qy"), mirror.line.reflect(*unit), strict=True))
    else:
        side = 1 if flipped else -1  # the image of local y, along the local y of the image
        signs = {"along": -side, "across": side, "couples": -1, "strain": 1, "curvature": side}
        mine, theirs = (_factor(kind, mirror.frame.members[m]) for m in (load.member, member))
        along = {X: tidy(mirror.structure.axes[member].length) - X} if flipped else {}
        shares = {load.key: signs[kind.effect] * tidy(mirror.structure.field(mine.xreplace(along) / theirs))}
    for key, share in shares.items():
        yield _forwards(mirror, replace(load, member=member, key=key, reverse=flipped)).scaled(S(share))
