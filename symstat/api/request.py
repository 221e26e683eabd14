"""What the functions of `api.design` and their commands share: from a source or a chart file to a subject."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from symstat.api.sources import Source, is_entry, named_source, source_of
from symstat.core.errors import InputError
from symstat.core.text.document import Item, Place, read_document
from symstat.kernels.subject import Subject
from symstat.model.values import read_values
from symstat.studies.axes import SweptAxis
from symstat.studies.charts.chart_file import ChartFile, is_chart, read_chart, read_layout
from symstat.studies.charts.drawing import ChartLayout


@dataclass(frozen=True)
class Named:
    """A source as the command line gives it."""

    name: str | os.PathLike[str]
    settings: Mapping[str, Any] = field(default_factory=dict)
    case: str | None = None
    numeric: bool = False


class Request:
    """What is given beside a chart file takes the place of the file's own keys."""

    def __init__(
        self, given: Any, quantities: str | Sequence[str] | None, values: Mapping[Any, Any] | None
    ) -> None:
        self._given = Named(given) if isinstance(given, str | os.PathLike) else given
        self._file: ChartFile | None = None
        if isinstance(self._given, Named) and not is_entry(self._given.name):
            document = read_document(self._given.name)
            self._file = read_chart(document) if is_chart(document) else None
        self._quantities, self._place = quantities, Place()
        if self._file and quantities is None:
            self._quantities, self._place = self._file.quantities, self._file.place
        self._values = [
            self._file.values if self._file else None,
            None if values is None else Item(values, Place("values")),
        ]

    @property
    def has_file(self) -> bool:
        return self._file is not None

    def layout(self, options: Mapping[str, Any]) -> ChartLayout:
        given = {key: Item(value, Place(key)) for key, value in options.items() if value is not None}
        keys = {**(self._file.layout if self._file else {}), **given}
        if "x" not in keys:
            raise InputError("A chart needs an x axis, such as --x h=3:5 (x in Python).")
        return read_layout(keys)

    def resolve(self, axes: Sequence[SweptAxis] = (), precise: bool = False) -> tuple[Source, Subject]:
        named = self._given
        if isinstance(named, Named):
            file = self._file or ChartFile(named.name, {})
            varied = {symbol for axis in axes for symbol in axis.order}
            source = named_source(
                file.source,
                {**file.settings, **named.settings},
                named.case or file.case,
                lambda symbol: not named.numeric or symbol in varied,
                precise,
            )
        else:
            source = source_of(named, precise)
        with self._place.blame():
            subject = source.subject(self._quantities)
        for table in filter(None, self._values):
            values = read_values(table, subject.symbols | subject.settings.keys())
            values = {symbol: value for symbol, value in values.items() if symbol not in subject.settings}
            subject = replace(subject, values={**subject.values, **values}, held=subject.held.union(values))
        return source, subject
