"""The symbols of supports. Each is drawn as if below its node, then turned to where it belongs."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from sympy import Expr

from symstat.model.frame import FIXED, FREE, Support
from symstat.report.canvas import Canvas
from symstat.report.painters import frame_space
from symstat.report.painters.frame_scene import Scene, readable


def draw(scene: Scene) -> None:
    for node, support in scene.frame.supports.items():
        (frame_space.support if scene.in_space else _support)(scene, node, support)
    for index, member in enumerate(scene.frame.members):
        if member.foundation is not None:
            _bed(scene, index, member.foundation)


def _bed(scene: Scene, index: int, modulus: Expr) -> None:
    """A row of springs under a member. It is only hinted at where results are drawn over it."""
    canvas, (start, unit, length) = scene.canvas, scene.axis(index)
    down = min((-1j * unit, 1j * unit), key=lambda side: side.imag)
    colour = "0.75" if scene.drawing.diagram or scene.drawing.shape else "0.3"
    count = max(2, round(length / 11))
    coil = [0, 2, *(3 + 1.5 * n + (-1) ** n * 2j for n in range(5)), 10, 12]
    for foot in (start + unit * length * (step + 0.5) / count for step in range(count)):
        canvas.line([foot + down * p for p in coil], colour, 0.5, zorder=1)
    ground = [start + 12 * down, start + unit * length + 12 * down]
    canvas.line(ground, colour, 0.8, zorder=1)
    canvas.area([*ground, *(point + 3 * down for point in reversed(ground))], "0.88", zorder=0.5)
    if scene.drawing.dimensions:
        anchor = start + unit * length * 0.7 + 15 * down
        canvas.label(readable(modulus), anchor, (down,), gap=1, size=8.5, optional=True)


def spiral(canvas: Canvas, centre: complex, radius: float) -> complex:
    """A rotational spring. Returns its outer end."""
    points = [centre + cmath.rect(radius * step / 48, step * math.pi / 12) for step in range(49)]
    canvas.line(points, zorder=5)
    return points[-1]


def _support(scene: Scene, node: str, support: Support) -> None:
    canvas, point = scene.canvas, scene.nodes[node]
    axes = scene.turned(support)
    x = axes[0]
    held = [axis for axis, stiffness in zip(axes, support.stiffness, strict=False) if stiffness is FIXED]
    rotation, members = support.stiffness[2], scene.towards(node)

    def freest(sides: Sequence[complex], bias: float = 0.0) -> complex:
        """The side furthest from the members; `bias` favours the first."""
        return min(sides, key=lambda s: max((s / m).real for m in members) - bias * (s == sides[0]))

    def line(side: complex, points: Sequence[complex], width: float = 0.8) -> None:
        canvas.line([point + p * side / -1j for p in points], width=width)

    def ground(side: complex, depth: float, half: int = 9) -> None:
        line(side, [-half - depth * 1j, half - depth * 1j])
        for start in range(-half + 3, half + 1, 3):
            line(side, [start - depth * 1j, start - 3 - (depth + 3.5) * 1j], 0.5)

    sides = [-axes[1], axes[1], -x, x] if len(held) != 1 else [-held[0], held[0]]
    if rotation is FIXED and held:
        side = freest(sides, 0.1)
        line(side, [-9, 9], 1.4)
        ground(side, 0 if len(held) == 2 else 3.5)
    elif held:
        side = freest(sides, 0.9)
        line(side, [0, -6 - 10j, 6 - 10j, 0])
        ground(side, 10 if len(held) == 2 else 13)
        if len(members) == 1:
            canvas.ring(point, 1.8)
    elif rotation is FIXED:
        line(-1j, [-4 - 4j, 4 - 4j, 4 + 4j, -4 + 4j, -4 - 4j], 1.2)
    for axis, stiffness in zip(axes, support.stiffness, strict=False):
        if stiffness is not FIXED and stiffness is not FREE:
            side = freest([-axis, axis], 0.5)
            line(side, [0, -5j, *((-1) ** n * 3.5 - (6 + 2.2 * n) * 1j for n in range(7)), -20.5j, -24j])
            ground(side, 24, 6)
            canvas.label(stiffness, point + 14 * side, (side * 1j, side * -1j), gap=7, size=8.5)
    if rotation is not FIXED and rotation is not FREE:
        end = spiral(canvas, point, 9)
        canvas.line([end + 3, end, end - 3])
        canvas.label(rotation, point, gap=11, size=8.5)
