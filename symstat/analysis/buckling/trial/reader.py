"""Read a trial shape: deflections of members, movements of nodes, or one deflection for a straight column."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from symstat.assembly.geometry import Geometry
from symstat.core.algebra.tidy import factored
from symstat.core.errors import InputError, listing
from symstat.core.text.document import Item, Place
from symstat.core.text.expression import X, parse
from symstat.model.frame import Frame
from symstat.model.quantity import DISPLACEMENTS, Quantity, read_quantity, turning_nodes

LENGTH = Symbol("L")
"""Unless the model has such a symbol, the length of the member or of the column."""

_ENTIRE = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.exp, sympy.Add, sympy.Mul)
_SPELLING = "Write a member's deflection as 'A,B: x^2', or a node's movement as 'uy(B): 1'"
_SHOWN = 60  # characters of the text, in a message


class Prescribed(NamedTuple):
    """A node's movement, or a member's deflection as a function of x from the member's own first node."""

    quantity: Quantity
    expr: Expr
    place: Place


def read_trial(texts: Sequence[str], frame: Frame, option: str) -> list[Prescribed]:
    """Symbols that the model does not have are parameters, in which the shape must be linear."""
    geometry, found = Geometry(frame), dict[Quantity, Prescribed]()
    for text in texts:
        place = Place(f"{option} {text if len(text) <= _SHOWN else text[:_SHOWN] + '...'!r}")
        with place.blame():
            for quantity, expr in _read(text, geometry):
                if quantity in found:
                    raise InputError(f"{quantity} is given twice")
                _require_linear(expr, frame)
                found[quantity] = Prescribed(quantity, expr, place)
    return list(found.values())


def parameters_of(expr: Expr, frame: Frame) -> list[Symbol]:
    return sorted(expr.free_symbols - frame.symbols - {X}, key=str)


def _read(text: str, geometry: Geometry) -> Iterator[tuple[Quantity, Expr]]:
    frame, (head, _, body) = geometry.frame, text.rpartition(":")
    if "=" in body and "Piecewise" not in body:
        raise InputError("'=' is out of place", advice=_SPELLING)
    expr = parse(body)
    if "(" in head:
        yield _of_node(head, expr, frame), expr
        return
    _require_smooth(expr)
    if not head.strip():
        row = _column(geometry)
    elif head.count(",") == 1:
        i, j = (Item(name).name() for name in head.split(","))
        row = [frame.find_member(i, j)]
    else:
        raise InputError("what stands before the colon names no member", advice=_SPELLING)
    lengths = [geometry.axes[index].length for index, _ in row]
    if LENGTH not in frame.symbols:
        expr = expr.xreplace({LENGTH: factored(geometry.field.sum(lengths))})
    for k, (index, reverse) in enumerate(row):
        start = factored(geometry.field.sum(lengths[: k + reverse]))
        along = expr.xreplace({X: start - X if reverse else start + X})
        turned = reverse and not head.strip()  # a column has one sense for all its members
        yield Quantity("deflection", frame.members[index].nodes, X), -along if turned else along


def _of_node(head: str, expr: Expr, frame: Frame) -> Quantity:
    quantity = read_quantity(head, frame)
    if quantity.kind not in DISPLACEMENTS or len(quantity.nodes) != 1:
        raise InputError(f"{quantity} is no movement of a node", advice=_SPELLING)
    if quantity.kind == "rot" and quantity.nodes[0] not in turning_nodes(frame):
        raise InputError(f"node {quantity.nodes[0]} has no rotation, since all is hinged there")
    if expr.has(X):
        raise InputError("x is the distance along a member, and means nothing at a node")
    return quantity


def _column(geometry: Geometry) -> list[tuple[int, bool]]:
    """The members of a straight row in the sense of the first, each with whether it runs against that."""
    frame, first = geometry.frame, geometry.axes[0]
    onwards: dict[str, tuple[int, bool, str]] = {}
    for index, (member, axis) in enumerate(zip(frame.members, geometry.axes, strict=True)):
        if not axis.cos * first.sin - axis.sin * first.cos:
            reverse = axis.cos * first.cos + axis.sin * first.sin != geometry.field.one
            start, end = member.nodes[::-1] if reverse else member.nodes
            onwards[start] = index, reverse, end
    ends, row = {end for _, _, end in onwards.values()}, []
    node = next(start for start in onwards if start not in ends)
    while node in onwards:
        index, reverse, node = onwards[node]
        row.append((index, reverse))
    if len(row) < len(frame.members):
        raise InputError("the frame is no straight column, so a shape must name its member", advice=_SPELLING)
    return row


def _require_smooth(expr: Expr) -> None:
    """Refuse all that could hide a jump, a kink or a pole between the nodes, where no energy counts it."""
    if expr == X or not expr.has(X):
        return
    if expr.is_Pow and expr.exp.is_Rational:
        smooth = expr.exp.is_Integer and expr.exp > 0 or expr.base == X and expr.exp > S(3) / 2
    else:
        smooth = expr.func in _ENTIRE
    if not smooth:
        raise InputError(
            "the shape may not be smooth all along its member",
            advice="Build it from whole powers, sin, cos, sinh, cosh, exp and powers of x above 3/2, and "
            "put a node where it changes its formula",
        )
    for part in expr.args:
        _require_smooth(part)


def _require_linear(expr: Expr, frame: Frame) -> None:
    parameters = parameters_of(expr, frame)
    if bent := [name for name in parameters if expr.diff(name).has(*parameters)]:
        raise InputError(
            f"the model has no symbol {listing(bent)}, and a free parameter may only multiply a term",
            advice="For a symbol that was substituted write its number, or L for the length of the member",
        )
