"""Small readers that members, supports and loads share."""

from __future__ import annotations

from collections.abc import Collection

from sympy import Expr

from symstat.core.errors import suggestion
from symstat.core.text.document import Item
from symstat.core.text.expression import X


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
