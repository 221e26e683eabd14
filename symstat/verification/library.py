"""Find the source that a claim names. Claims that share a model share its solution."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sympy import Symbol

from symstat.core.algebra.formula import Condition
from symstat.core.text.document import Item, read_document
from symstat.core.text.expression import X, parse_ordering
from symstat.model.frame import Frame, Ordering
from symstat.model.reader import read_frame
from symstat.model.values import read_settings, read_values
from symstat.verification.claims import Claim, read_spans
from symstat.verification.defaults import STRUCTURE, Assembled
from symstat.verification.proving.domain import Domain
from symstat.verification.sources import (
    FACTOR,
    ClaimAnalysis,
    ClaimSource,
    EntrySource,
    FrameSource,
    NetSource,
)
from symstat.verification.target import require_points

if TYPE_CHECKING:
    from symstat.nets.net import CableNet

_ENDS = {end: end for end in ("fixed", "pinned", "roller")} | {"free": None}
_GUIDED = {"ux": "fixed", "rot": "fixed"}
_OF_A_SOURCE = ("model", "beam", *STRUCTURE, "formula", "set", "case", "method", "axial")


class Library:
    def __init__(self) -> None:
        self._sources: dict[tuple[str, ...], ClaimSource] = {}

    def source(self, claim: Claim) -> ClaimSource:
        key = (str(claim.folder), *claim.written(_OF_A_SOURCE))
        if key not in self._sources:
            self._sources[key] = _open(claim)
        source = self._sources[key]
        if not isinstance(source, FrameSource) or (frame := _as_claimed(source, claim)) == source.frame:
            return source
        key += (repr(frame.assume), repr(frame.values))
        return self._sources.setdefault(
            key, FrameSource(source.name, frame, source.settings, source.analysis)
        )


def _as_claimed(source: FrameSource, claim: Claim) -> Frame:
    """The frame with the claim's orderings and values, which its solution may depend on."""
    frame, orderings = source.frame, []
    for item in claim.assumptions({*frame.symbols, *source.settings}):
        with item.place.blame():
            links = parse_ordering(item.text())
        orderings += [
            Ordering(gap.xreplace(source.settings), strict, item.text(), item.place) for gap, strict in links
        ]
    for span in read_spans(claim.table("range"), None, frame.signed):
        orderings += [Ordering(c.expr, False, f"that {c.otherwise}", claim.place) for c in span.conditions]
    orderings = [o for o in orderings if not o.excess.has(X, FACTOR)]
    conditions = [
        Condition(o.excess, ">=", f"the assumption {o.text} does not hold")
        for o in (*frame.assume, *orderings)
    ]
    if orderings:
        require_points(Domain((), frame.signed, (), conditions), claim)
    values = dict(frame.values)
    if "values" in claim.keys:
        named = [Symbol(name) for name in claim.table("values")]
        given = read_values(claim.keys["values"], [*frame.symbols, *named])
        values |= {symbol: value for symbol, value in given.items() if symbol in frame.symbols}
    return replace(frame, assume=(*frame.assume, *orderings), values=values)


def _open(claim: Claim) -> ClaimSource:
    if "formula" in claim.keys:
        from symstat.catalogue import evaluation, index

        name = claim.keys["formula"].text().strip()
        with claim.keys["formula"].place.blame():
            entry = index.find(name)
        with claim.place.blame():
            given = claim.fitting("set", [variable.symbol for variable in entry.variables]).value
            return EntrySource(evaluation.evaluate(entry, given, "set"))
    if not claim.has_model:
        source, given = ClaimSource(), {name: item.value for name, item in claim.table("set").items()}
        with claim.place.blame():
            source.settings = read_settings(given, [Symbol(name) for name in given], "set")
        return source
    name, model = _model(claim)
    case = claim.keys["case"].name() if "case" in claim.keys else None
    with claim.place.blame():
        settings = read_settings(claim.fitting("set", model.symbols).value, model.symbols, "set")
        if isinstance(model, Frame):
            analysis = ClaimAnalysis(
                *(claim.keys[k].word() if k in claim.keys else None for k in ("method", "axial"))
            )
            return FrameSource(name, model.substitute(settings).under(case), settings, analysis)
    if "method" in claim.keys:
        raise claim.keys["method"].error("a net has no choice of method")
    if case:
        raise claim.keys["case"].error("a net has no load cases")
    return NetSource(name, model.substitute(settings), settings)


def _model(claim: Claim) -> tuple[str, Frame | CableNet]:
    own = {key: claim.keys[key] for key in STRUCTURE if key in claim.keys}
    if "beam" in claim.keys:
        return f"a {claim.keys['beam'].word()} beam", read_frame(_beam(claim.keys["beam"], own))
    if "model" not in claim.keys:
        return "its own model", read_frame(Assembled(own, claim.place))
    item = claim.keys["model"]
    if hasattr(item.value, "substitute"):  # a frame or a net that was built in code
        if own:
            raise item.error(f"'{min(own)}' replaces that of a model file or a beam, not of a Model or a Net")
        return item.value.title or "the model", item.value
    if isinstance(item.value, str) and not item.value.isprintable():
        raise item.error("a backslash has turned into a control character. Write the path with /")
    path = Path(item.text().strip().replace("\\", "/"))
    with item.place.blame():
        document = read_document(claim.folder / path)
    if not {"cables", "anchors"} & document.entries().keys():
        return path.name, _changed(document, own) if own else read_frame(document)
    from symstat.nets.reader import read_net

    return path.name, read_net(Assembled(document.entries() | own, document.place))


def _changed(document: Item, own: Mapping[str, Item]) -> Frame:
    """A model with some of its tables replaced. It keeps the values of the symbols that it still has."""
    stale = ("values", "names", *["combinations"] * ("loads" in own))
    tables = document.entries()
    frame = read_frame(
        Assembled({k: item for k, item in tables.items() if k not in stale} | dict(own), document.place)
    )
    given = tables.get("values", Item({}))
    values = read_values(given, [Symbol(name) for name in given.entries()])
    return replace(
        frame, values={symbol: value for symbol, value in values.items() if symbol in frame.symbols}
    )


def _beam(item: Item, own: Mapping[str, Item]) -> Item:
    """One level member A-B. A load that names no node and no member is on it."""
    ends = re.split(r"\s*[-–]\s*", item.word())
    if len(ends) != 2:
        raise item.error('expected its two ends, such as "fixed-roller"')
    kinds = _ENDS | {"guided": _GUIDED}
    held = {node: kinds[Item(end, item.place).choice(kinds)] for node, end in zip("AB", ends, strict=True)}
    tables = {
        "nodes": {"A": [0, 0], "B": ["L", 0]},
        "members": [{"nodes": ["A", "B"], "EI": "EI"}],
        "supports": {node: support for node, support in held.items() if support},
    }
    parts = {key: Item(value, item.place) for key, value in tables.items()} | dict(own)
    if "loads" in own:
        loads = own["loads"].items() if not own["loads"].is_table else [own["loads"]]
        placed = [
            load.value
            if load.entries().keys() & {"node", "member", "sway", "mode"}
            else {"member": ["A", "B"], **load.value}
            for load in loads
        ]
        parts["loads"] = Item(placed, own["loads"].place)
    return Assembled(parts, item.place)
