"""A frame's imperfections, dashed and exaggerated. As with loads, a minus sign turns one the other way."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from sympy import Expr, Rational

from symstat.model.imperfections import InitialBow, InitialMode
from symstat.report.painters.frame_scene import Scene

FLAW = "#6b4c9a"
_RISE, _LEAN = 8.0, 12.0  # in points: of a bow, and of the highest node


def draw(scene: Scene, signed: Callable[[Expr], tuple[int, Expr]]) -> Iterator[Callable[[], None]]:
    """Draw them, and yield what writes their labels. `signed` splits a size into its sense and the rest."""
    canvas, nodes = scene.canvas, scene.nodes
    foot = min(point.imag for point in nodes.values())
    top = max(nodes.values(), key=lambda point: (point.imag, point.real))
    for flaw in (flaw for flaw in scene.frame.imperfections if flaw.size[0] != 0):
        sense, size = signed(flaw.size[0])
        if isinstance(flaw, InitialBow):
            start, unit, length = scene.axis(flaw.member)
            side, shares = 1j * unit * sense, [Rational(step, 16) for step in range(17)]
            curve = [
                start + unit * length * float(t) + side * _RISE * float(flaw.deflection(t)) for t in shares
            ]
            canvas.line(curve, FLAW, 0.8, linestyle="--")
            yield partial(canvas.label, size, curve[8], (side, side * (1 + 1j), side * (1 - 1j)), FLAW)
        elif isinstance(flaw, InitialMode):
            yield partial(canvas.label, (f"mode {flaw.mode}: ", "-" * (sense < 0), size), top, colour=FLAW)
        elif top.imag > foot:
            lean = sense * _LEAN / (top.imag - foot)
            for member in scene.frame.members:
                ends = [nodes[node] + lean * (nodes[node].imag - foot) for node in member.nodes]
                canvas.line(ends, FLAW, 0.8, linestyle="--")
            yield partial(canvas.label, size, top + sense * _LEAN, (sense, sense + 1j, sense - 1j), FLAW)
