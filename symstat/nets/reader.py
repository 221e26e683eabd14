"""Check a net document into a `CableNet`, and write one back."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from sympy import Expr, S

from symstat.core.errors import listing
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.text.document import FORMAT, Item, check_format, check_top_level
from symstat.core.text.plain import plain
from symstat.model.parts import constant, node_name, read_node_name
from symstat.model.values import read_values
from symstat.nets.net import GIVEN, LENGTH, CableNet, Pool

NET_KEYS = ("format", "title", "units", "nodes", "anchors", "cables", "loads", "values")
SIZES = (*GIVEN, "unstressed")
LOADS = ("Fx", "Fy", "Fz")


def is_net(document: Item) -> bool:
    """Whether a document is meant as a net, even if its cables have fallen into a table."""
    tables = [document.value, *(item.value for item in document.entries().values() if item.is_table)]
    return "anchors" in document.value or any(isinstance(table.get("cables"), list) for table in tables)


def read_net(document: Item) -> CableNet:
    check_format(document)
    if "members" in document.value:
        raise document.error("this is the model of a frame, not a net. Use symstat solve, or symstat.load")
    check_top_level(document, ("anchors", "cables", "loads", "title"))
    top = document.table(NET_KEYS, required=("nodes", "anchors", "cables"))
    nodes = {node_name(name, item): item for name, item in top["nodes"].entries().items()}
    numbers, pool = {name: number for number, name in enumerate(nodes)}, Pool()
    anchors = {read_node_name(item, nodes) for item in top["anchors"].items(shape="a list of nodes")}
    points = [_point(item, name in anchors, pool) for name, item in nodes.items()]
    cables = _cables(top["cables"], numbers, pool)
    loads = _loads(top.get("loads", Item([])), numbers, pool)
    placed = [name for name, item in nodes.items() if item.value and name not in anchors]
    note = f"The coordinates given for {listing(placed)} are not used: only anchors stay where they are put."
    units = top.get("units", Item({})).table(("force", "length"))
    net = CableNet(
        pool=tuple(pool),
        names=tuple(nodes),
        anchored=np.array([name in anchors for name in nodes]),
        points=np.array(points),
        loads=loads,
        ends=cables[:, :2],
        kinds=cables[:, 2],
        sizes=cables[:, 3],
        stiffnesses=cables[:, 4],
        elastic=cables[:, 5] > 0,
        pushed=cables[:, 6] > 0,
        units={key: item.text() for key, item in units.items()},
        title=top.get("title", Item("")).text(),
        notes=(note,) if placed else (),
        place=document.place,
    )
    return replace(net, values=read_values(top["values"], net.symbols)) if "values" in top else net


def _point(item: Item, anchor: bool, pool: Pool) -> list[int]:
    if not anchor and item.is_list and not item.value:
        return [0, 0, 0]
    shape = "[x, y, z] for an anchor" if anchor else "[] for a free node, or [x, y, z]"
    point = [constant(part) for part in item.items(3, shape)]
    return [pool.index(part) if anchor else 0 for part in point]


def _cables(item: Item, numbers: dict[str, int], pool: Pool) -> Array:
    """Rows of the two nodes and the cable's `_properties`."""
    rows: dict[frozenset[str], tuple[int, ...]] = {}
    for entry in item.items(shape="a list of cables"):
        checkpoint("reading the cables")
        keys = entry.table(("nodes", *SIZES, "EA", "compression"), required=("nodes",))
        i, j = (read_node_name(end, numbers) for end in keys.pop("nodes").items(2, "two nodes, [i, j]"))
        if i == j:
            raise entry.error(f"cable {i}-{j} joins a node to itself")
        if frozenset((i, j)) in rows:
            raise entry.error(f"a cable already joins {i} and {j}. Give one cable the sum of their sizes")
        rows[frozenset((i, j))] = (numbers[i], numbers[j], *_properties(entry, keys, f"{i}-{j}", pool))
    if not rows:
        raise item.error("a net needs at least one cable")
    return np.array(list(rows.values()))


