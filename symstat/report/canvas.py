"""A sheet measured in points, on which labels find a free place. A point is a complex number x + iy."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Polygon

from symstat.core.numerics.arrays import Array
from symstat.report.drawing import caption
from symstat.working.figures import Caption

AROUND = tuple(cmath.rect(1, math.radians(angle)) for angle in (135, 45, -45, -135, 90, 0, -90, 180))
Box = tuple[float, float, float, float]  # left, bottom, right, top


class Canvas:
    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.axes = figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self._ink: list[complex] = []
        self._boxes: list[Box] = []
        self._points = np.zeros(0, complex)

    def line(
        self, points: Sequence[complex], colour: str = "black", width: float = 0.7, **style: Any
    ) -> None:
        xs, ys = [p.real for p in points], [p.imag for p in points]
        self.axes.add_artist(Line2D(xs, ys, color=colour, linewidth=width, clip_on=False, **style))
        for a, b in pairwise(points):
            count = int(abs(b - a) / 3) + 1
            self._ink += [a + (b - a) * step / count for step in range(count + 1)]

    def area(self, points: Sequence[complex], colour: str, **style: Any) -> None:
        corners = [(p.real, p.imag) for p in points]
        self.axes.add_artist(Polygon(corners, facecolor=colour, linewidth=0, clip_on=False, **style))

    def ring(self, centre: complex, radius: float = 2.3) -> None:
        circle = Circle((centre.real, centre.imag), radius, clip_on=False, zorder=6)
        circle.set(facecolor="white", edgecolor="black", linewidth=0.8)
        self.axes.add_artist(circle)
        self._ink += [centre + radius * side for side in AROUND]

    def arrow(
        self, path: Sequence[complex], colour: str, width: float = 1.0, head: float = 6, **style: Any
    ) -> None:
        """A line whose last point is the tip of an arrowhead."""
        tip = path[-1]
        back = next((point for point in reversed(path) if abs(point - tip) >= head * 0.8), path[0]) - tip
        back *= head / abs(back)
        shaft = [point for point in path[:-1] if abs(point - tip) >= head * 0.8]
        self.line([*shaft, tip + back * 0.8], colour, width, **style)
        self.area([tip, tip + back * (1 + 0.3j), tip + back * (1 - 0.3j)], colour, zorder=4)
        self._ink.append(tip)

    def turn(
        self, centre: complex, sense: int, colour: str, facing: complex = 1j, radius: float = 12
    ) -> None:
        """A curved arrow around a point, counter-clockwise for sense 1, with its middle towards `facing`."""
        arc = [centre + facing * cmath.rect(radius, sense * step / 10) for step in range(-13, 14)]
        self.arrow(arc, colour, head=5)

    def crowding(self, points: Iterable[complex], reach: float = 4) -> int:
        """How much ink lies near the points."""
        ink = self._array()
        return sum(int(np.count_nonzero(abs(ink - point) < reach)) for point in points)

    def label(
        self,
        content: Caption,
        anchor: complex,
        directions: Sequence[complex] = AROUND,
        colour: str = "black",
        gap: float = 3,
        size: float = 9,
        optional: bool = False,
        **style: Any,
    ) -> None:
        """Write beside a point, in the first direction that is free. An optional label may be left out."""
        text = self.axes.text(
            0, 0, caption(content), color=colour, size=size, ha="center", va="center", zorder=7, **style
        )
        extent = text.get_window_extent()
        half = complex(extent.width, extent.height) * 36 / self.figure.dpi
        places: list[tuple[float, complex, Box]] = []
        for distance in (gap, gap + 5, gap + 11):
            for direction in directions:
                unit = direction / abs(direction)
                reach = abs(unit.real) * half.real + abs(unit.imag) * half.imag
                centre = anchor + unit * (distance + reach)
                low, high = centre - half, centre + half
                box = (low.real, low.imag, high.real, high.imag)
                places.append((self._cost(box) + 0.15 * len(places), centre, box))
        cost, centre, box = min(places, key=lambda place: place[0])
        if optional and cost >= 100:
            text.remove()
            return
        text.set_position((centre.real, centre.imag))
        self._boxes.append(box)

    def _array(self) -> Array:
        if len(self._points) != len(self._ink):
            self._points = np.array(self._ink, complex)
        return self._points

    def _cost(self, box: Box) -> float:
        left, bottom, right, top = box
        ink = self._array()
        crossed = (
            (ink.real > left - 1) & (ink.real < right + 1) & (ink.imag > bottom - 1) & (ink.imag < top + 1)
        )
        covered = sum(
            l < right + 1.5 and r > left - 1.5 and b < top and t > bottom for l, b, r, t in self._boxes
        )
        return 100 * covered + 2 * min(int(np.count_nonzero(crossed)), 40)

    def bounds(self) -> Box:
        """The rectangle that holds everything drawn so far."""
        ink = self._array()
        left, bottom, right, top = zip(
            (ink.real.min(), ink.imag.min(), ink.real.max(), ink.imag.max()), *self._boxes, strict=True
        )
        return min(left), min(bottom), max(right), max(top)

    def finish(self) -> None:
        """Cut the figure to the drawing's height. One that is too wide is scaled down, type and all."""
        left, bottom, right, top = self.bounds()
        width, margin = self.figure.get_figwidth() * 72, 4
        span = max(width, right - left + 2 * margin)
        for text in self.axes.texts:
            text.set_fontsize(float(text.get_fontsize()) * width / span)
        self.figure.set_figheight((top - bottom + 2 * margin) * width / span / 72)
        self.axes.set_xlim((left + right - span) / 2, (left + right + span) / 2)
        self.axes.set_ylim(bottom - margin, top + margin)
