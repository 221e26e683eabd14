"""The `[names]` table: the user's own letters for parts of a result, such as k = EI_b*h/(EI_c*L)."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress

from sympy import Expr, Symbol

from symstat.core.errors import InputError, suggestion
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item
from symstat.core.text.expression import X, parse
from symstat.model.parts import constant


def read_names(table: Item, symbols: Collection[Symbol]) -> dict[Symbol, Expr]:
    """Each name, in the file's order, with its expression in the model's symbols and earlier names."""
    items: dict[Symbol, Item] = {}
    for key, item in table.entries().items():
        if items.setdefault(_name(key, item, symbols), item) is not item:
            raise item.error(f"'{key}' is given twice")
    names: dict[Symbol, Expr] = {}
    for name, item in items.items():
        expr = constant(item)
        for used in sorted(expr.free_symbols - {*symbols, *names}, key=str):
            if used == name:
                raise item.error(f"{name} is defined in terms of itself")
            if used in items:
                raise item.error(f"{name} uses {used}, which follows it. A name may use only those above it")
            hint = suggestion(used.name, sorted(map(str, (*symbols, *names))))
            raise item.error(f"there is no symbol '{used}' in the model. {hint}")
        names[name] = expr
    return names


def _name(key: str, item: Item, symbols: Collection[Symbol]) -> Symbol:
    name = None
    with suppress(InputError):
        name = parse(key)
    if not isinstance(name, Symbol):
        raise item.error(f"'{key}' cannot be a name. Write it like a symbol, such as k or phi_1")
    if name == X:
        raise item.error("x is reserved for the distance along a member. Use another letter here")
    if name in symbols:
        raise item.error(f"{name} is already a symbol of the model. Choose another name")
    return name


def carried(
    names: Mapping[Symbol, Expr], mapping: Mapping[Symbol, Expr], symbols: Collection[Symbol]
) -> dict[Symbol, Expr]:
    """The names after a substitution that leaves the model with `symbols`.

    A name is dropped if it has no value any more, or if the substitution made a symbol of its letter.
    """
    kept: dict[Symbol, Expr] = {}
    meanings = dict(mapping)
    for name, expr in names.items():
        try:
            changed = substitute(expr, meanings)
        except InputError:
            changed = X  # is no symbol of a model, so the names that use this one go with it
        if name in symbols or not changed.free_symbols <= {*symbols, *kept}:
            meanings[name] = changed
        else:
            kept[name] = changed
    return kept
