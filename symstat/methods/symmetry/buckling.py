"""Buckle a symmetric frame by halves. Under symmetric axial forces a mode is symmetric or antisymmetric.

Both halves have the axial forces that the symmetric half gets from its loads, which are checked to be those
of the whole frame. They differ in how the cut is held while they buckle.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from functools import cached_property
from typing import NamedTuple

import sympy

from symstat.analysis.buckling.analysis import Analysis
from symstat.analysis.buckling.energy import Reheld, as_it_buckles
from symstat.analysis.buckling.numeric.loaded import axial_solution
from symstat.analysis.buckling.numeric.modes import Mode, Movement
from symstat.analysis.buckling.working import Account, Columns, equation_steps
from symstat.core.errors import InputError, LimitError, MethodError, SymstatError, listing, unless_given
from symstat.core.limits import checkpoint
from symstat.methods.symmetry.axis import NotSymmetric
from symstat.methods.symmetry.halves import ANTISYMMETRIC, DROPPED, KEPT, NAMES, SYMMETRIC, Halves
from symstat.methods.symmetry.solver import split
from symstat.model.frame import FIXED, FREE, Frame
from symstat.results.base import Piece, Results
from symstat.results.extremes import evaluator
from symstat.working import layout
from symstat.working.figures import FrameDrawing
from symstat.working.steps import Heading, Step, figure, text

_ADVICE = "Buckle it without --symmetry"
_SHARES = (0.13, 0.47, 0.79)  # of a smooth stretch, where axial forces are compared
_TRIES = 40

Point = tuple[float, float, float]  # distance, ux, uy


class Origin(NamedTuple):
    """A mode of the whole frame is that `number` of the half with this `sign`."""

    factor: float
    sign: int
    number: int


class BucklingByHalves:
    """`parts` holds the analyses of the halves by their sign, and `origins` the `whole` frame's modes."""

    def __init__(self, whole: Analysis, modes: int) -> None:
        self.whole, self.halves = whole, _cut(whole.frame)
        loaded = self.halves.half(SYMMETRIC)
        _require_mirrored_forces(self.halves, loaded)
        frames = {
            SYMMETRIC: _symmetric(self.halves, loaded),
            ANTISYMMETRIC: _antisymmetric(self.halves, loaded),
        }
        self.parts: dict[int, Analysis] = {}
        for sign, frame in frames.items():
            try:
                self.parts[sign] = Analysis(frame, modes)
            except LimitError:
                raise
            except SymstatError as error:
                raise error.at(f"In the {NAMES[sign]} half") from None
        self.origins = self._merged(modes) if whole.critical else []

    def _merged(self, modes: int) -> list[Origin]:
        """The count on the whole frame makes sure that none is missed."""
        parts, critical = self.parts.items(), self.whole.critical
        origins = sorted(Origin(f, sign, k) for sign, part in parts for k, f in enumerate(part.factors or ()))
        assert critical
        tolerance = 100 * max(
            a.critical.accuracy or 1e-10 for a in (self.whole, *self.parts.values()) if a.critical
        )
        pairs = zip(origins, critical.factors, strict=False)
        same = all(math.isclose(origin.factor, factor, rel_tol=tolerance) for origin, factor in pairs)
        if not same or len(origins[:modes]) != len(critical.factors):
            raise self.whole.frame.place.error(
                "its halves do not have the frame's modes", NotSymmetric, _ADVICE
            )
        return origins[:modes]

    @property
    def named(self) -> dict[str, Analysis]:
        return {NAMES[sign]: part for sign, part in self.parts.items()}

    @property
    def labels(self) -> list[str]:
        """The half of each mode."""
        return [NAMES[origin.sign] for origin in self.origins]

    @cached_property
    def modes(self) -> list[Mode]:
        return [self._mirrored(self.parts[sign].modes[number], sign) for _, sign, number in self.origins]

    def _mirrored(self, mode: Mode, sign: int) -> Mode:
        """A mode of a half on the whole frame, slid back onto its only support across the axis if need be."""
        halves, mirror, critical = self.halves, self.halves.mirror, self.whole.critical
        assert critical

        def image(ux: float, uy: float) -> tuple[float, float]:
            return mirror.line.reflect(sign * ux, sign * uy)

        def kept(index: int) -> list[Point]:
            if index not in halves.numbers:
                return []
            curve, length = mode.curves[halves.numbers[index]], critical.members[index].line.axis.length
            return [(s + _start(halves, index, length, curve[-1][0]), ux, uy) for s, ux, uy in curve]

        nodes, curves = dict[str, Movement](), {}
        for node in halves.frame.nodes:
            dropped = halves.sides[node] == DROPPED
            ux, uy, *turns = mode.nodes[mirror.images[node] if dropped else node]
            (rot,) = turns
            nodes[node] = (*image(ux, uy), rot and -sign * rot) if dropped else (ux, uy, rot)
        for index, member in enumerate(critical.members):
            other, flipped = mirror.image(index)
            points = [] if halves.on_axis(index) else kept(other)
            beyond = [(member.line.axis.length - s if flipped else s, *image(x, y)) for s, x, y in points]
            curves[index] = sorted([*kept(index), *beyond])
        slide = (0.0, 0.0)
        if mirror.anchor:
            (a, b), (ux, uy, *_) = mirror.line.normal, nodes[mirror.anchor.node]
            across = (a * ux + b * uy) / (a * a + b * b)
            slide = (-a * across, -b * across)
        return Mode(nodes, curves).moved(*slide)

    @property
    def notes(self) -> list[str]:
        """The whole frame's, and what else must be known about the equations of the halves."""
        notes = self.whole.notes
        own = ((sign, note) for sign, part in self.parts.items() for note in part.attempt.notes)
        return notes + [f"In the {NAMES[sign]} half: {note}" for sign, note in own if note not in notes]


