"""Diagrams along the members, and displaced shapes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from symstat.report.painters.frame_scene import Scene
from symstat.working.figures import Caption, Diagram, DisplacedShape, Points

RESULT = "#1f5fa8"
_NOISE = 1e-7  # of the largest ordinate
_MOST_LABELS = 120


def diagram(scene: Scene, data: Diagram) -> list[Callable[[], None]]:
    """Draw the ordinates, and return what writes their labels, the largest first."""
    canvas = scene.canvas
    peak = max((abs(value) for curve in data.curves.values() for _, value in curve), default=0.0)
    height = min(28.0, scene.typical * (0.8 if scene.dense else 0.3)) * data.side / (peak or 1)

    def tip(index: int, s: float, value: float) -> complex:
        return scene.point(index, s) + scene.section(index, s)[data.axis] * value * height

    for index, curve in data.curves.items():
        outline = [tip(index, s, value) for s, value in [(curve[0][0], 0.0), *curve, (curve[-1][0], 0.0)]]
        back = [scene.point(index, s) for s, _ in reversed(curve)] if scene.tracks[index].course else []
        canvas.area([*outline, *back], RESULT, alpha=0.16)
        canvas.line(outline, RESULT, 0.3 if scene.dense else 0.8)
    wanted: list[tuple[int, float, float, Caption]]
    if data.labels is None:
        notable = [
            (m, s, v) for m, curve in data.curves.items() for s, v in notable_points(curve, _NOISE * peak)
        ]
        wanted = [(m, s, v, v if data.signs else abs(v)) for m, s, v in notable]
    else:
        wanted = [(m, s, _ordinate(data.curves.get(m, ()), s), content) for m, s, content in data.labels]
    labels: list[Callable[[], None]] = []
    written: list[tuple[complex, Caption]] = []
    for index, s, value, content in sorted(wanted, key=lambda item: -abs(item[2]))[
        : 1 if scene.dense else _MOST_LABELS
    ]:
        axes = scene.section(index, s)
        anchor, outward = tip(index, s, value), axes[data.axis] * (1 if value * height >= 0 else -1)
        same = f"{content:.4g}" if isinstance(content, float) else content
        if not any(abs(anchor - other) < 2 and same == seen for other, seen in written):
            written.append((anchor, same))
            inward = axes[0] * (1 if s < scene.tracks[index].length / 2 else -1)
            sides = (outward, outward + inward, outward - inward, -inward, inward)
            labels.append(partial(canvas.label, content, anchor, sides, RESULT, 2, 8, optional=True))
    return labels


def _ordinate(curve: Points, s: float) -> float:
    return min(curve, key=lambda point: (abs(point[0] - s), -abs(point[1])), default=(s, 0.0))[1]


def notable_points(curve: Points, noise: float) -> list[tuple[float, float]]:
    """The ends, the peaks and both sides of each jump. A level stretch is labelled once, in its middle."""
    runs: list[list[tuple[float, float]]] = []
    for point in curve:
        if runs and abs(point[1] - runs[-1][0][1]) <= noise:
            runs[-1].append(point)
        else:
            runs.append([point])
    notable = []
    for before, run, after in zip([None, *runs], runs, [*runs[1:], None], strict=False):
        (first, value), last = run[0], run[-1][0]
        if before and after:
            turning = (value - before[0][1]) * (value - after[0][1]) > 0
            if not (turning or before[-1][0] == first or after[0][0] == last):
                continue
        if abs(value) > noise:
            notable.append(((first + last) / 2, value))
    return notable


def shape(scene: Scene, data: DisplacedShape) -> None:
    peak = max((abs(complex(ux, uy)) for curve in data.curves.values() for _, ux, uy in curve), default=0.0)
    scale = (
        data.scale * scene.scale
        if data.scale
        else min(22.0, scene.typical * (1 if scene.dense else 0.22)) / (peak or 1)
    )
    for index, curve in data.curves.items():
        points = [scene.point(index, s) + complex(ux, uy) * scale for s, ux, uy in curve]
        scene.canvas.line(points, RESULT, 0.6 if scene.dense else 1.4, zorder=4)
        for joint, point in zip(scene.frame.members[index].joints, (points[0], points[-1]), strict=True):
            if joint == 0:
                scene.canvas.ring(point)
