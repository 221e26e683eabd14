"""A displacement plan: the mechanism before and after it moves, with its discs and their poles."""

from __future__ import annotations

from matplotlib.figure import Figure

from symstat.report.canvas import Canvas
from symstat.report.painters import frame_results, frame_supports
from symstat.report.painters.frame import size as size
from symstat.report.painters.frame_scene import Scene
from symstat.working.figures import PlanDrawing, PoleMark

POLE = "#b3401e"
_MOST_NAMES = 60
_REACH = 0.7  # of the frame's size: a pole further outside it is only pointed at


def paint(drawing: PlanDrawing, figure: Figure) -> None:
    canvas = Canvas(figure)
    scene = Scene(drawing, canvas)
    for member in drawing.frame.members:
        canvas.line([scene.nodes[node] for node in member.nodes], "0.6", 0.8, zorder=3)
    frame_supports.draw(scene)
    if drawing.shape:
        frame_results.shape(scene, drawing.shape)
    middles = {f"({name})": _along(scene, *places[0]) for name, places in drawing.discs.items()}
    names: dict[tuple[int, int], list[str]] = {}  # poles at one place share a label
    for pole in drawing.poles:
        point, name = _pole(scene, pole, middles)
        names.setdefault((round(point.real), round(point.imag)), []).append(name)
    for place, together in names.items():
        canvas.label(" ".join(together), complex(*place), colour=POLE, gap=4, size=8)
    for name, places in drawing.discs.items():
        for index, share in places:
            across = 1j * scene.axis(index)[1]
            canvas.label(name, _along(scene, index, share), (across, -across), size=8, optional=True)
    for name, point in scene.nodes.items() if len(scene.nodes) <= _MOST_NAMES else ():
        canvas.label(name[:20], point, colour="0.3", gap=4, optional=True)
    left, bottom, right, _ = canvas.bounds()
    canvas.label(drawing.title, complex((left + right) / 2, bottom), (-1j,), gap=5, size=9.5)
    canvas.finish()


def _along(scene: Scene, index: int, share: float) -> complex:
    start, unit, length = scene.axis(index)
    return start + unit * length * share


def _pole(scene: Scene, pole: PoleMark, middles: dict[str, complex]) -> tuple[complex, str]:
    """Draw a pole, or an arrow towards one that is off the sheet. Returns its label with its place."""
    canvas, point = scene.canvas, complex(pole.x, pole.y) * scene.scale
    own = [middles[f"({name})"] for name in pole.name.strip("()").split(",")]
    middle = sum(own) / len(own)
    extent = max(abs(node - middle) for node in scene.nodes.values())
    nearest = min(abs(node - point) for node in scene.nodes.values())
    if pole.at_infinity or nearest > _REACH * extent:
        unit = point if pole.at_infinity else point - middle
        unit = unit / abs(unit) if unit else 1j
        if pole.at_infinity:  # it lies both ways
            unit = min((unit, -unit), key=lambda side: canvas.crowding([middle + 20 * side], 14))
        canvas.arrow([middle, middle + 24 * unit], POLE, 0.6, 4)
        return middle + 24 * unit, pole.name + " at ∞" * pole.at_infinity
    if nearest > 1:
        canvas.line([middle, point], POLE, 0.5, linestyle=":")
    canvas.line([point], POLE, marker="o", markersize=3, zorder=8)
    return point, pole.name
