"""Lay out a net of quadrilaterals between four corners."""

from __future__ import annotations

from dataclasses import replace
from numbers import Integral

import numpy as np
from sympy import Expr, Rational

from symstat.core.errors import LimitError
from symstat.core.text.document import Item
from symstat.model.parts import constant
from symstat.model.values import read_values
from symstat.nets.net import DENSITY, FORCE, CableNet, Pool

MOST_CELLS = 4_000_000


def lay_out(arguments: Item) -> CableNet:
    """The net for the arguments of `grid_net`, of which those left out are absent."""
    given, pool = arguments.entries(), Pool()
    columns, rows = (_count(given[key]) for key in ("columns", "rows"))
    if columns * rows > MOST_CELLS:
        raise LimitError(f"A grid is limited to {MOST_CELLS:,} cells, not {columns} × {rows}.")
    if "q" in given and "force" in given:
        raise given["force"].error("give q or force, not both")
    shape = "four corners [x, y, z], in order around the net"
    corners = [[constant(x) for x in item.items(3, "[x, y, z]")] for item in given["corners"].items(4, shape)]
    i, j = (index.ravel() for index in np.indices((columns + 1, rows + 1)))
    sides = (i % columns == 0).astype(int) + (j % rows == 0)  # on how many edges a node lies
    numbers = np.arange(len(i)).reshape(columns + 1, rows + 1)
    pairs = [(numbers[:-1], numbers[1:]), (numbers[:, :-1], numbers[:, 1:])]
    ends = np.vstack([np.column_stack([first.ravel(), second.ravel()]) for first, second in pairs])
    on_edge = sides[ends].all(axis=1)
    size = pool.index(constant(given.get("force", given.get("q", Item(1)))))
    kinds, sizes = np.full(len(ends), FORCE if "force" in given else DENSITY), np.full(len(ends), size)
    if "edge_q" in given:
        kinds[on_edge], sizes[on_edge] = DENSITY, pool.index(constant(given["edge_q"]))
        anchored, kept, strung = sides == 2, np.ones(len(i), bool), np.ones(len(ends), bool)
    else:
        anchored, kept, strung = sides > 0, sides < 2, ~on_edge
    points, loads = np.zeros((2, len(i), 3), int)
    for node in np.flatnonzero(anchored & kept):
        point = _between(corners, Rational(int(i[node]), columns), Rational(int(j[node]), rows))
        points[node] = [pool.index(part) for part in point]
    loads[~anchored, 2] = pool.index(constant(given.get("Fz", Item(0))))
    net = CableNet(
        pool=tuple(pool),
        names=tuple(f"{a}_{b}" for a, b in zip(i[kept].tolist(), j[kept].tolist(), strict=True)),
        anchored=anchored[kept],
        points=points[kept],
        loads=loads[kept],
        ends=(np.cumsum(kept) - 1)[ends[strung]],
        kinds=kinds[strung],
        sizes=sizes[strung],
        stiffnesses=np.zeros(strung.sum(), int),
        elastic=np.zeros(strung.sum(), bool),
        pushed=np.zeros(strung.sum(), bool),
        title=given["title"].text(),
    )
    return replace(net, values=read_values(given["values"], net.symbols)) if "values" in given else net


def _count(item: Item) -> int:
    if not isinstance(item.value, Integral) or int(item.value) < 2:
        raise item.error("expected a whole number of cells, at least 2")
    return int(item.value)


def _between(corners: list[list[Expr]], u: Expr, v: Expr) -> list[Expr]:
    """A point on an edge of the quadrilateral with corners at (u, v) = (0, 0), (1, 0), (1, 1), (0, 1)."""
    first, second, share = (
        (0, 1, u) if v == 0 else (3, 2, u) if v == 1 else (0, 3, v) if u == 0 else (1, 2, v)
    )
    return [a + (b - a) * share for a, b in zip(corners[first], corners[second], strict=True)]
