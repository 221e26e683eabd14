"""The arrows of loads. A load written with a minus sign is drawn the other way and labelled without it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from sympy import Expr, Float

from symstat.core.text.expression import X
from symstat.model.loads import NodeLoad, OnMember, PointLoad, Settlement, SpreadLoad
from symstat.report.canvas import AROUND
from symstat.report.painters import frame_flaws, frame_space
from symstat.report.painters.frame_scene import Scene, readable, unit_of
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
            point = scene.point(load.member, _place(scene, load, scene.number(load.at)))
            labels += _concentrated(scene, point, load.force)
        elif isinstance(load, Settlement):
            turned = scene.turned(scene.frame.supports[load.node])
            labels += _concentrated(scene, scene.nodes[load.node], load.movement, turned, "--")
        elif isinstance(load, SpreadLoad) and load.kind.letter and any(load.q):
            labels.append(_named(scene, load, stacked[load.member, ""]))
    return [*labels, *frame_flaws.draw(scene, _signed)]


def _place(scene: Scene, load: OnMember, distance: float) -> float:
    """A distance from the node that the load names first as one from the member's first node, or back."""
    return scene.tracks[load.member].length - distance if load.reverse else distance


def _extent(scene: Scene, load: SpreadLoad) -> tuple[float, float]:
    length = scene.tracks[load.member].length
    return scene.number(load.start), length if load.end is None else scene.number(load.end)


def _named(scene: Scene, load: SpreadLoad, earlier: list[tuple[float, float]]) -> Callable[[], None]:
    """A load that has no arrows: its letter and size, at a dotted line along its stretch."""
    track, (first, last) = scene.tracks[load.member], (_place(scene, load, s) for s in _extent(scene, load))
    places = track.evenly(first, last, 24)
    beside = [scene.point(load.member, s) - 3.5j * scene.section(load.member, s)[0] for s in places]
    scene.canvas.line(beside, LOAD, 0.8, linestyle=":")
    unit = scene.section(load.member, places[12])[0]
    sizes, letter = [readable(size) for size in dict.fromkeys(load.q)], label(load.kind.letter)
    text = (letter, " = ", sizes[0], *((" … ", sizes[1]) if sizes[1:] else ()))
    layer = _layer(earlier, first * scene.scale, last * scene.scale)
    anchor = beside[12] - 13j * unit * layer * abs(unit.real)
    anchor += 13 * layer * abs(unit.imag) * unit  # beside a column, the lines stand one above the other
    alone = list(map(str, sizes)) == [letter.name]
    sides = (-1j * unit,) if layer else (-1j * unit, 1j * unit)
    return partial(scene.canvas.label, letter if alone else text, anchor, sides, LOAD)


def _signed(size: Expr) -> tuple[int, Expr]:
    negative = size.is_negative if size.is_number else size.could_extract_minus_sign()
    return (-1, readable(-size)) if negative else (1, readable(size))


def _concentrated(
    scene: Scene, point: complex, sizes: tuple[Expr, ...], axes: Sequence[complex] = (), dash: str = "-"
) -> Labels:
    canvas, axes = scene.canvas, axes or scene.directions
    for axis, size in enumerate(sizes):
        if size == 0:
            continue
        sense, magnitude = _signed(size)
        turns = scene.frame.space.turns(axis)
        if turns and not scene.in_space:
            facing = min(AROUND[4:], key=lambda side: canvas.crowding([point + 14 * side], 9))
            canvas.turn(point, sense, LOAD, facing)
            yield partial(
                canvas.label, magnitude, point + 12 * facing, (facing, facing * 1j, facing * -1j), LOAD
            )
            continue
        unit, length = sense * unit_of(axes[axis % len(axes)]), min(32.0, max(18.0, scene.typical * 0.6))
        ahead, behind = (
            canvas.crowding(point + side * step * unit for step in (22, 27, 32)) for side in (1, -1)
        )
        pushes = behind <= ahead
        tail = point - (length + 2) * unit if pushes else point + 2 * unit
        if turns and sizes[axis - len(axes)] != 0:  # beyond the force along the same axis
            tail += (length + 14) * (-unit if pushes else unit)
            canvas.line([point, tail], LOAD, 0.4, linestyle=":")
        canvas.arrow(
            [tail, tail + length * unit], LOAD, 1.2, linestyle=dash, zorder=4 if scene.in_space else 2
        )
        if turns:
            frame_space.second_head(canvas, tail + length * unit, unit, LOAD)
        far, outward = (tail, -unit) if pushes else (tail + length * unit, unit)
        yield partial(canvas.label, magnitude, far, (outward, outward * 1j, outward * -1j), LOAD)


