"""Draw a frame: members, hinges and names here; supports, loads and results in their own modules."""

from __future__ import annotations

import cmath
from collections.abc import Callable
from itertools import pairwise

import sympy
from matplotlib.figure import Figure
from sympy import Expr

from symstat.model.frame import FIXED, FREE
from symstat.model.loads import OnMember
from symstat.model.quantity import turning_nodes
from symstat.report.canvas import AROUND, Canvas
from symstat.report.painters import frame_loads, frame_results, frame_space, frame_supports
from symstat.report.painters.frame_scene import Scene, readable, unit_of
from symstat.working.figures import FrameDrawing, Mark

MARK = "#1f5fa8"
_MOST_NAMES = 60


def size(drawing: FrameDrawing, width: float) -> tuple[float, float]:
    return width, width  # `paint` cuts the height to the drawing


def paint(drawing: FrameDrawing, figure: Figure) -> None:
    canvas = Canvas(figure)
    scene = Scene(drawing, canvas)
    _members(scene)
    frame_supports.draw(scene)
    labels: list[Callable[[], None]] = []  # written last, when all the ink that they must avoid is down
    if drawing.loads:
        labels += frame_loads.draw(scene)[: 0 if scene.dense else None]
    if drawing.diagram:
        labels += frame_results.diagram(scene, drawing.diagram)
    if drawing.shape:
        frame_results.shape(scene, drawing.shape)
    labels += [_mark(scene, mark) for mark in drawing.marks]
    for write in labels:
        write()
    if drawing.names and len(scene.nodes) <= _MOST_NAMES:
        for name, point in scene.nodes.items():
            canvas.label(name[:20], point, colour="0.3", gap=4, optional=True)
    for index, content in drawing.member_labels.items():
        places = scene.tracks[index].evenly(0.0, scene.tracks[index].length, 20)
        s = min((places[k] for k in (10, 7, 13)), key=lambda s: canvas.crowding([scene.point(index, s)], 14))
        unit = scene.section(index, s)[0]
        canvas.label(content, scene.point(index, s), (-1j * unit, 1j * unit), size=8.5, optional=True)
    if drawing.dimensions:
        (frame_space.axes if scene.in_space else _dimensions)(scene)
    if drawing.title != "":
        xs = [point.real for point in scene.nodes.values()]
        canvas.label(
            drawing.title, complex((min(xs) + max(xs)) / 2, canvas.bounds()[1]), (-1j,), gap=5, size=9.5
        )
    canvas.finish()


def _members(scene: Scene) -> None:
    canvas, turning = scene.canvas, turning_nodes(scene.frame)
    ghost = scene.drawing.shape is not None
    for index, member in enumerate(scene.frame.members):
        inwards = [scene.inward(index, end) for end in (0, 1)]
        width = (1.0 if member.bar else 3.0 if member.EI is FIXED else 1.6) / (3 if scene.dense else 1)
        canvas.line(
            [point * scene.scale for point in scene.tracks[index].outline()],
            "0.6" if ghost else "black",
            min(width, 0.8) if ghost else width,
            zorder=3,
            solid_capstyle="round",
        )
        for node, joint, inward in zip(member.nodes, member.joints, inwards, strict=True):
            if joint is FREE and not ghost:
                canvas.ring(scene.nodes[node] + (3.4 * inward if node in turning else 0))
            elif joint is not FIXED and not ghost:
                frame_supports.spiral(canvas, scene.nodes[node] + 6 * inward, 5)
        for node, slides, inward in zip(member.nodes, member.slides, inwards, strict=True):
            for count, slide in enumerate(() if ghost else slides):
                point = scene.nodes[node] + (11 + 11 * count) * inward
                if slide != "torsion":
                    _slide(canvas, point, inwards[0] * (1j if slide == "shear" else 1))
                elif not member.bar:
                    canvas.turn(point - 4 * inward, 1, "black", inward, 5)


def _slide(canvas: Canvas, point: complex, direction: complex) -> None:
    """Two short rails in the direction of the sliding, with a gap between them."""
    canvas.line(
        [point - 1.5j * direction, point + 1.5j * direction], "white", 9, zorder=3.5, solid_capstyle="butt"
    )
    for side in (2j, -2j):
        canvas.line([point + (side - 5) * direction, point + (side + 5) * direction], "black", 1.1, zorder=4)


def _mark(scene: Scene, mark: Mark) -> Callable[[], None]:
    canvas, (point, axes) = scene.canvas, scene.place(mark.node)
    turns = scene.frame.space.turns(mark.axis)
    if turns and not scene.in_space:
        facing = min(AROUND, key=lambda side: canvas.crowding([point + 15 * side], 10))
        canvas.turn(point, 1, MARK, facing)
        return lambda: canvas.label(
            mark.label, point + 12 * facing, (facing, facing * 1j, facing * -1j), MARK
        )
    unit = unit_of(axes[mark.axis % len(axes)])
    ahead, behind = (canvas.crowding(point + side * step * unit for step in (12, 22, 32)) for side in (1, -1))
    tail = point + (4 if ahead <= behind else -38) * unit
    if canvas.crowding([tail + 17 * unit], 2):  # it would lie on a member
        tail += 6j * unit
    canvas.arrow([tail, tail + 34 * unit], MARK)
    if turns:
        frame_space.second_head(canvas, tail + 34 * unit, unit, MARK)
    anchor = tail + (30 if ahead <= behind else 4) * unit
    return lambda: canvas.label(mark.label, anchor, (unit * 1j, unit * -1j, unit), MARK)


def _dimensions(scene: Scene) -> None:
    """A chain below and a chain to the right, through the nodes and the places of loads."""
    canvas = scene.canvas
    _, bottom, right, _ = canvas.bounds()
    for axis, (unit, base) in enumerate(((1, 1j * (bottom - 16)), (1j, right + 12))):
        stations = {round(scene.number(expr), 9): expr for expr in reversed(_stations(scene, axis))}
        chain = [(base + unit * scene.scale * at, stations[at]) for at in sorted(stations)]
        if len(chain) < 2:
            continue
        canvas.line([chain[0][0], chain[-1][0]], "0.3", 0.5)
        for point, _ in chain:
            canvas.line([point + cmath.rect(3, 0.785), point - cmath.rect(3, 0.785)], "0.3", 0.7)
        for (a, first), (b, second) in pairwise(chain):
            sides = (1j, -1j) if axis == 0 else (1,)
            canvas.label(
                readable(sympy.expand(second - first)), (a + b) / 2, sides, gap=2.5, size=8.5, optional=True
            )


def _stations(scene: Scene, axis: int) -> list[Expr]:
    frame = scene.frame
    stations = [point[axis] for point in frame.nodes.values()]
    for member in frame.members:
        (x_i, y_i), (x_j, y_j) = (frame.nodes[node] for node in member.nodes)
        if axis and member.bend and not member.bend.centre and y_i == y_j:  # the crown
            upwards = member.bend.shape == "parabola" or scene.number(x_j - x_i) > 0
            stations.append(y_i + (member.bend.rise if upwards else -member.bend.rise))
    for load in frame.loads if scene.drawing.loads else ():
        if isinstance(load, OnMember):
            nodes = frame.members[load.member].nodes
            start, end = (frame.nodes[node] for node in (nodes[::-1] if load.reverse else nodes))
            if start[1 - axis] == end[1 - axis]:
                sense = 1 if scene.number(end[axis] - start[axis]) > 0 else -1
                stations += [start[axis] + sense * place for place in load.positions]
    return stations
