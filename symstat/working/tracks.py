"""Where members run on the paper, in the model's units. A point there is a complex number x + iy.

A space frame is seen in an axonometric view, from above and with y up.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from sympy import Expr, Symbol

from symstat.assembly.geometry import Geometry
from symstat.core.algebra.rational import Rat
from symstat.model.frame import Frame
from symstat.model.spaces import PLANE, Triad
from symstat.results.extremes import evaluator

_TURNS = (33, 62, -33)  # of the view about y, in degrees. The first is the usual one
_TILT = math.radians(26)
_WIDER = 1.6  # another view is taken only where it shows the frame this much wider
_STEPS = 48

Values = Mapping[Symbol, Expr]


def view(frame: Frame, values: Values) -> Sequence[complex]:
    """The unit vectors of the global axes, as they are seen."""
    if frame.space is PLANE:
        return 1, 1j
    places = _places(frame, values).values()

    def width(axes: Sequence[complex]) -> float:
        xs = [on_paper(place, axes).real for place in places]
        return max(xs) - min(xs)

    usual, *others = map(_axonometric, _TURNS)
    widest = max(others, key=width)
    return widest if width(widest) > _WIDER * width(usual) else usual


def _axonometric(degrees: float) -> Sequence[complex]:
    cos, sin, down = math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), -math.sin(_TILT)
    return complex(cos, sin * down), complex(0, math.cos(_TILT)), complex(-sin, cos * down)


def on_paper(vector: Iterable[float], axes: Sequence[complex]) -> complex:
    """A point or a vector, given how its axes are seen."""
    return sum(part * seen for part, seen in zip(vector, axes, strict=False))


def _places(frame: Frame, values: Values) -> dict[str, list[float]]:
    return {name: [float(c.xreplace(values)) for c in point] for name, point in frame.nodes.items()}


def node_points(frame: Frame, values: Values) -> dict[str, complex]:
    axes = view(frame, values)
    return {name: complex(on_paper(place, axes)) for name, place in _places(frame, values).items()}


@dataclass(frozen=True)
class Track:
    """One member. Its places are distances along its chord, whose true `length` the view may shorten."""

    start: complex
    length: float
    axes: Sequence[complex]  # the unit vectors of its chord's x, y and z
    course: Sequence[Callable[[float], float]] = ()  # of a curve: its offset, and its tangent's cos and sin

    def point(self, s: float) -> complex:
        ahead, above = (part(s) for part in self.course[:2]) if self.course else (0.0, 0.0)
        return self.start + self.axes[0] * (s + ahead) + self.axes[1] * above

    def directions(self, s: float) -> Sequence[complex]:
        """The unit vectors of the section's own x, y and z."""
        if not self.course:
            return self.axes
        (x, y, z), (cos, sin) = self.axes, (part(s) for part in self.course[2:])
        return x * cos + y * sin, y * cos - x * sin, z

    def evenly(self, start: float, end: float, count: int) -> list[float]:
        """The places that divide a stretch into `count` steps that look alike."""
        if not self.course or start == end:
            return [start + (end - start) * step / count for step in range(count)] + [end]
        import numpy as np

        fine = [start + (end - start) * math.sin(math.pi * k / (2 * _STEPS)) ** 2 for k in range(_STEPS + 1)]
        runs = [0.0, *accumulate(abs(b - a) for a, b in pairwise(map(self.point, fine)))]
        return [start, *np.interp(np.linspace(0, runs[-1], count + 1)[1:-1], runs, fine).tolist(), end]

    def outline(self) -> list[complex]:
        return [self.point(s) for s in self.evenly(0.0, self.length, _STEPS if self.course else 1)]


def tracks(frame: Frame, values: Values) -> list[Track]:
    where = node_points(frame, values)
    if not any(member.bend or member.lateral for member in frame.members):
        return [_straight(where[member.i], where[member.j]) for member in frame.members]
    geometry, seen = Geometry(frame), view(frame, values)

    def number(value: Rat) -> Expr:
        return geometry.field.evaluate(value, values)

    found = []
    for member, chord, course in zip(frame.members, geometry.chords, geometry.courses, strict=True):
        axes = _straight(where[member.i], where[member.j]).axes
        if isinstance(chord, Triad):
            axes = [on_paper(map(float, map(number, unit)), seen) for unit in (chord.x, chord.y, chord.z)]
        parts = (*course.offset, course.tangent.cos, course.tangent.sin) if course else ()
        functions = [evaluator(number(part)) for part in parts]
        found.append(Track(where[member.i], float(number(chord.length)), axes, functions))
    return found


def _straight(start: complex, end: complex) -> Track:
    unit = (end - start) / (abs(end - start) or 1)
    return Track(start, abs(end - start), (unit, 1j * unit, 0j))


def extent(members: Iterable[Track]) -> tuple[float, float]:
    """The width and the height that they take up."""
    points = [point for track in members for point in track.outline()]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return max(xs) - min(xs), max(ys) - min(ys)
