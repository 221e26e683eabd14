"""Read the `loads` list. One entry may hold several loads, such as qx with qy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from sympy import Expr, S

from symstat.core.errors import listing
from symstat.core.text.document import Item
from symstat.model import imperfections
from symstat.model.frame import Frame
from symstat.model.loads import OUT_OF_PLANE, SPREADS, Load, NodeLoad, PointLoad, Settlement, SpreadLoad
from symstat.model.members import FREE
from symstat.model.parts import constant, in_space, known_ends, likeness, read_node_name
from symstat.model.spaces import SPACE, Space


@cache
def _words(space: Space) -> tuple[dict[str, tuple[str, ...]], tuple[str, ...], tuple[str, ...]]:
    """The keys of each kind of load, those that give a size, and all that there are."""
    spreads = [key for key in SPREADS if space is SPACE or key not in OUT_OF_PLANE]
    kinds = {
        "a load on a node": ("node", *space.forces, *space.movements),
        "a load at a point of a member": ("member", "at", *space.forces),
        "a spread load": ("member", *spreads, "from", "to", "projected"),
    }
    others = (*imperfections.KINDS.values(), ["case", "M", "rot"])
    every = dict.fromkeys(key for keys in (*kinds.values(), *others) for key in keys)
    return kinds, (*space.forces, *space.movements, *spreads), tuple(every)


def read_loads(item: Item, frame: Frame) -> tuple[tuple[Load, ...], tuple[Load, ...]]:
    """All loads, and those among them that are no copies of earlier ones."""
    loads: list[Load] = []
    unlike: list[Load] = []
    checked: dict[object, list[Load]] = {}
    for entry in item.items(shape="a list of loads"):
        like = likeness(entry, "member")
        if (
            like
            and like in checked
            and (ends := known_ends(entry, "member", frame.nodes))
            and ends in frame.ends
        ):
            index, reverse = frame.ends[ends]
            loads += [
                load.changed(member=index, reverse=reverse, place=entry.place) for load in checked[like]
            ]
        else:
            found = list(_loads(entry, frame))
            loads += found
            unlike += found
            if all(
                isinstance(load, PointLoad) or isinstance(load, SpreadLoad) and not load.kind.needs
                for load in found
            ):
                checked[like] = found
    return tuple(loads), tuple(unlike)


def _loads(item: Item, frame: Frame) -> Iterator[Load]:
    kinds, sized, every = _words(frame.space)
    keys = in_space(item.table(every), frame.space)
    case = keys.pop("case").name() if "case" in keys else None
    if keys.keys() & {*imperfections.KINDS, "amplitude"}:
        member = _member(keys["member"], frame)[0] if "member" in keys else None
        yield imperfections.read_imperfection(item, keys, member, case)
        return
    if ("node" in keys) == ("member" in keys):
        raise item.error("a load needs either node = ... or member = [i, j]")
    if not any(key in keys for key in sized):
        raise item.error(f"the load has no size. Give one of {', '.join(sized)}")
    kind, allowed = max(kinds.items(), key=lambda kind: (kind[1][0] in keys, len(keys.keys() & kind[1])))
    for key in keys:
        if key not in allowed:
            raise keys[key].error(f"'{key}' does not belong to {kind}, which takes {', '.join(allowed[1:])}")
    if "node" in keys:
        yield from _on_node(item, keys, frame, case)
        return
    index, reverse = _member(keys["member"], frame)
    if "at" in allowed:
        if "at" not in keys:
            first = frame.members[index].nodes[reverse]
            raise item.error(f"a force or couple on a member needs at, its distance from {first}")
        yield PointLoad(
            index, constant(keys["at"]), _vector(keys, frame.space.forces), reverse, case, item.place
        )
        return
    start = constant(keys["from"]) if "from" in keys else S.Zero
    end = constant(keys["to"]) if "to" in keys else None
    projected = "projected" in keys and keys["projected"].flag()
    for key, spread in SPREADS.items():
        if key in keys:
            loaded = frame.members[index]
            if any(getattr(loaded, need) is None for need in spread.needs):
                raise item.error(f"{key} needs {' and '.join(spread.needs)} on member {loaded.name}")
            if projected and not spread.is_global:
                raise keys["projected"].error(
                    f"{key} has no projection. Only a load along a global axis has one"
                )
            if spread.total and (stray := keys.keys() & {"from", "to"}):
                raise item.error(
                    f"{key} is that of the whole member, so it takes no {listing(sorted(stray))}"
                )
            sizes = (constant(keys[key]),) * 2 if spread.total else _intensity(keys[key])
            yield SpreadLoad(index, key, sizes, start, end, projected, reverse, case, item.place)


def _member(item: Item, frame: Frame) -> tuple[int, bool]:
    ends = [read_node_name(end, frame.nodes) for end in item.items(2, "two nodes, [i, j]")]
    with item.place.blame():
        return frame.find_member(*ends)


def _on_node(item: Item, keys: dict[str, Item], frame: Frame, case: str | None) -> Iterator[Load]:
    node = read_node_name(keys["node"], frame.nodes)
    if keys.keys() & frame.space.forces:
        yield NodeLoad(node, _vector(keys, frame.space.forces), case, item.place)
    if keys.keys() & frame.space.movements:
        support = frame.supports.get(node)
        for axis, key in enumerate(frame.space.movements):
            if key in keys and (support is None or support.stiffness[axis] is FREE):
                raise keys[key].error(
                    f"{key} can be imposed only where a support holds it, and none does at {node}"
                )
        yield Settlement(node, _vector(keys, frame.space.movements), case, item.place)


def _vector(keys: dict[str, Item], names: tuple[str, ...]) -> tuple[Expr, ...]:
    return tuple(constant(keys[name]) if name in keys else S.Zero for name in names)


def _intensity(item: Item) -> tuple[Expr, Expr]:
    if not item.is_list:
        return (item.expr(),) * 2
    start, end = item.items(2, "one value or [start, end]")
    return constant(start), constant(end)
