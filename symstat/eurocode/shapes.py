"""Imperfections that are shaped as buckling modes.

A sway and the members' own bows leave out the modes in which a braced column kinks or a lattice bends as a
whole. Those get an overall bow. On request the modes replace the bows, 5.3.2(11).
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev

from symstat.analysis.nonlinear.beams import Beams, Smooth
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import POINTS, WEIGHTS
from symstat.eurocode import rules
from symstat.eurocode.imperfections import has_storeys
from symstat.eurocode.modes import MeshMode, Modes
from symstat.eurocode.resistance import reduction
from symstat.eurocode.spectrum import HARMLESS

UNIQUE, BOW = "5.3.2(11)", "overall bow"
OVERALL_SLOPE = math.pi / rules.OVERALL_BOW  # the greatest of a half sine
_KINKED = 0.2  # of a mode's work, done by turning chords
_EXCITED = 0.5  # of the sway's angle, as the greatest slope of its part in a mode
_AS_MUCH = 0.9  # of the greatest turn in a mode
_BENT = 1 / 3  # of the moment in a column with the same critical force and slope
_MOST = {UNIQUE: 6, BOW: 3}  # sets of modes
_DEGREE = 10


@dataclass(frozen=True, eq=False)
class Shape:
    mode: MeshMode
    rule: str
    amplitude: float  # the factor on the mode, and so the greatest slope
    member: int | None = None  # with the critical cross-section of 5.3.2(11)
    slenderness: float | None = None
    e0: float | None = None


class Overall(NamedTuple):
    """The imperfections of the frame as a whole."""

    sway: int  # 1 towards +x, -1 towards -x, or 0
    shapes: tuple[Shape, ...] = ()
    sign: int = 1  # of the shapes, or of the kinks
    kinked: bool = False

    @property
    def may_snap(self) -> bool:
        """Whether it has an overall bow in a mode that is low enough to matter."""
        return any(shape.rule == BOW and shape.mode.factor < HARMLESS for shape in self.shapes)

    def slope(self) -> Array:
        """That of the shapes, at each element's points."""
        return np.asarray(sum(self.sign * shape.amplitude * shape.mode.slope for shape in self.shapes))

    def shift(self, node: str) -> Array:
        return self.sign * sum((s.amplitude * s.mode.shifts[node] for s in self.shapes), np.zeros(2))


def shaped(modes: Modes, phi: float, unique: bool) -> list[Overall]:
    """The alternatives, of which each member must bear the worst. `phi` is the sway's angle."""
    shapes = list(_kinked(modes, phi))
    if unique:
        first = {*modes.found[:1], *(shape.mode for shape in shapes)}
        chosen = sorted(first.union(_leading(modes)), key=lambda mode: (mode not in first, mode.number))
        shapes += filter(None, (_unique(mode, modes) for mode in chosen))
    return [
        Overall(sway, together, sign)
        for rule, most in _MOST.items()
        for together in _disjoint(s for s in shapes if s.rule == rule and s.amplitude > 0)[:most]
        for sway in ((1, -1) if phi and rule == BOW else (0,))
        for sign in (1, -1)
    ]


def _kinked(modes: Modes, phi: float) -> Iterator[Shape]:
    """For each run, the lowest mode that turns its chord most, with what the sway lacks of that shape.

    A mode that the sway does not excite lacks an overall bow, and so does that of a slender lattice mast.
    """
    mesh, pushed = modes.perfect.mesh, np.maximum(-modes.axial, 0)
    thrust = np.bincount(mesh.member, mesh.integral(pushed))
    upright = np.bincount(mesh.member, mesh.integral(pushed * mesh.axis.sin**2))
    force = np.maximum.reduceat(pushed.max(axis=1), mesh.first[:-1])
    give = np.bincount(mesh.member, mesh.integral(mesh.stretching)) * (force >= force.max() / 4)
    storeys = has_storeys(modes.perfect.model, modes.runs)
    turned, swayed = np.zeros(len(thrust), bool), np.zeros(len(thrust))
    for mode in modes.found:
        work, by_chords = mesh.integral(pushed * mode.slope**2).sum(), thrust * mode.turn**2
        excited, leading = upright @ mode.turn / work, np.where(mode.working, by_chords, 0).argmax()
        swayed += excited * mode.turn
        if by_chords.sum() < _KINKED * work or turned[leading]:
            continue
        turned |= abs(mode.turn) >= _AS_MUCH * abs(mode.turn[leading])
        in_chords = give @ mode.axial**2 / (mode.factor * work)  # of the mode's energy
        built_up = storeys and in_chords >= 0.5 and mode.factor < rules.FIRST_ORDER[0]
        lacking = built_up or max(abs(excited), abs(swayed[leading])) < _EXCITED
        yield Shape(mode, BOW, OVERALL_SLOPE - abs(excited) * phi if lacking else 0.0)


