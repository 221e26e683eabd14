"""The spelling of a net's results: z(5), force(1,5), Rz(1)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symstat.core.errors import InputError, suggestion
from symstat.core.text.document import Item
from symstat.nets.net import CableNet

COORDINATES = ("x", "y", "z")
REACTIONS = ("Rx", "Ry", "Rz")
OF_CABLES = ("density", "length", "force", "unstressed")
KINDS = (*COORDINATES, *OF_CABLES, *REACTIONS)


class NetQuantity(NamedTuple):
    kind: str
    number: int  # of its node or its cable
    nodes: tuple[str, ...]

    @property
    def dimension(self) -> tuple[int, int]:
        """Its powers of force and of length."""
        return (1, -1) if self.kind == "density" else (1, 0) if self.kind in ("force", *REACTIONS) else (0, 1)

    def __str__(self) -> str:
        return f"{self.kind}({','.join(self.nodes)})"


def read_quantity(text: str, net: CableNet) -> NetQuantity:
    try:
        return _quantity(text.strip(), net)
    except InputError as error:
        raise error.at(f"Quantity {text.strip()[:80]}") from None


def _quantity(text: str, net: CableNet) -> NetQuantity:
    match = re.fullmatch(r"(\w+)\s*\((.*)\)", text, re.DOTALL)
    if not match:
        raise InputError("expected a quantity of a net, such as z(5), force(1,5) or Rz(1)")
    kind, nodes = match[1], tuple(Item(name.strip().strip("\"'")).name() for name in match[2].split(","))
    if kind not in KINDS:
        raise InputError(f"a net has no quantity '{kind}'. {suggestion(kind, KINDS)}")
    if len(nodes) != (2 if kind in OF_CABLES else 1):
        raise InputError(f"expected {kind}({'i,j' if kind in OF_CABLES else 'A'})")
    number = net.find_cable(*nodes) if kind in OF_CABLES else net.find_node(nodes[0])
    if kind in REACTIONS and not net.anchored[number]:
        raise InputError(f"node {nodes[0]} is no anchor")
    if kind == "unstressed" and not net.stiffnesses[number]:
        raise InputError(f"the unstressed length of {net.cable_names([number])} needs its EA")
    return NetQuantity(kind, number, nodes)


def standard_quantities(net: CableNet) -> Iterator[NetQuantity]:
    """The coordinates of the free nodes, then each cable's length, force and unstressed length."""
    for node in np.flatnonzero(~net.anchored).tolist():
        yield from (NetQuantity(kind, node, (net.names[node],)) for kind in COORDINATES)
    for cable in range(len(net.ends)):
        kinds = ("length", "force", "unstressed") if net.stiffnesses[cable] else ("length", "force")
        yield from (NetQuantity(kind, cable, net.cable_nodes(cable)) for kind in kinds)


def unit(kind: str, net: CableNet) -> str:
    """The unit of a kind of quantity, or nothing where the net declares none."""
    force, length = net.units.get("force", ""), net.units.get("length", "")
    if kind == "density":
        return f"{force}/{length}" if force and length else ""
    return force if kind in ("force", *REACTIONS) else length
