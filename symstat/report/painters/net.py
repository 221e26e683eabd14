"""A cable net in three dimensions. Darker and thicker cables carry more force, in greyscale too.

In a net that has both tension and compression, the latter is dashed.
"""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from symstat.core.numerics.arrays import Array
from symstat.nets.numeric import is_mixed
from symstat.nets.working import NetDrawing
from symstat.report.drawing import caption

_MOST_NAMES = 20
_MOST_VECTORS = 5000  # more cables than this are drawn as pixels, to keep the file small


def size(drawing: NetDrawing, width: float) -> tuple[float, float]:
    return min(width, 6.0), min(width, 6.0) * 0.68


def paint(drawing: NetDrawing, figure: Figure) -> None:
    net, points, forces = drawing.net, drawing.shape.points, abs(drawing.shape.forces)
    axes: Axes3D = figure.add_axes(
        (0, 0.04, 0.8, 0.96), projection="3d", proj_type="ortho", computed_zorder=False
    )
    axes.view_init(elev=33, azim=-68)
    margin = max(0.0, 0.01 * forces.max() - np.ptp(forces)) / 2  # equal forces get one colour
    scale = Normalize(forces.min() - margin, forces.max() + margin)
    thickness = float(np.clip(14 / np.sqrt(len(forces)), 0.15, 2.0))
    cables = Line3DCollection(
        points[net.ends],
        array=forces,
        norm=scale,
        cmap=ListedColormap(colormaps["plasma_r"](np.linspace(0.12, 1, 128))),
        linewidths=thickness * (0.7 + 0.7 * scale(forces)),
        capstyle="round",
        rasterized=len(forces) > _MOST_VECTORS,
    )
    if is_mixed(drawing.shape.forces):
        cables.set_linestyle([(0, (2, 2)) if force < 0 else "solid" for force in drawing.shape.forces])
    axes.add_collection3d(cables)
    anchors = points[net.anchored]
    axes.plot(*anchors.T, "^", color="black", markersize=float(np.clip(20 / np.sqrt(len(anchors)), 0.8, 6)))
    if len(points) <= _MOST_NAMES:
        axes.plot(*points[net.free].T, "o", color="black", markerfacecolor="white", markersize=4)
        for name, (x, y, z) in zip(net.names, points, strict=True):
            axes.text(x, y, z, caption("  " + name[:20]), va="bottom", size=9)
    _frame(axes, points)
    bar = figure.colorbar(cables, cax=figure.add_axes((0.87, 0.22, 0.02, 0.56)))
    bar.set_label(caption(drawing.legend))
    bar.ax.tick_params(labelsize=8)


def _frame(axes: Axes3D, points: Array) -> None:
    """Axes to one scale, none flatter than a sixth of the longest."""
    low, high = points.min(axis=0), points.max(axis=0)
    spans = np.maximum(high - low, (high - low).max() / 6)
    for name, middle, span in zip("xyz", (low + high) / 2, spans, strict=True):
        getattr(axes, f"set_{name}lim")(middle - span / 2, middle + span / 2)
        axis = getattr(axes, f"{name}axis")
        axis.set_label_text(f"${name}$")
        axis.set_major_locator(MaxNLocator(max(2, round(5 * span / spans.max()))))
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_tick_params(labelsize=8, pad=0)
    axes.grid(False)
    axes.set_box_aspect(spans)
