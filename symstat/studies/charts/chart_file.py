"""The chart file: what to draw and how, in the words of `symstat chart`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from symstat.catalogue import index
from symstat.core.text.document import Item, Place
from symstat.studies.axes import SweptAxis, read_axis
from symstat.studies.charts.drawing import ChartLayout

SOURCES = ("model", "net", "formula")
LAYOUT = ("x", "curves", "y", "levels", "log", "limits", "labels", "title")
ANALYSIS = ("method", "axial")
_KEYS = ("format", *SOURCES, "case", *ANALYSIS, "quantities", *LAYOUT, "set", "values")


@dataclass(frozen=True)
class ChartFile:
    source: str | os.PathLike[str]  # an entry's name, or a file
    layout: Mapping[str, Item]
    quantities: Sequence[str] | None = None
    case: str | None = None
    settings: Mapping[str, object] = field(default_factory=dict)
    values: Item | None = None
    place: Place = Place()  # of the quantities
    analysis: Mapping[str, str] = field(default_factory=dict)


def is_chart(document: Item) -> bool:
    keys = document.entries()
    return not keys or "nodes" not in keys and any(key in keys for key in (*SOURCES, "x"))


def read_chart(document: Item) -> ChartFile:
    keys = document.table(_KEYS, required=["x"])
    named = [key for key in SOURCES if key in keys]
    if len(named) != 1:
        raise document.error("a chart needs exactly one of the keys 'model', 'net' and 'formula'")
    item = keys[named[0]]
    source: str | Path = Path(document.place.file).parent / item.text().strip().replace("\\", "/")
    if "formula" in keys:
        with item.place.blame():
            source = index.find(item.text().strip()).name
    return ChartFile(
        source,
        {key: keys[key] for key in LAYOUT if key in keys},
        _texts(keys["quantities"]) if "quantities" in keys else None,
        keys["case"].name() if "case" in keys else None,
        {name: item.expr() for name, item in keys["set"].entries().items()} if "set" in keys else {},
        keys.get("values"),
        keys.get("quantities", document).place,
        {key: keys[key].text() for key in ANALYSIS if key in keys},
    )


def read_layout(keys: Mapping[str, Item]) -> ChartLayout:
    """From a file's keys, from flags or from Python's arguments, which all have the same names."""
    limits = _numbers(keys["limits"], 2, "[low, high]") if "limits" in keys else None
    return ChartLayout(
        _axis(keys["x"]),
        _axis(keys["curves"]) if "curves" in keys else None,
        _axis(keys["y"]) if "y" in keys else None,
        _numbers(keys["levels"], None, "a list of numbers") if "levels" in keys else (),
        keys["log"].flag() if "log" in keys else False,
        (limits[0], limits[1]) if limits else None,
        _texts(keys["labels"]) if "labels" in keys else (),
        keys["title"].text() if "title" in keys else None,
    )


def _texts(item: Item) -> list[str]:
    return [part.text() for part in (item.items() if item.is_list else [item])]


def _axis(item: Item) -> SweptAxis:
    with item.place.blame():
        return read_axis(item.value)


def _numbers(item: Item, count: int | None, shape: str) -> list[float]:
    listed = Item(item.value.tolist(), item.place) if hasattr(item.value, "tolist") else item
    exprs = [part.expr() for part in listed.items(count, shape)]
    if not all(expr.is_number for expr in exprs):
        raise item.error(f"expected {shape}")
    return [float(expr) for expr in exprs]
