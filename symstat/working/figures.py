"""Drawings as data. Each kind names its `painter`, a module of `report.painters` with `paint` and `size`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from sympy import Basic, Expr, Symbol

from symstat.model.frame import Frame

if TYPE_CHECKING:
    from symstat.core.numerics.arrays import Array

Caption: TypeAlias = str | Basic | tuple[str | Basic, ...]
Points = Sequence[tuple[float, float]]


class Drawing:
    painter: ClassVar[str]


@dataclass(frozen=True)
class Mark:
    """An arrow at a node, for an unknown, a redundant or a restraint."""

    node: str
    axis: int  # a freedom. In the plane: 0 along x, 1 along y, 2 counter-clockwise
    label: Caption


@dataclass(frozen=True)
class Diagram:
    """Ordinates along members: for each member's index, points (distance from its first node, value)."""

    curves: Mapping[int, Points]
    side: int = 1  # positive values are drawn towards local +y (1), or towards -y (-1: moments)
    labels: Sequence[tuple[int, float, Caption]] | None = None  # (member, distance, text), or ends and peaks
    signs: bool = True  # False labels the magnitudes, as for moments drawn on the tension side
    axis: int = 1  # 2 draws along local z in place of y


@dataclass(frozen=True)
class DisplacedShape:
    """A displaced shape, drawn to a scale of its own: for each member, points (distance, ux, uy).

    In space, ux and uy are the movement as it is seen on the paper.
    """

    curves: Mapping[int, Sequence[tuple[float, float, float]]]
    scale: float | None = None  # None fits the drawing; 1 is true size


@dataclass(frozen=True)
class FrameDrawing(Drawing):
    """A frame with its supports and hinges. `values` must hold a number for each symbol: see `layout`."""

    painter = "frame"

    frame: Frame
    values: Mapping[Symbol, Expr]
    title: Caption = ""
    loads: bool = False
    dimensions: bool = False
    names: bool = True  # of the nodes
    member_labels: Mapping[int, Caption] = field(default_factory=dict)
    marks: Sequence[Mark] = ()
    diagram: Diagram | None = None
    shape: DisplacedShape | None = None


@dataclass(frozen=True)
class PoleMark:
    """The pole "(I)" of a disc, or "(I,II)" of two. Of one `at_infinity`, x and y give the direction."""

    name: str
    x: float
    y: float
    at_infinity: bool = False


@dataclass(frozen=True)
class PlanDrawing(FrameDrawing):
    """A displacement plan. `discs` holds the places of each name: a member, and a share of its length."""

    painter = "plan"

    discs: Mapping[str, Sequence[tuple[int, float]]] = field(default_factory=dict)
    poles: Sequence[PoleMark] = ()


@dataclass(frozen=True)
class Series:
    points: Points
    label: Caption = ""
    markers: bool = False


@dataclass(frozen=True)
class Plot(Drawing):
    """A plain graph, such as convergence or load against displacement."""

    painter = "plot"

    series: Sequence[Series]
    x_label: Caption = ""
    y_label: Caption = ""
    log_y: bool = False
    title: Caption = ""


@dataclass(frozen=True)
class Scale:
    label: Caption
    limits: tuple[float, float]
    log: bool = False


@dataclass(frozen=True, eq=False)
class ChartCurve:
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
    curves: Sequence[ChartCurve] = ()
    surface: Surface | None = None
    title: Caption = ""
    notes: Sequence[Caption] = ()  # lines under the chart: the formulas, and the values held fixed
