"""Read the `loads` list. One entry may hold several loads, such as qx with qy."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, S

from symstat.core.text.document import Item
from symstat.model.frame import FREE, Frame, Load, NodeLoad, PointLoad, Settlement, SpreadLoad, Temperature
from symstat.model.parts import FORCES, MOVEMENTS, constant, read_node_name

_KINDS = {
    "a load on a node": ("node", *FORCES, *MOVEMENTS),
    "a load at a point of a member": ("member", "at", *FORCES),
    "a spread load": ("member", "qx", "qy", "qn", "from", "to", "projected"),
    "a temperature load": ("member", "T", "dT"),
}
_KEYS = tuple(dict.fromkeys(key for keys in (*_KINDS.values(), ["case"]) for key in keys))
_SIZES = (*FORCES, *MOVEMENTS, "qx", "qy", "qn", "T", "dT")


def read_loads(item: Item, frame: Frame) -> tuple[Load, ...]:
    return tuple(load for entry in item.items(shape="a list of loads") for load in _loads(entry, frame))


def _loads(item: Item, frame: Frame) -> Iterator[Load]:
    keys = item.table(_KEYS)
    case = keys.pop("case").name() if "case" in keys else None
    if ("node" in keys) == ("member" in keys):
        raise item.error("a load needs either node = ... or member = [i, j]")
    if not any(key in keys for key in _SIZES):
        raise item.error(f"the load has no size. Give one of {', '.join(_SIZES)}")
    kind, allowed = max(_KINDS.items(), key=lambda kind: (kind[1][0] in keys, len(keys.keys() & kind[1])))
    for key in keys:
        if key not in allowed:
            raise keys[key].error(f"'{key}' does not belong to {kind}, which takes {', '.join(allowed[1:])}")
    if "node" in keys:
        yield from _on_node(item, keys, frame, case)
        return
    ends = [read_node_name(end, frame.nodes) for end in keys["member"].items(2, "two nodes, [i, j]")]
    with keys["member"].place.blame():
        index, reverse = frame.find_member(*ends)
    if "at" in allowed:
        if "at" not in keys:
            raise item.error(f"a force or couple on a member needs at, its distance from {ends[0]}")
        yield PointLoad(index, constant(keys["at"]), _vector(keys, FORCES), reverse, case, item.place)
    elif "T" in allowed:
        member = frame.members[index]
        if member.alpha_t is None or ("dT" in keys and member.depth is None):
            needs = "alpha_t and depth" if "dT" in keys else "alpha_t"
            raise item.error(f"this temperature load needs {needs} on member {member.name}")
        T, dT = (constant(keys[key]) if key in keys else S.Zero for key in ("T", "dT"))
        yield Temperature(index, T, dT, case, item.place, reverse)
    else:
        start = constant(keys["from"]) if "from" in keys else S.Zero
        end = constant(keys["to"]) if "to" in keys else None
        projected = "projected" in keys and keys["projected"].flag()
        if projected and "qn" in keys:
            raise keys["projected"].error("qn acts across the member and has no projection. Use qx or qy")
        for key in ("qx", "qy", "qn"):
            if key in keys:
                yield SpreadLoad(
                    index, key, _intensity(keys[key]), start, end, projected, reverse, case, item.place
                )


def _on_node(item: Item, keys: dict[str, Item], frame: Frame, case: str | None) -> Iterator[Load]:
    node = read_node_name(keys["node"], frame.nodes)
    if keys.keys() & FORCES:
        yield NodeLoad(node, _vector(keys, FORCES), case, item.place)
    if keys.keys() & MOVEMENTS:
        support = frame.supports.get(node)
        for axis, key in enumerate(MOVEMENTS):
            if key in keys and (support is None or support.stiffness[axis] is FREE):
                raise keys[key].error(
                    f"{key} can be imposed only where a support holds it, and none does at {node}"
                )
        yield Settlement(node, _vector(keys, MOVEMENTS), case, item.place)


def _vector(keys: dict[str, Item], names: tuple[str, str, str]) -> tuple[Expr, Expr, Expr]:
    x, y, turn = (constant(keys[name]) if name in keys else S.Zero for name in names)
    return x, y, turn


def _intensity(item: Item) -> tuple[Expr, Expr]:
    if not item.is_list:
        return (item.expr(),) * 2
    start, end = item.items(2, "one value or [start, end]")
    return constant(start), constant(end)
