"""Split the loads of a symmetric frame: a part is (load + sign * its mirror image)/2."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr, S

from symstat.assembly.structure import UX, UY
from symstat.core.algebra.field import Field
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import tidy
from symstat.core.text.expression import X
from symstat.methods.symmetry.axis import Mirror, component
from symstat.model.frame import Load, NodeLoad, PointLoad, Settlement, SpreadLoad, Temperature, scaled

Vector = tuple[Expr, Expr, Expr]


def load_part(mirror: Mirror, sign: int) -> tuple[Load, ...]:
    """The symmetric (1) or antisymmetric (-1) part of the loads, on the whole frame.

    Distances run from a member's first node, and a spread load has its `end`.
    """
    written = mirror.structure.frame.members
    loads = [
        _forwards(mirror, load)
        for load in mirror.frame.loads
        if not isinstance(load, Temperature) or written[load.member].alpha_t != 0
    ]
    if mirror.anchor:
        size = anchor_force(mirror)
        Fx, Fy = (tidy(size * component(mirror.anchor, direction)) for direction in ((1, 0), (0, 1)))
        loads.append(NodeLoad(mirror.anchor.node, (Fx, Fy, S.Zero)))
    images = [scaled(image, S(sign)) for load in loads for image in _images(mirror, load)]
    return merged(mirror.structure.field, (scaled(load, S.Half) for load in (*loads, *images)))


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

    groups: dict[Any, list[Load]] = {}
    for load in loads:
        varies = isinstance(load, SpreadLoad) and any(q.has(X) for q in load.q)
        groups.setdefault((replace(scaled(load, S.Zero), case=None), varies), []).append(load)
    totals = []
    for (blank, _), group in groups.items():
        sums: dict[str, Any] = {}
        for name in blank.sizes:
            sizes = [getattr(load, name) for load in group]
            if isinstance(sizes[0], tuple):
                sums[name] = tuple(written(sympy.Add(*parts)) for parts in zip(*sizes, strict=True))
            else:
                sums[name] = written(sympy.Add(*sizes))
        if (total := replace(blank, **sums)) != blank:
            totals.append(total)
    return tuple(totals)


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
        return
    if isinstance(load, Settlement):
        image, supports = mirror.images[load.node], mirror.frame.supports
        movement = reflected(turned(load.movement, supports[load.node].angle))
        if image in supports:
            yield replace(load, node=image, movement=turned(movement, -supports[image].angle))
        return
    member, flipped = mirror.image(load.member)
    side = 1 if flipped else -1  # the image of local y, along the local y of the image
    if isinstance(load, PointLoad):
        yield _forwards(mirror, replace(load, member=member, force=reflected(load.force), reverse=flipped))
    elif isinstance(load, SpreadLoad):
        shares = {"qn": side}
        if load.direction != "qn":
            unit = (1, 0) if load.direction == "qx" else (0, 1)
            shares = dict(zip(("qx", "qy"), mirror.line.reflect(*unit), strict=True))
        for direction, share in shares.items():
            moved = replace(load, member=member, direction=direction, reverse=flipped)
            yield scaled(_forwards(mirror, moved), S(share))
    else:
        yield _heated_alike(mirror, load, member, flipped)


def _heated_alike(mirror: Mirror, load: Temperature, index: int, flipped: bool) -> Temperature:
    """The temperature that strains the image as the load strains its member, whatever their materials."""
    field = mirror.structure.field
    along = {X: tidy(mirror.structure.axes[index].length) - X} if flipped else {}

    def ratio(name: str) -> Expr:
        mine, theirs = (getattr(mirror.frame.members[m], name) for m in (load.member, index))
        return tidy(field(mine.xreplace(along) / theirs))

    dT = load.dT and load.dT * ratio("alpha_t") / ratio("depth")
    return replace(load, member=index, T=load.T * ratio("alpha_t"), dT=dT if flipped else -dT)
