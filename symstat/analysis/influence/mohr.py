"""Mohr's analogy: an influence line as the moment diagram of its own curvature (Gidak and Šamec, 5.1).

Each member of the path is a simple beam under that fictitious load. The load is cut where it changes its
sign, and each area acts at its centroid as a force Phi. The moment diagram of these forces, hung from the
closing line between the member's moved ends, is a polygon of tangents to the line. Like the drawing that it
stands for, the construction is in numbers.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from numpy.polynomial import Chebyshev

from symstat.analysis.influence.curve import NEAR, NumericLine, curve, inner_roots, series_of
from symstat.analysis.influence.line import ExactLine
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.evaluation import varying
from symstat.elements.tip import TipLaw
from symstat.working.layout import Values

Point = tuple[float, float]
_NOISE = 1e-11  # of a slope that would give the largest ordinate over the whole path


class Fictitious(NamedTuple):
    """An area of the curvature from `start` to `end`, or the cut's kink. Places are along the path."""

    start: float
    end: float
    centroid: float
    size: float  # by which the line's slope falls


@dataclass(frozen=True)
class ConjugateBeam:
    """One member of the path."""

    name: str
    load: list[Chebyshev]
    forces: list[Fictitious]
    closing: tuple[Point, Point]
    jump: Point | None  # the place and the size of a slip or a gap inside it

    @property
    def slopes(self) -> list[float]:
        """Of the tangents before and past each force. The first is the closing line's plus the reaction."""
        (start, first), (end, last) = self.closing
        moment = sum(force.size * (end - force.centroid) for force in self.forces)
        slopes = [(last - first - (self.jump[1] if self.jump else 0) + moment) / (end - start)]
        for force in self.forces:
            slopes.append(slopes[-1] - force.size)
        return slopes

    def ordinate(self, x: float, past: bool = False) -> float:
        """Of the tangent polygon. At the jump it is the one before it, or `past` it."""
        start, first = self.closing[0]
        moment = sum(force.size * max(x - force.centroid, 0) for force in self.forces)
        jumped = self.jump[1] if self.jump and (x > self.jump[0] or past and x == self.jump[0]) else 0
        return first + self.slopes[0] * (x - start) - moment + jumped

    @property
    def polygon(self) -> list[Point]:
        places = {*(x for x, _ in self.closing), *(force.centroid for force in self.forces)}
        places |= {self.jump[0]} if self.jump else set()
        return list(
            dict.fromkeys((x, self.ordinate(x, past)) for x in sorted(places) for past in (False, True))
        )


def suits(line: ExactLine) -> bool:
    """Whether bending alone curves the line."""
    frame, laws = line.release.frame, line.release.state.structure.laws
    on_path = [laws[frame.find_member(*nodes)[0]] for nodes in pairwise(line.path)]
    return frame.is_plain and not any(
        isinstance(law, TipLaw)
        or law.shearing
        or varying(line.field, *law.stretching.parts)
        or law.loading.along
        for law in on_path
    )


def conjugate_beams(line: ExactLine, values: Values) -> list[ConjugateBeam]:
    numeric = curve(line, values)
    largest = max(abs(float(value)) for series in numeric.series for value in series.linspace(9)[1])
    noise = _NOISE * largest / numeric.length
    return [_conjugate(line, number, values, numeric, noise) for number in range(len(line.path) - 1)]


def _conjugate(
    line: ExactLine, leg: int, values: Values, numeric: NumericLine, noise: float
) -> ConjugateBeam:
    def number(value: Rat) -> float:
        return float(line.field.evaluate(value, values))

    state, cut, (i, j) = line.release.state, line.release.cut, line.path[leg : leg + 2]
    index, reverse = state.frame.find_member(i, j)
    law, axis, near = state.structure.laws[index], state.structure.axes[index], NEAR * numeric.length
    start, end = map(number, line.stations[leg : leg + 2])
    along, across = map(number, axis.to_local(*line.direction))
    bending = line.field.evaluate(law.bending, values)
    imposed = line.field.evaluate(line.field.sum(term for _, term in law.loading.curvature.terms), values)
    load = []
    for piece in state.pieces("moment", index, values):
        if piece.end - piece.start > near:
            own = series_of(piece.expr * bending + imposed, 0.0, piece.start, piece.end) * -across
            domain = (
                [end - piece.end, end - piece.start] if reverse else [start + piece.start, start + piece.end]
            )
            load.append(Chebyshev([c * (-1) ** (n * reverse) for n, c in enumerate(own.coef)], domain))
    load.sort(key=lambda series: series.domain[0])
    sections, kinks, jump = [], [], None
    if cut and cut.member == index:
        place = end - number(cut.position) if reverse else start + number(cut.position)
        sections = [place] if start + near < place < end - near else []
        if cut.kind == "moment":
            kinks = [Fictitious(place, place, place, -across * cut.size)]
        elif sections:
            jump = place, (along if cut.kind == "axial" else -across) * cut.size * (-1 if reverse else 1)
    areas = (area for series in load for area in _areas(series, sections, noise))
    forces = sorted((force for force in (*areas, *kinks) if force.size), key=lambda force: force.centroid)
    inside = [series for series in numeric.series if start < series.domain.mean() < end]
    closing = (start, float(inside[0](start))), (end, float(inside[-1](end)))
    return ConjugateBeam(f"{i}-{j}", load, forces, closing, jump if jump and jump[1] else None)


def _areas(load: Chebyshev, sections: list[float], noise: float) -> Iterator[Fictitious]:
    start, end = map(float, load.domain)
    if max(abs(float(c)) for c in load.coef) * (end - start) <= noise:
        return
    total, moment = load.integ(), (load * Chebyshev.identity(load.domain)).integ()
    for a, b in pairwise(sorted({start, end, *inner_roots(load), *(x for x in sections if start < x < end)})):
        if abs(size := float(total(b) - total(a))) > noise:
            yield Fictitious(a, b, float(moment(b) - moment(a)) / size, size)