def _leading(modes: Modes) -> Iterator[MeshMode]:
    """The modes whose most working member works in no lower one."""
    worked = np.zeros(len(modes.perfect.model.beams), bool)
    for mode in modes.found:
        if mode.factor < HARMLESS and not worked[mode.work.argmax()]:
            worked |= mode.working
            yield mode


def _unique(mode: MeshMode, modes: Modes) -> Shape | None:
    """5.3.2(11). None where the mode hardly bends the compressed members, or is too stocky to need it."""
    mesh, sections = modes.perfect.mesh, modes.steel.sections
    forces = {
        index: -float(modes.axial[mesh.of(index)].min())
        for index, section in sections.items()
        if section.curve and (mode.driving[index] or mode.strained[index])
    }
    if not forces:
        return None
    index = max(forces, key=lambda k: forces[k] / sections[k].N_Rk * mode.moment[k] / sections[k].M_Rk)
    section, N_cr, M_cr = sections[index], mode.factor * forces[index], float(mode.moment[index])
    if not 0 < _BENT**2 * N_cr <= M_cr**2 * mesh.bending[mesh.of(index)].max():
        return None
    curve, slenderness = str(section.curve), rules.slenderness(N_Rk=section.N_Rk, N_cr=N_cr)
    alpha, chi = rules.IMPERFECTION_FACTORS[curve], reduction(slenderness, curve)
    resistances = {"M_Rk": section.M_Rk, "N_Rk": section.N_Rk, "gamma_M1": modes.steel.gamma_M1}
    e0 = rules.mode_bow(alpha=alpha, lambdabar=slenderness, chi=chi, **resistances)
    amplitude = rules.mode_amplitude(e_0=e0, N_cr=N_cr, M_cr=M_cr)
    return Shape(mode, UNIQUE, amplitude, index, slenderness, e0) if e0 else None


def _disjoint(shapes: Iterable[Shape]) -> list[tuple[Shape, ...]]:
    """Sets of shapes that have no member in common, so that one analysis serves them all."""
    sets: list[tuple[list[Shape], Array]] = []
    for shape in shapes:
        members = shape.mode.driving | shape.mode.strained
        fitting = next((each for each in sets if not (each[1] & members).any()), None)
        if fitting is None:
            sets.append(([shape], members))
        else:
            fitting[0].append(shape)
            fitting[1][members] = True
    return [tuple(found) for found, _ in sets]


def bent(model: Beams, modes: Modes, overall: Overall) -> Beams:
    """`model`, whose nodes are in place, with the loads (N v')' of 5.3.2(7) for the shape v between them."""
    mesh, slope = modes.perfect.mesh, overall.slope()
    turn = np.bincount(mesh.member, mesh.integral(slope)) / np.bincount(mesh.member, mesh.length)
    across, beams = modes.axial * (slope - turn[mesh.member, None]), list(model.beams)
    negligible = 1e-7 * abs(modes.axial * slope).max()
    for index, beam in enumerate(beams):
        elements, unit = mesh.of(index), model.direction(index, "across")
        extents, spread, points = mesh.xi[elements], list(beam.spread), list(beam.points)
        for start, end in pairwise(beam.borders.tolist()):
            inside = (start < extents.mean(axis=1)) & (extents.mean(axis=1) < end)
            force = _fitted(extents[inside], across[elements][inside]).trim(negligible)
            spread += [Smooth(start, end, force.deriv(), unit)] if force.degree() else []
            points += [(xi, sign * force(xi) * unit[:3]) for xi, sign in ((start, 1), (end, -1))]
        beams[index] = replace(beam, spread=tuple(spread), points=tuple(points))
    return replace(model, beams=tuple(beams))


def _fitted(extents: Array, values: Array) -> Chebyshev:
    xi, weights = extents[:, :1] + np.diff(extents) * POINTS, np.sqrt(np.diff(extents) * WEIGHTS)
    span = extents[0, 0], extents[-1, 1]
    return Chebyshev.fit(xi.ravel(), values.ravel(), _DEGREE, span, w=weights.ravel())


def departures(modes: Modes, overall: Overall, xi: Array) -> dict[int, Array]:
    """How far the shape lies from each member's chord at these places, along local y."""
    mesh, slope, found = modes.perfect.mesh, overall.slope(), {}
    for index in range(len(mesh.first) - 1):
        rise = _fitted(mesh.xi[mesh.of(index)], slope[mesh.of(index)]).integ(lbnd=0)
        found[index] = (rise(xi) - rise(1) * xi) * modes.perfect.model.length(index)
    return found
