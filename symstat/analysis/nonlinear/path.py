"""The path of equilibrium of one mesh of corotational elements, by full Newton-Raphson in load steps.

Each step must end on the stable branch on which it began. One that does not is halved. Where the load can
rise no further, steps of arc length take over, each corrected on the plane normal to its tangent (Riks).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from symstat.analysis.nonlinear.corotational import Corotational
from symstat.analysis.nonlinear.mesh import Mesh
from symstat.analysis.nonlinear.results import MeshField
from symstat.analysis.nonlinear.start import Start, Unstable
from symstat.analysis.nonlinear.system import DU, DV, R_I, R_J, MixedSystem
from symstat.core.errors import LimitError
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import POINTS, WEIGHTS, running
from symstat.core.numerics.factors import Singular
from symstat.core.text.digits import DRAWN, number

MOST_STEPS = 2000

_MOST_ITERATIONS = 15
_BEND = 0.3  # how far the secant of a step may differ from the tangents at its ends
_LEAST_STEP = 1e-5  # of the load that has been reached
_LONGEST_ARC, _SHORTEST_ARC = 0.1, 1e-7  # of the movement and the load that have been reached
_MOST_ARCS = 600
_SHARP = 1e-6  # how near to a limit point's factor a step must begin
_LOWEST = -50  # times the highest factor reached: a path that falls so far is taken not to return


class Point(NamedTuple):
    """A state of equilibrium."""

    factor: float
    z: Array
    tangent: Array  # the rate of z with the factor
    iterations: int
    stable: bool = True


class Path:
    """The states of one mesh, from no load to the full load. `limits` has the factors at which it snaps."""

    def __init__(self, begun: Start, mesh: Mesh, steps: int, tolerance: float, passing: bool = False) -> None:
        self.limits: list[float] = []
        self.system, self.elements, self.tolerance = MixedSystem(mesh), Corotational(mesh), tolerance
        z = np.zeros(self.system.size)
        self.points = [Point(0.0, z, self._linearise(z, 0.0)[1], 0)]
        size = 1 / steps
        while (last := self.points[-1]).factor < 1:
            checkpoint(f"following the load, at {100 * last.factor:.0f}% with {len(mesh.length)} elements")
            mark = (np.floor(last.factor * steps + 1e-9) + 1) / steps
            factor = float(mark if last.factor + size > mark - 1e-12 else last.factor + size)
            if point := self._step(last, factor):
                self.points.append(point)
                size = min(2 * size, 1 / steps)
            else:
                size = (factor - last.factor) / 2
            if size < max(_LEAST_STEP * last.factor, 1e-14):
                if not (passing and last.factor):
                    raise _limit(begun, last.factor)
                self._by_arcs(begun)
            if len(self.points) > steps + MOST_STEPS:
                reached = number(last.factor)
                raise LimitError(f"Stopped after {MOST_STEPS} added load steps, at {reached} of the load.")

    def _linearise(self, z: Array, factor: float) -> tuple[Array, Array, Array]:
        """Newton's correction, the tangent to the path, and the elements' Jacobians."""
        system = self.system
        equations, rates, blocks = self.elements.equations(system.variables(z), factor)
        residual = system.gather(equations) + system.links @ z - factor * system.loads
        right = np.column_stack([-residual, system.loads - system.gather(rates)])
        correction, tangent = system.solver(system.matrix(blocks))(right).T
        return correction, tangent, blocks

    def _step(self, last: Point, factor: float) -> Point | None:
        """The next state; None if Newton's method fails, or ends on an unstable or a distant branch."""
        system, size = self.system, factor - last.factor
        z = last.z + size * last.tangent
        for iteration in range(1, _MOST_ITERATIONS + 1):
            checkpoint("iterating a load step")
            try:
                with np.errstate(all="ignore"):
                    correction, tangent, blocks = self._linearise(z, factor)
            except Singular:
                return None
            z = z + correction
            scales = np.array(system.scales(z))
            allowed = _BEND * system.largest(z - last.z)[0] + 1e-6 * scales[0]
            strayed = system.largest(z - last.z - size * last.tangent)[0]
            if not strayed <= 3 * allowed:
                return None
            if (system.largest(correction) <= self.tolerance * scales).all():
                straight = strayed <= allowed and system.largest(z - last.z - size * tangent)[0] <= allowed
                return Point(factor, z, tangent, iteration) if straight and system.stable(blocks, z) else None
        return None

    def _by_arcs(self, begun: Start) -> None:
        """Follow the path to a stable state under the full load."""
        size, sense = _LONGEST_ARC / 100, 1
        for _ in range(_MOST_ARCS):
            last, highest = self.points[-1], max(point.factor for point in self.points)
            checkpoint(f"following the path by arc length, at {100 * last.factor:.0f}% of the load")
            point, onwards = self._arc(last, sense * size, highest) or (None, sense)
            if point and point.factor >= 1:
                point = self._step(last, 1.0) if last.stable and point.stable else None
            elif point and last.stable and not point.stable:
                rise = size / self._direction(last, highest)[2]
                point = (
                    point if onwards < 0 and rise < _SHARP * highest else None
                )  # else it may have branched
                self.limits += [max(last.factor, point.factor)] if point else []
            if point:
                self.points.append(point)
                size, sense = min(1.5 * size, _LONGEST_ARC), onwards
            else:
                size /= 2
            if point and point.factor == 1:
                return
            if size < _SHORTEST_ARC or last.factor < _LOWEST * highest:
                break
        raise _beyond(begun, self.limits, self.points[-1], size < _SHORTEST_ARC)

    def _direction(self, point: Point, highest: float) -> tuple[Array, Array, float]:
        """The weights of z and the factor in the arc's length, the weighted tangent, and its former norm."""
        weights = self.system.movements(np.ones(self.system.size))
        weights /= max(float(np.linalg.norm(weights * point.z)), self.system.scales(point.z)[0])
        weights = np.append(weights, 1 / max(highest, abs(point.factor)))
        tangent = weights * np.append(point.tangent, 1)
        norm = float(np.linalg.norm(tangent))
        return weights, tangent / norm, norm

    def _arc(self, last: Point, size: float, highest: float) -> tuple[Point, int] | None:
        """The state so far along the path, and whether the load then rises (1) or falls (-1).

        A positive `size` sets out with a rising load. None if Newton's method fails or the path bends much.
        """
        system, (weights, direction, norm) = self.system, self._direction(last, highest)
        state = aim = np.append(last.z, last.factor) + size / norm * np.append(last.tangent, 1)
        for iteration in range(1, _MOST_ITERATIONS + 1):
            try:
                with np.errstate(all="ignore"):
                    correction, tangent, blocks = self._linearise(state[:-1], state[-1])
            except Singular:
                return None
            change, rate = np.append(correction, 0), np.append(tangent, 1)
            along = direction @ (weights * rate)
            change -= rate * (direction @ (weights * change)) / along
            state = state + change
            if not np.linalg.norm(weights * (state - aim)) <= _BEND * abs(size):
                return None
            z, factor = state[:-1], float(state[-1])
            if (system.largest(change[:-1]) <= self.tolerance * np.array(system.scales(z))).all():
                point = Point(factor, z, tangent, iteration, system.stable(blocks, z))
                straight = abs(along) >= (1 - _BEND**2) * np.linalg.norm(weights * rate)
                return (point, 1 if along * size > 0 else -1) if straight else None
        return None

    def field(self) -> MeshField:
        """The forces along the elements, by statics on their deformed axes."""
        mesh, variables = self.system.mesh, self.system.variables(self.points[-1].z)
        forces, l = self.elements.equations(variables, 1.0)[0].T, mesh.length[:, None]
        P, Q = mesh.integral(mesh.p), mesh.integral(mesh.q)
        at_i = np.array([-forces[DU] - P, -forces[DV] - Q, forces[R_I]])
        ends = np.array([at_i, forces[[DU, DV, R_J]]]).transpose(2, 0, 1)
        x, y = self.elements.axis(variables, self.elements.assumed(variables))
        Fx, Fy = at_i[0, :, None] + running(mesh.p) * l, at_i[1, :, None] + running(mesh.q) * l
        moment = Fy * x - Fx * y - running(mesh.q * x - mesh.p * y + mesh.m) * l - at_i[2, :, None]
        turn = self.elements.chord(variables)[1][:, None]
        slope = running(mesh.elasticity.curvature(moment, mesh.curvature)) * l + mesh.slope
        slope -= mesh.elasticity.slip(_section_forces(Fx, Fy, turn)[0])
        slope -= (slope @ WEIGHTS)[:, None]  # from the moments, which is finer than the assumed shape
        u, v = self.elements.axis(variables, running(slope) * l)
        shear, axial = _section_forces(Fx, Fy, turn + slope)
        return MeshField(ends, x, y, moment, shear, axial, u - l * POINTS, v - running(mesh.slope) * l)

    def outline(self) -> tuple[Array, Array]:
        """What two meshes are compared by: the nodes' movements and end rotations, and the end forces."""
        mesh, z, reach = self.system.mesh, self.points[-1].z, self.system.reach
        first, last, units = mesh.first[:-1], mesh.first[1:] - 1, np.array([reach, reach, 1])
        forces = mesh.in_global(self.field().ends)
        dofs = np.vstack([mesh.dofs[first, :3], mesh.dofs[last, 3:]])
        return z[dofs] / units, np.vstack([forces[first, 0], forces[last, 1]]) * units


