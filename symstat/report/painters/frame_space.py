"""What only an axonometric view has: its axes, its supports, and moments as double-headed arrows."""

from __future__ import annotations

import math

from symstat.model.frame import FIXED, FREE, Support
from symstat.report.canvas import Canvas
from symstat.report.painters.frame_scene import Scene
from symstat.working.steps import label


def axes(scene: Scene) -> None:
    """The global axes, beside the lower left corner."""
    canvas = scene.canvas
    left, bottom, _, _ = canvas.bounds()
    origin = complex(left - 30, bottom + 10)
    for name, seen in zip("xyz", scene.directions, strict=True):
        canvas.arrow([origin, origin + 22 * seen], "0.4", 0.6, 4)
        canvas.label(label(name), origin + 22 * seen, (seen,), "0.3", gap=1, size=8.5)


def second_head(canvas: Canvas, tip: complex, unit: complex, colour: str) -> None:
    """Make the arrow that ends at `tip` a moment's, which turns about it by the right-hand rule."""
    canvas.arrow([tip - 12 * unit, tip - 5 * unit], colour, 0.5)


def support(scene: Scene, node: str, held: Support) -> None:
    """A plate for a clamp, a pyramid for a pin, and otherwise a link or a spring for each direction.

    A square marks a node of which some rotation is restrained.
    """
    canvas, point, (x, y, z) = scene.canvas, scene.nodes[node], scene.directions
    moving, turning = held.stiffness[:3], held.stiffness[3:]

    def plate(centre: complex, a: complex, b: complex) -> list[complex]:
        corners = [centre + 7 * corner for corner in (a + b, a - b, -a - b, b - a, a + b)]
        canvas.area(corners, "0.8", zorder=1)
        canvas.line(corners, width=0.6)
        return corners

    if all(k is FIXED for k in held.stiffness):
        leaving = scene.towards(node)[0]
        normal = max((y, x, z), key=lambda axis: abs((leaving * abs(axis) / axis).real))
        plate(point, *(axis for axis in (x, y, z) if axis != normal))
        return
    if all(k is FIXED for k in moving):
        for corner in plate(point - 13 * y, x, z)[:4]:
            canvas.line([point, corner], width=0.6)
    else:
        for axis, stiffness in zip(scene.turned(held), moving, strict=True):
            if stiffness is not FREE:
                side = min((-axis, axis), key=lambda s: canvas.crowding([point + 14 * s])) / abs(axis)
                swing = 0 if stiffness is FIXED else 3j
                coil = [4, *(5 + 1.6 * n + swing * math.cos(math.pi * n) for n in range(7)), 16, 19]
                canvas.line([point + side * p for p in (0, *coil)], width=0.8)
                canvas.line([point + side * (19 + end) for end in (4j, -4j)], width=1.6)
                if stiffness is not FIXED:
                    canvas.label(stiffness, point + 11 * side, (side * 1j, side * -1j), gap=5, size=8.5)
    if any(k is not FREE for k in turning):
        canvas.line([point + 4 * corner for corner in (1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j)], width=1.0)
