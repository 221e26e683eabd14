"""The arrows of loads. A load written with a minus sign is drawn the other way and labelled without it."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from sympy import Expr, Float

from symstat.core.text.expression import X
from symstat.model.loads import NodeLoad, OnMember, PointLoad, Settlement, SpreadLoad
from symstat.report.canvas import AROUND
from symstat.report.painters.frame_scene import Scene, readable
from symstat.working.steps import label

LOAD = "#b3401e"
Labels = Iterator[Callable[[], None]]


def draw(scene: Scene) -> list[Callable[[], None]]:
    """Draw the arrows, and return what writes their labels."""
    labels: list[Callable[[], None]] = []
    stacked: dict[tuple[int, str], list[tuple[float, float]]] = defaultdict(list)
    for load in scene.frame.loads:
        if isinstance(load, SpreadLoad) and not load.kind.letter:
            labels += _spread(scene, load, stacked[load.member, load.key])
    for load in scene.frame.loads:
        if isinstance(load, NodeLoad):
            labels += _concentrated(scene, scene.nodes[load.node], load.force)
        elif isinstance(load, PointLoad):
            labels += _concentrated(scene, _place(scene, load, scene.number(load.at)), load.force)
        elif isinstance(load, Settlement):
            turned = cmath.rect(1, math.radians(scene.number(scene.frame.supports[load.node].angle)))
            labels += _concentrated(scene, scene.nodes[load.node], load.movement, turned, "--")
        elif isinstance(load, SpreadLoad) and load.kind.letter and any(load.q):
            labels.append(_named(scene, load, stacked[load.member, ""]))
    return labels


def _place(scene: Scene, load: OnMember, distance: float) -> complex:
    """The point at a distance from the node that the load names first."""
    start, unit, length = scene.axis(load.member)
    return start + unit * (length - distance * scene.scale if load.reverse else distance * scene.scale)


def _extent(scene: Scene, load: SpreadLoad) -> tuple[float, float]:
    length = scene.axis(load.member)[2] / scene.scale
    return scene.number(load.start), length if load.end is None else scene.number(load.end)


def _named(scene: Scene, load: SpreadLoad, earlier: list[tuple[float, float]]) -> Callable[[], None]:
    """A load that has no arrows: its letter and size, at a dotted line along its stretch."""
    unit, (first, last) = scene.axis(load.member)[1], (_place(scene, load, s) for s in _extent(scene, load))
    scene.canvas.line([first - 3.5j * unit, last - 3.5j * unit], LOAD, 0.8, linestyle=":")
    sizes, letter = [readable(size) for size in dict.fromkeys(load.q)], label(load.kind.letter)
    text = (letter, " = ", sizes[0], *((" … ", sizes[1]) if sizes[1:] else ()))
    layer = _layer(earlier, [first, last], unit)
    anchor = (first + last) / 2 - 1j * unit * (3.5 + 13 * layer * abs(unit.real))
    anchor += 13 * layer * abs(unit.imag) * unit  # beside a column, the lines stand one above the other
    alone = list(map(str, sizes)) == [letter.name]
    sides = (-1j * unit,) if layer else (-1j * unit, 1j * unit)
    return partial(scene.canvas.label, letter if alone else text, anchor, sides, LOAD)


def _signed(size: Expr) -> tuple[int, Expr]:
    negative = size.is_negative if size.is_number else size.could_extract_minus_sign()
    return (-1, readable(-size)) if negative else (1, readable(size))


def _concentrated(
    scene: Scene, point: complex, sizes: tuple[Expr, ...], x: complex = 1, dash: str = "-"
) -> Labels:
    canvas = scene.canvas
    for axis, size in enumerate(sizes):
        if size == 0:
            continue
        sense, magnitude = _signed(size)
        if axis == 2:
            facing = min(AROUND[4:], key=lambda side: canvas.crowding([point + 14 * side], 9))
            canvas.turn(point, sense, LOAD, facing)
            yield partial(
                canvas.label, magnitude, point + 12 * facing, (facing, facing * 1j, facing * -1j), LOAD
            )
            continue
        unit, length = sense * x * (1, 1j)[axis], min(32.0, max(18.0, scene.typical * 0.6))
        ahead, behind = (
            canvas.crowding(point + side * step * unit for step in (22, 27, 32)) for side in (1, -1)
        )
        pushes = behind <= ahead
        tail = point - (length + 2) * unit if pushes else point + 2 * unit
        canvas.arrow([tail, tail + length * unit], LOAD, 1.2, linestyle=dash)
        far, outward = (tail, -unit) if pushes else (tail + length * unit, unit)
        yield partial(canvas.label, magnitude, far, (outward, outward * 1j, outward * -1j), LOAD)


def _spread(scene: Scene, load: SpreadLoad, earlier: list[tuple[float, float]]) -> Labels:
    canvas, unit, (start, end) = scene.canvas, scene.axis(load.member)[1], _extent(scene, load)
    first, last = (_shown(scene, q) for q in load.q)
    count = max(2, round((end - start) * scene.scale / 10))
    shares = [step / (3 * count) for step in range(3 * count + 1)]
    sizes = [
        float((first + (last - first) * t).xreplace({X: Float(start + (end - start) * t)})) for t in shares
    ]
    peak = max(map(abs, sizes))
    if not peak or end <= start:
        return
    direction = {"x": 1, "y": 1j, "along": unit, "across": 1j * unit}[load.kind.effect]
    sense = 1 if max(sizes) == peak else -1
    feet = [_place(scene, load, start + (end - start) * t) for t in shares]
    layer = _layer(earlier, feet, unit)
    height = min(14.0, scene.typical * 0.25)
    if abs((direction / unit).imag) < 0.2:  # along the member: a file of short arrows beside it
        outward = 1j * unit
        tops = [foot + outward * (5 + 14 * layer) for foot in feet]
        for top, size in zip(tops[2::3], sizes[2::3], strict=False):
            canvas.arrow(
                [top - math.copysign(4, size) * direction, top + math.copysign(4, size) * direction],
                LOAD,
                0.6,
                3.5,
            )
    else:
        outward = -sense * direction
        feet = [foot + outward * (2 + (height + 13) * layer) for foot in feet]
        tops = [foot - direction * height * size / peak for foot, size in zip(feet, sizes, strict=True)]
        canvas.line(tops, LOAD, 0.7)
        for top, foot in zip(tops[::3], feet[::3], strict=True):
            if abs(top - foot) > 3.5:
                canvas.arrow([top, foot], LOAD, 0.5, 3.5)
    sides = (outward, outward * (1 + 1j), outward * (1 - 1j))
    places = (
        [(load.q[0], len(tops) * 2 // 5)] if load.q[0] == load.q[1] else [(load.q[0], 0), (load.q[1], -1)]
    )
    for size, index in places:
        if size != 0:
            content = (_signed(size)[1], " (projected)" if load.projected else "")
            yield partial(canvas.label, content, tops[index], sides, LOAD, optional=True)


def _shown(scene: Scene, q: Expr) -> Expr:
    """An intensity in x alone, with each load symbol taken as positive, since its arrow defines its sense."""
    values = {s: abs(v) or 1 if s in scene.frame.signed else v for s, v in scene.drawing.values.items()}
    return Float(1) * q.xreplace(values)


def _layer(earlier: list[tuple[float, float]], points: list[complex], unit: complex) -> int:
    """How many of the earlier loads overlap this one, which then joins them."""
    low, high = sorted((point / unit).real for point in (points[0], points[-1]))
    count = sum(a < high - 0.01 and low + 0.01 < b for a, b in earlier)
    earlier.append((low + 0.01, high - 0.01))
    return count