def _cut(frame: Frame) -> Halves:
    """A bar that is its own image is cut as a beam: with a pin at the cut it would buckle in other ways."""
    halves = split(frame)
    for index, cut in halves.cuts.items():
        if halves.mirror.image(index)[0] == index:
            halves.cuts[index] = replace(cut, pinned=False)
    return halves


def _start(halves: Halves, index: int, length: float, kept: float) -> float:
    """Where the kept stretch of a member begins."""
    cut = index in halves.cuts and halves.sides[halves.frame.members[index].i] != KEPT
    return length - kept if cut else 0.0


def _symmetric(halves: Halves, loaded: Frame) -> Frame:
    """A member on the axis stays straight, since a deflection across the axis is antisymmetric."""
    members = list(loaded.members)
    for index, number in halves.numbers.items():
        if halves.on_axis(index):
            first, second = (("axial",) * ("axial" in slides) for slides in members[number].slides)
            straight = replace(members[number], EI=FIXED, GAs=FIXED, bar=False)
            members[number] = replace(straight, joints=(FREE, FREE), slides=(first, second))
    return replace(loaded, members=tuple(members))


def _antisymmetric(halves: Halves, loaded: Frame) -> Frame:
    half = halves.half(ANTISYMMETRIC)
    parts = {field.name: getattr(loaded, field.name) for field in fields(loaded)}
    return replace(Reheld(**parts, holding=half.supports), title=half.title)


def _require_mirrored_forces(halves: Halves, loaded: Frame) -> None:
    """They must be symmetric for all values of the symbols, so they are compared at general ones."""
    frame, mirror = halves.frame, halves.mirror
    results, of_half = _at_general_values(frame, loaded)
    forces = [results.pieces("axial", index, {}) for index in range(len(frame.members))]
    samples = [list(_samples(pieces)) for pieces in forces]
    largest = max(abs(N) for points in samples for _, N in points)
    noise = largest * (1e-12 if results.exact and of_half.exact else 1e-8)
    for index, member in enumerate(frame.members):
        checkpoint(f"comparing the axial force of member {index + 1} with that of its image")
        (other, flipped), length = mirror.image(index), forces[index][-1].end
        both = f"members {member.name} and {frame.members[other].name}"
        if any(abs(N - _at(forces[other], length - x if flipped else x)) > noise for x, N in samples[index]):
            who = f"the two halves of member {member.name}" if other == index else both
            proposal = "If only its [values] make them alike, add --numeric. " * bool(
                frame.symbols & frame.values.keys()
            )
            raise member.place.error(
                f"{who} differ in their axial forces, so the modes are neither symmetric nor antisymmetric",
                NotSymmetric,
                unless_given("numeric", proposal) + _ADVICE,
            )
        if index in halves.cuts and other != index and any(abs(N) > noise for _, N in samples[index]):
            cause = f"{both} cross on the axis without a joint and carry axial forces"
            raise member.place.error(f"{cause}, so no half buckles as the frame does", NotSymmetric, _ADVICE)
    for index, number in halves.numbers.items():
        pieces, sides = of_half.pieces("axial", number, {}), 2 if halves.on_axis(index) else 1
        start, member = _start(halves, index, forces[index][-1].end, pieces[-1].end), frame.members[index]
        if any(abs(sides * N - _at(forces[index], start + x)) > noise for x, N in _samples(pieces)):
            cause = f"statics leaves the axial force of the rigid member {member.name} open"
            raise member.place.error(f"{cause}, and a half has another", NotSymmetric, "Give the members EA")


