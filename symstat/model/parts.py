"""Small readers that members, supports and loads share."""

from __future__ import annotations

from collections.abc import Collection
from decimal import Decimal

from sympy import Expr

from symstat.core.errors import suggestion
from symstat.core.text.document import Item
from symstat.core.text.expression import X

_NAMES, _SCALARS = {str, int}, {str, int, float, bool, Decimal}


def likeness(item: Item, placing: str) -> tuple[object, ...] | None:
    """What the entries of a list share that differ in one key alone. It is None if they hold lists or tables.

    Most of a large model repeats a few entries. Each of those is checked once, and then copied.
    """
    if type(item.value) is not dict or placing not in item.value:
        return None
    rest = [(key, type(value), value) for key, value in item.value.items() if key != placing]
    return tuple(rest) if _SCALARS.issuperset([kind for _, kind, _ in rest]) else None


def known_ends(item: Item, key: str, nodes: Collection[str]) -> tuple[str, str] | None:
    """The two different nodes under a key, if they are spelt just as the model has them."""
    ends = item.value[key]
    if type(ends) in (list, tuple) and len(ends) == 2 and _NAMES.issuperset(map(type, ends)):
        i, j = map(str, ends)
        if i != j and i in nodes and j in nodes:
            return i, j
    return None


def constant(item: Item) -> Expr:
    """An expression in a place where the distance along a member means nothing."""
    expr = item.expr()
    if not expr.is_Number and expr.has(X):
        raise item.error("x is reserved for the distance along a member. Use another letter here")
    return expr


def node_name(name: str, item: Item) -> str:
    """A new node's name, which must be usable inside a quantity such as M(A,B)."""
    if not name or not name.isprintable() or any(mark in name for mark in ",()"):
        raise item.error("a node's name must not be empty or hold a comma or a parenthesis")
    return name


def read_node_name(item: Item, nodes: Collection[str]) -> str:
    name = item.name()
    if name not in nodes:
        raise item.error(f"there is no node '{name}' in [nodes]. {suggestion(name, nodes)}")
    return name
