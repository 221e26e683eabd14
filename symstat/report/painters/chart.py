"""A design chart for print: black lines on a fine grid, labelled on the curves, the formula below."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import AutoMinorLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import blended_transform_factory
from sympy import Basic

from symstat.core.numerics.arrays import Array
from symstat.core.text.digits import CLOSE, as_print, number
from symstat.report import tables
from symstat.report.drawing import caption
from symstat.report.painters.chart_labels import label_lines
from symstat.working.figures import Caption, ChartDrawing, Scale, Surface
from symstat.working.steps import Inline

_DASHES = ("-", (0, (6, 2)), (0, (6, 1.5, 1.2, 1.5)), (0, (1.2, 1.5)), (0, (3, 1.5)))
_FINE = (*(n / 10 for n in range(10, 30, 2)), 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)  # the grid within a decade
_FOOT = 0.08  # inches


def _mathematics(parts: Caption) -> str:
    """A caption whose fractions are as large as its text."""
    texts = (
        caption(_short(p)) if not isinstance(p, Basic) else caption(p).replace(r"\frac", r"\dfrac")
        for p in tables.parts(parts)
    )
    return "".join(texts)


def _short(part: Inline) -> Inline:
    """A value that a chart holds fixed has all the digits of a text."""
    return (as_print(part) or part) if isinstance(part, float) else part


def _height(note: Caption) -> float:
    """Of a line under the chart, in inches."""
    return 0.44 if "frac" in caption(note) else 0.22


def size(drawing: ChartDrawing, width: float) -> tuple[float, float]:
    return width, 0.74 * width + _FOOT + sum(map(_height, drawing.notes))


def paint(drawing: ChartDrawing, figure: Figure) -> None:
    width, height = figure.get_size_inches()
    below = _FOOT + sum(map(_height, drawing.notes))
    figure.set_layout_engine("constrained", rect=(0, below / height, 0.99, 1 - below / height))
    axes = figure.add_subplot()
    _ruled(axes, "x", drawing.x)
    _ruled(axes, "y", drawing.y)
    axes.set_title(_inline(drawing.title), fontsize="large", wrap=isinstance(drawing.title, str))
    for note in drawing.notes:
        middle = blended_transform_factory(figure.transFigure, figure.dpi_scale_trans)
        line = figure.text(0.5, below - _height(note) / 2, _mathematics(note), ha="center", va="center")
        line.set_transform(middle)
        _fit(line, 0.97 * width * figure.dpi)
        below -= _height(note)
    _fit(axes.yaxis.label, 0.6 * width * figure.dpi, upright=True)
    lines = _contours(axes, drawing.surface) if drawing.surface else _curves(axes, drawing)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    label_lines(axes, lines)


def _fit(text: Text, room: float, upright: bool = False) -> None:
    box = text.get_window_extent()
    length = box.height if upright else box.width
    text.set_fontsize(float(text.get_fontsize()) * min(1, room / max(length, 1)))


def _ruled(axes: Axes, which: str, scale: Scale) -> None:
    axes.set(**{f"{which}scale": "log" if scale.log else "linear", f"{which}lim": scale.limits})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_label_text(_inline(scale.label), fontsize="large")
    decades = abs(np.log10(scale.limits[1] / scale.limits[0])) if scale.log else 0
    if decades >= 1:
        major = (1, 2, 3, 5, 7) if decades < 2.1 else (1, 2, 5) if decades < 4.1 else (1,)
        minor = _FINE if decades < 2.1 else range(1, 10)
        axis.set_major_locator(LogLocator(subs=major, numticks=30))
        axis.set_minor_locator(LogLocator(subs=minor, numticks=30))
    else:
        axis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10]))
        if scale.log:
            axis.set_minor_locator(MaxNLocator(60, steps=[1, 2, 5, 10]))
        else:
            axis.set_minor_locator(AutoMinorLocator())
    noise = 0 if scale.log else 1e-9 * abs(scale.limits[1] - scale.limits[0])
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value if abs(value) > noise else 0.0)))
    axis.set_minor_formatter(NullFormatter())
    axis.grid(which="major", color="0.55", linewidth=0.5)
    axis.grid(which="minor", color="0.82", linewidth=0.3)
    axis.set_tick_params(which="minor", length=0)
    axes.set_axisbelow(True)


def _tick(value: float) -> str:
    if abs(value) < 1e6 and (printed := as_print(value, CLOSE)):
        return printed
    mantissa, exponent = f"{value:.{CLOSE - 1}e}".split("e")
    factor = {"1": "", "-1": "-"}.get(short := number(float(mantissa), CLOSE), short + r"\cdot")
    return f"${factor}10^{{{int(exponent)}}}$"


def _curves(axes: Axes, drawing: ChartDrawing) -> list[tuple[Array, str]]:
    low, high = drawing.y.limits
    lines = []
    for curve in drawing.curves:
        if drawing.y.log:
            y = np.where(curve.y > 0, curve.y, np.nan)
        else:
            y = np.clip(curve.y, low - 50 * (high - low), high + 50 * (high - low))
        dashes, marker = _DASHES[curve.style % len(_DASHES)], "o" if curve.markers else ""
        axes.plot(curve.x, y, color="black", linewidth=1.15, linestyle=dashes, marker=marker, markersize=3)
        pieces = np.split(np.column_stack([curve.x, y]), np.flatnonzero(np.diff(np.isnan(y))) + 1)
        lines += [(piece, _inline(curve.label)) for piece in pieces if np.isfinite(piece).all()]
    return lines


def _inline(label: Caption) -> str:
    """A caption on one line, with a solidus in its ratios."""
    parts: list[Inline] = []
    for part in tables.parts(label):
        if isinstance(part, Basic) and part.as_numer_denom()[1] != 1:
            above, below = part.as_numer_denom()
            parts += [*_enclosed(above, above.is_Add), "/", *_enclosed(below, below.is_Add or below.is_Mul)]
        else:
            parts.append(_short(part))
    return caption(tuple(parts))


def _enclosed(expr: Basic, needed: bool) -> tuple[Inline, ...]:
    return ("(", expr, ")") if needed else (expr,)


def _contours(axes: Axes, surface: Surface) -> list[tuple[Array, str]]:
    z = np.ma.masked_invalid(surface.z)
    found = axes.contour(
        surface.x, surface.y, z, surface.levels, colors="black", linewidths=1.0, negative_linestyles="dashed"
    )
    return [
        (points, _tick(level))
        for level, pieces in zip(surface.levels, found.allsegs, strict=True)
        for points in pieces
        if len(points) > 4
    ]
