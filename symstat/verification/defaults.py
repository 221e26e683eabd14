"""The keys that a claim inherits, from `[defaults]` or from a manuscript's `symstat-set`."""

from __future__ import annotations

from collections.abc import Mapping

from symstat.core.text.document import Item, Place

STRUCTURE = ("nodes", "members", "supports", "loads")
TARGETS = ("model", "beam", "formula", "equals")
MERGED = ("rename", "set", "values")


class Assembled(Item):
    """A table whose entries come from several places, and keep them."""

    def __init__(self, parts: Mapping[str, Item], place: Place) -> None:
        super().__init__({key: item.value for key, item in parts.items()}, place)
        self.parts = dict(parts)

    def entries(self) -> dict[str, Item]:
        return dict(self.parts)


def inherit(defaults: Mapping[str, Item], own: Mapping[str, Item]) -> dict[str, Item]:
    """Its own keys, and the defaults that still make sense beside them. An empty table inherits nothing."""
    dropped = _overruled(defaults, own)
    keys = {key: item for key, item in defaults.items() if key not in dropped} | dict(own)
    for key in MERGED:
        if key in defaults and key in own and own[key].entries():
            keys[key] = Assembled(defaults[key].entries() | own[key].entries(), own[key].place)
    return keys


def _overruled(defaults: Mapping[str, Item], own: Mapping[str, Item]) -> set[str]:
    dropped = {"latex", "value"} if own.keys() & {"latex", "value"} else set()
    dropped |= {"axial"} if "method" in own and own["method"].word() != "second-order" else set()
    if not (target := next((key for key in TARGETS if key in own), None)):
        return dropped
    dropped |= set(TARGETS)
    if target in ("formula", "equals"):
        dropped |= {*STRUCTURE, "case", "method", "axial"}
    elif defaults.keys() & set(TARGETS):  # the loads of one beam do for another
        dropped |= {*STRUCTURE, "case"} - ({"loads"} if target == "beam" and "beam" in defaults else set())
    if target == "equals" or (target == "formula") != ("formula" in defaults):
        dropped |= {"quantity", "dofs"}
    return dropped
