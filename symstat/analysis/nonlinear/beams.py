"""A frame of numbers in floating point, in a form that can be leaned, bowed and cut into elements.

A place on a member is its share xi of the length, and loads are in global axes, so moving a node
changes neither.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
import sympy
from sympy import Expr

from symstat.core.limits import checkpoint
from symstat.core.numerics import chebyshev
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import POINTS
from symstat.core.text.expression import X
from symstat.model.frame import FIXED, Frame, Member, NodeLoad, PointLoad, SpreadLoad, Temperature

Function = Callable[[Array], Array]

NEAR = 1e-9  # of a length: two places nearer than this are one
_HALVINGS = 12


@dataclass(frozen=True)
class Spread:
    start: float
    end: float
    intensity: Function  # of xi, per unit of xi
    direction: Array  # x and y


@dataclass(frozen=True)
class Beam:
    member: Member
    flexibilities: tuple[Function, ...]  # 1/EI, 1/EA and 1/GAs, of xi
    borders: Array  # from 0 to 1; between two of them everything is smooth
    spread: tuple[Spread, ...] = ()
    points: tuple[tuple[float, Array], ...] = ()  # xi, with Fx, Fy and M
    strain: float = 0.0
    curvature: float = 0.0
    bow: float = 0.0  # the unstressed member is a parabola of this rise, along local y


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


def read_beams(frame: Frame) -> Beams:
    """A frame of numbers whose loads a linear solver has accepted."""
    points = {name: np.array(point, float) for name, point in frame.nodes.items()}
    model = Beams(frame, (), points, {})
    node_loads = {name: np.zeros(3) for name in points}
    beams = [
        Beam(member, _flexibilities(member, model.length(index)), np.zeros(0))
        for index, member in enumerate(frame.members)
    ]
    for load in frame.loads:
        if isinstance(load, NodeLoad):
            node_loads[load.node] += np.array(load.force, float)
        elif isinstance(load, PointLoad | SpreadLoad | Temperature):
            beams[load.member] = _loaded(beams[load.member], load, model)
    return Beams(frame, tuple(replace(beam, borders=_borders(beam)) for beam in beams), points, node_loads)


@cache
def _function(expr: Expr) -> Function:
    if not expr.has(X):
        value = float(expr)
        return lambda x: np.full(np.shape(x), value)
    function: Function = sympy.lambdify(X, expr.evalf(17), "numpy")
    return function


def _flexibilities(member: Member, length: float) -> tuple[Function, ...]:
    def flexibility(stiffness: Expr) -> Function:
        of_x = _function(sympy.S.Zero if stiffness is FIXED else 1 / stiffness)
        return lambda xi: of_x(xi * length)

    return tuple(map(flexibility, (member.EI, member.EA, member.GAs)))


def _loaded(beam: Beam, load: PointLoad | SpreadLoad | Temperature, model: Beams) -> Beam:
    if isinstance(load, SpreadLoad):
        return replace(beam, spread=(*beam.spread, _spread(load, model)))
    if isinstance(load, PointLoad):
        xi = min(max(float(load.at) / model.length(load.member), 0.0), 1.0)  # rounding may pass an end
        return replace(
            beam, points=(*beam.points, (1 - xi if load.reverse else xi, np.array(load.force, float)))
        )
    alpha, depth = beam.member.alpha_t, beam.member.depth if load.dT != 0 else 1
    return replace(
        beam,
        strain=beam.strain + float(alpha * load.T),
        curvature=beam.curvature + float(alpha * load.dT / depth),
    )


def _spread(load: SpreadLoad, model: Beams) -> Spread:
    L, normal = model.length(load.member), model.normal(load.member)
    start, end = max(float(load.start), 0.0), L if load.end is None else min(float(load.end), L)
    first, last = map(_function, load.q)
    direction = {"qx": np.array([1.0, 0.0]), "qy": np.array([0.0, 1.0])}.get(load.direction, normal)
    share = abs(direction @ normal) if load.projected else 1.0

    def intensity(xi: Array) -> Array:
        x = L * (1 - xi if load.reverse else xi)
        return (first(x) + (last(x) - first(x)) * (x - start) / (end - start)) * share * L

    extent = (1 - end / L, 1 - start / L) if load.reverse else (start / L, end / L)
    return Spread(*extent, intensity, direction)


def load_on(beam: Beam, xi: Array) -> Array:
    """The spread loads per unit of xi, with x and y along a new first axis."""
    total = np.zeros((2, *xi.shape))
    for load in beam.spread:
        inside = (load.start < xi) & (xi < load.end)
        total[:, inside] += np.outer(load.direction, load.intensity(xi[inside]))
    return total


def _borders(beam: Beam) -> Array:
    checkpoint(f"reading member {beam.member.name}")
    marks = [xi for xi, _ in beam.points] + [xi for load in beam.spread for xi in (load.start, load.end)]
    borders = [0.0]
    for mark in sorted(marks):
        if borders[-1] + NEAR < mark < 1 - NEAR:
            borders.append(mark)
    functions: list[Function] = [*beam.flexibilities, lambda xi: load_on(beam, xi)]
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
