"""The model's own imperfections, put into its beams."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import sympy
from numpy.polynomial import Chebyshev

from symstat.analysis.buckling.numeric.critical import check_count, critical
from symstat.analysis.nonlinear.beams import Beams
from symstat.core.errors import MethodError
from symstat.core.numerics.arrays import Array
from symstat.core.text.expression import X
from symstat.model.frame import Frame
from symstat.model.imperfections import Imperfection, InitialBow, InitialMode

_DEGREE = 16
_WORST_FIT = 0.02  # of a mode's largest movement
_SPAN = (0, 1)


class Departure(NamedTuple):
    """From the drawn frame: the ux and uy of each node, and those along each member as functions of xi."""

    nodes: dict[str, Array]
    members: list[list[Chebyshev]]


def buckled(frame: Frame, flaw: InitialMode) -> Departure:
    """A mode of a perfect frame of numbers, as `buckle` gives it: its largest ux or uy is 1."""
    with flaw.place.blame():
        check_count(flaw.mode)
    modes = critical(frame, flaw.mode).modes
    if len(modes) < flaw.mode:
        raise flaw.place.error(f"under these loads the frame has no mode {flaw.mode}", MethodError)
    mode, members = modes[flaw.mode - 1], []
    for index, curve in mode.curves.items():
        distances, *movements = np.transpose(curve)
        xi = distances / distances[-1]
        members.append([Chebyshev.fit(xi, moved, _DEGREE, _SPAN).trim(1e-13) for moved in movements])
        if abs(np.array([fit(xi) for fit in members[-1]]) - movements).max() > _WORST_FIT:
            cause = f"mode {flaw.mode} has too many waves in member {frame.members[index].name}"
            raise flaw.place.error(cause, MethodError, "Put more nodes on that member")
    size = max(_peak(fit) for fits in members for fit in fits)  # which may lie between the mode's points
    nodes = {name: np.array(shift[:2]) / size for name, shift in mode.nodes.items()}
    return Departure(nodes, [[fit / size for fit in fits] for fits in members])


def _peak(curve: Chebyshev) -> float:
    return float(abs(curve(np.append(curve.deriv().roots().real.clip(0, 1), _SPAN))).max())


def _unit(model: Beams, flaw: Imperfection) -> tuple[dict[str, Array], dict[int, Chebyshev]]:
    """How the nodes move for an imperfection of size 1, and how the members deflect."""
    if isinstance(flaw, InitialBow):
        shape = sympy.lambdify(X, flaw.deflection(X), "numpy")
        return {}, {flaw.member: Chebyshev.interpolate(shape, _DEGREE, _SPAN).trim(1e-15)}
    if isinstance(flaw, InitialMode):
        nodes, members = buckled(model.frame, flaw)
        normals = enumerate(zip(map(model.normal, range(len(members))), members, strict=True))
        return nodes, {index: ux * x + uy * y for index, ((x, y), (ux, uy)) in normals}
    foot = min(y for _, y in model.points.values())
    nodes = {name: np.array([y - foot, 0.0]) for name, (_, y) in model.points.items()}
    ends = ([float(nodes[n] @ model.normal(k)) for n in m.nodes] for k, m in enumerate(model.frame.members))
    return nodes, {index: _line(*values) for index, values in enumerate(ends)}


def _line(first: float, last: float) -> Chebyshev:
    return Chebyshev([(last + first) / 2, (last - first) / 2], _SPAN)


def imperfect(model: Beams, flaws: list[Imperfection], moved: bool) -> Beams:
    """The perfect `model` with these flaws. Its nodes are `moved`, or else its members' slopes hold all."""
    points, deflections = dict(model.points), dict[int, Chebyshev]()
    for flaw in flaws:
        size, (nodes, curves) = float(flaw.size[0]), _unit(model, flaw)
        points |= {name: points[name] + size * shift for name, shift in nodes.items() if moved}
        deflections |= {index: size * curve + deflections.get(index, 0) for index, curve in curves.items()}
    beams = list(model.beams)
    for index, v in deflections.items():
        crook = (v - _line(v(0), v(1)) if moved else v).deriv() / model.length(index)
        if _peak(crook) * model.length(index) > 1e-12 * _peak(v):
            beams[index] = replace(beams[index], crook=crook)
    return replace(model, points=points, beams=tuple(beams))
