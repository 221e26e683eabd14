"""A plain graph whose series can be told apart in greyscale."""

from __future__ import annotations

from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from symstat.report.drawing import caption
from symstat.working.figures import Plot

_COLOURS = ("black", "#1f5fa8", "#b3401e", "#2b7a3d", "#6b4a9a")
_DASHES = ("-", "--", "-.", ":")


def size(drawing: Plot, width: float) -> tuple[float, float]:
    return min(width, 5.4), min(width * 0.8, 3.1)


def paint(drawing: Plot, figure: Figure) -> None:
    figure.set_layout_engine("constrained")
    axes = figure.add_subplot()
    for series, colour, dash, marker in zip(
        drawing.series, cycle(_COLOURS), cycle(_DASHES), cycle("os^vDx+")
    ):
        points = [(x, y) for x, y in series.points if y > 0 or not drawing.log_y]
        axes.plot(
            [x for x, _ in points],
            [y for _, y in points],
            color=colour,
            linestyle=dash,
            linewidth=1.1,
            marker=marker if series.markers else "",
            markersize=3,
            label=" " + caption(series.label) if series.label != "" else None,
        )
    if drawing.log_y and any(y > 0 for series in drawing.series for _, y in series.points):
        axes.set_yscale("log")
    if all(x == int(x) for series in drawing.series for x, _ in series.points):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel(caption(drawing.x_label))
    axes.set_ylabel(caption(drawing.y_label))
    axes.set_title(caption(drawing.title), fontsize="medium")
    axes.grid(color="0.85", linewidth=0.5)
    if any(series.label != "" for series in drawing.series):
        axes.legend(fontsize="small", framealpha=0.95, edgecolor="0.8")
