"""What the functions of `api.design` and their commands share: from a source or a chart file to a subject."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from sympy import Expr, Symbol, oo

from symstat.api.catalogue import CatalogueFormula
from symstat.api.model import Model
from symstat.api.net import Net
from symstat.api.quantities import Compilable
from symstat.api.result import FileName, Quantities, Settings
from symstat.api.sources import KernelSource, of_entry
from symstat.catalogue import index
from symstat.catalogue.evaluation import evaluate
from symstat.core.errors import InputError, listing
from symstat.core.text.document import Item, Place, read_document
from symstat.core.text.expression import X
from symstat.core.text.infinity import is_infinity
from symstat.core.text.tokens import normalize
from symstat.kernels.subject import Subject
from symstat.model.frame import Frame
from symstat.model.reader import read_frame
from symstat.model.values import read_settings, read_values
from symstat.nets.net import CableNet
from symstat.nets.reader import is_net, read_net
from symstat.studies.axes import SweptAxis
from symstat.studies.charts.chart_file import ChartFile, is_chart, read_chart, read_layout
from symstat.studies.charts.drawing import ChartLayout

_METHODS = ("displacement", "stiffness", "force", "second-order")


@dataclass(frozen=True)
class Named:
    """A source as the command line gives it."""

    name: FileName
    settings: Mapping[str, object] = field(default_factory=dict)
    case: str | None = None
    numeric: bool = False
    analysis: Mapping[str, str] = field(default_factory=dict)  # its `method` and `axial`, where given


Origin = Model | Net | Compilable | CatalogueFormula | FileName | Named
"""A model or a net, the solution of either, an influence line, a catalogue entry, or the name of one."""


class Request:
    """What is given beside a chart file takes the place of the file's own keys."""

    def __init__(self, given: Origin, quantities: Quantities | None, values: Settings | None) -> None:
        self._given = Named(given) if isinstance(given, str | os.PathLike) else given
        self.file: ChartFile | None = None
        if isinstance(self._given, Named) and not _is_entry(self._given.name):
            document = read_document(self._given.name)
            self.file = read_chart(document) if is_chart(document) else None
        self._quantities, self._place = quantities, Place()
        if self.file and quantities is None:
            self._quantities, self._place = self.file.quantities, self.file.place
        self._values = [
            self.file.values if self.file else None,
            None if values is None else Item(values, Place("values")),
        ]

    def layout(self, options: Mapping[str, object]) -> ChartLayout:
        given = {key: Item(value, Place(key)) for key, value in options.items() if value is not None}
        keys = {**(self.file.layout if self.file else {}), **given}
        if "x" not in keys:
            raise InputError("A chart needs an x axis, such as --x h=3:5 (x in Python).")
        return read_layout(keys)

    def resolve(self, axes: Sequence[SweptAxis] = (), precise: bool = False) -> tuple[KernelSource, Subject]:
        given = self._given.solve() if isinstance(self._given, Model | Net) else self._given
        if isinstance(given, Named):
            file = self.file or ChartFile(given.name, {})
            varied = {symbol for axis in axes for symbol in axis.order}
            settings, case = {**file.settings, **given.settings}, given.case or file.case
            how = {**file.analysis, **given.analysis}
            source = _named(
                file.source, settings, case, how, lambda s: not given.numeric or s in varied, precise
            )
        elif isinstance(given, Compilable):
            source = given._source(precise)
        elif isinstance(given, CatalogueFormula):
            source = of_entry(given._case)
        else:
            raise InputError(
                "Expected a model, a net, the solution of either, an influence line, a catalogue entry, or "
                f"the name of an entry or a file. Found {type(given).__name__}."
            )
        with self._place.blame():
            subject = source.subject(self._quantities)
        for table in filter(None, self._values):
            values = read_values(table, subject.symbols | subject.settings.keys())
            values = {symbol: value for symbol, value in values.items() if symbol not in subject.settings}
            subject = replace(subject, values={**subject.values, **values}, held=subject.held.union(values))
        return source, subject


def _is_entry(name: FileName) -> bool:
    """Whether a name is meant for the catalogue rather than for a file."""
    path = Path(name)
    dotted = path.name == name and path.suffix.lower() not in ("", ".toml")
    return isinstance(name, str) and (index.knows(name) or dotted and not os.path.exists(path))


def _named(
    name: FileName,
    settings: Mapping[str, object],
    case: str | None,
    analysis: Mapping[str, str],
    keep: Callable[[Symbol], bool],
    precise: bool,
) -> KernelSource:
    """A catalogue entry or a file, with `settings` and the `[values]` not to `keep` put in before solving."""
    document = None if _is_entry(name) else read_document(name)
    if case is not None and (document is None or is_net(document)):
        raise InputError("Only a frame has load cases.")
    if analysis and (document is None or is_net(document)):
        raise InputError("Only a frame has a choice of method.")
    if (method := analysis.get("method", _METHODS[0]).strip().casefold()) not in _METHODS:
        raise InputError(f"Closed forms come from the methods {listing(_METHODS)}, not from '{method}'.")
    if document is None:
        shapes = {key: value for key, value in settings.items() if _expr(value).has(X, oo)}
        source = of_entry(evaluate(index.find(str(name)), shapes))
        return replace(source, pending={key: value for key, value in settings.items() if key not in shapes})
    data: CableNet | Frame = read_net(document) if is_net(document) else read_frame(document)
    brought = data.symbols.union(*(_expr(value).free_symbols for value in settings.values())) - {X}
    own = {key: value for key, value in settings.items() if Symbol(normalize(key).strip()) in brought}
    mapping = read_settings(own, data.symbols)
    data = data.substitute(mapping)
    numbers = {symbol: value for symbol, value in data.values.items() if not keep(symbol)}
    mapping = {symbol: value.xreplace(numbers) for symbol, value in mapping.items()} | numbers
    data = data.substitute(numbers)
    if isinstance(data, CableNet):
        source = Net._of(data).solve()._source(precise)
    else:
        exact = method == "second-order"
        solution = Model._of(data).solve(method, case=case, exact=exact, axial=analysis.get("axial"))
        source = solution._source(precise, mapping)
    return replace(source, settings=mapping, pending={k: v for k, v in settings.items() if k not in own})


def _expr(setting: object) -> Expr:
    return oo if is_infinity(setting) else Item(setting, Place("--set")).expr()
