"""An influence line or an envelope over the unrolled path, with its peaks labelled and its loads drawn."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from symstat.analysis.influence.figures import PathPlot
from symstat.report.drawing import caption
from symstat.report.painters.frame_results import RESULT, notable_points

LOAD = "#b3401e"
_MOST_NAMES = 30
_MOST_LABELS = 16


def size(drawing: PathPlot, width: float) -> tuple[float, float]:
    return width, width * (0.5 if len(drawing.curves) > 1 else 0.42)


def paint(drawing: PathPlot, figure: Figure) -> None:
    figure.set_layout_engine("constrained")
    axes = figure.add_subplot()
    tables = [np.array(points) for points in drawing.curves]
    low, high = min(0, *(t[:, 1].min() for t in tables)), max(0, *(t[:, 1].max() for t in tables))
    span, length = (high - low) or 1.0, drawing.stations[-1][0]
    other = tables[1][:, 1] if len(tables) > 1 else 0
    axes.fill_between(tables[0][:, 0], tables[0][:, 1], other, color=RESULT, alpha=0.16, linewidth=0)
    for table, dash in zip(tables[::-1], ("-", "--"), strict=False):
        axes.plot(*table.T, color=RESULT, linestyle=dash, linewidth=1.2)
    _labels(axes, drawing, span, length)
    draw_stations(axes, drawing)
    _loads(axes, drawing, high + 0.2 * span, span)
    room = 0.62 if drawing.axles else 0.36 if drawing.loaded else 0.16
    reach = [0, length, *(x for x, _ in drawing.axles)]
    axes.set_xlim(min(reach) - 0.04 * length, max(reach) + 0.04 * length)
    axes.set_ylim(low - 0.16 * span, high + room * span)
    axes.set_xlabel(caption(drawing.x_label))
    axes.set_ylabel(caption(drawing.y_label))
    axes.set_title(caption(drawing.title), fontsize="medium")
    axes.grid(axis="y", color="0.9", linewidth=0.5)
    axes.set_axisbelow(True)


def _labels(axes: Axes, drawing: PathPlot, span: float, length: float) -> None:
    notable = [point for points in drawing.curves for point in notable_points(points, 1e-7 * span)]
    written: list[tuple[float, float]] = []
    for x, y in sorted(notable, key=lambda point: -abs(point[1]))[:_MOST_LABELS]:
        if all(abs(x - a) > 0.08 * length or abs(y - b) > 0.1 * span for a, b in written):
            written.append((x, y))
            offset, anchor = ((0, 3), "bottom") if y > 0 else ((0, -4), "top")
            axes.annotate(
                caption((y,)), (x, y), offset, textcoords="offset points", ha="center", va=anchor, size=8
            )


def draw_stations(axes: Axes, drawing: PathPlot) -> None:
    axes.plot([0, drawing.stations[-1][0]], [0, 0], color="black", linewidth=1.2)
    named = drawing.stations[:: -(-len(drawing.stations) // _MOST_NAMES)]
    for x, _, _ in named:
        axes.axvline(x, color="0.8", linewidth=0.5, zorder=0)
    supports = [x for x, _, supported in drawing.stations if supported]
    axes.plot(supports, [0] * len(supports), linestyle="", marker=6, color="black", markersize=6)
    top = axes.secondary_xaxis("top")
    top.set_xticks([x for x, _, _ in named], [caption(name[:12]) for _, name, _ in named])


def _loads(axes: Axes, drawing: PathPlot, base: float, span: float) -> None:
    """The uniform load as a band above the line, and the axles as arrows above that."""
    for start, end in drawing.loaded:
        band = axes.fill_between([start, end], base, base + 0.07 * span, facecolor="none", linewidth=0.7)
        band.set(edgecolor=LOAD, hatch="|||")
    tip = base + 0.09 * span
    for x, force in drawing.axles:
        arrow = {"arrowstyle": "-|>", "color": LOAD, "shrinkA": 1, "shrinkB": 0}
        words = caption((force,)) if len(drawing.axles) <= 8 else ""
        axes.annotate(
            words, (x, tip), (x, tip + 0.2 * span), arrowprops=arrow, ha="center", va="bottom", size=8
        )
        axes.plot([x, x], [0, tip], color=LOAD, linewidth=0.5, linestyle=":")
