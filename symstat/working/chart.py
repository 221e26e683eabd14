"""A design chart as data, for its painter and for reports."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from symstat.core.numerics.arrays import Array
from symstat.working.figures import Caption, Drawing


@dataclass(frozen=True)
class Scale:
    label: Caption
    limits: tuple[float, float]
    log: bool = False


@dataclass(frozen=True, eq=False)
class Curve:
    """Arrays of equal length. The curve has a gap where y is nan."""

    x: Array
    y: Array
    label: Caption = ""
    style: int = 0  # curves of one quantity share a line style
    markers: bool = False


@dataclass(frozen=True, eq=False)
class Surface:
    """z[j, i] is the value at x[i], y[j], or nan."""

    x: Array
    y: Array
    z: Array
    levels: Sequence[float]


@dataclass(frozen=True)
class ChartDrawing(Drawing):
    painter = "chart"

    x: Scale
    y: Scale
    curves: Sequence[Curve] = ()
    surface: Surface | None = None
    title: Caption = ""
    notes: Sequence[Caption] = ()  # lines under the chart: the formulas, and the values held fixed
