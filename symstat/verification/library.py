"""Find the source that a claim names. Claims that share a model share its solution."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from sympy import Symbol

from symstat.model.frame import Frame
from symstat.model.reader import read_frame
from symstat.model.values import read_settings
from symstat.text.document import read_document
from symstat.verification.claims import Claim
from symstat.verification.sources import EntrySource, FrameSource, NetSource, Source

if TYPE_CHECKING:
    from symstat.nets.net import CableNet


class Library:
    def __init__(self) -> None:
        self._sources: dict[tuple[str, ...], Source] = {}

    def source(self, claim: Claim) -> Source:
        keys = claim.keys
        key = (
            str(claim.folder),
            *(repr(keys[k].value) if k in keys else "" for k in ("model", "formula", "set", "case")),
        )
        if key not in self._sources:
            self._sources[key] = _open(claim)
        return self._sources[key]


def _open(claim: Claim) -> Source:
    given = {name: item.value for name, item in claim.table("set").items()}
    if "formula" in claim.keys:
        from symstat.catalogue import evaluation, index

        name = claim.keys["formula"].text().strip()
        with claim.keys["formula"].place.blame():
            entry = index.find(name)
        with claim.place.blame():
            return EntrySource(evaluation.evaluate(entry, given, "set"))
    if "model" not in claim.keys:
        source = Source()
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
