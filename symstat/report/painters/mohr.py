"""Mohr's analogy over the unrolled path: the fictitious load above, the line in its tangents below."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from symstat.analysis.influence.mohr_working import MohrPlot
from symstat.report.drawing import caption
from symstat.report.painters.frame_results import RESULT
from symstat.report.painters.path import LOAD, draw_stations
from symstat.working.steps import label

_MOST_NAMES = 16


def size(drawing: MohrPlot, width: float) -> tuple[float, float]:
    return width, width * 0.75


def paint(drawing: MohrPlot, figure: Figure) -> None:
    figure.set_layout_engine("constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(2, 3))
    _load(above, drawing)
    _tangents(below, drawing)
    for axes in (above, below):
        draw_stations(axes, drawing.line)
    for force in (force for beam in drawing.beams for force in beam.forces):
        below.axvline(force.centroid, color=LOAD, linewidth=0.4, linestyle=":", alpha=0.6, zorder=0)
    above.set_ylabel(caption(label("kappa")))
    below.set_ylabel(caption(drawing.line.y_label))
    below.set_xlabel(caption(drawing.line.x_label))


def _load(axes: Axes, drawing: MohrPlot) -> None:
    """Each force points at the axis from the side of its area."""
    curves = [series.linspace(33) for beam in drawing.beams for series in beam.load]
    highest = max(np.abs(ys).max() for _, ys in curves)
    for xs, ys in curves:
        axes.fill_between(xs, ys, color=RESULT, alpha=0.16, linewidth=0)
        axes.plot([xs[0], *xs, xs[-1]], [0, *ys, 0], color=RESULT, linewidth=1)
    forces = [force for beam in drawing.beams for force in beam.forces]
    arrow = {"arrowstyle": "-|>", "color": LOAD, "shrinkA": 1, "shrinkB": 0}
    for number, force in enumerate(forces, 1):
        name = caption(label("Phi", number)) if len(forces) <= _MOST_NAMES else ""
        tail = np.sign(force.size) * highest * (0.85 if number % 2 else 1.15)
        axes.annotate(
            name, (force.centroid, 0), (force.centroid, tail), arrowprops=arrow, ha="center", va="center"
        )
    axes.set_ylim(-1.4 * highest, 1.4 * highest)


def _tangents(axes: Axes, drawing: MohrPlot) -> None:
    (line,) = axes.plot(*np.array(drawing.line.curves[0]).T, color=RESULT, linewidth=1.5)
    for beam in drawing.beams:
        (closing,) = axes.plot(*np.array(beam.closing).T, color="0.45", linewidth=0.8, linestyle="--")
        (polygon,) = axes.plot(*np.array(beam.polygon).T, color=LOAD, linewidth=0.8)
        touching = [(f.start, beam.ordinate(f.start, past=True)) for f in beam.forces]
        touching += [(f.end, beam.ordinate(f.end)) for f in beam.forces]
        axes.plot([x for x, _ in touching], [y for _, y in touching], "o", color=LOAD, markersize=2.5)
    names = ("Influence line", "Tangent polygon", "Closing line")
    axes.figure.legend((line, polygon, closing), names, loc="outside lower center", ncols=3, frameon=False)
