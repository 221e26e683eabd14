"""Put each line's label on the line, where it is clearest of the other lines, the labels and the frame."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy.spatial import KDTree

from symstat.core.numerics.arrays import Array

_MOST_LABELS = 80
_SHORTEST = 12  # samples; a shorter piece of a line has no label
_SPACING = 2.0  # points between the samples of a line


def label_lines(axes: Axes, lines: Sequence[tuple[Array, str]]) -> None:
    """`lines` are unbroken arrays of (x, y), and their labels."""
    per_point = axes.figure.dpi / 72
    frame = axes.bbox.get_points() / per_point
    paths = [_resampled(axes.transData.transform(points) / per_point, frame) for points, _ in lines]
    placed = [np.full((1, 2), -1e3)]
    for index in sorted(range(len(lines)), key=lambda i: len(paths[i]))[-_MOST_LABELS:]:
        path = paths[index]
        if not lines[index][1] or len(path) < _SHORTEST:
            continue
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        spaced = f" {lines[index][1]} "  # or a minus sign would pass for a piece of the line
        text = axes.text(0, 0, spaced, ha="center", va="center", rotation_mode="anchor", bbox=box)
        text.set_transform(axes.transAxes)
        half = np.array(text.get_window_extent().size) / per_point / 2 + 1
        others = np.concatenate([placed[0], *paths[:index], *paths[index + 1 :]])
        centre, direction, cover = _best(path, half, frame, KDTree(others), KDTree(np.concatenate(placed)))
        text.set_position((centre - frame[0]) / (frame[1] - frame[0]))
        text.set_rotation((np.degrees(np.arctan2(direction[1], direction[0])) + 89) % 180 - 89)
        placed.append(cover)


def _resampled(points: Array, frame: Array) -> Array:
    """Evenly spaced points of the part of a line that lies in the frame."""
    points = np.clip(points, frame[0] - 2000, frame[1] + 2000)
    steps = np.hypot(*np.diff(points, axis=0).T)
    distance = np.concatenate([[0], np.cumsum(steps)])
    wanted = np.arange(0, distance[-1], _SPACING)
    even = np.column_stack([np.interp(wanted, distance, coordinate) for coordinate in points.T])
    return even[((even >= frame[0] - 0.5) & (even <= frame[1] + 0.5)).all(axis=1)]


def _best(
    path: Array, half: Array, frame: Array, lines: KDTree, labels: KDTree
) -> tuple[Array, Array, Array]:
    """The label's centre and direction, and points along its middle."""
    reach, places = max(int(half[0] / _SPACING), 1), np.arange(len(path))
    chords = path[np.minimum(places + reach, len(path) - 1)] - path[np.maximum(places - reach, 0)]
    lengths = np.maximum(np.hypot(*chords.T), 1e-9)
    directions = chords / lengths[:, None]
    bent = abs(1 - lengths / (2 * reach * _SPACING))  # or where it leaves the frame
    merit = np.tile(-20 * bent - 3 * abs(directions[:, 1]) - 3 * abs(places / len(path) - 0.6), 3)
    # The label may also stand on either side, where its line has a close neighbour or the frame.
    beside = directions[:, ::-1] * [-1, 1] * (half[1] + 0.5)
    wanted, directions = np.concatenate([path, path + beside, path - beside]), np.tile(directions, (3, 1))
    merit[len(path) :] -= 4
    extent = abs(directions) * half[0] + abs(directions[:, ::-1]) * half[1] + 1
    centres = np.clip(wanted, frame[0] + extent, frame[1] - extent)
    covers = centres[:, None] + np.linspace(-half[0], half[0], 9)[None, :, None] * directions[:, None]
    from_lines, from_labels = (tree.query(covers)[0].min(axis=1) for tree in (lines, labels))
    clear = np.minimum(from_lines, half[1] + 2) * 1.5 + np.minimum(from_lines, 3 * half[1]) / 10
    score = merit + clear + 3 * np.minimum(from_labels, 2 * half[1] + 3) - 2 * np.hypot(*(centres - wanted).T)
    best = int(np.argmax(score))
    return centres[best], directions[best], covers[best]
