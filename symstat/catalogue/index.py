"""Find entries by name or by words. A family's module is imported only when it is needed."""

from __future__ import annotations

import importlib
from functools import cache

from symstat.catalogue.entry import Entry
from symstat.errors import InputError, suggestion

FAMILIES: dict[str, tuple[str, tuple[str, ...]]] = {}
"""For each first part of a name: its heading, and the modules whose `entries()` make it up."""


@cache
def family(prefix: str) -> dict[str, Entry]:
    modules = (importlib.import_module(f"symstat.catalogue.{module}") for module in FAMILIES[prefix][1])
    return {entry.name: entry for module in modules for entry in module.entries()}


def entries() -> list[Entry]:
    """Every entry, none of them derived yet."""
    return [entry for prefix in FAMILIES for entry in family(prefix).values()]


def find(name: str) -> Entry:
    prefix = name.partition(".")[0]
    if prefix in FAMILIES and name in family(prefix):
        return family(prefix)[name]
    hint = suggestion(name, (entry.name for entry in entries()))
    raise InputError(f"The catalogue has no formula '{name}'. {hint} 'symstat formula' lists them all.")