def _spread(scene: Scene, load: SpreadLoad, earlier: list[tuple[float, float]]) -> Labels:
    canvas, track, (start, end) = scene.canvas, scene.tracks[load.member], _extent(scene, load)
    if end <= start:
        return
    first, last = (_shown(scene, q) for q in load.q)
    count = 3 * max(2, round((end - start) * scene.scale / 10))
    level = bool(track.course and load.projected)  # it is drawn on a straight line, clear of the curve
    spacing = replace(track, course=()) if level else track
    stations = spacing.evenly(_place(scene, load, start), _place(scene, load, end), count)
    sizes = [
        float((first + (last - first) * (x - start) / (end - start)).xreplace({X: Float(x)}))
        for x in (_place(scene, load, s) for s in stations)
    ]
    peak = max(map(abs, sizes))
    if not peak:
        return
    feet = [scene.point(load.member, s) for s in stations]
    sections = [scene.section(load.member, s) for s in stations]
    directions = [_direction(scene, load, section) for section in sections]
    sense, middle = 1 if max(sizes) == peak else -1, count * 2 // 5
    layer = _layer(earlier, stations[0] * scene.scale, stations[-1] * scene.scale)
    height = min(14.0, scene.typical * 0.25)
    if all(abs((d / section[0]).imag) < 0.2 for d, section in zip(directions, sections, strict=True)):
        # along the member: a file of short arrows beside it
        outward = 1j * sections[middle][0]
        tops = [foot + 1j * axes[0] * (5 + 14 * layer) for foot, axes in zip(feet, sections, strict=True)]
        for top, size, direction in zip(tops[2::3], sizes[2::3], directions[2::3], strict=True):
            half = math.copysign(4, size) * direction
            canvas.arrow([top - half, top + half], LOAD, 0.6, 3.5)
    else:
        outward = -sense * directions[middle]
        if level and not scene.in_space:
            furthest = max((foot / outward).real for foot in feet)
            feet = [complex(furthest, (foot / outward).imag) * outward for foot in feet]
        feet = [f - sense * d * (2 + (height + 13) * layer) for f, d in zip(feet, directions, strict=True)]
        tops = [f - d * height * size / peak for f, d, size in zip(feet, directions, sizes, strict=True)]
        canvas.line(tops, LOAD, 0.7)
        for top, foot in zip(tops[::3], feet[::3], strict=True):
            if abs(top - foot) > 3.5:
                canvas.arrow([top, foot], LOAD, 0.5, 3.5)
    sides = (outward, outward * (1 + 1j), outward * (1 - 1j))
    places = [(load.q[0], middle)] if load.q[0] == load.q[1] else [(load.q[0], 0), (load.q[1], -1)]
    for size, index in places:
        if size != 0:
            content = (_signed(size)[1], " (projected)" if load.projected else "")
            yield partial(canvas.label, content, tops[index], sides, LOAD, optional=True)


def _direction(scene: Scene, load: SpreadLoad, section: Sequence[complex]) -> complex:
    if load.kind.is_global:
        return unit_of(scene.directions[scene.frame.space.coordinates.index(load.kind.effect)])
    return section[("along", "across").index(load.kind.effect)]


def _shown(scene: Scene, q: Expr) -> Expr:
    """An intensity in x alone, with each load symbol taken as positive, since its arrow defines its sense."""
    values = {s: abs(v) or 1 if s in scene.frame.signed else v for s, v in scene.drawing.values.items()}
    return Float(1) * q.xreplace(values)


def _layer(earlier: list[tuple[float, float]], first: float, last: float) -> int:
    """How many of the earlier loads overlap this one, which then joins them."""
    low, high = sorted((first, last))
    count = sum(a < high - 0.01 and low + 0.01 < b for a, b in earlier)
    earlier.append((low + 0.01, high - 0.01))
    return count
