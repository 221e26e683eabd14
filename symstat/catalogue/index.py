"""Find and list entries, by name or by words. A family's module is imported only when it is needed."""

from __future__ import annotations

import importlib
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

from symstat.catalogue.entry import Entry
from symstat.core.errors import InputError, suggestion

FAMILIES: dict[str, tuple[str, tuple[str, ...]]] = {
    "member": ("Members", ("members.matrices", "members.stiffness", "members.joint", "members.shear")),
    "fixed_end": ("Fixed-end moments and shears", ("members.fixed_end",)),
    "product": ("Integrals of products of diagrams", ("members.products",)),
    "slack": ("A panel with crossed ties", ("frames.slack",)),
    "strut": ("The half-frame on an inclined strut", ("frames.strut",)),
    "mcp": ("The modified Cross procedure", ("frames.mcp",)),
    "kani": ("Kani's method", ("frames.kani",)),
    "csonka_werner": ("The procedure of Csonka and Werner", ("frames.csonka_werner",)),
    "space": ("Space frames", ("structures.space",)),
    "arch": ("Arches and rings", ("structures.arches",)),
    "bed": ("Beams on a Winkler bed", ("structures.beds",)),
    "stability": ("Stability functions", ("buckling.functions",)),
    "euler": ("Buckling: the Euler cases", ("buckling.euler",)),
    "column": ("Buckling of a column between springs", ("buckling.framed",)),
    "alignment": ("Buckling of a column in a frame", ("buckling.framed",)),
    "portal": ("Buckling of portals", ("buckling.framed",)),
    "links": ("Buckling of rigid links on springs", ("buckling.links",)),
    "chain": ("Buckling of chains of links", ("buckling.chain",)),
    "mid_spring": ("Buckling with a spring at mid-height", ("buckling.mid_spring",)),
    "stayed": ("Buckling of a stayed column", ("buckling.mid_spring",)),
    "heavy": ("Buckling under self-weight", ("buckling.heavy",)),
    "flexural_torsional": ("Flexural-torsional buckling", ("buckling.torsion",)),
    "thin_walled": ("Open thin-walled sections", ("buckling.thin_walled",)),
    "second_order": ("Second-order theory", ("second_order.beam_columns",)),
    "imperfection": ("Imperfections", ("second_order.imperfections",)),
}
"""For each first part of a name: its heading, and the modules whose `entries()` make it up."""
_PLACES = {"fixed_end": ("END", "LOAD", "FORCE"), "product": ("SHAPE", "OTHER")}


@cache
def family(prefix: str) -> dict[str, Entry]:
    modules = (importlib.import_module(f"symstat.catalogue.{module}") for module in FAMILIES[prefix][1])
    found = (entry for module in modules for entry in module.entries())
    return {entry.name: entry for entry in found if entry.name.startswith(f"{prefix}.")}


def entries() -> list[Entry]:
    """Every entry, none of them derived yet."""
    return [entry for prefix in FAMILIES for entry in family(prefix).values()]


def knows(name: str) -> bool:
    prefix = name.partition(".")[0]
    return prefix in FAMILIES and name in family(prefix)


def find(name: str) -> Entry:
    if knows(name):
        return family(name.partition(".")[0])[name]
    name = name[:80]
    hint = suggestion(name, [entry.name for entry in entries()] if "." in name else FAMILIES)
    raise InputError(f"The catalogue has no formula '{name}'. {hint} 'symstat formula' lists them all.")


def search(words: str) -> list[Entry]:
    """The entries whose name, title, family or source holds every word. Case and accents do not matter."""
    wanted = _folded(words).split()

    def matches(entry: Entry) -> bool:
        heading = FAMILIES[entry.name.partition(".")[0]][0]
        described = _folded(" ".join((entry.name, entry.title, heading, entry.source)))
        return all(word in described for word in wanted)

    return [entry for entry in entries() if matches(entry)]


def _folded(words: str) -> str:
    letters = unicodedata.normalize("NFKD", words.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).replace("-", "_")


def groups(entries: Sequence[Entry]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each family's heading, with the names and titles of those of its entries that are given.

    The cells of a table are folded into one pattern.
    """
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
