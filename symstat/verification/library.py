"""Find the source that a claim names. Claims that share a model share its solution."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sympy import Symbol

from symstat.core.algebra.formula import Condition
from symstat.core.text.document import read_document
from symstat.core.text.expression import X, parse_ordering
from symstat.model.frame import Frame, Ordering
from symstat.model.reader import read_frame
from symstat.model.values import read_settings, read_values
from symstat.verification.claims import Claim, read_spans
from symstat.verification.proving.domain import Domain
from symstat.verification.sources import FACTOR, ClaimSource, EntrySource, FrameSource, NetSource
from symstat.verification.target import require_points

if TYPE_CHECKING:
    from symstat.nets.net import CableNet


class Library:
    def __init__(self) -> None:
        self._sources: dict[tuple[str, ...], ClaimSource] = {}

    def source(self, claim: Claim) -> ClaimSource:
        keys = claim.keys
        key = (
            str(claim.folder),
            *(repr(keys[k].value) if k in keys else "" for k in ("model", "formula", "set", "case")),
        )
        if key not in self._sources:
            self._sources[key] = _open(claim)
        source = self._sources[key]
        if not isinstance(source, FrameSource) or (frame := _as_claimed(source, claim)) == source.frame:
            return source
        key += (repr(frame.assume), repr(frame.values))
        return self._sources.setdefault(key, FrameSource(source.name, frame, source.settings))


def _as_claimed(source: FrameSource, claim: Claim) -> Frame:
    """The frame with the claim's orderings and values, which its solution may depend on."""
    frame, orderings = source.frame, []
    for item in claim.texts("assume"):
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
    given = {name: item.value for name, item in claim.table("set").items()}
    if "formula" in claim.keys:
        from symstat.catalogue import evaluation, index

        name = claim.keys["formula"].text().strip()
        with claim.keys["formula"].place.blame():
            entry = index.find(name)
        with claim.place.blame():
            return EntrySource(evaluation.evaluate(entry, given, "set"))
    if "model" not in claim.keys:
        source = ClaimSource()
        with claim.place.blame():
            source.settings = read_settings(given, [Symbol(name) for name in given], "set")
        return source
    name, model = _model(claim)
    case = claim.keys["case"].name() if "case" in claim.keys else None
    with claim.place.blame():
        settings = read_settings(given, model.symbols, "set")
        if isinstance(model, Frame):
            return FrameSource(name, model.substitute(settings).under(case), settings)
    if case:
        raise claim.keys["case"].error("a net has no load cases")
    return NetSource(name, model.substitute(settings), settings)


def _model(claim: Claim) -> tuple[str, Frame | CableNet]:
    item = claim.keys["model"]
    if hasattr(item.value, "substitute"):  # a frame or a net that was built in code
        return item.value.title or "the model", item.value
    if isinstance(item.value, str) and not item.value.isprintable():
        raise item.error("a backslash has turned into a control character. Write the path with /")
    path = Path(item.text().strip().replace("\\", "/"))
    with item.place.blame():
        document = read_document(claim.folder / path)
    if not {"cables", "anchors"} & document.entries().keys():
        return path.name, read_frame(document)
    from symstat.nets.reader import read_net

    return path.name, read_net(document)