def _at_general_values(frame: Frame, half: Frame) -> tuple[Results, Results]:
    """Both solved with numbers near the model's own, between which no relation holds by chance."""
    chance, near = random.Random(0), layout.drawing_values(frame)
    symbols = sorted(frame.symbols, key=str)
    for _ in range(_TRIES):
        steps = chance.sample(range(1, 10 * len(symbols) + 100), len(symbols))
        shares = (1 + sympy.Rational(step, 1000 * len(symbols) + 10_000) for step in steps)
        values = {symbol: (near[symbol] or 1) * share for symbol, share in zip(symbols, shares, strict=True)}
        with suppress(InputError):
            return axial_solution(frame.substitute(values)), axial_solution(half.substitute(values))
    raise MethodError("The axial forces cannot be compared for general values of the symbols. Add --numeric.")


def _samples(pieces: Sequence[Piece]) -> Iterator[tuple[float, float]]:
    for start, end, expr in pieces:
        if end - start > 1e-9 * pieces[-1].end:
            force = evaluator(expr)
            yield from ((x, force(x)) for x in (start + share * (end - start) for share in _SHARES))


def _at(pieces: Sequence[Piece], x: float) -> float:
    return evaluator(next((piece for piece in pieces if x <= piece.end), pieces[-1]).expr)(x)


class AccountByHalves(Account):
    """The equations are those of the halves, and each mode is labelled."""

    def __init__(self, found: BucklingByHalves) -> None:
        super().__init__(found.whole)
        self.found = found

    @property
    def modes(self) -> list[Mode]:
        return self.found.modes

    @property
    def notes(self) -> list[str]:
        return self.found.notes

    def equations(self, worked: bool) -> list[Step]:
        halves, level = self.found.halves, 1 if worked else 2
        steps: list[Step] = [Heading("Symmetry", level), *_cutting(halves)]
        if worked:
            frames = [as_it_buckles(part.frame) for part in self.found.parts.values()]
            values = layout.drawing_values(halves.frame)
            steps.append(figure(*(FrameDrawing(frame, values, frame.title) for frame in frames)))
        for sign, part in self.found.parts.items():
            own = equation_steps(part, worked)
            steps.append(Heading(f"The {NAMES[sign]} half", level))
            steps += [replace(step, level=2) if isinstance(step, Heading) else step for step in own]
            if not own:
                steps.append(text("It does not buckle." if part.factors == () else "It has no equation."))
        return steps

    def labels(self) -> Columns:
        parts, origins = self.found.parts, self.found.origins
        columns: Columns = {"Half": [*self.found.labels]}
        roots = [parts[sign].roots_of[number] for _, sign, number in origins]
        return columns | ({"Root of": [*roots]} if any(roots) else {})


def _cutting(halves: Halves) -> Iterator[Step]:
    members = halves.frame.members
    cuts = [f"{members[index].name} at {cut.node}" for index, cut in halves.cuts.items()]
    lying = [member.name for index, member in enumerate(members) if halves.on_axis(index)]
    yield text(
        f"The frame and its axial forces are symmetric about a {halves.mirror.line.name} axis",
        f", which cuts {listing(cuts)}. " if cuts else ". ",
        "In a symmetric mode a point of the axis moves only along it and does not turn; in an antisymmetric "
        "one it turns, and moves only across it. A spring on the axis is shared between the sides",
        f", and so are the stiffness and the force of {listing(lying)}." if lying else ".",
    )