def _properties(entry: Item, keys: dict[str, Item], name: str, pool: Pool) -> tuple[int, ...]:
    """What is given, its size, the EA, whether the length is unstressed, and whether it is pushed."""
    given = [key for key in SIZES if key in keys]
    if len(given) != 1:
        choices = "q (its force density), force, length or unstressed"
        raise entry.error(f"cable {name} needs exactly one of {choices}")
    (key,) = given
    elastic = key == "unstressed"
    kind = LENGTH if elastic else GIVEN.index(key)
    if elastic and "EA" not in keys:
        raise entry.error(f"cable {name} needs EA beside its unstressed length. One that is rigid has length")
    if "compression" in keys and kind != LENGTH:
        raise keys["compression"].error(f"it goes with a length. For compression, give a negative {key}")
    size = pool.index(constant(keys[key]))
    stiffness = pool.index(constant(keys["EA"])) if "EA" in keys else 0
    if "EA" in keys and not stiffness:
        raise keys["EA"].error(f"cable {name} has EA = 0, which must be positive")
    return kind, size, stiffness, elastic, "compression" in keys and keys["compression"].flag()


def _loads(item: Item, numbers: dict[str, int], pool: Pool) -> Array:
    totals: dict[tuple[int, int], Expr] = {}
    for entry in item.items(shape="a list of loads"):
        keys = entry.table(("node", *LOADS), required=("node",))
        node = numbers[read_node_name(keys.pop("node"), numbers)]
        if not keys:
            raise entry.error(f"the load has no size. Give one of {', '.join(LOADS)}")
        for key, size in keys.items():
            place = (node, LOADS.index(key))
            totals[place] = totals.get(place, S.Zero) + constant(size)
    loads = np.zeros((len(numbers), 3), int)
    for place, total in totals.items():
        loads[place] = pool.index(total)
    return loads


def net_text(net: CableNet) -> str:
    """The net as a file that `read_net` reads back."""
    sizes, names = [_toml(expr) for expr in net.pool], [_quoted(name) for name in net.names]

    def rows(key: str, entries: Iterable[str]) -> list[str]:
        lines = [f"  {entry}," for entry in entries]
        return ["", f"{key} = [", *lines, "]"] if lines else []

    def cable(index: int) -> str:
        i, j = net.ends[index]
        keys = [f"nodes = [{names[i]}, {names[j]}]", f"{net.given(index)} = {sizes[net.sizes[index]]}"]
        keys += [f"EA = {sizes[net.stiffnesses[index]]}"] if net.stiffnesses[index] else []
        keys += ["compression = true"] if net.pushed[index] else []
        return f"{{ {', '.join(keys)} }}"

    anchors = ", ".join(names[node] for node in np.flatnonzero(net.anchored))
    lines = [f"format = {FORMAT}", f"title = {_quoted(net.title)}", "", f"anchors = [{anchors}]"]
    lines += rows("cables", map(cable, range(len(net.ends))))
    loads = {
        name: ", ".join(f"{key} = {sizes[size]}" for key, size in zip(LOADS, load, strict=True) if size)
        for name, load in zip(names, net.loads.tolist(), strict=True)
    }
    lines += rows("loads", (f"{{ node = {name}, {load} }}" for name, load in loads.items() if load))
    lines += ["", "[nodes]"]
    for name, anchor, point in zip(names, net.anchored, net.points.tolist(), strict=True):
        lines.append(f"{name} = [{', '.join(sizes[part] for part in point if anchor)}]")
    units = [f"{key} = {_quoted(name)}" for key, name in net.units.items()]
    values = [f"{_quoted(symbol.name)} = {_toml(value)}" for symbol, value in net.values.items()]
    for title, entries in (("units", units), ("values", values)):
        lines += ["", f"[{title}]", *entries] if entries else []
    return "\n".join(lines) + "\n"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml(expr: Expr) -> str:
    return str(expr) if expr.is_Integer and abs(expr) < 2**63 else _quoted(plain(expr))
