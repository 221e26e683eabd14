"""Small readers that members, supports and loads share."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from decimal import Decimal

from sympy import Expr

from symstat.core.errors import suggestion
from symstat.core.text.document import Item
from symstat.core.text.expression import X
from symstat.model.spaces import Space

Points = Mapping[str, tuple[Expr, ...]]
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


def read_point(item: Item, space: Space) -> tuple[Expr, ...]:
    """A centre may keep the z = 0 of a model that is read as a plane one."""
    names = space.coordinates
    if "centre" in item.place.path[-1:] and item.is_list and list(item.value[len(names) :]) == [0]:
        item = Item(item.value[:-1], item.place)
    return tuple(map(constant, item.items(len(names), f"[{', '.join(names)}]")))


def in_space(keys: dict[str, Item], space: Space) -> dict[str, Item]:
    """The keys, with those of the plane under their names in this space."""
    for alias, key in space.same:
        if alias in keys and keys.setdefault(key, keys[alias]) is not keys.pop(alias):
            raise keys[key].error(f"{alias} and {key} are the same thing. Give one of them")
    return keys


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