def _section_forces(Fx: Array, Fy: Array, angle: Array) -> tuple[Array, Array]:
    """V and N at a section that has turned by an angle, from the forces that act before it."""
    return Fy * np.cos(angle) - Fx * np.sin(angle), -Fx * np.cos(angle) - Fy * np.sin(angle)


def _limit(begun: Start, factor: float) -> Unstable:
    linear = "" if begun.factor is None else f" (the undeformed frame's is {number(begun.factor)})"
    return begun.unstable(
        f"the load is above the critical one: the deformed frame snaps through or buckles at a load factor "
        f"of {number(factor, DRAWN)}{linear}",
    )


def _beyond(begun: Start, limits: list[float], last: Point, stuck: bool) -> Unstable:
    """Why arcs found no stable state under the full load."""
    linear = "" if begun.factor is None else f" (the linear critical load factor is {number(begun.factor)})"
    if limits:
        return begun.unstable(
            "the load is above the limit load: the frame snaps through at a load factor of "
            f"{number(limits[0], DRAWN)}{linear}, and the path beyond leads to no stable state under it"
        )
    if not stuck:
        return _limit(begun, last.factor)
    return Unstable(
        f"the path branches at a load factor of {number(last.factor, DRAWN)}{linear}, and nothing tells "
        "which way the frame buckles",
        str(begun.given.place),
        "Add an imperfection to its loads, such as { mode = 1, amplitude = 0.001 }",
    )
