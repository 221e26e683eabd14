"""A frame of numbers in floating point, in a form that can be leaned, bowed and cut into elements.

A place on a member is its share xi of the length, and loads are in global axes, so moving a node
changes neither.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy
from sympy import Expr

from symstat.assembly import freedoms
from symstat.assembly.loading import float_actions
from symstat.core.limits import checkpoint
from symstat.core.numerics import chebyshev
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import POINTS
from symstat.core.text.expression import X
from symstat.model.frame import Frame, Member
from symstat.model.loads import EFFECTS, FORCES, Action
from symstat.model.spaces import PLANE

Function = Callable[[Array], Array]

NEAR = 1e-9  # of a length: two places nearer than this are one
_HALVINGS = 12


class Smooth(NamedTuple):
    """A load on a stretch of a member."""

    start: float
    end: float
    intensity: Function  # of xi. That of a force or a couple is per unit of xi
    direction: Array  # see `Beams.direction`

    def at(self, xi: Array) -> Array:
        values, inside = np.zeros(xi.shape), (self.start < xi) & (xi < self.end)
        values[inside] = self.intensity(xi[inside])
        return values


@dataclass(frozen=True)
class Beam:
    member: Member
    flexibilities: tuple[Function, ...]  # 1/EI, 1/EA and 1/GAs, of xi
    borders: Array  # from 0 to 1; between two of them everything is smooth
    spread: tuple[Smooth, ...] = ()
    points: tuple[tuple[float, Array], ...] = ()  # xi, with Fx, Fy and M
    bow: float = 0.0  # the unstressed member is a parabola of this rise, along local y
    crook: Function | None = None  # of xi: the slope of any other imperfection

    @property
    def is_flawed(self) -> bool:
        return bool(self.bow) or self.crook is not None

    def slope(self, xi: Array, length: float) -> Array:
        """That of the unstressed member, against the line between its nodes."""
        return 4 * self.bow / length * (1 - 2 * xi) + (0 if self.crook is None else self.crook(xi))

    def loads(self, xi: Array) -> Array:
        """The sum of the `spread` loads, with their five components along a new first axis."""
        none = np.zeros((len(EFFECTS), *xi.shape))
        return sum((np.multiply.outer(load.direction, load.at(xi)) for load in self.spread), none)


@dataclass(frozen=True)
class Beams:
    frame: Frame
    beams: tuple[Beam, ...]
    points: Mapping[str, Array]
    node_loads: Mapping[str, Array]

    def chord(self, index: int) -> Array:
        member = self.frame.members[index]
        return self.points[member.j] - self.points[member.i]

    def length(self, index: int) -> float:
        return float(np.hypot(*self.chord(index)))

    def normal(self, index: int) -> Array:
        """The unit vector along local y."""
        dx, dy = self.chord(index)
        return np.array([-dy, dx]) / self.length(index)

    def direction(self, index: int, effect: str) -> Array:
        """A unit of one of the `EFFECTS` on a member, with its force in global axes."""
        unit = np.eye(len(EFFECTS))[EFFECTS.index(effect)]
        unit[:2] = unit[0] * self.chord(index) / self.length(index) + unit[1] * self.normal(index)
        return unit


def read_beams(frame: Frame) -> Beams:
    """A frame of numbers whose loads a linear solver has accepted."""
    points = {name: np.array(point, float) for name, point in frame.nodes.items()}
    model = Beams(frame, (), points, {})
    loads = freedoms.loads_of(frame)
    forces = freedoms.summed(loads.forces, float)
    node_loads = {name: np.array([forces.get((name, k), 0.0) for k in PLANE.freedoms]) for name in points}
    beams = [Beam(m, _flexibilities(m, model.length(k)), np.zeros(0)) for k, m in enumerate(frame.members)]
    for load in loads.on_members:
        for action in float_actions(frame, load):
            direction = model.direction(load.member, action.effect)
            beams[load.member] = _loaded(beams[load.member], action, direction, model.length(load.member))
    return Beams(frame, tuple(replace(beam, borders=_borders(beam)) for beam in beams), points, node_loads)


@cache
def _function(expr: Expr | float) -> Function:
    if isinstance(expr, float) or not expr.has(X):
        value = float(expr)
        return lambda x: np.full(np.shape(x), value)
    return sympy.lambdify(X, expr.evalf(17), "numpy")


def _flexibilities(member: Member, length: float) -> tuple[Function, ...]:
    def flexibility(stiffness: Expr) -> Function:
        of_x = _function(1 / stiffness)
        return lambda xi: of_x(xi * length)

    return tuple(map(flexibility, (member.EI, member.EA, member.GAs)))


def _loaded(beam: Beam, action: Action[Expr], direction: Array, L: float) -> Beam:
    effect, start, end, first, last = action
    if end is None:
        return replace(beam, points=(*beam.points, (start / L, first * direction[: len(FORCES)])))

    def intensity(xi: Array) -> Array:
        x = xi * L
        a, b = _function(first)(x), _function(last)(x)
        return (a + (b - a) * (x - start) / (end - start)) * (L if effect in FORCES else 1)

    return replace(beam, spread=(*beam.spread, Smooth(start / L, end / L, intensity, direction)))


def _borders(beam: Beam) -> Array:
    checkpoint(f"reading member {beam.member.name}")
    marks = [xi for xi, _ in beam.points] + [xi for load in beam.spread for xi in (load.start, load.end)]
    borders = [0.0]
    for mark in sorted(marks):
        if borders[-1] + NEAR < mark < 1 - NEAR:
            borders.append(mark)
    functions: list[Function] = [*beam.flexibilities, *(load.at for load in beam.spread)]
    ends = [end for a, b in pairwise([*borders, 1.0]) for end in _resolved(functions, a, b, _HALVINGS)]
    return np.array([0.0, *ends])


def _resolved(functions: Sequence[Function], start: float, end: float, halvings: int) -> Iterator[float]:
    """The ends of stretches on which the Chebyshev points hold every function to rounding."""
    samples = (function(start + (end - start) * POINTS) for function in functions)
    if not halvings or all(abs(chebyshev.series(v)[..., -4:]).max() <= 1e-10 * abs(v).max() for v in samples):
        yield end
    else:
        checkpoint("dividing a member where its load or its section varies")
        yield from _resolved(functions, start, (start + end) / 2, halvings - 1)
        yield from _resolved(functions, (start + end) / 2, end, halvings - 1)
