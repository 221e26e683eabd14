"""The catalogue at a glance. The cells of a table are folded into one pattern."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symstat.catalogue.entry import Entry
from symstat.catalogue.index import FAMILIES, family

_PLACES = {"fixed_end": ("END", "LOAD", "FORCE"), "product": ("SHAPE", "OTHER")}


def groups(entries: Sequence[Entry]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each family's heading, with the names and titles of those of its entries that are given."""
    for prefix, (heading, _) in FAMILIES.items():
        chosen = [entry for entry in entries if entry.name.partition(".")[0] == prefix]
        folded = prefix in _PLACES and len(chosen) == len(family(prefix))
        rows = [(entry.name, entry.title) for entry in chosen if entry.tabular or not folded]
        if folded:
            cells = [entry.name.split(".")[1:] for entry in chosen if not entry.tabular]
            rows.append((".".join((prefix, *_PLACES[prefix])), "One cell of the table, with its working"))
            for place, words in zip(_PLACES[prefix], zip(*cells, strict=True), strict=True):
                rows.append(("", f"{place}: {', '.join(dict.fromkeys(words))}"))
        if rows:
            yield heading, rows
